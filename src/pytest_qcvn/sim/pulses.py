"""The quasi-peak detector's circuit, and what it reads of a pulsed carrier."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf.units import Array

# Up to this frequency: the quasi-peak detector's charge, discharge and meter time constants, in seconds.
_CONSTANTS = ((150e3, (0.045, 0.5, 0.16)), (30e6, (0.001, 0.16, 0.16)), (math.inf, (0.001, 0.55, 0.1)))
_SAMPLES = 4096


def constants(frequency: float) -> tuple[float, float, float]:
    return next(found for top, found in _CONSTANTS if frequency < top)


def risen(frequency: float, seconds: float) -> float:
    """The share of its deflection that the critically damped meter has reached after this time."""
    spent = seconds / constants(frequency)[2]
    return 1 - (1 + spent) * math.exp(-spent)


@lru_cache(maxsize=4)
def _charging(charge: float, discharge: float) -> tuple[Array, Array]:
    """Times, and the voltage that a steady carrier has then put on the capacitor, as a share of its final one.

    The diode conducts only at the tops of the carrier, so the current falls faster than through a resistor.
    """
    volts = np.linspace(0, 1, 20_001)
    angle = np.arccos(volts)
    conducted = (np.sin(angle) - angle * volts) / math.pi
    constant = charge / 3  # of the diode's resistance with the capacitor: refined until 63 % comes in `charge`
    for _ in range(8):
        slope = conducted / constant - volts / discharge
        rising = slope > 0
        times = np.concatenate(([0.0], np.cumsum(volts[1] / slope[rising])[:-1]))
        share = volts[rising] / volts[rising][-1]
        constant *= charge / float(np.interp(1 - 1 / math.e, share, times))
    return times, share


@lru_cache(maxsize=256)
def quasi_peak(width: float, period: float, charge: float, discharge: float, meter: float) -> float:
    """The meter's highest deflection, as a share of the pulses' amplitude."""
    times, share = _charging(charge, discharge)
    period = min(period, width + 10 * discharge)  # by then it has forgotten the last pulse
    kept = math.exp(-(period - width) / discharge)
    tops = np.interp(np.interp(share * kept, share, times) + width, times, share)  # that follow each earlier top
    top = float(tops[np.argmax(tops <= share)])
    time = (np.arange(_SAMPLES) + 0.5) * period / _SAMPLES
    rising = np.interp(np.interp(top * kept, share, times) + time, times, share)
    volts = np.where(time < width, rising, top * np.exp(-np.maximum(time - width, 0) / discharge))
    damped = (1 + 2j * np.pi * np.fft.rfftfreq(_SAMPLES, period / _SAMPLES) * meter) ** -2
    return float(np.fft.irfft(np.fft.rfft(volts) * damped).max())


def weighting(frequency: float, width: float, rate: float) -> Callable[[str, float], float]:
    """dB from the level during a pulse to a detector's reading in a bandwidth, for `Component.weighting`."""

    def reading(detector: str, rbw: float) -> float:
        stretched = min(max(width, 1 / rbw), 1 / rate)  # a filter lengthens a short pulse, and keeps its area
        duty = stretched * rate
        if detector == "quasi-peak":
            share = quasi_peak(stretched, 1 / rate, *constants(frequency))
        else:
            share = {"peak": 1.0, "average": duty}.get(detector, math.sqrt(duty))
        return 20 * math.log10(share * width / stretched)

    return reading
