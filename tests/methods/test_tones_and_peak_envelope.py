"""The test tones of an AM or sideband transmitter, and its peak envelope power, on the simulated bench."""

import math
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest
from support import sample, write

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.methods.carrier import MeanPower
from pytest_qcvn.methods.power.peak_envelope import PeakEnvelopePower
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.qcvn25.modes import DSB, USB
from pytest_qcvn.sim.laboratory import SimulatedLaboratory

CHANNEL = 27.185e6


@contextmanager
def on_bench(folder, **knobs):
    eut = registry.read_declaration(load_document(write(folder / "eut.yaml", sample("25"))))[1]
    model = eut.simulation()
    laboratory = SimulatedLaboratory(
        model.model, model.facts, load_document(write(folder / "b.yaml", {"simulate": knobs}))
    )
    bench = Bench(laboratory.start(), eut.nominal_voltage)
    try:
        yield eut, bench, laboratory.world
    finally:
        bench.close()
        laboratory.stop()


def without_overdrive(state):
    return replace(state, modulation=replace(state.modulation, overdrive=0.0))


def test_60_per_cent_and_then_20_db_more(tmp_path):
    """The mean power of AM is the carrier's times 1 + m²/2."""
    with on_bench(tmp_path, amplifier_headroom="60 dB", modulation_limit="1000 %") as (eut, bench, world):
        carrier = MeanPower(eut.steady(CHANNEL, DSB)).run(bench).value
        modulated = MeanPower(without_overdrive(eut.modulated(CHANNEL, DSB))).run(bench).value
        set_level = world.audio.rms
        MeanPower(eut.modulated(CHANNEL, DSB)).run(bench)
        assert (world.audio.rms / set_level, 1 / world.audio.period) == pytest.approx((10, 1250), rel=0.002)
    assert modulated - carrier == pytest.approx(10 * math.log10(1 + 0.6**2 / 2), abs=0.04)


@pytest.mark.parametrize(("watts", "expected"), [(6, 36.02), (3, 34.77 - 0.25)])
def test_a_sidebands_tone_gives_the_rated_power_or_nearly_all_there_is(tmp_path, watts, expected):
    with on_bench(tmp_path, peak_power=f"{watts} W") as (eut, bench, _):
        assert MeanPower(eut.for_counting(CHANNEL, USB)).run(bench).value == pytest.approx(expected, abs=0.05)


def test_pep_of_two_equal_tones_is_twice_their_mean_power(tmp_path):
    with on_bench(tmp_path, amplifier_headroom="60 dB") as (eut, bench, world):
        state = eut.modulated(CHANNEL, USB)
        peak, mean = PeakEnvelopePower(state).run(bench), MeanPower(state).run(bench)
        lines = np.flatnonzero(np.abs(np.fft.rfft(world.audio.samples)) > 1) / world.audio.period
        one_tone = eut.with_one_tone(CHANNEL, USB)
        steady = PeakEnvelopePower(one_tone).run(bench).value - MeanPower(one_tone).run(bench).value
    assert lines.tolist() == pytest.approx([400, 2500])
    assert (peak.value - mean.value, steady) == pytest.approx((10 * math.log10(2), 0), abs=0.06)
