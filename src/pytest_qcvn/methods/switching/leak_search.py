"""The search for leaks during changes: quick sweeps first, then a closer look at whatever they leave in doubt."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import reduce

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.phase_noise import measure_phase_noise
from pytest_qcvn.methods.switching.changes import Changes, higher
from pytest_qcvn.methods.switching.quick_sweeps import QUICK, quick_sweeps
from pytest_qcvn.rf.acquisition import ScanFacts
from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.assessor.bounds import Bound
from pytest_qcvn.rf.assessor.next_acquisition import extent
from pytest_qcvn.rf.emissions import Emission, least_margin
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Scan, Span
from pytest_qcvn.rf.state import OFF
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE, STEADY_LINE

_MOST_CLOSER_LOOKS = 20  # of each kind, since each may take a further run of changes


@dataclass
class LeakSearch:
    changes: Changes
    scan: Scan
    count: int  # changes that each frequency is watched through
    own: tuple[Span, ...]  # the transmitter's channels, where a steady emission is a wanted one
    facts: ScanFacts
    traces: dict[Trace, Sweep] = field(default_factory=dict)  # each with the sweep that takes it again
    stopped_early: bool = False  # at a leak that fails

    def __post_init__(self) -> None:
        self.chain = self.changes.chain

    def excesses(self, *more: Trace) -> list[Bound]:
        spectrum = Spectrum(unit=self.chain.unit, traces=(*self.traces, *more), facts=self.facts)
        return assess(spectrum, self.scan).excesses

    def cover(self, spans: list[Span]) -> None:
        """Hold every quick sweep, the one over the transmitter's own frequency first: leaks are likeliest there."""
        settled = self._settled_traces(spans)
        sweeps = [sweep for span in spans for sweep in quick_sweeps(self.chain, self.scan, span, settled)]
        for sweep in sorted(sweeps, key=lambda sweep: not sweep.start <= self.changes.state.frequency <= sweep.stop):
            if not self.stopped_early:
                self._hold(sweep, self.count)

    def _settled_traces(self, spans: list[Span]) -> list[Trace]:
        """Of each band in its own bandwidth, with nothing changing. They only show where there is room."""
        parts = [((max(a, band.start), min(b, band.stop)), band.rbw) for a, b in spans for band in self.scan.bands]
        sweeps = [self.chain.plan(part, rbw, "peak", rbw / 2) for part, rbw in parts if part[0] < part[1]]
        traces = []
        for state in reversed(self.changes.on_air):
            self.changes.settle_in(state)
            traces += [self.chain.trace(self.changes.while_settling(sweep)) for sweep in sweeps]
        return traces

    def _hold(self, sweep: Sweep, count: int, *, final: bool = False) -> None:
        def staged(trace: Trace) -> Trace:
            return replace(trace, stage="final", covers=(sweep.start, sweep.stop)) if final else trace

        fails = self._when_it_fails()
        trace = self.changes.hold(sweep, count, lambda held: fails(staged(held)))
        self.traces[staged(trace)] = self.changes.while_settling(sweep)
        self.stopped_early |= trace.acquisition.changes < count

    def _when_it_fails(self) -> Callable[[Trace], bool]:
        """A test for a growing trace, which assesses it only when it has risen further over the limit."""
        assessed_at: float = STEADY_LINE

        def fails(held: Trace) -> bool:
            nonlocal assessed_at
            if (margin := least_margin(held, self.scan)) > assessed_at - STEADY_LINE:
                return False
            assessed_at = margin
            proved = (bound for bound in self.excesses(held) if bound.verdict == "fail" and not _needs_check(bound))
            return any(not self._is_own(bound.seen) for bound in proved)

        return fails

    def in_the_reference_bandwidth(self) -> None:
        """Hold again what another filter leaves in doubt. An emission is given twice the changes to come back."""
        done: list[Sweep] = []
        while len(done) < _MOST_CLOSER_LOOKS and not self.stopped_early:
            doubted = (bound.seen for bound in self.excesses() if bound.doubt and self._in_another_filter(bound.seen))
            left = [seen for seen in doubted if not any(each.start <= seen.frequency <= each.stop for each in done)]
            if not left:
                return
            seen = max(left, key=lambda each: each.frequency)
            span = self.chain.usable(seen.piece.band.start, extent(seen, self.scan)[1])[0]
            done.append(next(quick_sweeps(self.chain, self.scan, span, ())))
            self._hold(done[-1], self.count if seen.is_floor else 2 * self.count)

    def _in_another_filter(self, seen: Emission) -> bool:
        return seen.trace.rbw != self.chain.can.bandwidth_at_most(seen.piece.band.rbw)

    def without_own_products(self) -> None:
        """Check each excess that the mixer may have made on the settled transmitter, and hold again where it did."""
        for _ in range(_MOST_CLOSER_LOOKS):
            seen = next((b.seen for b in self.excesses() if _needs_check(b) and not b.seen.is_floor), None)
            if seen is None or self.stopped_early:
                return
            span, first = self.chain.usable(*extent(seen, self.scan))[0], seen.trace.acquisition.attenuation or 0.0
            sweep = replace(self.chain.plan(span, seen.trace.rbw, "peak", seen.trace.rbw / 4), time=QUICK)
            if (enough := self._attenuation_for(seen, replace(sweep, attenuation=first))) > first:
                self._hold(replace(sweep, attenuation=enough), self.count, final=True)

    def _attenuation_for(self, seen: Emission, sweep: Sweep) -> float:
        """Sweep the settled transmitter with ever more attenuation. Gives that from which the level no longer falls."""
        last, enough = math.inf, sweep.attenuation
        while sweep.attenuation <= self.chain.can.max_attenuation:
            traces = []
            for state in reversed(self.changes.on_air):
                self.changes.settle_in(state)
                traces.append(self.chain.trace(sweep))
            check = replace(reduce(higher, traces), stage="check")
            self.traces[check] = sweep
            level = check.top_near(seen.frequency, seen.reach)
            if level > last - STEADY_LINE:
                break
            last, enough = level, sweep.attenuation
            sweep = replace(sweep, attenuation=sweep.attenuation + self.chain.can.attenuation_step)
        return enough

    def fails_only_where_wanted(self) -> bool:
        """Rule out the bench's own signals. True if all that then fails is what the settled transmitter also sends."""
        excesses = self.excesses()
        wanted = {b.seen.frequency for b in excesses if b.verdict == "fail" and self._is_wanted(b.seen)}
        if over := dict.fromkeys(bound.seen.trace for bound in excesses):
            self.chain.bench.operate(OFF)
            for trace in over:
                sweep = self.traces[trace]
                self.traces[replace(trace, raw=self.chain.trace(sweep).raw, stage="background")] = sweep
        if any(bound.doubt and bound.doubt.cause == "phase-noise" for bound in self.excesses()):
            self.facts = replace(self.facts, phase_noise=measure_phase_noise(self.chain) or self.facts.phase_noise)
        failing = {bound.seen.frequency for bound in self.excesses() if bound.verdict == "fail"}
        return bool(failing) and failing <= wanted

    def _is_own(self, seen: Emission) -> bool:
        return any(low <= seen.frequency <= high for low, high in self.own)

    def _is_wanted(self, excess: Emission) -> bool:
        if not self._is_own(excess):
            return False
        states = self.changes.on_air or (self.changes.state,)
        self.changes.settle_in(min(states, key=lambda state: abs(state.frequency - excess.frequency)))
        settled = self.chain.trace(self.traces[excess.trace])
        level = settled.top_near(excess.frequency, settled.rbw + settled.spacing)
        return level > float(excess.trace.y[excess.index]) - CLEAR_OF_NOISE


def _needs_check(bound: Bound) -> bool:
    return any(each.action == "check" for each in bound.acquisitions())
