"""What an analyser shows of some signals, worked out from a Gaussian filter, thermal noise and a square-law mixer."""

from dataclasses import dataclass

import numpy as np

SAMPLES = 400  # of the noise, independent, in each point
_NOISE_FIGURE = 12.0  # dB, with no attenuation
_SIGMAS = 2.355  # in a Gaussian's width at half power


@dataclass(frozen=True)
class Signal:
    frequency: float
    level: float  # its mean power
    crest: float = 0.0  # dB from its mean to its peak: it is keyed, in pulses long enough for any filter
    spread: float = 0.0  # the r.m.s. width of one that is like noise

    def read_by(self, detector):
        return self.level + self.crest * {"peak": 1.0, "quasi-peak": 0.7, "rms": 0.0}[detector]


def milliwatts(level):
    return 10 ** (level / 10)


def second_harmonic(carrier, attenuation, intercept):
    """The mixer's own, referred to the analyser's input."""
    return Signal(2 * carrier.frequency, 2 * carrier.level - attenuation - intercept)


def shown(x, signals, rbw, detector, rng, *, attenuation=10.0, density=0.0):
    """The dBm at each point. `density` is any noise besides the analyser's own, in mW/Hz at its input."""
    half_bin = (x[1] - x[0]) / 2 if detector == "peak" and len(x) > 1 else 0.0
    power = np.zeros(len(x))
    for signal in signals:
        sigma = np.hypot(rbw / _SIGMAS, signal.spread)
        away = np.maximum(np.abs(x - signal.frequency) - half_bin, 0.0)
        power += milliwatts(signal.read_by(detector)) * rbw / _SIGMAS / sigma * np.exp(-0.5 * (away / sigma) ** 2)
    noise = (milliwatts(-174 + _NOISE_FIGURE + attenuation) + density) * 1.06 * rbw
    if detector == "peak":  # the highest of many exponential samples has Gumbel's distribution
        return 20 * np.log10(np.sqrt(power) + np.sqrt(noise * rng.gumbel(np.log(SAMPLES), 1.0, len(x))))
    over_mean = 3.0 if detector == "quasi-peak" else 1.0
    return 10 * np.log10(power + noise * over_mean * rng.gamma(SAMPLES, 1 / SAMPLES, len(x)))
