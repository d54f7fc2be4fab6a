"""Combining uncorrelated contributions as the GUM (JCGM 100) does."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Distribution = Literal["normal", "rectangular", "triangular", "u-shaped"]
# From a half-width to a standard deviation.
_DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "u-shaped": math.sqrt(2)}


@dataclass(frozen=True)
class Contribution:
    name: str
    value: float  # the half-width, or for a normal distribution `coverage` standard deviations
    unit: str
    distribution: Distribution
    coverage: float = 1.0
    sensitivity: float = 1.0  # the result's unit for each of this one's

    @property
    def divisor(self) -> float:
        return _DIVISORS.get(self.distribution, self.coverage)

    @property
    def standard(self) -> float:
        """The standard uncertainty that it gives the result."""
        return abs(self.sensitivity) * self.value / self.divisor


def combined(contributions: Iterable[Contribution]) -> float:
    """The combined standard uncertainty."""
    return math.hypot(*(contribution.standard for contribution in contributions))
