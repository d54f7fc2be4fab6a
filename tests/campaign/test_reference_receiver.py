"""The campaign's reference receiver, against closed forms."""

import math

import numpy as np
import pytest

from validation.receiver import Filter, comb, periodic, pulses

BAND_A, BAND_B, BAND_C = (100e3, Filter(200, 6)), (1e6, Filter(9e3, 6)), (100e6, Filter(120e3, 6))


def db(ratio):
    return 20 * math.log10(ratio)


@pytest.mark.parametrize("detector", ["peak", "rms", "quasi-peak"])
@pytest.mark.parametrize(("at", "loss"), [(3, 3.01), (6, 6.02)])
def test_a_steady_line_reads_its_level_less_the_filters_loss(detector, at, loss):
    readings = [periodic(np.ones(8, complex), 1e-3, off, Filter(9e3, at), detector, 1e6) for off in (0, 4.5e3)]
    assert readings == pytest.approx([0, -loss], abs=0.01)


def test_lines_in_one_filter_add_in_voltage_for_the_peak_and_in_power_for_the_mean():
    assert [comb(3, 100, Filter(1e5), d, 1e8) for d in ("peak", "rms")] == pytest.approx([db(3), db(3) / 2], abs=0.01)


def test_a_short_pulse_reads_by_the_impulse_and_noise_bandwidths():
    """Of a Gaussian filter, these are 1.505 and 1.064 times its width at 3 dB."""
    width, period, rbw = 1e-7, 1e-3, 100e3
    assert pulses(width, period, Filter(rbw), "peak", 1e8) == pytest.approx(db(width * 1.505 * rbw), abs=0.1)
    mean = db(width**2 * 1.064 * rbw / period) / 2
    assert pulses(width, period, Filter(rbw), "rms", 1e8) == pytest.approx(mean, abs=0.1)


def test_a_long_burst_reads_its_level_at_the_peak_and_its_duty_in_the_mean():
    readings = [pulses(0.04, 0.16, Filter(1e5), detector, 1e8) for detector in ("peak", "rms")]
    assert readings == pytest.approx([0, -6.02], abs=0.01)


def test_pulses_that_the_filter_cannot_resolve_are_one_line():
    assert pulses(1e-5, 1e-4, Filter(1e3), "peak", 1e8) == pytest.approx(-20, abs=0.05)


@pytest.mark.parametrize("band", [BAND_B, BAND_C])
def test_a_lone_burst_moves_the_meter_as_a_critically_damped_one(band):
    """After five meter time constants T, a step has reached 1 - 6/e⁵; the capacitor's slow fall adds a little."""
    at, rbw = band
    meter = 0.16 if at < 30e6 else 0.1
    assert db(1 - 6 * math.exp(-5)) <= pulses(5 * meter, 20, rbw, "quasi-peak", at) <= 0


@pytest.mark.parametrize(
    ("band", "rate", "below_peak"),
    [(BAND_A, 25, 6.1), (BAND_B, 100, 6.6), (BAND_B, 10, 16.6), (BAND_C, 100, 12.0), (BAND_C, 10, 26.0)],
)
def test_impulses_are_weighted_as_cispr_16_demands(band, rate, below_peak):
    """The figures are recalled from its pulse response; the model is given only the three time constants."""
    at, rbw = band
    peak, quasi_peak = (pulses(1e-8, 1 / rate, rbw, detector, at) for detector in ("peak", "quasi-peak"))
    assert peak - quasi_peak == pytest.approx(below_peak, abs=0.8)
