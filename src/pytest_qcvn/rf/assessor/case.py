"""One scan's evidence, as the causes ask about it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pytest_qcvn.rf import filters
from pytest_qcvn.rf.acquisition import Carrier, ScanFacts
from pytest_qcvn.rf.corrections import Correction
from pytest_qcvn.rf.emissions import Emission, bins_of, is_narrow
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.rf.tolerances import SAME_SETTING
from pytest_qcvn.rf.units import Quantity, hz


@dataclass(frozen=True, eq=False)
class Case:
    spectrum: Spectrum
    scan: Scan

    @property
    def facts(self) -> ScanFacts:
        return self.spectrum.facts

    @property
    def offset(self) -> float:
        """What is taken off a trace's levels to give the limit's unit."""
        return self.scan.reference or 0.0

    @cached_property
    def _sorted(self) -> list[Trace]:
        """In an order of their own, so that the order in which they came decides nothing."""
        return sorted(
            self.spectrum.traces,
            key=lambda t: (
                t.span,
                t.rbw,
                t.detector,
                t.stage,
                len(t.x),
                float(t.y[0]),
                t.acquisition.polarisation or "",
            ),
        )

    @cached_property
    def traces(self) -> list[Trace]:
        """Those that speak of the equipment."""
        return [trace for trace in self._sorted if trace.stage in ("prescan", "final")]

    @cached_property
    def backgrounds(self) -> list[Trace]:
        return [trace for trace in self._sorted if trace.stage == "background"]

    @cached_property
    def checks(self) -> list[Trace]:
        return [trace for trace in self._sorted if trace.stage == "check"]

    def level(self, value: float) -> Quantity:
        return Quantity(value, self.scan.limit.unit)

    def shown_by(self, other: Trace, seen: Emission) -> float:
        """What another trace shows where an emission was seen, on the footing of `judged`."""
        reach = max(other.rbw / 2 + other.spacing, seen.trace.spacing / 2)
        if not (is_summed(seen) and is_narrow(other, seen.piece.band)):
            return other.top_near(seen.frequency, reach) - self.offset
        summed = filters.integrate(other.x, other.y, other.rbw, seen.piece.band.rbw, peak=other.detector == "peak")
        away = np.abs(other.x - seen.frequency)
        return float(summed[away <= max(reach, away.min())].max()) - self.offset

    def carrier_in(self, trace: Trace, carrier: Carrier) -> float:
        """What this trace's instrument would read at the carrier, before the corrections; -inf if nothing tells."""
        levels = [-math.inf]
        if carrier.level is not None:
            path = (each for each in trace.corrections if each.kind != "substitution")
            levels.append(carrier.level - added_at(path, carrier.frequency))
        for other in spanning(self.traces, carrier.frequency):
            if other.raw_unit == trace.raw_unit and same_path(other, trace):
                reach = carrier.bandwidth + other.rbw + other.spacing
                near = bins_of(other.x, carrier.frequency - reach, carrier.frequency + reach)
                levels.append(float(other.raw[near].max(initial=-math.inf)) + other.acquisition.off_maximum)
        return max(levels)


def spanning(traces: Iterable[Trace], frequency: float) -> list[Trace]:
    """Those whose filter passed over this frequency."""
    return [t for t in traces if t.x.item(0) - t.rbw / 2 <= frequency <= t.x.item(-1) + t.rbw / 2]


def witnessed(seen: Emission, final: Trace, case: Case) -> float:
    """The level of a single peak reading that was taken with a final, which shows that the emission was there."""
    polarisation = final.acquisition.polarisation
    beside = (
        trace
        for trace in spanning(case.traces, float(final.x[0]) if len(final.x) == 1 else seen.frequency)
        if len(trace.x) == 1 and trace.detector == "peak" and trace.acquisition.polarisation in (None, polarisation)
    )
    return max((float(trace.y[0]) - case.offset for trace in beside), default=-math.inf)


def is_summed(seen: Emission) -> bool:
    """Whether its level is a sum of mean powers. Of a narrow peak trace, only the highest line is proved."""
    return is_narrow(seen.trace, seen.piece.band) and filters.law_of(seen.trace.detector) == 10


def judged(seen: Emission) -> float:
    """The level from which the bench's own shares are taken."""
    return seen.level if is_summed(seen) else seen.line


def share_in_db(seen: Emission, own: float, law: float | None = None) -> float:
    """How far a reading falls without the bench's own level in it."""
    return judged(seen) - filters.less(judged(seen), own, law or filters.law_of(seen.trace.detector))


def added_at(corrections: Iterable[Correction], frequency: float) -> float:
    """For estimates only: beyond a table, its last value is held. A burst's or a bandwidth's share is left out."""
    return sum(float(correction.nearest(np.array([frequency]))[0]) for correction in corrections if correction.kind)


def same_path(one: Trace, other: Trace) -> bool:
    """Whether both came through parts with the same losses. Their names mean nothing."""
    return one.part_tables == other.part_tables


def same_filters(one: Trace, other: Trace) -> bool:
    def tables(trace: Trace) -> list[object]:
        return [table for table in trace.part_tables if table[0] == "filter"]

    return tables(one) == tables(other)


def is_crossed(one: Trace, other: Trace) -> bool:
    """Whether each names its polarisation, and they differ."""
    both = {one.acquisition.polarisation, other.acquisition.polarisation}
    return len(both) == 2 and None not in both


def same_rbw(one: Trace, other: Trace) -> bool:
    return max(one.rbw, other.rbw) <= min(one.rbw, other.rbw) * SAME_SETTING


def added_attenuation(earlier: Trace, later: Trace) -> float:
    """Zero where either does not state its attenuation."""
    before, after = earlier.acquisition.attenuation, later.acquisition.attenuation
    return 0.0 if before is None or after is None else after - before


def title(trace: Trace) -> Text:
    if trace.acquisition.file:
        return as_text(trace.acquisition.file)
    if len(trace.x) == 1:
        return say("the reading at {f}", "số đo tại {f}", f=hz(float(trace.x[0])))
    return say("the trace from {a} to {b}", "vết phổ từ {a} đến {b}", a=hz(trace.swept[0]), b=hz(trace.swept[1]))
