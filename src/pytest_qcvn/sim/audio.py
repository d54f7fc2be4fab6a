"""A receiver's audio: tones in speech-band noise, as one period that an instrument can sample."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.signals import Audio

PERIOD, SAMPLES = 0.1, 1600  # lines 10 Hz apart, up to 8 kHz
SPEECH_BAND = (300.0, 3000.0)


@cache
def _unit_noise() -> tuple[Array, NDArray[np.complex128]]:
    """Every line at its exact level with a fixed random phase, so that a reading does not depend on chance."""
    frequencies = np.arange(SAMPLES // 2 + 1) / PERIOD
    inside = (frequencies >= SPEECH_BAND[0]) & (frequencies < SPEECH_BAND[1])
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, len(frequencies))
    return inside / inside.sum(), np.exp(1j * phases)


def tones_in_noise(tones: Iterable[tuple[float, float]], noise: float) -> Audio:
    """Tones as (hertz, r.m.s. volts), in white noise of this r.m.s. voltage from 300 Hz to 3 kHz."""
    lines = ((round(frequency * PERIOD), volts) for frequency, volts in tones)
    audible = tuple((line, _rounded(volts)) for line, volts in lines if 0 < line < SAMPLES // 2)
    return _audio(audible, _rounded(noise))


def _rounded(volts: float) -> float:
    """To 0.005 dB, so that the many steps of a search in which nothing responds share one waveform."""
    return float(f"{volts:.4g}")


@lru_cache(maxsize=16)
def _audio(lines: tuple[tuple[int, float], ...], noise: float) -> Audio:
    shares, phases = _unit_noise()
    power = shares * noise**2
    for line, volts in lines:
        power[line] += volts**2
    return Audio(np.fft.irfft(np.sqrt(power) * phases, SAMPLES) * SAMPLES / np.sqrt(2), PERIOD)
