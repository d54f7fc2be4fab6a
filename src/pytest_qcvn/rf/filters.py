"""An analyser's Gaussian filter: what it passes, and how levels add in it."""

from __future__ import annotations

import math

import numpy as np

from pytest_qcvn.rf.observation import Detector
from pytest_qcvn.rf.tolerances import ROUNDING
from pytest_qcvn.rf.units import Array

THERMAL_NOISE = -174.0  # dBm in 1 Hz, at 290 K
CISPR_BANDWIDTHS = (200.0, 9e3, 120e3)  # which are 6 dB wide
NOISE_BANDWIDTH = math.sqrt(math.pi / math.log(16))  # over its 3 dB bandwidth: the integral of its power response
IMPULSE_BANDWIDTH = math.sqrt(math.pi / math.log(4))  # likewise, of its voltage response
SKIRT = 1.5  # bandwidths from its centre, where it is 27 dB down
CARRIER_SKIRT = 2 * SKIRT  # where it is 108 dB down, and no longer sees even a carrier


def law_of(detector: Detector) -> float:
    """Peaks add in voltage, which is 20 log, and means in power, which is 10 log."""
    return 20.0 if detector in ("peak", "quasi-peak") else 10.0


def less(level: float, other: float, law: float) -> float:
    """A level without another's share in it."""
    return level + law * math.log10(1 - 10 ** ((other - level) / law)) if other < level - ROUNDING else -math.inf


def response(offset: Array, width: float) -> Array:
    """In voltage, at these offsets from the centre of a filter with this 3 dB width."""
    return np.asarray(2 ** (-2 * np.minimum((offset / width) ** 2, 400)))


def integrate(x: Array, levels: Array, rbw: float, bandwidth: float, *, peak: bool = False) -> Array:
    """The power within a bandwidth about each bin, and never less than the bin itself."""
    if len(x) < 2:
        return levels
    width = np.gradient(x)
    # A peak detector widens a line by one bin.
    noise_bandwidth = NOISE_BANDWIDTH * rbw + (np.where(width <= rbw / 2, width, 0.0) if peak else 0.0)
    total = np.concatenate(([0.0], np.cumsum(10 ** (levels / 10) * np.minimum(width, bandwidth) / noise_bandwidth)))
    power = total[np.searchsorted(x, x + bandwidth / 2)] - total[np.searchsorted(x, x - bandwidth / 2)]
    return np.asarray(np.maximum(10 * np.log10(np.maximum(power, 1e-300)), levels))


def channel_power(x: Array, levels: Array, rbw: float) -> float:
    """The power of a whole r.m.s. trace."""
    return 10 * math.log10(float(np.sum(10 ** (levels / 10) * np.gradient(x))) / (NOISE_BANDWIDTH * rbw))


def voltages(x: Array, levels: Array, rbw: float) -> Array:
    """Each bin's share of the lines and pulses that a peak trace shows. The detector widens a line by one bin."""
    width = np.gradient(x)
    return np.asarray(10 ** (levels / 20) * width / (IMPULSE_BANDWIDTH * rbw + width))


def in_phase(x: Array, lines: Array, width: float) -> Array:
    """The peak that lines of these voltages reach together in a filter of this 3 dB width, when all are in phase."""
    step = max(float(np.median(np.diff(x))), width / 200)
    places = np.rint((x - x[0]) / step).astype(int)
    reach = math.ceil(2 * width / step)
    shape = response(np.linspace(-reach * step, reach * step, 2 * reach + 1), width)
    return np.asarray(20 * np.log10(np.convolve(np.bincount(places, lines), shape)[reach + places] + 1e-30))
