"""The spectrum of a vestigial-sideband vision signal, computed from one line of its picture."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from pytest_qcvn.rf.television import CENTRE_OFFSET, CHANNEL_WIDTH, SOUND_OFFSET
from pytest_qcvn.sim.signals import Shape, shape_of

Envelope = NDArray[np.complex128]  # relative to the amplitude at peak sync

LINE, SYNC, ACTIVE = 64e-6, 4.7e-6, (10.5e-6, 62.5e-6)  # seconds
BLANKING, WHITE = 0.73, 0.125  # negative modulation
COLOUR = 284 / LINE  # the multiple of the line rate that is nearest to PAL's subcarrier
SOUND_BELOW_SYNC = 10.0  # dB
PICTURES = {"black": (0.0, 0.0), "350mV": (0.5, 0.5)}  # luminance, and the colour's amplitude, in parts of 700 mV

_SAMPLES = 4096
_TIME = np.arange(_SAMPLES) * LINE / _SAMPLES
_OFFSETS = np.fft.fftfreq(_SAMPLES, LINE / _SAMPLES)
_EDGE = 0.1e-6  # seconds: sync edges rise in about a quarter of a microsecond
_VESTIGE = (-1.25e6, -0.75e6)  # the slope below the vision carrier
_ROLL_OFF = (0.75e6, 0.3e6)  # the slope below the sound carrier
_OUTPUT_FILTER = 5.5e6, 4  # half width, and poles


@dataclass(frozen=True, eq=False)
class Signal:
    envelope: Envelope
    shape: Shape
    level: float  # mean, in dB from peak sync

    def weighting(self, detector: str, rbw: float) -> float:
        """The dB by which a detector that follows peaks reads above the mean."""
        return _peak_over_mean(self, rbw) if detector in ("peak", "quasi-peak") else 0.0


@lru_cache(maxsize=256)
def _peak_over_mean(signal: Signal, rbw: float) -> float:
    """Through a Gaussian filter on the signal's strongest line."""
    lines = np.fft.fft(signal.envelope)
    offsets = _OFFSETS - _OFFSETS[np.argmax(np.abs(lines))]
    power = np.abs(np.fft.ifft(lines * np.exp(-2 * math.log(2) * np.minimum((offsets / rbw) ** 2, 200)))) ** 2
    return 10 * math.log10(power.max() / power.mean())


def _signal(envelope: Envelope) -> Signal:
    lines = shape_of(envelope, LINE)
    return Signal(envelope, Shape(lines.offsets, lines.shares), 10 * math.log10(np.mean(np.abs(envelope) ** 2)))


def _gate(start: float, stop: float) -> NDArray[np.float64]:
    sharp = (np.abs(_TIME - (start + stop) / 2) <= (stop - start) / 2).astype(float)
    return np.fft.ifft(np.fft.fft(sharp) * np.exp(-2 * (math.pi * _EDGE * _OFFSETS) ** 2)).real


@cache
def vision(picture: str, sound_offset: float = SOUND_OFFSET) -> Signal:
    """With no video at its input, the modulator rests at blanking level."""
    amplitude = np.full(_SAMPLES, BLANKING)
    if picture in PICTURES:
        luminance, colour = PICTURES[picture]
        video = (luminance + colour * np.cos(2 * np.pi * COLOUR * _TIME)) * _gate(*ACTIVE)
        amplitude = amplitude + (1 - BLANKING) * _gate(0, SYNC) - (BLANKING - WHITE) * video
    corners = (*_VESTIGE, *(sound_offset - below for below in _ROLL_OFF))
    passed = np.sin(np.pi / 2 * np.interp(_OFFSETS, corners, (0, 1, 1, 0))) ** 2
    return _signal(np.fft.ifft(np.fft.fft(amplitude) * passed))


@lru_cache(maxsize=32)
def shoulders(picture: str, compression: float, sound_offset: float = SOUND_OFFSET) -> Signal:
    """What an amplifier that compresses peak sync by so many dB adds outside the channel, after the output filter.

    Vision and sound pass through it together. The exciter's pre-correction cancels the products inside the channel.
    """
    sound = 10 ** (-SOUND_BELOW_SYNC / 20) * np.exp(2j * np.pi * sound_offset * _TIME)
    both = vision(picture, sound_offset).envelope + sound
    products = np.fft.fft((1 - 10 ** (-compression / 20)) * both * np.abs(both) ** 2)
    half_width, poles = _OUTPUT_FILTER
    from_centre = np.abs(_OFFSETS - CENTRE_OFFSET)
    passed = (from_centre > CHANNEL_WIDTH / 2) / np.sqrt(1 + (from_centre / half_width) ** (2 * poles))
    return _signal(np.fft.ifft(products * passed))
