"""The quasi-peak detector's circuit, and what it reads of a pulsed carrier."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from pytest_qcvn.rf.units import Array

# Up to this frequency: the quasi-peak detector's charge, discharge and meter time constants, in seconds.
_CONSTANTS = ((150e3, (0.045, 0.5, 0.16)), (30e6, (0.001, 0.16, 0.16)), (math.inf, (0.001, 0.55, 0.1)))
_SAMPLES, _STEPS = 4096, 100  # in a period, and in a rounded pulse


def constants(frequency: float) -> tuple[float, float, float]:
    return next(found for top, found in _CONSTANTS if frequency < top)


def risen(frequency: float, seconds: float) -> float:
    """The share of its deflection that the critically damped meter has reached after this time."""
    spent = seconds / constants(frequency)[2]
    return 1 - (1 + spent) * math.exp(-spent)


def _conducted(volts: Array, carrier: float) -> Array:
    """A diode conducts only at the tops of the carrier, so its current falls faster than a resistor's would."""
    share = np.minimum(volts / max(carrier, 1e-12), 1.0)
    return np.asarray(carrier * (np.sqrt(1 - share**2) - share * np.arccos(share)) / math.pi)


@lru_cache(maxsize=4)
def _charging(charge: float, discharge: float) -> tuple[float, Array, Array]:
    """The diode's time constant that gives this charge time; then times, and a steady carrier's volts at each."""
    volts, constant = np.linspace(0, 1, 5001), charge / 3
    for _ in range(8):
        slope = _conducted(volts, 1.0) / constant - volts / discharge
        times = np.concatenate(([0.0], np.cumsum(volts[1] / slope[slope > 0])[:-1]))
        reached = volts[slope > 0]
        constant *= charge / float(np.interp((1 - 1 / math.e) * reached[-1], reached, times))
    return constant, times, reached


@lru_cache(maxsize=256)
def quasi_peak(width: float, period: float, charge: float, discharge: float, meter: float, ringing: float = 0) -> float:
    """The meter's highest deflection, as a share of what a steady carrier as high as the pulses gives.

    `ringing` is the standard deviation of the filter's impulse response, which rounds short pulses.
    """
    constant, times, steady = _charging(charge, discharge)
    period = min(period, width + 10 * discharge)  # by then it has forgotten the last pulse
    before = np.linspace(0, steady[-1], 257)
    if width < 20 * ringing:
        spent = min(width + 8 * ringing, period)
        at = (np.arange(_STEPS) + 0.5 - _STEPS / 2) * spent / _STEPS
        edge = NormalDist(0, ringing).cdf
        envelope = np.array([edge(t + width / 2) - edge(t - width / 2) for t in at])
        after = before
        for carrier in (envelope / envelope.max()).tolist():
            after = after + (_conducted(after, carrier) / constant - after / discharge) * spent / _STEPS
    else:
        spent, after = width, np.interp(np.interp(before, steady, times) + width, times, steady)
    kept = math.exp(-(period - spent) / discharge)
    bottom = float(np.interp(0, before - after * kept, before))  # each period ends as it began
    top = float(np.interp(bottom, before, after))
    time = (np.arange(_SAMPLES) + 0.5) * period / _SAMPLES
    rising = np.minimum(np.interp(np.interp(bottom, steady, times) + time, times, steady), top)
    volts = np.where(time < spent, rising, top * np.exp(-np.maximum(time - spent, 0) / discharge))
    damped = (1 + 2j * np.pi * np.fft.rfftfreq(_SAMPLES, period / _SAMPLES) * meter) ** -2
    return float(np.fft.irfft(np.fft.rfft(volts) * damped).max() / steady[-1])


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
