"""AM and SSB envelopes, computed from the audio through a limiter and an amplifier that compresses."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.signals import Audio, Shape, shape_of

FULL_DRIVE = 0.02  # peak volts at the microphone for 100 % or for full power, were there no limiter
RESIDUAL_CARRIER, OTHER_SIDEBAND = 10 ** (-55 / 20), 10 ** (-60 / 20)
_RATE = 100e3  # at least, for the complex envelope
Envelope = NDArray[np.complex128]


@dataclass(frozen=True)
class Modulator:
    sideband: int  # +1 upper, -1 lower, 0 both with the carrier
    depth_limit: float  # at which the clipper holds a tone; above 1 the carrier is cut off
    splatter_corner: float  # hertz, of the low-pass filter after the clipper
    headroom: float  # dB from the highest envelope to the amplifier's saturation


@dataclass(frozen=True)
class Modulated:
    offset: float  # of the strongest line from the carrier
    level: float  # mean dB, from the unmodulated carrier or the highest PEP
    shape: Shape | None  # about the strongest line


def _amplified(envelope: Envelope, peak: float, headroom: float) -> Envelope:
    """Smooth compression, scaled so that an envelope of 1 stays 1."""
    saturation = peak**2 * 10 ** (headroom / 10)
    return np.asarray(envelope * np.sqrt((1 + 1 / saturation) / (1 + np.abs(envelope) ** 2 / saturation)))


def _double_sideband(speech: Array, frequencies: Array, modulator: Modulator) -> Envelope:
    clip = modulator.depth_limit * math.pi / 4  # a square wave's fundamental is 4/π of its height
    low_pass = 1 / np.sqrt(1 + (frequencies / modulator.splatter_corner) ** 16)
    modulation = np.fft.irfft(np.fft.rfft(clip * np.tanh(speech / clip)) * low_pass, len(speech))
    return _amplified(np.maximum(1 + modulation, 0).astype(complex), 2.0, modulator.headroom)


def _single_sideband(speech: Array, modulator: Modulator) -> Envelope:
    upper = np.fft.ifft(2 * np.fft.rfft(speech), len(speech))
    upper /= (1 + np.abs(upper).max() ** 8) ** (1 / 8)  # automatic level control, which follows the peaks
    wanted = upper if modulator.sideband > 0 else upper.conj()
    return _amplified(wanted + OTHER_SIDEBAND * wanted.conj() + RESIDUAL_CARRIER, 1.0, modulator.headroom)


@lru_cache(maxsize=256)
def modulated(audio: Audio | None, modulator: Modulator) -> Modulated:
    if audio is None:
        return Modulated(0.0, 20 * math.log10(RESIDUAL_CARRIER) if modulator.sideband else 0.0, None)
    size = 1 << math.ceil(math.log2(max(_RATE * audio.period, len(audio.samples))))
    frequencies = np.arange(size // 2 + 1) / audio.period
    spectrum = np.fft.rfft(np.fft.irfft(np.fft.rfft(audio.samples), size)) * size / len(audio.samples)
    microphone = frequencies / np.hypot(frequencies, 300) / np.sqrt(1 + (frequencies / 3e3) ** 8)
    speech = np.fft.irfft(spectrum * microphone, size) / FULL_DRIVE
    envelope = (
        _single_sideband(speech, modulator) if modulator.sideband else _double_sideband(speech, frequencies, modulator)
    )
    shape = shape_of(envelope, audio.period, noise_like=audio.noise_like)
    offset = float(shape.offsets[np.argmax(shape.shares)])
    level = 10 * math.log10(float(np.mean(np.abs(envelope) ** 2)))
    return Modulated(offset, level, replace(shape, offsets=shape.offsets - offset))
