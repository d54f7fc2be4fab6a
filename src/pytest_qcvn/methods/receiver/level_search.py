"""Generators at a receiver's input, and the search for the level at which it just meets a criterion."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import GENERATOR, Generator, Role, TestSignal
from pytest_qcvn.rf.observation import Accuracy

RESOLUTION = 0.5  # dB, well within a receiver test's uncertainty
MOST_READINGS = 10  # which halve 256 dB to that resolution


@dataclass(frozen=True)
class Threshold:
    level: float  # midway between the nearest pass and fail, or the end of the range beyond which it lies
    accuracy: Accuracy  # for `Reading.accuracy`
    passing: float | None  # the nearest level that was seen to pass; None if none did
    readings: int


def search(passes: Callable[[float], bool], low: float, high: float, *, rising: bool) -> Threshold:
    """Bisect. `rising` says that higher levels pass, as a wanted signal's do and an unwanted one's do not.

    An end of the range is read only if every other reading points beyond it.
    """
    if not 0 < high - low <= RESOLUTION * 2 ** (MOST_READINGS - 1):
        raise ValueError(f"{low:g} to {high:g} dB cannot be searched in {MOST_READINGS} readings")
    below, above, readings = low, high, 0
    while not readings or above - below > RESOLUTION:
        middle, readings = (below + above) / 2, readings + 1
        below, above = (below, middle) if passes(middle) == rising else (middle, above)
    if below == low:
        readings += 1
        if passes(low) == rising:
            return Threshold(low, "at-most", low if rising else None, readings)
    elif above == high:
        readings += 1
        if passes(high) != rising:
            return Threshold(high, "at-least", None if rising else high, readings)
    return Threshold((below + above) / 2, "exact", above if rising else below, readings)


class Feed:
    """One generator through a path that all of them share. Levels are dBm at the receiver's end of it."""

    def __init__(self, bench: Bench, path: str, role: Role[Generator] = GENERATOR, setup: str = "") -> None:
        """`setup` is what is cabled, if that is not the path itself."""
        self.role, self.generator = role, bench.use(role)
        bench.set_up(setup or path)
        self._corrections = bench.path(path).corrections()
        self._last_loss = math.nan, math.nan

    def loss(self, frequency: float) -> float:
        if frequency != self._last_loss[0]:  # each signal asks for it several times
            self._last_loss = frequency, sum(correction.at(frequency) for correction in self._corrections)
        return self._last_loss[1]

    def level_range(self, frequency: float) -> tuple[float, float]:
        low, high = self.generator.level_range
        return low - self.loss(frequency), high - self.loss(frequency)

    def send(self, signal: TestSignal) -> None:
        low, high = self.generator.level_range
        level = round(signal.level + self.loss(signal.frequency), 2)
        if not low <= level <= high:
            raise ValueError(f"{signal.level:g} dBm is outside this feed's level_range")
        self.generator.send(replace(signal, level=level))

    def off(self) -> None:
        self.generator.off()

    def search(self, signal: TestSignal, passes: Callable[[], bool], *, rising: bool) -> Threshold:
        """Over the generator's whole range; the signal's own level is not used. The generator is left on."""

        def passes_at(level: float) -> bool:
            self.send(replace(signal, level=level))
            return passes()

        return search(passes_at, *self.level_range(signal.frequency), rising=rising)
