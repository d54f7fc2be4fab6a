"""The channel plan, the test points and the declaration of QCVN 25."""

import re

import pytest
from support import SHARED, sample, write

from pytest_qcvn import limit
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.qcvn25 import REGULATION
from pytest_qcvn.regulations.qcvn25.channels import CHANNELS


@pytest.fixture
def declare(tmp_path):
    def read(**changes):
        keys = {key: value for key, value in sample("25", **changes).items() if value is not None}
        return registry.read_declaration(load_document(write(tmp_path / "eut.yaml", keys)))[1]

    return read


def test_a_power_may_be_named_as_its_mode_is(declare):
    power = declare(modes=["am", "j3e"], rated_power={"AM": "1 W", "j3e": "4 W"}).rated_power
    assert (power.dsb, power.ssb) == (1, 4)


def test_all_40_channels():
    """Every 10 kHz from 26.965 MHz, less the five radio-control channels; 23 follows 24 and 25."""
    raster = [f for f in range(26_965, 27_406, 10) if f not in (26_995, 27_045, 27_095, 27_145, 27_195)]
    numbers = [*range(1, 23), 24, 25, 23, *range(26, 41)]
    assert {number: kilohertz * 1e3 for number, kilohertz in zip(numbers, raster, strict=True)} == CHANNELS


def test_the_channels_are_those_of_the_text():
    text = SHARED / "regulations" / "qcvn25-2011.txt"
    if not text.exists():
        pytest.skip("the regulation's text is not distributed")
    rows = re.findall(r"\t(2[67]),(\d{3})\n\t(\d+)\n", text.read_text(encoding="utf-8"))
    assert {int(number): int(whole + rest) * 1e3 for whole, rest, number in rows} == CHANNELS


@pytest.mark.parametrize(
    ("changes", "megahertz"),
    [
        ({}, [26.965, 27.185, 27.405]),
        ({"channels": "9"}, [27.065]),
        ({"channels": ["22-25"]}, [27.225, 27.235, 27.255]),
        ({"channels": ["40", "26,965 MHz"]}, [26.965, 27.405]),
        ({"test_channels": ["23", "9"]}, [27.065, 27.255]),
    ],
)
def test_test_channels(declare, changes, megahertz):
    assert declare(**changes).test_frequencies == pytest.approx([f * 1e6 for f in megahertz])


@pytest.mark.parametrize(
    ("supply", "normal", "extremes"),
    [
        ({"kind": "lead-acid", "nominal": "12 V"}, 13.2, {10.8, 15.6}),
        ({"kind": "mains", "nominal": "220 V"}, 220, {198, 242}),
        ({"kind": "lithium", "nominal": "10 V"}, 10, {8.5, 10}),
        ({"kind": "nickel-cadmium", "nominal": "10 V"}, 10, {9, 10}),
        ({"kind": "other", "nominal": "10 V", "lowest": "7 V", "highest": "11 V"}, 10, {7, 11}),
    ],
)
def test_extreme_conditions(declare, supply, normal, extremes):
    eut = declare(supply=supply)
    found = {point.values["environment"] for point in REGULATION.points(eut, "2.2.1.2")}
    assert eut.nominal_voltage == normal
    assert {(e.temperature, e.voltage) for e in found} == {(None, None), *((t, v) for t in (-10, 55) for v in extremes)}
    assert {e.warm_up for e in found if e.temperature == 55} == {(("operating", 60), ("receive", 240))}


def test_modes_may_be_spelt_as_emission_classes(declare):
    assert [mode.id for mode in declare(modes=["J3E", "A3E"]).modes] == ["dsb", "usb", "lsb"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"channels": ["1-41"]}, "channels 1 to 40"),
        ({"channels": []}, "is empty"),
        ({"channels": ["27.185 kHz"]}, "check the unit"),
        ({"channels": ["27.185"]}, "has no unit"),
        ({"channels": [{"a": "b"}]}, "write channel numbers"),
        ({"channels": ["1-9"], "test_channels": ["19"]}, "27.185 MHz is not among"),
        ({"modes": ["cw"]}, "list dsb, usb, lsb and fm"),
        ({"channels": ["19"] * 1001}, "lists 1001 entries, and a declaration takes 1000"),
        (
            {"channels": (many := [f"{26000 + 10 * n} kHz" for n in range(81)]), "test_channels": [*many]},
            "more than 80",
        ),
        ({"modes": ["dsb"]}, "give `ssb` here if, and only if"),
        ({"rated_power": {"ssb": "4 W"}}, "give `dsb`"),
        ({"audio": None}, "add `audio"),
        ({"audio": {"rated_power": "2 W", "load": "8"}}, "as in 8 ohm"),
        ({"mixers": None}, "add `mixers"),
        ({"mixers": [{"intermediate_frequency": "45 MHz", "oscillator": "below"}]}, "needs a lower IF"),
        ({"supply": {"kind": "other", "nominal": "12 V"}}, "add `lowest`"),
        ({"microphone_socket": None}, "microphone_socket"),
    ],
)
def test_bad_declarations(declare, changes, message):
    with pytest.raises(InputError, match=re.escape(message)) as error:
        declare(**changes)
    assert "eut.yaml" in str(error.value)


def test_limits_beyond_the_table():
    assert [limit("25", "2.2.1.6", period=name).value for name in ("t1", "t2", "t3")] == [10e3, 5e3, 10e3]
    assert limit("25", "2.2.1.3", mode="SSB").value == 4
    for facts in ({"frequency": "4.1 GHz"}, {"frequency": "24 MHz", "radiated": "yes"}):
        with pytest.raises(ValueError, match="outside the clause's range"):
            limit("25", "2.2.1.5", **facts)
