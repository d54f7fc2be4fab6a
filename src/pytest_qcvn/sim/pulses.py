"""What each detector reads of a pulsed carrier."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

# Up to this frequency: the quasi-peak detector's charge, discharge and meter time constants, in seconds.
_CONSTANTS = ((150e3, (0.045, 0.5, 0.16)), (30e6, (0.001, 0.16, 0.16)), (math.inf, (0.001, 0.55, 0.1)))
_SAMPLES = 4096


@lru_cache(maxsize=64)
def quasi_peak(width: float, period: float, charge: float, discharge: float, meter: float) -> float:
    """The meter's highest deflection, as a share of the pulses' amplitude."""
    uncharged, kept = math.exp(-width / charge), math.exp(-(period - width) / discharge)
    top = (1 - uncharged) / (1 - uncharged * kept)
    time = (np.arange(_SAMPLES) + 0.5) * period / _SAMPLES
    rising = 1 - (1 - top * kept) * np.exp(-time / charge)
    volts = np.where(time < width, rising, top * np.exp(-np.maximum(time - width, 0) / discharge))
    damped = (1 + 2j * np.pi * np.fft.rfftfreq(_SAMPLES, period / _SAMPLES) * meter) ** -2
    return float(np.fft.irfft(np.fft.rfft(volts) * damped).max())


def weighting(frequency: float, width: float, rate: float) -> Callable[[str, float], float]:
    """dB from the level during a pulse to a detector's reading in a bandwidth."""
    constants = next(found for top, found in _CONSTANTS if frequency < top)

    def reading(detector: str, rbw: float) -> float:
        stretched = min(max(width, 1 / rbw), 1 / rate)  # a filter lengthens a short pulse, and keeps its area
        duty = stretched * rate
        if detector == "quasi-peak":
            share = quasi_peak(stretched, 1 / rate, *constants)
        else:
            share = {"peak": 1.0, "average": duty}.get(detector, math.sqrt(duty))
        return 20 * math.log10(share * width / stretched)

    return reading
