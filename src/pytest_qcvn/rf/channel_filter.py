"""The filter of a power-measuring receiver, applied to a trace."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.filters import channel_power
from pytest_qcvn.rf.units import Array


@dataclass(frozen=True)
class ChannelFilter:
    """Symmetrical: straight in dB from the centre through (hertz, attenuation) points, and level after the last."""

    points: tuple[tuple[float, float], ...]
    interpretations: tuple[str, ...] = ()

    @property
    def reach(self) -> float:
        return self.points[-1][0]

    @property
    def noise_bandwidth(self) -> float:
        offsets, step = np.linspace(-self.reach, self.reach, 2001, retstep=True)
        return float(np.sum(10 ** (-self.attenuation(offsets) / 10)) * step)

    def attenuation(self, offsets: Array) -> Array:
        return np.asarray(np.interp(np.abs(offsets), *np.array([(0.0, 0.0), *self.points]).T))

    def power(self, offsets: Array, levels: Array, rbw: float) -> float:
        """What passes of an r.m.s. trace, taken in a bandwidth far narrower than the filter's slopes."""
        return channel_power(offsets, levels - self.attenuation(offsets), rbw)
