"""The spectrum of a typical signal of each kind, for a transmitter that modulates itself."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pytest_qcvn.sim.signals import Shape, shape_of

_TURN = np.exp(2j * np.pi * np.arange(1024) / 1024)  # one period of a tone
AM_DEPTH = 0.8
_ROLL_OFF = 0.25
_EDGE = 0.15  # of a pulse's width


@lru_cache(maxsize=32)
def angle_modulated(bandwidth: float, order: int) -> Shape:
    """One tone, with a deviation 5/3 of its frequency, whose third sidebands lie just inside the bandwidth."""
    return shape_of(np.exp(1j * order * 5 / 3 * _TURN.imag), 6.4 / bandwidth)


@lru_cache(maxsize=32)
def double_sideband(bandwidth: float) -> Shape:
    """One tone at 0.4 of the bandwidth, with 1 % of its second harmonic."""
    return shape_of((1 + AM_DEPTH * (_TURN.real + 0.01 * (_TURN**2).real)).astype(complex), 2.5 / bandwidth)


@lru_cache(maxsize=32)
def two_tones(bandwidth: float) -> Shape:
    """A quarter of the bandwidth from its centre, through an amplifier that compresses a little."""
    envelope = _TURN.real.astype(complex)
    return shape_of(envelope * (1 - 0.06 * np.abs(envelope) ** 2), 4 / bandwidth)


@lru_cache(maxsize=32)
def raised_cosine(bandwidth: float, regrowth: float) -> Shape:
    """A digital signal, and the shoulders that an amplifier adds `regrowth` dB below its flat top."""
    x = np.linspace(-1.5, 1.5, 1201)
    flat = (1 - _ROLL_OFF) / (1 + _ROLL_OFF) / 2
    wanted = np.cos(np.pi / 2 * np.clip((np.abs(x) - flat) / (0.5 - flat), 0, 1)) ** 2
    third_order = np.convolve(np.convolve(wanted, wanted, "same"), wanted, "same")
    density = wanted + third_order / third_order.max() * 10 ** (regrowth / 10)
    return Shape(x * bandwidth, density / density.sum(), continuous=True, noise_like=True, crest=3.0)


@lru_cache(maxsize=32)
def pulsed(width: float, chirp: float) -> Shape:
    """The envelope of a pulse train's lines. Its edges are Gaussian, as after an output filter."""
    shortest = min(width, 1 / chirp) if chirp else width
    period = 8 * width
    size = 1 << int(np.ceil(np.log2(64 * period / shortest)))
    time = (np.arange(size) / size - 0.5) * period
    pulse = np.abs(time) < width / 2
    smoothing = np.exp(-2 * (np.pi * np.fft.fftfreq(size, period / size) * _EDGE * width / 2.56) ** 2)
    envelope = np.fft.ifft(np.fft.fft(pulse) * smoothing) * np.exp(1j * np.pi * chirp / width * time**2)
    shape = shape_of(envelope, period, group=max(size // 8192, 1))
    matched = math.sqrt(chirp / width) if chirp else 1 / width
    return replace(shape, continuous=True, crest=1.0, phases=None, matched=matched)
