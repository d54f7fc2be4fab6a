"""The traces of one scan so far, each with the sweep and the positions that would repeat it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.keyed_mean import mean_while_on
from pytest_qcvn.methods.scanning.position_sweep import Survey, survey
from pytest_qcvn.methods.scanning.positions import Position, Positioners
from pytest_qcvn.rf.acquisition import ScanFacts
from pytest_qcvn.rf.assessor.assess import Assessment, assess
from pytest_qcvn.rf.assessor.causes.edges import is_for_an_edge
from pytest_qcvn.rf.assessor.causes.estimate import is_estimate
from pytest_qcvn.rf.emissions import Emission, highest_near, least_margin
from pytest_qcvn.rf.observation import Detector, Spectrum, Trace
from pytest_qcvn.rf.scan import Scan, Span
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.tolerances import (
    ESTIMATE_HIGH,
    PLAIN_EXCESS,
)


class ScanLog:
    def __init__(self, chain: Chain, scan: Scan, positioners: Positioners, facts: ScanFacts) -> None:
        self.chain, self.scan, self.positioners, self.facts = chain, scan, positioners, facts
        self.taken: dict[Trace, Survey] = {}
        self.gap_reasons: list[Text] = []
        self.about_carriers: list[Survey] = []  # in a narrow filter; they are no evidence, and only show where to aim

    def spectrum(self) -> Spectrum:
        return Spectrum(
            unit=self.chain.unit,
            traces=tuple(self.taken),
            gap_reasons=tuple(dict.fromkeys(self.gap_reasons)),
            known_ambients=tuple(self.chain.known_ambients()),
            facts=self.facts,
        )

    def assess(self, within: Span = (-math.inf, math.inf)) -> Assessment:
        return assess(self.spectrum(), self.scan, within)

    @property
    def over_the_air(self) -> bool:
        return self.facts.over_the_air

    def margin(self, trace: Trace, covers: Span) -> float:
        return least_margin(replace(trace, covers=covers), self.scan)

    def limit_at(self, frequency: float) -> float:
        """In the traces' unit, and on the stricter side of a step."""
        return min(self.scan.limit.beside(frequency)) + (self.scan.reference or 0.0)

    def is_plain_excess(self, trace: Trace, margin: float) -> bool:
        """Over the limit, whatever substitution will take off."""
        return margin < (-ESTIMATE_HIGH if is_estimate(trace) else 0.0)

    def plan(self, span: Span, rbw: float, detector: Detector, spacing: float = 0.0) -> Sweep:
        return self.chain.plan(span, rbw, detector, spacing, cispr=self.scan.is_cispr)

    def plan_for(self, seen: Emission, span: Span, detector: Detector) -> Sweep:
        """A fine sweep in the reference bandwidth, with no less attenuation than the emission was seen with."""
        rbw = seen.piece.band.rbw
        if seen.trace.acquisition.unsteady and is_for_an_edge(seen.trace, seen.piece.band):
            rbw = seen.trace.rbw  # in the reference bandwidth, the carrier hides when it comes
        return replace(self.plan(span, rbw, detector, rbw / 16), attenuation=self.attenuation(seen.trace))

    def in_parts(self, span: Span, rbw: float, detector: Detector, spacing: float) -> list[Sweep]:
        """As many sweeps as the analyser's points call for."""
        count = math.ceil((span[1] - span[0]) / spacing / (self.chain.can.points[1] - 1) - 1e-9)
        return [self.plan(part, rbw, detector, spacing) for part in pairwise(np.linspace(*span, count + 1).tolist())]

    def about(self, seen: Emission, reach: float, at: float | None = None) -> Span:
        """So far on each side of an emission, or of `at`, within its piece of the scan and what the path covers."""
        return self.chain.usable(*replace(seen, frequency=at or seen.frequency).about(reach))[0]

    def attenuation(self, trace: Trace) -> float:
        return max(trace.acquisition.attenuation or 0.0, self.chain.attenuation)

    def tour(self, sweeps: Sequence[Sweep]) -> list[Survey]:
        """Sweep in every position of the tour."""
        return survey(self.chain, self.positioners, sweeps)

    def keep_tour(self, found: Survey, covers: Span | None = None) -> Trace:
        """A prescan; or, with `covers`, a closer look."""
        trace = replace(found.trace, stage="final", covers=covers) if covers else found.trace
        if self.over_the_air and (loss := round(self.positioners.loss, 1)):
            settings = {**trace.settings, "off maximum": f"{loss:g} dB"}
            trace = replace(trace, settings=settings, acquisition=replace(trace.acquisition, off_maximum=loss))
        self.taken[trace] = found
        return trace

    def keep(self, trace: Trace, sweep: Sweep, covers: Span | None) -> Trace:
        """A final, taken in the present position."""
        trace = replace(self.positioners.at.noted_in(trace), stage="final", covers=covers)
        self.taken[trace] = Survey.in_one(self.positioners.at, sweep, trace)
        return trace

    def repeat(self, trace: Trace, more_attenuation: float = 0.0) -> Trace:
        """The same sweep in the same positions, with the same corrections. It is not yet kept."""
        taken = self.taken[trace]
        sweep = replace(taken.sweep, attenuation=self.attenuation(trace) + more_attenuation)
        if sweep.start == sweep.stop and sweep.detector == "rms":
            self.positioners.move(taken.positions[0])
            new = mean_while_on(self.chain, sweep)
        else:
            new = survey(self.chain, self.positioners, [sweep], taken.positions)[0].trace
        acquisition = replace(trace.acquisition, attenuation=new.acquisition.attenuation)
        raw = new.raw if np.array_equal(new.x, trace.x) else highest_near(new.x, new.raw, trace.x, new.spacing)
        return replace(trace, raw=raw, settings={**trace.settings, **new.settings}, acquisition=acquisition)

    def keep_repeated(self, new: Trace, of: Trace) -> None:
        self.taken[new] = self.taken[of]

    def starts(self, seen: Emission) -> list[Position]:
        """The positions in which it was highest."""
        return self.taken[seen.trace].starts(seen.index)

    def aim(self, sweep: Sweep, starts: Sequence[Position]) -> float:
        """Go to the position in which this sweep is highest, and give its level there."""
        levels = [-math.inf]

        def level() -> float:
            levels.append(float(self.chain.trace(sweep).y.max()))
            return levels[-1]

        self.positioners.maximise(level, starts, sweep.stop)
        return max(levels)

    def aim_anew(self, sweep: Sweep) -> float:
        """Tour the site again with this sweep, since the prescan met the emission only in some positions."""

        def is_enough(trace: Trace) -> bool:  # where each position takes long, a plain excess need not be the highest
            is_slow = (sweep.time or 0.0) * sweep.count > 1
            return is_slow and self.is_plain_excess(trace, self.margin(trace, trace.swept) + PLAIN_EXCESS)

        (found,) = survey(self.chain, self.positioners, [sweep], is_enough=is_enough)
        if len(found.positions) < len(self.positioners.coarse()):
            return float(found.trace.y.max())
        return self.aim(sweep, found.starts(int(np.argmax(found.trace.y))))


def top_of(trace: Trace, covers: Span) -> tuple[float, float]:
    """The frequency and the level of a trace's highest bin within a span."""
    inside = (trace.x >= covers[0]) & (trace.x <= covers[1])
    top = int(np.argmax(np.where(inside, trace.y, -np.inf))) if inside.any() else int(np.argmax(trace.y))
    return float(np.clip(trace.x[top], *covers)), float(trace.y[top])
