"""Numbers as the report prints them."""

from dataclasses import replace

import pytest

from pytest_qcvn.record.results import Check
from pytest_qcvn.report import values
from pytest_qcvn.report.language import Language, printable
from pytest_qcvn.rf.observation import Step
from pytest_qcvn.rf.text import Text

EN, VI = Language("en"), Language("vi")
CHECK = Check(quantity=Text("power", "công suất"), verdict="fail", unit="dBm", margin_unit="dB")


@pytest.mark.parametrize(
    ("value", "unit", "english", "vietnamese"),
    [
        (13.56e6, "Hz", "13.56 MHz", "13,56 MHz"),
        (-0.04, "dB", "0.0 dB", "0,0 dB"),
        (6.04, "dBuVemf", "6.0 dBµV e.m.f.", "6,0 dBµV e.m.f."),
        (0.0125, "s", "12.5 ms", "12,5 ms"),
        (123456.0, "m", "123456 m", "123456 m"),
    ],
)
def test_values(value, unit, english, vietnamese):
    assert (EN.value(value, unit), VI.value(value, unit)) == (english, vietnamese)


def test_rounding_never_makes_a_fail_look_equal_to_its_limit():
    check = replace(CHECK, measured=46.993, limit=46.9897, margin=-0.0033)
    shown = values.measured(check, EN), values.limit(check, EN), values.margin(check, EN)
    assert shown == ("46.993 dBm", "≤ 46.990 dBm", "-0.003 dB")
    check = replace(CHECK, measured=68_000_002.0, limit=68e6, unit="Hz", margin=-2.0, margin_unit="Hz")
    assert values.measured(check, EN) == "68.000002 MHz"


def test_steps_that_are_no_sum_are_not_shown_as_one():
    check = replace(CHECK, measured=6.02, unit="dB", steps=(Step("upper", 2.0, "V"), Step("lower", 1.0, "V")))
    assert values.trail(check, EN) == "2 V (upper); 1 V (lower) → 6.02 dB"


@pytest.mark.parametrize(
    ("word", "vietnamese"),
    [
        ("13.56MHz", "13,56 MHz"),
        ("ch21", "kênh 21"),
        ("cold-low", "lạnh, điện áp thấp"),
        ("14.0 dB (O.41)", "14,0 dB (O.41)"),
        ("traces/1.5 MHz.csv", "traces/1.5 MHz.csv"),
    ],
)
def test_settings_and_parameters_in_vietnamese(word, vietnamese):
    assert values.word(word, VI) == vietnamese


def test_a_replaced_limit_is_marked():
    assert values.limit(replace(CHECK, limit=-36.0, limit_replaced=True), VI) == "≤ -36,0 dBm *"


def test_dates_and_uncertainties():
    moment = "2026-03-04T05:06:07+07:00"
    assert (EN.date(moment), VI.date(moment, time=True)) == ("2026-03-04", "04/03/2026 05:06 UTC+07:00")
    assert (EN.uncertainty(1.0392, "dB"), VI.uncertainty(0.0456, "ppm")) == ("±1.0 dB", "±0,046 ppm")


def test_control_characters_go_and_accents_are_composed():
    assert printable("Vie\u0323\u0302t\x00\x1b\u202e") == "Việt\ufffd\ufffd\ufffd"
