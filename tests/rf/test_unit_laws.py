import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pytest_qcvn.rf.text import as_text
from pytest_qcvn.rf.units import Quantity, UnitError, convert, read_as, read_quantity

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
POWERS = st.sampled_from(["dBm", "dBW", "dBuV", "dBuVemf", "W"])


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("13,56 MHz", "Hz", 13_560_000),
        ("13.56MHz", "Hz", 13_560_000),
        ("27.205 MHz", "Hz", 27_205_000),
        ("3 000 Hz", "Hz", 3000),
        ("0.500 W", "W", 0.5),
        ("20 µW", "W", 20e-6),
        ("1 MW", "W", 1e6),
        ("1 mW", "dBm", 0),
        ("17 dBW", "dBm", 47),
        ("−36 dbm", "dBm", -36),
        ("50 dBμV/m", "dBuV/m", 50),
        ("160 cm²", "m2", 0.016),
    ],
)
def test_reading(text, unit, value):
    assert read_as(text, unit) == pytest.approx(value, abs=1e-12)


@pytest.mark.parametrize("text", ["3.000 Hz", "1,500 W", "nan W", "1e999 Hz", "5 furlongs", "MHz", ""])
def test_refusals(text):
    with pytest.raises(UnitError):
        read_quantity(text)


def test_voltage_levels_in_50_ohms():
    assert convert(0, "dBm", "dBuV") == pytest.approx(106.99, abs=0.005)
    assert convert(0, "dBm", "dBuVemf") == pytest.approx(113.01, abs=0.005)


def test_a_power_is_not_a_field_strength():
    with pytest.raises(UnitError):
        convert(0, "dBm", "dBuV/m")


@seeded
@given(st.floats(-150, 90), POWERS, POWERS)
def test_any_way_round_gives_the_same_power(dbm, first, second):
    assert convert(convert(convert(dbm, "dBm", first), first, second), second, "dBm") == pytest.approx(dbm, abs=1e-9)


@seeded
@given(st.integers(1_000, 40 * 10**9))
def test_a_printed_frequency_reads_back_in_both_languages(hertz):
    printed = as_text(Quantity(float(hertz), "Hz"))
    assert read_as(printed.en, "Hz") == read_as(printed.vi, "Hz") == pytest.approx(hertz, rel=1e-6)
