"""Coloured noise for modulating a transmitter."""

from __future__ import annotations

import numpy as np

from pytest_qcvn.rf.corrections import Correction
from pytest_qcvn.rf.state import ColouredNoise
from pytest_qcvn.rf.units import Array

SAMPLE_RATE = 64_000.0  # of an audio generator's waveform: over four times the 15 kHz of a programme
SAMPLES = 8192  # in one period of the noise, whose lines are then 7.8 Hz apart


def approximate_response(frequencies: Array) -> Array:
    """A stand-in for the programme filter, in dB: first-order corners at 100 Hz and 1 kHz.

    It is this project's own choice and not the curve of ITU-R BS.559.
    """
    return np.asarray(-10 * np.log10((1 + (100 / frequencies) ** 2) * (1 + (frequencies / 1000) ** 2)))


def coloured_noise(noise: ColouredNoise, response: Correction | None) -> Array:
    """One period of the noise, peaking at ±1: every line at its exact level, with fixed random phases."""
    frequencies = np.arange(1, SAMPLES // 2 + 1, dtype=np.float64) * SAMPLE_RATE / SAMPLES
    if response is None:
        shape = approximate_response(frequencies)
    else:
        inside = (frequencies >= response.frequencies[0]) & (frequencies <= response.frequencies[-1])
        shape = np.where(inside, response.nearest(frequencies), -np.inf)
    shape = shape - 10 * np.log10(1 + (frequencies / noise.low_pass) ** (noise.slope / 3))  # Butterworth
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, len(frequencies))
    samples = np.fft.irfft(np.concatenate(([0], 10 ** (shape / 20) * np.exp(1j * phases))), SAMPLES)
    return np.asarray(samples / np.abs(samples).max())
