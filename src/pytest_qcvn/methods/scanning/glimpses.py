"""What a held sweep shows that the prescan does not: an emission that is only there at times."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.scanning.position_sweep import Survey
from pytest_qcvn.methods.scanning.positions import Position
from pytest_qcvn.methods.scanning.scan_log import ScanLog
from pytest_qcvn.rf import filters, floors
from pytest_qcvn.rf.emissions import bins_of, highest_near
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Piece, Span
from pytest_qcvn.rf.tolerances import CREST, HIDDEN_FROM_BEHIND, PLAIN_EXCESS, REPEATABILITY, SAME_SETTING, STANDS_OUT
from pytest_qcvn.rf.units import Array

# The dB that a filter takes off a signal at the end of its skirt.
_DOWN_THE_SKIRT = -20 * math.log10(float(filters.response(np.array(filters.SKIRT), 1.0)))


@dataclass(eq=False)
class Held:
    """One peak sweep, as it was held in each position."""

    log: ScanLog
    sweep: Sweep
    rows: list[tuple[Position, Trace]] = field(default_factory=list)
    usual: list[float] = field(default_factory=list)  # in zero span: the dB from each row's top to what is always there
    crest: float = 0.0  # dB by which the peaks that it waits for lie over the level that is judged
    is_for_an_edge: bool = False  # its filter is narrow, so as to hear beside an excluded carrier or a step

    def take(self, sweep: Sweep) -> float:
        """Gives the time of each of its sweeps."""
        swept = self.log.chain.sweep(sweep)
        self.rows.append((self.log.positioners.at, self.log.chain.corrected(sweep, swept)))
        if sweep.start == sweep.stop:
            self.usual.append(floors.lower_quartile(swept.levels) - float(self.rows[-1][1].raw[0]))
        return swept.time

    @property
    def levels(self) -> Array:
        """Raw, in rows. A person's exports need not all have the same points."""
        x = self.rows[0][1].x
        return np.array([t.raw if len(t.x) == len(x) else highest_near(t.x, t.raw, x, t.spacing) for _, t in self.rows])

    @property
    def trace(self) -> Trace:
        return replace(self.rows[0][1], raw=self.levels.max(axis=0))


@dataclass(frozen=True, eq=False)
class Glimpse:
    held: Held
    piece: Piece
    span: Span  # in which it may lie
    position: Position  # in which it was highest
    frequency: float
    level: float
    margin: float
    recurs: bool  # it was there in more than one hold

    @property
    def reference(self) -> float:
        return self.piece.band.rbw

    @property
    def is_resolved(self) -> bool:
        trace = self.held.rows[0][1]
        return trace.rbw <= self.reference * SAME_SETTING and not trace.is_coarse


def in_(held: Held) -> list[Glimpse]:
    """Each stretch that rose clear of the noise and of the prescan, and that may be over the limit."""
    log, trace, found = held.log, held.trace, list[Glimpse]()
    limits, noise, hidden = _limits(log, trace) + held.crest, _noise(trace), _hidden(held)
    is_clear = trace.y > noise + STANDS_OUT
    if len(held.rows) == 1:  # the noise of one quick sweep may scatter by more
        is_clear &= floors.stands_out(trace)
    bins = np.flatnonzero(is_clear & (trace.y > limits - hidden))
    if not len(bins):
        return found
    rows, steady = held.levels[:, bins] + (trace.y - trace.raw)[bins], _steady(held, trace.x[bins])
    if held.usual:
        steady = np.maximum(steady, rows + np.array(held.usual)[:, None])
    steady[steady < noise[bins] + (REPEATABILITY if log.scan.centre else 0.0)] = -np.inf  # that is the floor itself
    together = 20 * np.log10(10 ** (steady / 20) + 10 ** (noise[bins] / 20) + 1e-300)
    rows[rows < np.maximum(np.maximum(steady, noise[bins]) + STANDS_OUT, together + REPEATABILITY)] = -np.inf
    margins = limits[bins] - rows.max(axis=0)
    for run in _runs(trace, bins, margins < hidden):
        top = run[np.argmin(margins[run])]
        at, reach = float(trace.x[bins[top]]), filters.SKIRT * trace.rbw + trace.spacing
        piece = min(log.scan.pieces, key=lambda piece: max(piece.start - at, at - piece.stop))
        span = log.chain.usable(max(at - reach, piece.start), min(at + reach, piece.stop))[0]
        position = held.rows[int(np.argmax(rows[:, top]))][0]
        level, recurs = float(rows[:, top].max()), bool(np.isfinite(rows[:, top]).sum() > 1)
        found.append(Glimpse(held, piece, span, position, at, level, float(margins[top]), recurs))
    return found


def deaf_spans(held: Held) -> Iterator[Span]:
    """Where so much is there that a plain excess would not rise clear of it."""
    trace = held.trace
    is_loud = trace.y + STANDS_OUT > _limits(held.log, trace) + held.crest + PLAIN_EXCESS
    is_loud &= trace.y > _noise(trace) + REPEATABILITY
    reach = trace.rbw / 2 + trace.spacing
    for run in _runs(trace, np.arange(len(trace.x)), is_loud):
        yield float(trace.x[run[0]]) - reach, float(trace.x[run[-1]]) + reach


def is_known(log: ScanLog, glimpse: Glimpse) -> bool:
    """Whether an emission that comes and goes has been held there already, and was as high."""
    low, high = glimpse.span
    there = (t for t in log.taken if t.acquisition.unsteady and t.span[0] <= high and low <= t.span[1])
    if glimpse.held.is_for_an_edge:  # a wider filter cannot tell on which side it lies
        there = (trace for trace in there if trace.rbw <= glimpse.held.sweep.rbw)
    wider = 20 * math.log10(max(glimpse.held.sweep.rbw / glimpse.reference, 1.0))
    return any(trace.y.max() >= glimpse.level - STANDS_OUT - wider for trace in there)


def keep(log: ScanLog, glimpse: Glimpse, *, once: bool = False) -> None:
    """The bins about its top become evidence. One that came only once was seen as any other in a tour is."""
    trace = glimpse.held.trace
    bins = bins_of(trace.x, min(glimpse.span[0], glimpse.frequency), max(glimpse.span[1], glimpse.frequency))
    off = log.positioners.loss if once else _hidden(glimpse.held)
    last = glimpse.held.rows[-1][1].acquisition
    taken = replace(last, sweeps=None, mode="max-hold", unsteady=True, off_maximum=off if log.over_the_air else 0.0)
    settings = {**trace.settings, "off maximum": f"{off:g} dB"} if log.over_the_air else trace.settings
    part = replace(trace, x=trace.x[bins], raw=trace.raw[bins], acquisition=taken, settings=settings)
    sweep = glimpse.held.sweep if len(trace.x) == 1 else log.plan(glimpse.span, trace.rbw, "peak")
    sweep = replace(sweep, time=last.sweep_time, count=last.sweeps or 1)
    log.taken[part] = Survey.in_one(glimpse.position, sweep, part)


def _hidden(held: Held) -> float:
    """The dB by which a glimpse may lie under the emission. Beside a carrier, its own sidebands would count too."""
    if not held.log.over_the_air:
        return 0.0
    return round(held.log.positioners.loss, 1) if held.is_for_an_edge else float(HIDDEN_FROM_BEHIND)


def _limits(log: ScanLog, trace: Trace) -> Array:
    """The lowest within each bin's filter, in the trace's unit; infinite outside the scan."""
    reach, limit = (trace.rbw + trace.spacing) / 2, np.full(len(trace.x), np.inf)
    for piece in log.scan.pieces:
        bins = bins_of(trace.x, piece.start - reach, piece.stop + reach)
        inside = np.clip(trace.x[bins], math.nextafter(piece.start, math.inf), math.nextafter(piece.stop, 0))
        limit[bins] = np.minimum(limit[bins], log.scan.limit.levels(inside))
    return np.asarray(limit + (log.scan.reference or 0.0))


def _noise(trace: Trace) -> Array:
    """The sweep's own floor, in blocks. That of a zero span is in `Held.usual`."""
    if len(trace.x) == 1:
        return np.array([-np.inf])
    blocks = np.array_split(trace.raw, max(len(trace.x) // (2 * floors.FEWEST_FOR_A_FLOOR), 1))
    floor = np.repeat([floors.lower_quartile(block) for block in blocks], [len(block) for block in blocks])
    return np.asarray(floor + trace.y - trace.raw)


def _steady(held: Held, x: Array) -> Array:
    """For each row, the most that its filter shows at these frequencies of what the scan's own traces have seen."""
    log, (_, own) = held.log, held.rows[0]
    near, far = (reach * own.rbw + own.spacing for reach in (filters.SKIRT, filters.CARRIER_SKIRT))
    most = np.full((len(held.rows), len(x)), -np.inf)
    if not (held.is_for_an_edge or log.over_the_air or log.scan.centre):  # no prescan by cable sweeps the carrier
        for low, high in log.scan.excluded:
            most[:, (low - far <= x) & (x <= high + far)] = np.inf
    for trace, survey in log.taken.items():
        inside = (trace.x[0] - far <= x) & (x <= trace.x[-1] + far)
        if not (inside.any() and _is_comparable(trace, held)):
            continue
        added = _added_for(trace, own, log)
        for row, (position, _) in enumerate(held.rows):
            place = survey.positions.index(position) if position in survey.positions else None
            # The table may have been on its way to the next position.
            levels = (trace.raw if place is None else survey.levels[place : place + 2].max(axis=0)) + added
            top = highest_near(trace.x, levels, x[inside], near + trace.spacing)
            skirt = highest_near(trace.x, levels, x[inside], far + trace.spacing) - _DOWN_THE_SKIRT
            most[row, inside] = np.maximum.reduce([most[row, inside], top, skirt])
    return most


def _is_comparable(trace: Trace, held: Held) -> bool:
    if held.is_for_an_edge:
        return trace.stage == "final" and trace.rbw <= held.sweep.rbw and len(trace.x) > 1
    return trace.stage == "prescan" and not trace.acquisition.unsteady


def _added_for(trace: Trace, own: Trace, log: ScanLog) -> Array:
    """From a trace's raw levels to the held peaks of the same signals. Its noise is none of them."""
    added = trace.y - trace.raw + (0.0 if trace.detector == "peak" else CREST - STANDS_OUT)
    if log.scan.centre:  # the signal fills it, and a filter takes in as much as it is wide
        return np.asarray(added + 10 * math.log10(own.rbw / trace.rbw))
    if trace.stage == "final":
        return np.asarray(added + 10 * math.log10(max(own.rbw / trace.rbw, 1.0)))
    return np.asarray(added if len(own.x) == 1 else np.where(floors.stands_out(trace), added, -np.inf))


def _runs(trace: Trace, bins: np.typing.NDArray[np.intp], chosen: floors.Mask) -> list[np.typing.NDArray[np.intp]]:
    """The places of the chosen ones among these bins, in groups that lie within a few filters of each other."""
    places = np.flatnonzero(chosen)
    apart = np.diff(trace.x[bins[places]]) > 2 * filters.CARRIER_SKIRT * trace.rbw + trace.spacing
    return np.split(places, np.flatnonzero(apart) + 1) if len(places) else []
