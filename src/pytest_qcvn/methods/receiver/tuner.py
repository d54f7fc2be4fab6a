"""The unwanted signal, tuned about while a receiver listens to the wanted one."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.receiver.setup import DETUNING, HEARD, Listening
from pytest_qcvn.rf.tolerances import NEAR_LIMIT
from pytest_qcvn.rf.tones import SIGNS, ResponseSearch, Stimulus

_DROP = 10.0  # dB between rounds of peaking
_REHEARSED = 20  # steps that a rehearsal takes of a long sweep

T = TypeVar("T")
Found = dict[float, tuple[float, float]]  # by frequency: the rejection, and its accuracy as a sign


@dataclass
class Tuner:
    bench: Bench
    receiver: Listening
    search: ResponseSearch
    rehearsed: bool

    def at(self, frequency: float) -> Stimulus:
        """The text's unwanted signal at this frequency."""
        return replace(self.search.unwanted, offset=frequency - self.receiver.frequency)

    def degrades(self, frequency: float, level: float) -> bool:
        return self.receiver.sinad([self.at(frequency)], level) < self.receiver.reception.sinad

    def heard(self, frequencies: Iterable[float]) -> list[float]:
        """Those at which the searching level degrades the reception."""
        return [frequency for frequency in frequencies if self.degrades(frequency, self.search.level)]

    def beats(self) -> list[float]:
        """On each side of the channel, where a signal does most harm: clear of the meter's notch, and weighted most."""
        return [self.receiver.frequency + side * 3 * DETUNING for side in (1, -1)]

    def steps(self, low: float, high: float) -> list[float]:
        """The text's steps between two frequencies."""
        channel, step = self.receiver.frequency, self.search.step
        numbers = range(math.ceil((low - channel) / step), math.floor((high - channel) / step) + 1)
        return [channel + number * step for number in numbers if self.counts(channel + number * step)]

    def counts(self, frequency: float) -> bool:
        low, high = self.search.span
        return low <= frequency <= high and abs(frequency - self.receiver.frequency) > self.search.beyond

    def long_sweep(self, steps: Sequence[T]) -> Iterator[T]:
        """Every step. A rehearsal takes only the last few, and waits for as long as the others would take."""
        if not self.rehearsed or len(steps) <= _REHEARSED:
            yield from steps
            return
        clock = self.bench.clock
        began = sum(clock.spent().values())
        yield from steps[-_REHEARSED:]
        each = (sum(clock.spent().values()) - began) / _REHEARSED
        clock.wait(each * (len(steps) - _REHEARSED), "dwells")

    def rejections(self, heard: Iterable[float], required: float) -> Found:
        """Tune each response to its worst, and find the level that just degrades the reception there."""
        found, wanted = {}, self.receiver.reception.level
        for run in _runs(sorted(heard), self.search.step):
            frequency = self._peak(run)
            threshold = self.receiver.degraded_at([self.at(frequency)], self.search.level)
            if threshold.level - wanted < required + NEAR_LIMIT:
                # Two steps of peaking may lie on each side of the top, if the one between them is in the meter's notch.
                closer = filter(self.counts, (frequency + number * DETUNING / 4 for number in range(-6, 7)))
                sinads = self._sinads(list(closer), threshold.level)
                frequency = min(sinads, key=sinads.__getitem__)
                threshold = self.receiver.degraded_at([self.at(frequency)], self.search.level)
            found[frequency] = threshold.level - wanted, SIGNS[threshold.accuracy]
        return found

    def _peak(self, run: Sequence[float]) -> float:
        """The most sensitive frequency of a response."""
        reach = int(self.search.step / DETUNING)
        coarse, level = self._worst(run, self.search.level)
        near = [coarse + number * DETUNING for number in range(-reach, reach + 1)]
        return self._worst(list(filter(self.counts, near)), level)[0]

    def _worst(self, frequencies: Sequence[float], level: float) -> tuple[float, float]:
        """The one with the least SINAD, and the level at which that was read.

        A swamped receiver reads the same everywhere, so the level is lowered for as long as it is swamped.
        """
        receiver, sinads = self.receiver, self._sinads(frequencies, level)
        while level - _DROP > receiver.reception.level and (swamped := [f for f in sinads if sinads[f] < HEARD]):
            lower = self._sinads(swamped, level - _DROP)
            if min(lower.values()) >= receiver.reception.sinad:
                break
            sinads, level = lower, level - _DROP
        return min(sinads, key=sinads.__getitem__), level

    def _sinads(self, frequencies: Sequence[float], level: float) -> dict[float, float]:
        return {frequency: self.receiver.sinad([self.at(frequency)], level) for frequency in frequencies}


def _runs(frequencies: Sequence[float], step: float) -> Iterator[list[float]]:
    """Neighbouring steps belong to one response."""
    run: list[float] = []
    for frequency in frequencies:
        if run and frequency - run[-1] > step * 1.01:
            yield run
            run = []
        run.append(frequency)
    if run:
        yield run
