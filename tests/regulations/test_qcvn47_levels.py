"""QCVN 47's levels beyond those of limits.csv: Table 2-2a, the domains, and Annexes 4 and 5."""

import pytest

from pytest_qcvn import limit
from pytest_qcvn.regulations.qcvn47 import domains
from pytest_qcvn.regulations.qcvn47.parts import Radar

OLD = {"installed": "2003-01-01", "assessed": "2011-12-31"}


@pytest.mark.parametrize(
    ("carrier", "power", "facts", "dbm"),
    [
        ("30 MHz", "100 W", {}, 10),  # 40 dB
        ("10 MHz", "10 kW", {}, 16.99),  # 50 mW
        ("10 MHz", "10 kW", {"station": "ship"}, 23.01),  # note 2: 200 mW
        ("10 MHz", "100 kW", {"octave_range": "yes"}, 20),  # note 3: 60 dB, and no cap
        ("10 MHz", "50 kW", {"octave_range": "yes"}, 16.99),
        ("27 MHz", "1 W", {"portable": "yes"}, 0),  # note 4: 30 dB
        ("27 MHz", "5 W", {"portable": "yes"}, -3.01),
        ("235 MHz", "100 W", {}, -10),  # 60 dB
        ("100 MHz", "10 kW", {}, 0),  # 1 mW
        ("150 MHz", "25 W", {}, -16.02),  # 25 µW
        ("150 MHz", "0.1 W", {}, -20),  # 40 dB
        ("960 MHz", "1 kW", {}, 0),  # 60 dB
        ("600 MHz", "100 kW", {}, 13.01),  # 20 mW
        ("450 MHz", "25 W", {}, -16.02),
        ("450 MHz", "0.1 W", {}, -20),
        ("17.7 GHz", "100 W", {}, 0),  # 50 dB
        ("2 GHz", "100 kW", {}, 20),  # 100 mW
        ("2 GHz", "10 W", {}, -10),  # 100 µW
        ("900 MHz", "1 kW", {"emission": "G7W"}, 0),  # note 8 is on the last rows only
        ("2 GHz", "10 W", {"emission": "G7W"}, None),
        ("6 GHz", "10 W", {"service": "earth"}, None),  # note 9
        ("9 GHz", "10 W", {"service": "radiodetermination", "radar": "yes"}, None),  # B.6
        ("18 GHz", "10 W", {}, None),
        ("150 MHz", "25 W", {"assessed": "2012-01-01"}, -13),  # Table 2-2b from then on
        ("150 MHz", "25 W", {"installed": "2003-01-02"}, -13),
    ],
)
def test_table_2_2a(carrier, power, facts, dbm):
    found = limit("47", "2.1.5", **{"service": "general", "carrier": carrier, "power": power, **OLD, **facts})
    assert (found and found.value) == (dbm if dbm is None else pytest.approx(dbm, abs=0.01))


def test_table_2_2b_names_its_row_and_its_rule():
    def source(service, power, carrier="200 MHz", **facts):
        return limit("47", "2.1.5", service=service, power=power, carrier=carrier, **facts).basis.source.en

    assert source("general", "25 W") == "Table 2-2b, all other services: 43 + 10 log P"
    assert source("space", "10 W").endswith("43 + 10 log PEP")
    assert source("below-30mhz", "1 kW", "7 MHz", emission="J3E").endswith("60 dB below PEP")
    assert source("below-30mhz", "1 kW", "7 MHz", emission="F1B").endswith("60 dBc")
    assert source("television", "20 kW", "600 MHz").endswith("at most 12 mW")
    assert limit("47", "2.1.5", service="space", power="10 W", carrier="8.4 GHz", deep_space="yes") is None


@pytest.mark.parametrize(
    ("clause", "facts", "words"),
    [
        ("2.1.5", {"service": "low-power", "power": "100 mW", "carrier": "433 MHz"}, "under 100 mW"),
        ("2.1.5", {"service": "taxi", "power": "1 W", "carrier": "433 MHz"}, "use one of: general, earth, space"),
        ("2.1.5", {"service": "general", "power": "1 W", "carrier": "41 GHz"}, "outside the clause's range"),
        ("A4.7", {"frequency": "900 MHz", "elevation": 1}, "outside the clause's range"),
        ("A5.1.1", {"frequency": "13.5 GHz", "angle": 5}, "12.75 GHz to 13.25 GHz, 13.75 GHz to 14.5 GHz"),
        ("A5.1.5", {"frequency": "14 GHz", "angle": 5}, "29.5 GHz to 30 GHz"),
        ("A5.1.1", {"frequency": "14 GHz", "angle": 181}, "outside the clause's range"),
    ],
)
def test_beyond_a_clause_is_an_error(clause, facts, words):
    with pytest.raises(ValueError, match=words):
        limit("47", clause, **facts)


@pytest.mark.parametrize(
    ("clause", "facts", "value"),
    [
        ("A4.2", {"frequency": "10 GHz", "eirp": "35.1 dBW"}, 2),
        ("A4.2", {"frequency": "7 GHz", "eirp": "35 dBW"}, None),
        ("A4.2", {"frequency": "13 GHz", "eirp": "45.1 dBW"}, 1.5),
        ("A4.2", {"frequency": "13 GHz", "eirp": "45 dBW"}, None),
        ("A4.2", {"frequency": "26 GHz", "eirp": "24.1 dBW"}, 1.5),
        ("A4.2", {"frequency": "23 GHz", "eirp": "56 dBW"}, None),
        ("A4.3", {}, 55),
        ("A4.4", {"angle": 0.5}, 47),
        ("A4.4", {"angle": 1.0}, 51),
        ("A4.4", {"angle": 1.5}, 55),
        ("A4.4", {"angle": 1.6}, None),
        ("A4.5", {"frequency": "10 GHz"}, 13),
        ("A4.5", {"frequency": "10.1 GHz"}, 10),
        ("A4.7", {"frequency": "15 GHz", "elevation": 0, "horizon_excess": "10 dB"}, 50),
        ("A4.9", {"frequency": "7 GHz"}, 55),
        ("A4.9", {"frequency": "34 GHz"}, 79),
        ("A4.10", {}, 10),
        ("A4.11", {}, -3),
        ("A5.1.1", {"frequency": "14 GHz", "angle": 7}, 20.873),  # each row keeps its upper end
        ("A5.1.1", {"frequency": "14 GHz", "angle": 9.2}, 21),
        ("A5.1.1", {"frequency": "14 GHz", "angle": 48}, -0.031),
        ("A5.1.1", {"frequency": "13 GHz", "angle": -180}, 3),
        ("A5.1.1", {"frequency": "14 GHz", "angle": 8, "energy_dispersal": "yes"}, 24),
        ("A5.2.4", {"frequency": "4800 kHz"}, 50e3),
        ("A5.9.5", {"frequency": "6400 kHz"}, 5e3),
        ("A5.9.5", {"frequency": "8500 kHz"}, 10e3),
        ("A5.9.5", {"frequency": "22.4 MHz"}, 15e3),
    ],
)
def test_annexes(clause, facts, value):
    found = limit("47", clause, **facts)
    assert (found and found.value) == (value and pytest.approx(value, abs=0.001))


@pytest.mark.parametrize(
    ("frequency", "bandwidth", "offset"),
    [
        *[(100e3, 100, 625), (100e3, 20e3, 40e3), (8e6, 2700, 10e3), (26e6, 200e3, 400e3), (150e6, 16e3, 62.5e3)],
        *[(100e6, 180e3, 450e3), (900e6, 20e6, 40e6), (2e9, 0, 250e3), (2e9, 60e6, 140e6), (8e9, 200e6, 400e6)],
        *[(14e9, 64e3, 750e3), (14e9, 300e6, 700e6), (23e9, 1e3, 1.25e6), (38e9, 1e3, 2.5e6), (38e9, 1e9, 2e9)],
    ],
)
def test_the_spurious_domain_begins(frequency, bandwidth, offset):
    assert domains.boundary(frequency, bandwidth) == offset


@pytest.mark.parametrize(
    ("frequency", "span"),
    [
        *[(100e6, (9e3, 1e9)), (300e6, (9e3, 3e9)), (450e6, (30e6, 3e9))],
        *[(2e9, (30e6, 10e9)), (9e9, (30e6, 26e9)), (40e9, (30e6, 80e9))],
    ],
)
def test_the_spurious_range(frequency, span):
    assert domains.spurious_range(frequency, 0) == span


@pytest.mark.parametrize(
    ("radar", "hertz"),
    [
        ({"pulse": "1 us"}, 1e6),
        ({"pulse": "26 us", "chip": "2 us"}, 500e3),
        ({"pulse": "10 us", "chirp": "30 MHz"}, 1.732e6),
    ],
)
def test_a_radars_reference_bandwidth(radar, hertz):
    assert Radar.model_validate(radar).reference_bandwidth == pytest.approx(hertz, rel=1e-4)
