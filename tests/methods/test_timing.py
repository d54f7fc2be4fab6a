"""Bursts read from zero span, and the sweeps that must meet them, against gates drawn in time."""

import numpy as np
import pytest

from pytest_qcvn.instruments.roles import Capabilities, Sweep, Swept
from pytest_qcvn.methods.analyzer.segmented_sweep import acquire
from pytest_qcvn.methods.analyzer.timing import Envelope, sweeps_to_meet

RETRACE = 0.01


def envelope(is_on, seconds=2.0, points=1000):
    on = is_on(np.arange(points * 50) * seconds / points / 50).reshape(points, 50).any(axis=1)
    return Envelope.of(np.where(on, 0.0, -70.0), seconds, -70.0)


def test_time_slots_are_measured():
    duration, period = envelope(lambda t: (t + 0.013) % 0.06 < 0.0275).burst()
    assert (duration, period) == (pytest.approx(0.0275, abs=0.001), pytest.approx(0.06, abs=0.0002))


def test_the_nulls_of_a_modulation_are_no_pauses():
    assert not envelope(lambda t: np.abs(np.cos(np.pi * 2100 * t)) > 0.05).pauses


def test_irregular_keying_has_pauses_and_no_period():
    found = envelope(lambda t: (t**2 * 3) % 1 < 0.4)
    assert (found.pauses, found.burst()) == (True, None)


@pytest.mark.parametrize("burst", [(0.04, 0.06), (0.0275, 0.06), (0.03, 0.5), (0.4, 2.0), (1e-6, 1e-3)])
@pytest.mark.parametrize("fastest", [0.002, 0.05, 0.41])
def test_every_frequency_meets_a_burst(burst, fastest):
    (duration, period), sweep = burst, Sweep(30e6, 230e6, 100e3, "peak", 4001, 10)
    place, met, clock = np.linspace(0, 1, 1999), False, 0.0173
    for each in sweeps_to_meet(sweep, burst, fastest):
        inside = each.time * sweep.rbw / 2 / (sweep.stop - sweep.start)  # within 0.75 dB of the filter's top
        for _ in range(each.count):
            phase = (clock + place * each.time) % period
            met = met | (phase < duration) | (phase + inside >= period)
            clock += each.time + RETRACE
    assert np.mean(met) > 0.998


class Recorder:
    def __init__(self):
        self.sweeps = []

    def sweep(self, sweep):
        self.sweeps.append(sweep)
        return Swept(np.linspace(sweep.start, sweep.stop, sweep.points), np.zeros(sweep.points), sweep.rbw, False)


@pytest.mark.parametrize(("time", "count"), [(600.0, 1), (50.0, 12)])
def test_no_acquisition_outlasts_the_time_on_the_air(time, count):
    can = Capabilities(9e3, 3e9, (100e3,), (101, 10_001), ("peak",), 70, 30)
    swept = acquire(analyzer := Recorder(), can, Sweep(30e6, 1e9, 100e3, "peak", 10_001, 10, time, count=count), 160)
    seconds = [sweep.time * sweep.count for sweep in analyzer.sweeps]
    assert (max(seconds) <= 160, sum(seconds)) == (True, pytest.approx(600))
    assert (swept.x[0], swept.x[-1], len(swept.x)) == (30e6, 1e9, 10_001)
