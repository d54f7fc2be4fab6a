"""QCVN 55's conditions and formulas against the figures in its text."""

import numpy as np
import pytest
from support import sample

from pytest_qcvn import limit
from pytest_qcvn.methods.radiated.h_field import referred
from pytest_qcvn.regulations.qcvn55 import conditions, design
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.rf.observation import Trace


def device(**changes):
    return Device.model_validate(sample("55", **changes))


@pytest.mark.parametrize(
    ("supply", "volts"),
    [
        ({"kind": "lead-acid"}, (10.8, 13.2, 15.6)),
        ({"kind": "gel-cell"}, (10.2, 13.2, 13.8)),
        ({"kind": "lithium"}, (10.2, 12, 12)),
        ({"kind": "lithium", "lowest": "11 V"}, (11, 12, 12)),  # an indicated end point
        ({"kind": "nickel-cadmium"}, (10.8, 12, 12)),
        ({"kind": "mains", "lowest": "11.9 V", "highest": "20 V"}, (10.8, 12, 20)),  # never narrower than the text
    ],
)
def test_test_voltages(supply, volts):
    eut = device(supply={**supply, "nominal": "12 V"})
    low, high, *_ = conditions.extreme_environments(eut)
    assert (low.voltage, eut.nominal_voltage, high.voltage) == volts


@pytest.mark.parametrize(
    ("changes", "cold", "hot"),
    [
        ({}, [("operating", 60)], [("operating", 1800)]),
        ({"oven": "yes"}, [("standby", 900), ("operating", 60)], [("standby", 900), ("operating", 1800)]),
        ({"keying": {"transmit": "2 min", "rest": "8 min"}}, [("standby", 60)], [("operating", 60), ("standby", 240)]),
        (
            {"keying": {"transmit": "30 s", "rest": "2 min"}},
            [("standby", 60)],
            [("operating", 30), ("standby", 120)] * 2,
        ),
    ],
)
def test_warming_up(changes, cold, hot):
    first, *_, last = conditions.extreme_environments(device(**changes))
    assert (list(first.warm_up), list(last.warm_up), first.soak) == (cold, hot, 3600)


def test_a_declared_range_only_widens_the_category():
    assert conditions.temperatures(device(category="II", temperature_range=["0 °C", "70 °C"])) == (-10, 70)


@pytest.mark.parametrize(("dbm", "printed"), [(-36.02, 0.255), (-26.02, 0.806), (10, 50.98)])
def test_moments_of_c6_to_c8(dbm, printed):
    assert design.moment_for(dbm + 35.42, 2e6) == pytest.approx(printed / 4, rel=0.003)


@pytest.mark.parametrize(("frequency", "application"), [("200 kHz", "rfid"), ("27.1 MHz", "inductive")])
def test_a_carrier_in_no_permitted_band_has_no_limit(frequency, application):
    with pytest.raises(ValueError, match="no band of Table 1"):
        limit("55", "2.4.2", frequency=frequency, application=application)


@pytest.mark.parametrize(("offset", "level"), [(0, 60), (-50e3, 27), (150e3, 11.75), (-150e3, 11.75), (600e3, -5)])
def test_the_narrowband_mask(offset, level):
    assert limit("55", "G", frequency=13.56e6 + offset, mask="G.4").value == pytest.approx(level)


@pytest.mark.parametrize(("peak", "expected"), [(-30.0, (-20, False)), (-10.0, (-10, True))])
def test_annex_i_takes_a_line_as_it_is_and_scales_a_flat_spectrum(peak, expected):
    levels = np.full(101, -30.0)
    levels[50] = peak
    trace = Trace(x=np.linspace(495e3, 505e3, 101), raw=levels, raw_unit="dBm", rbw=1e3, detector="rms")
    assert referred(trace, 10e3) == pytest.approx(expected)
