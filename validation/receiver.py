"""A small measuring receiver in the time domain: a Gaussian filter, and peak, r.m.s. and quasi-peak detectors.

It shares nothing with the product or its simulator. Envelopes are complex amplitudes, and a steady line of
amplitude 1 reads 0 dB on every detector.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Detector = Literal["peak", "rms", "quasi-peak"]
Envelope = NDArray[np.complex128]
Reals = NDArray[np.float64]
_EDGE_STEPS, _PAUSE_STEPS = 24, 64


@dataclass(frozen=True)
class Filter:
    """An analyser's filter is named by its width at 3 dB, and a CISPR receiver's at 6 dB."""

    width: float
    at: Literal[3, 6] = 3

    @property
    def sigma(self) -> float:
        """Of the amplitude response, in hertz."""
        return self.width / 2 / math.sqrt(math.log(2) * self.at / 3)

    @property
    def noise_bandwidth(self) -> float:
        return self.sigma * math.sqrt(math.pi)

    def gain(self, offsets: Reals) -> Reals:
        return np.exp(-0.5 * (offsets / self.sigma) ** 2)


@dataclass(frozen=True)
class QuasiPeak:
    """CISPR 16-1-1's detector: a diode charges a leaking capacitor, which drives a critically damped meter."""

    charge: float  # seconds until a sine that is switched on gives 63 % of its final voltage
    discharge: float
    meter: float

    @staticmethod
    def at(frequency: float) -> QuasiPeak:
        if frequency < 150e3:
            return QuasiPeak(0.045, 0.5, 0.16)
        return QuasiPeak(0.001, 0.16, 0.16) if frequency < 30e6 else QuasiPeak(0.001, 0.55, 0.1)

    def reading(self, amplitudes: Reals, durations: Reals) -> float:
        """The meter's highest deflection, for an envelope that repeats these steps."""
        source, efficiency = _calibration(self)
        steps = list(zip(amplitudes.tolist(), durations.tolist(), strict=True))
        low, high = 0.0, float(amplitudes.max())
        for _ in range(20):  # the voltage that one period brings back
            start = (low + high) / 2
            low, high = (start, high) if self._voltages(start, steps, source)[-1] > start else (low, start)
        times = np.concatenate([[0.0], np.cumsum(durations)])
        even = np.interp(np.linspace(0, times[-1], 2048, endpoint=False), times, self._voltages(low, steps, source))
        meter = (1 + 2j * np.pi * np.arange(1025) / times[-1] * self.meter) ** -2
        return float(np.fft.irfft(np.fft.rfft(even) * meter).max()) / efficiency

    def _voltages(self, volts: float, steps: list[tuple[float, float]], source: float) -> list[float]:
        """The diode conducts while the carrier's cycle is above the capacitor's voltage."""
        found = [volts]
        for amplitude, duration in steps:
            if amplitude > volts * math.exp(-duration / self.discharge):
                for _ in range(parts := min(math.ceil(8 * duration / source), 400)):
                    angle, step = math.acos(min(volts / amplitude, 1.0)), duration / parts
                    current = amplitude * (math.sin(angle) - angle * math.cos(angle)) / (math.pi * source)
                    slope = angle / (math.pi * source) + 1 / self.discharge  # keeps a long step stable
                    volts += (current - volts / self.discharge) * -math.expm1(-slope * step) / slope
            else:
                volts *= math.exp(-duration / self.discharge)
            found.append(volts)
        return found


@cache
def _calibration(detector: QuasiPeak) -> tuple[float, float]:
    """The time constant of the diode's source resistance that gives the charge time, and the share of a sine kept."""
    low, high = detector.charge / 10, detector.charge
    for _ in range(16):
        source = (low + high) / 2
        _, early, final = detector._voltages(0.0, [(1.0, detector.charge), (1.0, 100 * detector.charge)], source)
        low, high = (source, high) if early > (1 - 1 / math.e) * final else (low, source)
    return source, final


def _detect(amplitudes: Reals, durations: Reals, detector: Detector, frequency: float) -> float:
    if detector == "quasi-peak":
        volts = QuasiPeak.at(frequency).reading(amplitudes, durations)
    else:
        volts = float(amplitudes.max() if detector == "peak" else np.average(amplitudes**2, weights=durations) ** 0.5)
    return 20 * math.log10(max(volts, 1e-15))


def periodic(envelope: Envelope, period: float, offset: float, rbw: Filter, detector: Detector, at: float) -> float:
    """The reading of a repeating envelope about the frequency `at`, with the receiver tuned `offset` from it."""
    step = period / len(envelope)
    passed = np.abs(np.fft.ifft(np.fft.fft(envelope) * rbw.gain(np.fft.fftfreq(len(envelope), step) - offset)))
    return _detect(passed, np.full(len(passed), step), detector, at + offset)


def comb(count: int, spacing: float, rbw: Filter, detector: Detector, at: float) -> float:
    """The highest reading of evenly spaced lines of amplitude 1 that are in phase once in each period."""
    envelope = np.exp(2j * np.pi * np.outer(np.arange(count), np.arange(64) / 64)).sum(axis=0)
    offsets = np.linspace(0, (count - 1) * spacing / 2, 3)
    return max(periodic(envelope, 1 / spacing, float(offset), rbw, detector, at) for offset in offsets)


def pulses(width: float, period: float, rbw: Filter, detector: Detector, at: float) -> float:
    """The reading of a carrier of amplitude 1 that is switched on for `width` in each period."""
    spread = 1 / (2 * math.pi * rbw.sigma)  # of the filter's impulse response
    edge = np.linspace(-5 * spread, 5 * spread, _EDGE_STEPS + 1)
    knots = np.concatenate([edge, width + edge, np.linspace(0, width, 17), np.linspace(0, period, _PAUSE_STEPS + 1)])
    times = np.unique(np.concatenate([knots % period, [period]]))
    middles, reach = (times[1:] + times[:-1]) / 2, math.ceil(5 * spread / period)

    def rise(since: Reals) -> Reals:
        return np.array([0.5 * math.erf(time / spread / math.sqrt(2)) for time in since])

    starts = period * np.arange(-reach, reach + 1)
    passed = np.sum([rise(middles - start) - rise(middles - start - width) for start in starts], axis=0)
    return _detect(passed, np.diff(times), detector, at)
