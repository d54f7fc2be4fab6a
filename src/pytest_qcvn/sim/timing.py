"""When an emission is on the air, and where in frequency. Times are seconds since the equipment entered its mode."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.units import Array

_NEVER_AGAIN = 1e7  # seconds


@dataclass(frozen=True)
class Gate:
    """On for `duration` in each `period`: a burst, a poll or a pulse."""

    duration: float
    period: float
    start: float | None = None  # of one of them; None is drawn from the seed

    @classmethod
    def once(cls, start: float, duration: float) -> Gate:
        return cls(duration, _NEVER_AGAIN, start)

    @property
    def duty(self) -> float:
        return min(self.duration / self.period, 1.0)

    def share(self, begin: Array, length: float) -> Array:
        """The part of each window for which it is on."""
        phase = (begin - (self.start or 0.0)) % self.period
        periods, end = np.divmod(phase + length, self.period)
        on = periods * self.duration + np.minimum(end, self.duration) - np.minimum(phase, self.duration)
        return np.asarray(np.clip(on / length, 0, 1))

    def distance(self, begin: Array, length: Array | float) -> Array:
        """The time from each window to the nearest moment at which it is on."""
        phase = (begin - (self.start or 0.0)) % self.period
        return np.asarray(np.maximum(np.minimum(phase - self.duration, self.period - phase - length), 0))

    def edges(self, after: float, count: int) -> Array:
        """The next times at which it comes on."""
        return after + ((self.start or 0.0) - after) % self.period + np.arange(count) * self.period


@dataclass(frozen=True)
class Wander:
    """To and fro at a steady speed, over a `span` that is centred on the emission's frequency."""

    span: float
    period: float
    start: float | None = None  # a moment at which it is lowest; None is drawn from the seed

    @property
    def speed(self) -> float:
        return 2 * self.span / self.period

    def offset(self, time: Array) -> Array:
        phase = (time - (self.start or 0.0)) / self.period % 1
        return np.asarray(self.span * (0.5 - np.abs(2 * phase - 1)))

    def turns(self, begin: Array, length: float, *, top: bool) -> Array:
        """For each window, the share of it that has passed when the next turn is made: over 1 is beyond its end."""
        return np.asarray(((self.start or 0.0) + top * self.period / 2 - begin) % self.period / length)
