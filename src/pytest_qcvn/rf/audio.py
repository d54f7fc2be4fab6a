"""Telephone weighting, and the SINAD of sampled audio."""

from __future__ import annotations

import math
import statistics
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf.units import Array

# ITU-T O.41: hertz, and dB relative to 800 Hz.
O41 = {
    16.66: -85.0, 50: -63.0, 100: -41.0, 200: -21.0, 300: -10.6, 400: -6.3, 500: -3.6, 600: -2.0,
    700: -0.9, 800: 0.0, 900: 0.6, 1000: 1.0, 1200: 0.0, 1400: -0.9, 1600: -1.7, 1800: -2.4,
    2000: -3.0, 2500: -4.2, 3000: -5.6, 3500: -8.5, 4000: -15.0, 4500: -25.0, 5000: -36.0, 6000: -43.0,
}  # fmt: skip
_LOBE = 4  # bins on each side of a tone, under the four-term Blackman-Harris window
_HIGHEST_SINAD = 120.0  # dB, so that a pure tone gives a finite figure


def psophometric(frequencies: Array) -> Array:
    """The weighting in dB: straight between the table's points on a logarithmic axis, and level beyond its ends."""
    return np.interp(np.log(np.maximum(frequencies, 1.0)), np.log(list(O41)), list(O41.values()))


@lru_cache(maxsize=4)
def _weights(frequencies: bytes) -> Array:
    return np.asarray(10 ** (psophometric(np.frombuffer(frequencies)) / 10))


def power_spectrum(samples: Array, rate: float) -> tuple[Array, Array]:
    """Frequencies, and relative power in each bin. The window keeps a tone's leakage 92 dB down."""
    turn = 2 * np.pi * np.arange(len(samples)) / len(samples)
    window = 0.35875 - 0.48829 * np.cos(turn) + 0.14128 * np.cos(2 * turn) - 0.01168 * np.cos(3 * turn)
    power = np.abs(np.fft.rfft((samples - samples.mean()) * window)) ** 2
    return np.asarray(np.fft.rfftfreq(len(samples), 1 / rate), dtype=float), power


def strongest_tone(samples: Array, rate: float) -> float:
    frequencies, power = power_spectrum(samples, rate)
    return float(frequencies[np.argmax(power)])


def sinad_of_spectrum(frequencies: Array, power: Array, tone: float, notch: float, *, weighted: bool = True) -> float:
    """All the power over what is left beyond `notch` hertz from the tone, in dB. Silence is 0 dB."""
    if weighted:
        power = power * _weights(frequencies.astype(float).tobytes())
    offsets = np.abs(frequencies - tone)
    inside = offsets <= notch
    # The notch takes noise out with the tone, which would flatter the receiver: put back what lies beside it.
    beside = power[~inside & (offsets <= 3 * notch)].tolist()
    hidden = min(statistics.median(beside) * int(inside.sum()), float(power[inside].sum())) if beside else 0.0
    total, rest = float(power.sum()), float(power[~inside].sum()) + hidden
    return 10 * math.log10(total / max(rest, total * 10 ** (-_HIGHEST_SINAD / 10))) if total > 0 else 0.0


def sinad(samples: Array, rate: float, tone: float = 1e3, *, weighted: bool = True) -> float:
    """(Signal + noise + distortion) over (noise + distortion) in dB, by default through the O.41 weighting."""
    notch = (_LOBE + 0.5) * rate / len(samples)
    return sinad_of_spectrum(*power_spectrum(samples, rate), tone, notch, weighted=weighted)
