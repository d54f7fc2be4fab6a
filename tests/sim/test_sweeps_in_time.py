"""What the simulated analyser shows of signals in time, against closed forms and CISPR 16-1-1's figures."""

import math
import random

import numpy as np
import pytest

from pytest_qcvn.sim import detection
from pytest_qcvn.sim.equipment import waveforms
from pytest_qcvn.sim.instruments.physics import FRONT_ENDS, FrontEnd
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.signals import Component, flat_noise, shape_of
from pytest_qcvn.sim.timing import Gate, Wander

PERFECT = FrontEnd(-250.0, (-300,) * 6, 300.0, 300.0, 100.0)
F = 100e6
TURN = 2 * np.pi * np.arange(256) / 256


def shown(components, start=F, stop=F, *, rbw=10e3, detector="peak", time=1.0, points=1001, at=(0.0,), **more):
    front, cispr, attenuation = more.get("front", PERFECT), more.get("cispr", False), more.get("attenuation", 0.0)
    settings = Settings(start, stop, points, rbw, cispr, detector, attenuation, time, len(at))
    return detection.trace(components, settings, front, np.array(at), np.random.default_rng(1))


def mean(levels):
    return 10 * math.log10(np.mean(10 ** (levels / 10)))


def gated(duration, period, frequency=F, start=0.0):
    return [Component(frequency, 0.0, gates=(Gate(duration, period, start),))]


@pytest.mark.parametrize(("begins", "seen"), [(0.0, True), (0.03, True), (0.04, False), (0.05, False), (0.06, True)])
def test_a_sweep_sees_a_burst_only_if_it_is_on_as_the_filter_passes(begins, seen):
    """The line is passed 5 ms into the sweep, and is on for the first 40 ms of each 60."""
    top = shown(gated(0.04, 0.06), F - 50e6, F + 50e6, rbw=100e3, time=0.01, at=(begins,)).max()
    assert top == pytest.approx(0, abs=0.05) if seen else top < -80


def test_max_hold_keeps_what_one_of_its_sweeps_met():
    sweep = {"start": F - 50e6, "stop": F + 50e6, "rbw": 100e3, "time": 0.01}
    assert shown(gated(0.02, 1.0, start=0.5), at=np.arange(40) * 0.011, **sweep).max() < -80
    assert shown(gated(0.02, 1.0, start=0.5), at=np.arange(50) * 0.011, **sweep).max() == pytest.approx(0, abs=0.05)


def test_zero_span_draws_the_bursts_and_averages_to_their_duty():
    levels = shown(gated(0.04, 0.06), detector="rms", time=0.6, rbw=100e3)
    assert (np.mean(levels > -3), mean(levels)) == pytest.approx((2 / 3, 10 * math.log10(2 / 3)), abs=0.01)


def test_a_fast_sweep_meets_ten_of_a_radars_pulses():
    pulses = [Component(F, 0.0, shape=flat_noise(190e6), gates=(Gate(1e-6, 1e-3, 0.0005),))]
    levels = shown(pulses, F - 90e6, F + 90e6, rbw=3e6, time=0.01, points=1001)
    assert np.count_nonzero(np.diff((levels > levels.max() - 20).astype(int)) == 1) == 10


@pytest.mark.parametrize("rbw", [300.0, 3e3, 30e3])
def test_a_pulse_trains_power_is_the_same_summed_in_any_bandwidth(rbw):
    levels = shown(gated(20e-6, 1e-3), F - 200e3, F + 200e3, rbw=rbw, detector="rms", time=40.01, points=4001)
    assert mean(levels) + 10 * math.log10(400e3 / (1.0645 * rbw)) == pytest.approx(10 * math.log10(0.02), abs=0.2)


def test_a_short_pulse_peaks_at_its_width_times_the_impulse_bandwidth():
    assert shown(gated(1e-6, 1e-2)).max() == pytest.approx(20 * math.log10(1e-6 * 1.505 * 10e3), abs=0.05)


@pytest.mark.parametrize(
    ("frequency", "rbw", "rate", "below_peak"), [(50e3, 200, 25, 6.1), (1e6, 9e3, 100, 6.6), (100e6, 120e3, 100, 12.0)]
)
def test_quasi_peak_reads_impulses_as_cispr_16_has_it(frequency, rbw, rate, below_peak):
    impulses, tuned = gated(0.01 / rbw, 1 / rate, frequency), {"rbw": rbw, "cispr": True}
    peak, quasi = (shown(impulses, frequency, frequency, detector=d, **tuned).max() for d in ("peak", "quasi-peak"))
    assert peak - quasi == pytest.approx(below_peak, abs=0.7)


def test_a_swept_quasi_peak_meter_needs_time():
    fast, slow = (shown([Component(F, 0.0)], F - 1e6, F + 1e6, detector="quasi-peak", time=t).max() for t in (1, 400))
    assert (fast < -20, slow) == (True, pytest.approx(0, abs=0.05))


@pytest.mark.parametrize(("detector", "level"), [("peak", 6.02), ("rms", 3.01)])
def test_two_lines_in_one_filter_add_in_voltage_at_the_peak(detector, level):
    lines = [Component(F - 50, 0.0), Component(F + 50, 0.0)]
    assert shown(lines, detector=detector).max() == pytest.approx(level, abs=0.02)


def test_two_lines_in_one_bin_and_not_in_one_filter_do_not_add():
    lines = [Component(F - 25e3, 0.0), Component(F + 25e3, 0.0)]
    assert shown(lines, F - 50e6, F + 50e6, points=101).max() == pytest.approx(0, abs=0.02)


def test_am_peaks_at_its_envelope_and_fm_at_its_carrier():
    am = Component(F, 10 * math.log10(1.5), shape=shape_of(1 + np.cos(TURN) + 0j, 1e-3))
    fm = Component(F, 0.0, shape=shape_of(np.exp(3j * np.sin(TURN)), 1e-3))
    assert [shown([c], rbw=1e6).max() for c in (am, fm)] == pytest.approx([6.02, 0.0], abs=0.1)


def test_a_radar_pulse_reaches_its_peak_in_a_wide_filter_and_its_duty_in_the_mean():
    radar = [Component(F, 0.0, shape=waveforms.pulsed(1e-6, 0.0), gates=(Gate(1e-6, 1e-3, 0.0),))]
    peak, rms = (shown(radar, rbw=10e6, detector=detector) for detector in ("peak", "rms"))
    assert (peak.max(), mean(rms)) == pytest.approx((0, -30), abs=0.3)


def test_a_wandering_line_is_where_it_is_when_the_filter_comes():
    line = [Component(F, 0.0, wander=Wander(1e6, 100.0, 0.0))]  # 20 kHz in a second, from 500 kHz below
    for begins in (0.0, 10.0, 60.0):
        levels = shown(line, F - 1e6, F + 1e6, time=0.2, at=(begins,))
        expected = -500e3 + 20e3 * min(begins + 0.1, 99.9 - begins)
        assert (-1e6 + 2e3 * np.argmax(levels), levels.max()) == (
            pytest.approx(expected, abs=4e3),
            pytest.approx(0, abs=0.1),
        )


def test_a_swept_carrier_fills_its_span_at_full_peak_and_at_a_share_of_its_mean():
    swept = [Component(F, 0.0, wander=Wander(1e6, 0.1, 0.0))]
    peak, rms = (shown(swept, F - 1e6, F + 1e6, detector=d, time=100.1)[300:700] for d in ("peak", "rms"))
    assert peak == pytest.approx(0, abs=0.1)
    assert rms == pytest.approx(10 * math.log10(1.0645 * 10e3 / 1e6), abs=0.2)


def test_broadband_noise_follows_the_bandwidth_and_scatters_in_a_short_sweep():
    noise = [Component(F, 0.0, shape=flat_noise(10e6))]
    levels = shown(noise, F - 4e6, F + 4e6, detector="rms", time=10.01)  # 100 samples in a bin
    assert (mean(levels), levels.std()) == pytest.approx((10 * math.log10(1.0645e-3), 0.43), abs=0.06)


def test_a_video_trigger_waits_for_the_next_rising_edge_that_reaches_its_level():
    settings = Settings(F, F, 101, 100e3, False, "peak", 0.0, 0.01)
    edges = [detection.first_edge(gated(0.01, 0.1, start=0.03), settings, level, 1.05) for level in (-10, 10)]
    assert edges == [pytest.approx(1.13), None]


@pytest.mark.parametrize("model", ["fsw", "dsa815"])
def test_each_analyser_shows_its_own_phase_noise_floor_and_harmonic(model):
    front, carrier = FRONT_ENDS[model], [Component(F, 0.0)]

    def read(frequency, rbw, attenuation=10.0, signals=carrier):
        return mean(shown(signals, frequency, frequency, rbw=rbw, detector="rms", front=front, attenuation=attenuation))

    per_hertz = 10 * math.log10(1.0645e3)
    assert read(F + 10e3, 1e3, 0.0) - per_hertz == pytest.approx(front.phase_noise[2], abs=0.5)
    assert read(F, 1e3, signals=[]) - per_hertz == pytest.approx(front.noise_density + 10, abs=0.5)
    assert [read(2 * F, 100, a) for a in (10, 20)] == pytest.approx(
        [-a - front.second_intercept for a in (10, 20)], abs=0.1
    )


def any_emission(draw, between):
    shapes = [None, None, flat_noise(between(1e3, 1e7)), waveforms.double_sideband(between(1e3, 1e5))]
    periods = [between(1e-5, 10) for _ in range(draw.choice([0, 1, 1, 2]))]
    return Component(
        F + draw.choice([0, 1, -1]) * between(10, 1e7),
        0.0,
        shape=draw.choice(shapes),
        gates=tuple(Gate(period * between(1e-5, 0.99), period, draw.random()) for period in periods),
        wander=draw.choice([None, None, Wander(between(10, 1e7), between(1e-4, 100), draw.random())]),
    )


@pytest.mark.outside
@pytest.mark.parametrize("seed", range(300))
def test_no_reading_is_above_the_sum_of_the_envelopes(seed):
    draw = random.Random(seed)

    def between(low, high):
        return math.exp(draw.uniform(math.log(low), math.log(high)))

    emissions = [any_emission(draw, between) for _ in range(draw.choice([1, 1, 2]))]
    half, time = draw.choice([0, 1, 1]) * between(100, F), between(1e-3, 100)
    detector = draw.choice(["peak", "peak", "rms", "quasi-peak", "average"])
    sweep = {"rbw": between(1, 1e7), "points": draw.choice([101, 1001, 10_001]), "time": time, "detector": detector}
    levels = shown(emissions, F - half, F + half, at=np.arange(draw.choice([1, 1, 20])) * time * 1.01, **sweep)
    highest = 20 * math.log10(sum(math.sqrt(c.shape.crest if c.shape else 1) for c in emissions))
    assert np.isfinite(levels).all()
    assert levels.max() < highest + 0.5
