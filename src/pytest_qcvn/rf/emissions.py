"""From traces to emissions: levels in the reference bandwidth, and the peaks nearest to the limit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pytest_qcvn.rf import filters
from pytest_qcvn.rf.floors import Mask, stands_out
from pytest_qcvn.rf.observation import Step, Trace
from pytest_qcvn.rf.scan import Band, Piece, Scan, Span
from pytest_qcvn.rf.tolerances import SAME_SETTING, STANDS_OUT
from pytest_qcvn.rf.units import Array, hz


@dataclass(frozen=True, eq=False)
class Stretch:
    """The bins of one trace that lie in one piece of a scan."""

    trace: Trace
    piece: Piece
    first: int  # index in the trace
    x: Array
    levels: Array  # in the reference bandwidth and the limit's unit; -inf where another trace has taken its place
    limits: Array | float
    hidden: Array | float = 0.0  # the most dB by which the true level may lie over each

    @cached_property
    def highs(self) -> Array:
        return self.levels + self.hidden if np.any(self.hidden) else self.levels

    @cached_property
    def excess(self) -> Array:
        """The most by which the true level may lie over the limit."""
        return self.highs - self.limits

    @property
    def standing_out(self) -> Mask:
        return stands_out(self.trace)[self.first : self.first + len(self.x)]

    @property
    def span(self) -> Span:
        return max(self.piece.start, self.trace.span[0]), min(self.piece.stop, self.trace.span[1])


@dataclass(frozen=True)
class Emission:
    trace: Trace
    piece: Piece
    index: int
    frequency: float
    level: float  # in the reference bandwidth
    line: float  # as the trace shows it, before any integration
    limit: float
    high: float  # the most that the true level can be

    @property
    def margin(self) -> float:
        return self.limit - self.level

    @property
    def may_exceed(self) -> bool:
        return self.high > self.limit

    @property
    def is_floor(self) -> bool:
        """Whether it is only a high point of its trace's floor."""
        return not stands_out(self.trace)[self.index]

    @property
    def reach(self) -> float:
        """How far to each side its own filter may have had the emission."""
        return filters.SKIRT * max(self.trace.rbw, self.piece.band.rbw) + self.trace.spacing

    @property
    def steps(self) -> tuple[Step, ...]:
        """The way from the raw reading to its level in the reference bandwidth."""
        steps, band = self.trace.steps_at(self.index), self.piece.band
        if not is_narrow(self.trace, band):
            return steps
        return (*steps, Step(f"integration over {hz(band.rbw)}", self.level - self.line, "dB"))

    def about(self, reach: float) -> Span:
        """So far on each side of it, within its piece of the scan."""
        return max(self.frequency - reach, self.piece.start), min(self.frequency + reach, self.piece.stop)


def is_narrow(trace: Trace, band: Band) -> bool:
    return trace.rbw * SAME_SETTING < band.rbw


def is_wide(trace: Trace, band: Band) -> bool:
    return trace.rbw > (band.widest_rbw or band.rbw) * SAME_SETTING


def filter_width(scan: Scan, rbw: float) -> float:
    """Between its 3 dB points."""
    return rbw / math.sqrt(2) if scan.is_cispr and rbw in filters.CISPR_BANDWIDTHS else rbw


def _in_reference(trace: Trace, bins: slice, band: Band, scan: Scan) -> Array:
    """Bins of a narrow trace as levels in the reference bandwidth. Under a peak limit, the most that they can be."""
    x, levels, peak = trace.x[bins], trace.y[bins], trace.detector == "peak"
    if peak and scan.impulsive:
        return np.asarray(levels + 20 * math.log10(band.rbw / trace.rbw))
    summed = filters.integrate(x, levels, trace.rbw, band.rbw, peak=peak)
    if not (peak and scan.is_peak) or len(x) < 2:
        return summed
    is_line = levels > np.percentile(trace.y, 10) + 2 * STANDS_OUT
    lines = np.where(is_line, filters.voltages(trace.x, trace.y, trace.rbw)[bins], 0.0)
    return np.asarray(np.maximum(summed, filters.in_phase(x, lines, filter_width(scan, band.rbw))))


def bins_of(x: Array, start: float, stop: float) -> slice:
    return slice(int(np.searchsorted(x, start, "left")), int(np.searchsorted(x, stop, "right")))


def highest_near(x: Array, levels: Array, at: Array, reach: float) -> Array:
    """The highest level within `reach` of each frequency, or else the next one."""
    first = np.minimum(np.searchsorted(x, at - reach), len(x) - 1)
    last = np.maximum(np.searchsorted(x, at + reach, "right"), first + 1)
    padded = np.append(levels, -np.inf)
    return np.maximum.reduceat(padded, np.column_stack((first, last)).ravel())[::2] if len(at) else at


def stretches(trace: Trace, scan: Scan, within: Span = (-math.inf, math.inf)) -> Iterator[Stretch]:
    """The trace, piece by piece. A coarse bin counts in each piece that it touches."""
    overhang = trace.overhang
    for piece in scan.pieces:
        start, stop = max(piece.start, trace.span[0], within[0]), min(piece.stop, trace.span[1], within[1])
        bins = bins_of(trace.x, start - overhang, stop + overhang)
        if start >= stop or bins.start == bins.stop:
            continue
        x, levels = trace.x[bins], trace.y[bins]
        if is_narrow(trace, piece.band):  # each sum needs the bins beside it, as far as they lie in the piece
            reach = 2 * piece.band.rbw
            wider = bins_of(
                trace.x, max(start - reach, piece.start) - overhang, min(stop + reach, piece.stop) + overhang
            )
            levels = _in_reference(trace, wider, piece.band, scan)[bins.start - wider.start : bins.stop - wider.start]
        if x[0] <= piece.start or x[-1] >= piece.stop:
            x = np.clip(x, *_inside(piece))
        if scan.reference is not None:
            levels = levels - scan.reference
        yield Stretch(trace, piece, bins.start, x, levels, scan.limit.levels_or_flat(x))


def _inside(piece: Piece) -> Span:
    """A bin on a step lies in both pieces, and each judges it by its own limit."""
    return math.nextafter(piece.start, math.inf), math.nextafter(piece.stop, -math.inf)


def highest(stretch: Stretch, scan: Scan, among: Mask | None = None) -> Iterator[Emission]:
    """The separate emissions of a stretch, nearest to the limit first."""
    trace, x = stretch.trace, stretch.x
    places = np.arange(0) if among is None else np.flatnonzero(among)
    excess = stretch.excess.copy() if among is None else stretch.excess[places]
    where = x if among is None else x[places]
    reach = filters.SKIRT * max(trace.rbw, stretch.piece.band.rbw) + trace.spacing / 2
    while len(excess) and excess[best := int(np.argmax(excess))] > -np.inf:
        yield emission_at(stretch, best if among is None else int(places[best]), scan)
        excess[bins_of(where, where[best] - reach, where[best] + reach)] = -np.inf


def emission_at(stretch: Stretch, place: int, scan: Scan) -> Emission:
    trace, piece, at = stretch.trace, stretch.piece, float(stretch.x[place])
    index, frequency = stretch.first + place, at
    if is_narrow(trace, piece.band):  # the emission is the highest line in that window
        half = piece.band.rbw / 2
        window = bins_of(trace.x, max(at - half, piece.start), min(at + half, piece.stop))
        if window.start < window.stop:
            index = window.start + int(np.argmax(trace.y[window]))
            frequency = float(np.clip(trace.x[index], *_inside(piece)))
    limit = scan.limit.at(frequency) or scan.limit.at(at)
    assert limit is not None
    level, high = float(stretch.levels[place]), float(stretch.highs[place])
    line = float(trace.y[index]) - (scan.reference or 0.0)
    return Emission(trace, piece, index, frequency, level, line, limit.value, high)


def least_margin(trace: Trace, scan: Scan) -> float:
    """Of one trace as it reads."""
    return -max((float(stretch.excess.max()) for stretch in stretches(trace, scan)), default=-math.inf)


def is_top(emission: Emission, within: float = 0.0) -> bool:
    """Whether it is a peak of its trace, to within so many dB, and not the slope of another."""
    trace, at = emission.trace, float(emission.trace.x[emission.index])
    return bool(trace.y[emission.index] >= trace.top_near(at, trace.rbw / 2 + SAME_SETTING * trace.spacing) - within)
