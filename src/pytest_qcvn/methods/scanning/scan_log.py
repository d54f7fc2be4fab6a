"""The traces of one scan so far, with what it takes to repeat each."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.scanning.position_sweep import Survey, survey
from pytest_qcvn.methods.scanning.positions import CABLE, Position, Positioners
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Scan, Span, subtract

GROUND_GAIN = 6.0  # dB, the most that a ground plane adds


def background_of(trace: Trace, repeated: Trace) -> Trace:
    """The same sweep, repeated in the same position with the equipment off."""
    return replace(repeated, stage="background", settings=trace.settings, acquisition=trace.acquisition)


class ScanLog:
    def __init__(self, chain: Chain, scan: Scan, positioners: Positioners) -> None:
        self.chain, self.scan, self.positioners = chain, scan, positioners
        self.traces: list[Trace] = []
        self.settled: dict[Trace, Position] = {}  # the finals that need no other, and where each was taken
        self.passed: list[Span] = []  # what was followed up, though no final has taken its place
        self.superseded: set[Trace] = set()  # finals that a better one has replaced, on purpose
        self.surveys: dict[Trace, Survey] = {}
        self.repeats: dict[Trace, Trace] = {}  # for each background, the trace that it repeats
        self.again: dict[Trace, Callable[[], Trace]] = {}  # the same sweep in the same positions

    @property
    def over_the_air(self) -> bool:
        return self.positioners.site != CABLE

    @property
    def is_estimate(self) -> bool:
        """Whether its levels are e.r.p. that is yet to be substituted."""
        return self.over_the_air and self.chain.unit == "dBm"

    def reads_low(self, frequency: float) -> float:
        """The dB that substitution may add."""
        return self.positioners.below_free_space(frequency) if self.is_estimate else 0.0

    def is_plain_excess(self, margin: float) -> bool:
        """Over the limit, whatever substitution will take off."""
        return margin < -GROUND_GAIN * self.is_estimate

    def margin(self, trace: Trace, covers: Span) -> float:
        return em.least_margin(replace(trace, covers=covers), self.scan)

    def plan(self, span: Span, rbw: float, detector: Detector, spacing: float = 0.0) -> Sweep:
        return self.chain.plan(span, rbw, detector, spacing, cispr=self.scan.is_cispr)

    def about(self, emission: em.Emission, reach: float, at: float | None = None) -> Span:
        """So far on each side of an emission, within its piece of the scan."""
        at, piece = at or emission.frequency, emission.piece
        return self.chain.usable(max(at - reach, piece.start), min(at + reach, piece.stop))[0]

    def unsettled(self, span: Span, frequency: float) -> Span:
        """The part of a span, about a frequency, that no final has decided."""
        parts = subtract(span, [trace.span for trace in self.settled])
        return min(parts, key=lambda part: max(part[0] - frequency, frequency - part[1]), default=span)

    def is_followed_up(self, frequency: float) -> bool:
        return any(low <= frequency <= high for low, high in (*self.passed, *(trace.span for trace in self.settled)))

    def survey(self, sweeps: Sequence[Sweep], covers: Span | None = None) -> list[Trace]:
        """Sweep in every position of the tour. With `covers`, they replace what was seen there before."""
        return [self.add(found, covers) for found in self.look(sweeps)]

    def look(self, sweeps: Sequence[Sweep]) -> list[Survey]:
        return survey(self.chain, self.positioners, sweeps)

    def add(self, found: Survey, covers: Span | None) -> Trace:
        trace = replace(found.trace, stage="final", covers=covers) if covers else found.trace
        self.traces.append(trace)
        self.surveys[trace] = found
        self.again[trace] = lambda: survey(self.chain, self.positioners, [found.sweep], found.positions)[0].trace
        return trace

    def forget(self) -> None:
        """Every trace so far."""
        for kept in (self.traces, self.settled, self.passed, self.superseded, self.surveys, self.repeats, self.again):
            kept.clear()

    def attenuation(self, trace: Trace) -> float:
        return self.surveys[trace].sweep.attenuation

    def starts(self, emission: em.Emission) -> list[Position]:
        return self.surveys[emission.trace].starts(emission.index)

    def aim(self, sweep: Sweep, starts: Sequence[Position]) -> float:
        """Go to the position in which this sweep is highest, and give its level there."""
        levels = [-math.inf]

        def level() -> float:
            levels.append(float(self.chain.trace(sweep).y.max()))
            return levels[-1]

        self.positioners.maximise(level, starts, sweep.stop)
        return max(levels)

    def aim_anew(self, sweep: Sweep) -> float:
        """After another tour with this sweep: the prescan met the emission only in some positions, by chance."""
        (found,) = self.look([sweep])
        return self.aim(sweep, found.starts(int(np.argmax(found.trace.y))))

    def keep(self, trace: Trace, covers: Span, take: Callable[[], Trace], *, replaces: bool = True) -> Trace:
        """A final, taken in the present position. One that can only fail stands beside the others."""
        position = self.positioners.at

        def again() -> Trace:
            self.positioners.move(position)
            return take()

        trace = replace(position.noted_in(trace), stage="final" if replaces else "prescan", covers=covers)
        self.traces.append(trace)
        self.settled[trace], self.again[trace] = position, again
        return trace

    def keep_sweep(self, trace: Trace, covers: Span, sweep: Sweep) -> Trace:
        return self.keep(trace, covers, partial(self.chain.trace, sweep))
