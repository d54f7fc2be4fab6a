"""How a carrier moves as the equipment warms, and how much further it may yet move.

Warming approaches its end exponentially, so what is left of it is the present rate times the time constant.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.tolerances import BEYOND_SCATTER, LONGEST_WARM_UP, SLOW_WARM_UP
from pytest_qcvn.rf.units import Array


@dataclass(frozen=True)
class Drift:
    """Stored with a reading. Each pair counts from the reading's value, downwards and then upwards."""

    unit: str  # "dB" or "Hz"
    seen: tuple[float, float] = (0.0, 0.0)  # the lowest and the highest that the carrier reached
    possible: tuple[float, float] = (0.0, 0.0)  # and that it may reach, if it was still moving at the end
    watched: float | None = None  # seconds; None where a person watched
    settled: bool = True
    bounded: bool = True  # False if it did not even slow down, so that `possible` is only a guess


@dataclass(frozen=True, eq=False)
class Trend:
    """A straight line through some readings in a row."""

    times: Array
    values: Array
    dwell: float  # seconds for each reading
    rate: float  # per second
    scatter: float  # of one reading about the line

    @classmethod
    def of(cls, times: Sequence[float], values: Sequence[float], dwell: float) -> Trend:
        t, y = np.array(times) - np.mean(times), np.array(values) - np.mean(values)
        rate = float(t @ y / (t @ t))
        scatter = math.sqrt(float(np.sum((y - rate * t) ** 2)) / (len(y) - 2))
        return cls(np.array(times), np.array(values), dwell, rate, scatter)

    @property
    def doubt(self) -> float:
        """By how much the scatter may have changed the rate."""
        return BEYOND_SCATTER * self.scatter / float(np.std(self.times) * math.sqrt(len(self.times)))

    @property
    def moves(self) -> bool:
        return abs(self.rate) > self.doubt


def time_constant(trends: Sequence[Trend]) -> float:
    """As the last two rates show it, and never less than a slow one. Infinite while the carrier does not slow down."""
    last = trends[-1]
    if not last.moves:
        return SLOW_WARM_UP
    if len(trends) == 1 or (slowing := trends[-2].rate / last.rate) <= 1:
        return math.inf
    return max(float(last.times.mean() - trends[-2].times.mean()) / math.log(slowing), SLOW_WARM_UP)


def still_to_come(trends: Sequence[Trend], seconds_left: float) -> tuple[float, float]:
    """The most by which the carrier may yet fall and rise, if it stays on the air for so long."""
    last, seconds = trends[-1], min(time_constant(trends), LONGEST_WARM_UP, seconds_left)
    return min(last.rate - last.doubt, 0.0) * seconds, max(last.rate + last.doubt, 0.0) * seconds


def extremes(trends: Sequence[Trend], reference: float) -> tuple[float, float]:
    """The lowest and the highest reading, from `reference`. One that scatter explains is left out."""
    found = [0.0]
    for trend in trends:
        offsets = (trend.values if trend.moves else trend.values.mean(keepdims=True)) - reference
        noise = math.hypot(trend.scatter, trends[-1].scatter)
        found += offsets[np.abs(offsets) > BEYOND_SCATTER * noise].tolist()
    return min(found), max(found)
