"""In which filters, and from how many positions, a scan listens for emissions that are seldom there.

A filter sweeps more quickly by the square of its width, and has more noise by its width. With less room over the
noise, fewer positions hear an emission. The plan takes the filter for which all of them together take least time.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from pytest_qcvn.methods.scanning.scan_log import ScanLog
from pytest_qcvn.rf import filters, floors
from pytest_qcvn.rf.assessor.causes.edges import NARROW
from pytest_qcvn.rf.emissions import bins_of
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Piece, Span
from pytest_qcvn.rf.tolerances import (
    CARRIER_WATCH,
    CLEAR_OF_NOISE,
    MISSED_BURSTS,
    PLAIN_EXCESS,
    RAREST_DUTY,
    RAREST_PERIOD,
    SLOWEST_PULSES,
)
from pytest_qcvn.rf.units import Array

Quarry = Literal["bursts", "pulses", "anything"]  # the last is waited for in zero span

# Half of the misses that are allowed go to time, and half to position.
LOOKS = math.ceil(math.log(MISSED_BURSTS / 2) / math.log1p(-RAREST_DUTY))
LONGEST = 7200.0  # seconds for one sweep in all its positions; a bench that needs more cannot give the cover
BRIEF = 120.0  # seconds that a better cover than a pass needs, or a lesser one, is worth
SWEPT = 2.5  # a swept filter stays on each frequency for this many times the inverse of its width


@dataclass(frozen=True)
class Stretch:
    """A part of the range with one reference bandwidth, and about one room over the noise."""

    start: float
    stop: float
    reference: float
    room: float  # dB from the peaks of the noise to the limit, in 1 Hz
    first_look: Trace

    def sweep_time(self, rbw: float) -> float:
        """As the analyser's own time for the first look suggests, be that by FFT or by a swept filter."""
        first = self.first_look
        pace = (first.acquisition.sweep_time or 0.0) * first.rbw / max(float(np.ptp(first.x)), first.rbw)
        quicker = SWEPT / rbw / min(pace or math.inf, SWEPT / first.rbw)
        return (self.stop - self.start) / rbw * pace * min(quicker, 1.0)


@dataclass(frozen=True)
class Beat:
    """Neighbouring stretches that one sweep listens to."""

    stretches: tuple[Stretch, ...]
    quarries: tuple[Quarry, ...]
    over: float  # dB over the limit, from which an emission is sure to be heard
    rbw: float = 0.0
    seconds: float = math.inf  # in all its positions
    is_for_an_edge: bool = False

    @property
    def crest(self) -> float:
        """The dB by which a peak lies over its mean at least, where pulses too rare to be bursts are judged by that."""
        return -10 * math.log10(RAREST_DUTY) if self.quarries == ("pulses",) else 0.0

    @property
    def span(self) -> Span:
        return self.stretches[0].start, self.stretches[-1].stop

    @property
    def room(self) -> float:
        """The dB that a position may lose of such a peak."""
        least = min(stretch.room for stretch in self.stretches)
        return least - 10 * math.log10(self.rbw) - CLEAR_OF_NOISE + self.over + self.crest

    def seconds_for(self, quarry: Quarry, sweep_time: float) -> float:
        """In one position."""
        if quarry == "bursts":
            return max(LOOKS * sweep_time, RAREST_PERIOD)
        if quarry == "pulses":
            return max((self.span[1] - self.span[0]) / self.rbw / SLOWEST_PULSES, sweep_time)
        return CARRIER_WATCH


def stretches(log: ScanLog, first_looks: Iterable[Trace]) -> list[Stretch]:
    """Each piece of the scan, in parts of at most two octaves."""
    found: list[Stretch] = []
    for trace in first_looks:
        for piece in log.scan.pieces:
            start, stop = max(piece.start, trace.swept[0]), min(piece.stop, trace.swept[1])
            if start < stop:
                ends = np.geomspace(start, stop, math.ceil(math.log(stop / start, 4)) + 1).tolist()
                found += (_stretch(log, trace, piece, part) for part in pairwise([start, *ends[1:-1], stop]))
    return sorted(found, key=lambda stretch: stretch.start)


def _stretch(log: ScanLog, trace: Trace, piece: Piece, span: Span) -> Stretch:
    """Its room is that of nine bins in ten, so that lines and a carrier's skirts do not count as noise."""
    bins = bins_of(trace.x, span[0] - trace.spacing, span[1] + trace.spacing)
    limit = log.scan.limit.levels(np.clip(trace.x[bins], np.nextafter(span[0], math.inf), np.nextafter(span[1], 0)))
    room = limit + (log.scan.reference or 0.0) - trace.y[bins]
    if log.facts.below_free_space:
        room = room - np.interp(trace.x[bins], *np.transpose(log.facts.below_free_space))
    return Stretch(*span, piece.band.rbw, float(np.percentile(room, 10)) + 10 * math.log10(trace.rbw), trace)


@dataclass(frozen=True)
class Planner:
    log: ScanLog
    longest: float
    quarries: tuple[Quarry, ...] = ("bursts",)
    widest: float = math.inf
    is_for_an_edge: bool = False

    def beats(self, parts: Sequence[Stretch]) -> list[Beat]:
        """Neighbours share a sweep wherever that is quicker. One with no bandwidth cannot be listened to."""
        found: list[Beat] = []
        for beat in map(self._least_over, parts):
            last = found[-1] if found else None
            if last and beat.rbw and last.over == beat.over and self._may_share(last, beat):
                both = self._quickest(replace(last, stretches=(*last.stretches, *beat.stretches)))
                if both.seconds <= min(last.seconds + beat.seconds, self.longest):
                    found[-1] = both
                    continue
            found.append(beat)
        return found

    def _may_share(self, one: Beat, other: Beat) -> bool:
        return "anything" not in self.quarries and not self.log.chain.usable(one.span[0], other.span[1])[1]

    def _least_over(self, stretch: Stretch) -> Beat:
        """The cover that a pass needs; a better one where that is quick; or else the best that is."""
        is_easy = self.log.scan.is_peak and not self.log.over_the_air
        # Where the noise itself is over the limit, no lesser cover can lead to a pass.
        is_buried = stretch.room - 10 * math.log10(stretch.reference) < -CLEAR_OF_NOISE
        for times in range(0 if is_easy else 1, 2 if is_buried else 6):
            beat = self._quickest(
                Beat((stretch,), self.quarries, times * PLAIN_EXCESS, is_for_an_edge=self.is_for_an_edge)
            )
            if beat.seconds <= (self.longest if times == 1 else min(BRIEF, self.longest)):
                return beat
        return Beat((stretch,), self.quarries, math.inf)

    def _quickest(self, beat: Beat) -> Beat:
        best, lost = replace(beat, rbw=0.0, seconds=math.inf), self.log.positioners.losses(beat.span)
        width = sum(stretch.stop - stretch.start for stretch in beat.stretches)
        gaps = (beat.span[1] - beat.span[0]) / width if width else 1.0
        for rbw in self._bandwidths(beat):
            tried = replace(beat, rbw=rbw)
            sweep_time = gaps * sum(stretch.sweep_time(rbw) for stretch in beat.stretches)
            each = sum(tried.seconds_for(quarry, sweep_time) for quarry in beat.quarries)
            most = int(min(best.seconds, self.longest) / each)
            if (count := _positions_needed(lost <= tried.room, most)) and count * each < best.seconds:
                best = replace(tried, seconds=count * each)
        return best

    def _bandwidths(self, beat: Beat) -> Iterator[float]:
        """Widest first. One narrower than the reference reads pulses too low, which only a mean has room for."""
        log, reference = self.log, max(stretch.reference for stretch in beat.stretches)
        if self.is_for_an_edge:
            yield log.chain.can.bandwidth_at_most(reference / NARROW)
            return
        if "anything" not in beat.quarries:
            # A filter must clear the analyser's own line at 0 Hz, and leave the sweep a floor and a mask its shape.
            of_the_span = (beat.span[1] - beat.span[0]) / (2 * floors.FEWEST_FOR_A_FLOOR if log.scan.centre else 10)
            widest = min(self.widest, beat.span[0] / filters.CARRIER_SKIRT, of_the_span)
            yield from (rbw for rbw in reversed(log.chain.can.bandwidths) if 2 * reference <= rbw <= widest)
        if reference <= min(self.widest, max(beat.span[0] / filters.CARRIER_SKIRT, beat.stretches[0].reference)):
            yield reference
            if not log.scan.is_peak:
                yield from (log.chain.can.bandwidth_at_most(reference / times) for times in (3, 10))


def _positions_needed(heard: np.typing.NDArray[np.bool_], most: int) -> int | None:
    """How few positions, in rows, hear all but the allowed share of the emissions. None if that is over `most`."""
    allowed, left = heard.shape[1] * MISSED_BURSTS / 2, np.ones(heard.shape[1], dtype=np.float32)
    if np.count_nonzero(~heard.any(axis=0)) > allowed:
        return None
    rows: Array = heard.astype(np.float32)
    for count in range(1, most + 1):
        left *= 1 - rows[np.argmax(rows @ left)]
        if left.sum() <= allowed:
            return count
    return None
