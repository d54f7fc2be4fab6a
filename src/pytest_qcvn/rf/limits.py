"""Limits on one value, and limit lines that keep their steps."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.units import Array, show

Bound = Literal["max", "min", "magnitude"]


@dataclass(frozen=True)
class Basis:
    """Where a limit comes from, and how far it can be trusted."""

    source: Text
    interpretations: tuple[str, ...] = ()
    name: str = ""  # under which a lab may replace it
    recalled: bool = False  # confirmed by no source: exceeding it is inconclusive
    replaced: bool = False  # the lab's own value
    advisory: bool = False  # "should not": exceeding it is a remark


@dataclass(frozen=True)
class Limit:
    quantity: Text
    value: float
    unit: str
    basis: Basis
    bound: Bound = "max"
    exclusive: bool = False  # the text says "above" or "below", so that equal does not pass

    def __str__(self) -> str:
        return f"{show(self.value, self.unit)} ({self.basis.source})"


def between(quantity: Text, low: float, high: float, unit: str, basis: Basis) -> tuple[Limit, Limit]:
    return Limit(quantity, low, unit, basis, "min"), Limit(quantity, high, unit, basis, "max")


@dataclass(frozen=True)
class Segment:
    """A stretch of a limit line: flat, or straight in dB against linear or logarithmic x."""

    start: float
    stop: float
    level: float
    basis: Basis
    stop_level: float | None = None
    log: bool = False
    # Where the text gives an edge to the neighbour; otherwise the stricter side has it.
    open_start: bool = False
    open_stop: bool = False

    def holds(self, x: float) -> bool:
        after = x > self.start if self.open_start else x >= self.start
        return after and (x < self.stop if self.open_stop else x <= self.stop)

    def levels(self, x: Array) -> Array | float:
        if self.stop_level is None:
            return self.level
        if self.log:
            share = np.log(x / self.start) / math.log(self.stop / self.start)
        else:
            share = (x - self.start) / (self.stop - self.start)
        return np.asarray(self.level + share * (self.stop_level - self.level))

    def level_at(self, x: float) -> float:
        return float(self.levels(np.asarray(x, dtype=float)))


@dataclass(frozen=True)
class LimitLine:
    """An upper limit against frequency, time or angle. Where segments overlap, the lowest applies."""

    quantity: Text
    unit: str
    segments: tuple[Segment, ...]

    def at(self, x: float) -> Limit | None:
        holding = [segment for segment in self.segments if segment.holds(x)]
        if not holding:
            return None
        strictest = min(holding, key=lambda segment: segment.level_at(x))
        return Limit(self.quantity, strictest.level_at(x), self.unit, strictest.basis)

    def levels(self, x: Array) -> Array:
        """The limit at each ascending x; infinite where there is none."""
        out = np.full(x.shape, np.inf)
        for segment in self.segments:
            first = np.searchsorted(x, segment.start, "right" if segment.open_start else "left")
            last = np.searchsorted(x, segment.stop, "left" if segment.open_stop else "right")
            np.minimum(out[first:last], segment.levels(x[first:last]), out=out[first:last])
        return out

    def levels_or_flat(self, x: Array) -> Array | float:
        """As `levels`, but one number if the limit is flat from the first x to the last."""
        low, high = float(x[0]), float(x[-1])
        touched = [segment for segment in self.segments if segment.start <= high and low <= segment.stop]
        if len(touched) == 1 and touched[0].holds(low) and touched[0].holds(high):
            return touched[0].levels(x)
        return self.levels(x)

    def edges(self) -> list[float]:
        return sorted({edge for segment in self.segments for edge in (segment.start, segment.stop)})

    def beside(self, x: float) -> tuple[float, float]:
        """The limit just below and just above x."""
        below, above = self.levels(np.array([math.nextafter(x, -math.inf), math.nextafter(x, math.inf)]))
        return float(below), float(above)

    def steps(self) -> list[float]:
        """Where the line jumps."""
        return [x for x in self.edges() if not math.isclose(*self.beside(x), abs_tol=1e-6)]

    def shifted(self, *, x: float = 0.0, level: float = 0.0) -> LimitLine:
        """The line moved, as when a mask is centred on a carrier."""
        moved = (
            replace(
                segment,
                start=segment.start + x,
                stop=segment.stop + x,
                level=segment.level + level,
                stop_level=None if segment.stop_level is None else segment.stop_level + level,
            )
            for segment in self.segments
        )
        return replace(self, segments=tuple(moved))
