"""Bursts read from zero span, and the sweeps that must meet them, against gates drawn in time."""

import math
from unittest.mock import Mock

import numpy as np
import pytest
from support import run_suite, sample

from pytest_qcvn.instruments.analyzer_tables import SweepLimits
from pytest_qcvn.instruments.roles import Sweep, Swept
from pytest_qcvn.methods.analyzer.carrier_search import until_three_bursts
from pytest_qcvn.methods.analyzer.segmented_sweep import acquire
from pytest_qcvn.methods.analyzer.sweeper import Sweeper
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


@pytest.mark.parametrize(
    "burst", [(0.04, 0.06), (0.0275, 0.06), (0.03, 0.5), (0.4, 2.0), (8.0, 10.0), (0.5, 300.0), (1e-6, 1e-3)]
)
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
    can = SweepLimits(9e3, 3e9, (100e3,), (101, 10_001), ("peak",), 70, 30)
    swept = acquire(
        (analyzer := Recorder()).sweep, can, Sweep(30e6, 1e9, 100e3, "peak", 10_001, 10, time, count=count), 160
    )
    seconds = [sweep.time * sweep.count for sweep in analyzer.sweeps]
    assert (max(seconds) <= 160, sum(seconds)) == (True, pytest.approx(600))
    assert (swept.x[0], swept.x[-1], len(swept.x)) == (30e6, 1e9, 10_001)


def test_a_zero_span_longer_than_the_analyser_takes_is_watched_in_parts():
    can = SweepLimits(9e3, 3e9, (100e3,), (101, 450), ("peak",), 30, 6, longest_sweep=60.0)
    swept = acquire((analyzer := Recorder()).sweep, can, Sweep(61e6, 61e6, 100e3, "peak", 450, 10, 64.0))
    assert ([sweep.time for sweep in analyzer.sweeps], len(swept.levels)) == ([32.0, 32.0], 450)


def spurious(tmp_path, burst, over, **simulate):
    """QCVN 70's limit for 30 W is 75 dB below the carrier."""
    spurs = [{"port": "antenna", "frequency": "121.5 MHz", "level": f"{44.77 - 75 + over} dBm"}]
    inputs = {"eut": sample("70", burst=burst), "simulate": {"spurs": spurs, **simulate}}
    return run_suite(tmp_path, "70", clause="2.2.3", k="61MHz-unmodulated and not cabinet", **inputs)


@pytest.mark.parametrize(("over", "verdict"), [(1.5, "fail"), (-1.5, "pass")])
def test_bursts_two_minutes_apart_are_swept_within_the_burst(tmp_path, over, verdict):
    """Were each r.m.s. bin to average a whole period, one trace of 101 points would take 101 periods."""
    run = spurious(tmp_path, {"duration": "8 s", "period": "2 min"}, over)
    assert run.only["verdict"] == verdict, run.only["reason"]
    assert run.record["bench_time"]["sweeps"] < 10 * 120


class DrawnBursts:
    """An analyser of 751 points, and its clock. In a burst each frequency shows 0 dBm, but for an `unheard` one."""

    capabilities = SweepLimits(9e3, 3e9, (10e3, 100e3), (751, 751), ("peak", "rms"), 70, 30)

    def __init__(self, burst, unheard=None):
        self.burst, self.unheard, self.seconds = burst, unheard, 0.0173

    def now(self):
        return self.seconds

    def wait(self, seconds, kind):
        self.seconds += seconds

    def sweep(self, sweep):
        time, on = max(sweep.time or 0.0, 2 * (sweep.stop - sweep.start) / sweep.rbw**2), False
        for _ in range(sweep.count):
            on = on | ((self.seconds + np.linspace(0, time, sweep.points)) % self.burst[1] < self.burst[0])
            self.seconds += time + RETRACE
        levels = np.where(on & (sweep.start != self.unheard), 0.0, -70.0)
        return Swept(np.linspace(sweep.start, sweep.stop, sweep.points), levels, sweep.rbw, False, time=time)

    def sweeper(self):
        bench = Mock(state=Mock(mode="operating", frequency=61e6, bandwidth=100e3), inputs=Mock(least_attenuation=0))
        bench.use.return_value, bench.clock = self, Mock(clock=self, wait=self.wait, duty=None)
        bench.set_up.return_value.corrections.return_value = ()
        bench.rack.entry.return_value.is_manual = False
        sweeper = Sweeper(bench, "conducted")
        sweeper.seen.burst = self.burst
        return sweeper


@pytest.mark.parametrize("burst", [(0.05, 0.5), (0.2, 1.0), (8.0, 10.0), (8.0, 120.0)])
@pytest.mark.parametrize("unheard", [None, 61e6])
def test_every_segment_of_an_analyser_with_few_points_meets_a_burst(burst, unheard):
    trace = DrawnBursts(burst, unheard).sweeper().trace(Sweep(30e6, 1e9, 100e3, "peak", 9751, 10))
    assert trace.raw.min() == 0.0


@pytest.mark.parametrize(("burst", "periods"), [((8.0, 10.0), 12), ((8.0, 120.0), 17)])
def test_a_mean_over_long_bursts_is_taken_while_they_are_on(burst, periods):
    analyzer = DrawnBursts(burst)
    trace = analyzer.sweeper().trace(Sweep(60e6, 62e6, 10e3, "rms", 751, 10, 40.0))
    assert (trace.y.min(), trace.y.max(), analyzer.seconds <= periods * burst[1]) == (0.0, 0.0, True)


def test_the_watch_grows_until_it_has_timed_bursts_that_are_minutes_apart():
    def watch(seconds):
        return envelope(lambda t: (t + 50) % 180 < 20, seconds), 0.0

    found = until_three_bursts(watch, math.inf).burst()
    assert found == (pytest.approx(20, rel=0.1), pytest.approx(180, rel=0.01))
