"""The scan on a bench: a prescan, and then the worst doubt's next acquisition until none is left.

The assessor alone says what is still in doubt. This module only decides in which order the work costs least.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from pytest_qcvn.methods.analyzer.phase_noise import measure_phase_noise
from pytest_qcvn.methods.scanning import edges, finals
from pytest_qcvn.methods.scanning.attenuation import attenuate
from pytest_qcvn.methods.scanning.equipment_off import look_past, take_backgrounds, wait_for_stations
from pytest_qcvn.methods.scanning.listening import Listener
from pytest_qcvn.methods.scanning.prescan import prescan
from pytest_qcvn.methods.scanning.scan_log import ScanLog
from pytest_qcvn.rf.assessor.assess import Assessment
from pytest_qcvn.rf.assessor.bounds import Bound
from pytest_qcvn.rf.assessor.causes.edges import is_for_an_edge, is_skirt
from pytest_qcvn.rf.assessor.next_acquisition import Action, Next, again, extent
from pytest_qcvn.rf.emissions import Emission, is_top, is_wide
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Piece, Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.tolerances import (
    CLEAR_OF_NOISE,
    CREST,
    NEAR_LIMIT,
    REPEATABILITY,
    STEADY_LINE,
)

HIGHEST_FEW = 4  # emissions get a final for the report, however far under the limit
_MOST_EMISSIONS = 200  # are followed up in one scan
_MANY = 30  # emissions, after which the rest of a floor is swept as a whole
_AFTER_A_FAIL = 1800.0  # seconds: once a final has failed, more finals only lengthen the report
_MOST_STEPS = 16  # for one emission, which is more than all causes together call for
_FAR_UNDER = 20.0  # dB under the limit, from which an emission is seldom worth a closer look

# What can be done with the equipment as it is.
_ON_THE_AIR: dict[Action, Callable[[ScanLog, Bound, Next], None]] = {
    "sweep": finals.sweep_again,
    "narrow": edges.narrow,
    "maximise": finals.locate,
    "hold": finals.locate,
    "read": finals.read,
    "attenuate": attenuate,
    "mean": finals.under_the_noise,
}


class Scanner:
    def __init__(self, log: ScanLog, state: State, substitute: Callable[[], bool] = lambda: False) -> None:
        """`substitute` substitutes the finals that still lack it, and says whether there were any."""
        self.log, self.state, self.substitute = log, state, substitute
        self.listener = Listener(log, state.frequency)
        self._tried: set[Hashable] = set()
        self._followed = self._reported = 0
        self._on_finals = 0.0  # seconds
        self._has_failed = self._cannot_pass = False

    def switch_on(self) -> None:
        self.log.chain.bench.operate(self.state)

    def scan(self) -> None:
        """All that can be done with the equipment on the air."""
        prescan(self.log, self.listener)
        self.follow_up()
        if self._listen():
            self.follow_up()

    def _listen(self) -> bool:
        """For rare emissions: once, and not while the equipment fails anyway."""
        if self.listener.is_done or self.log.assess().verdict == "fail":
            return False
        self.switch_on()
        self.listener.finish()
        return True

    def follow_up(self) -> None:
        log = self.log
        while True:
            assessment = log.assess()
            self._has_failed = _a_final_fails(assessment.excesses)
            if listed := self._listed_ambients(assessment):
                take_backgrounds(log, listed)
                continue
            waiting = [bound for bound in self._within_reach(assessment.excesses) if self._next(bound)]
            if not waiting:
                waiting = [bound for bound in self._highest(assessment) if self._next(bound)]
                waiting = waiting[: max(HIGHEST_FEW - self._reported, 0)]
                self._reported += len(waiting)
            if not waiting and self._sweep_the_floor(assessment):
                continue
            if not waiting or self._is_spent:
                return
            self.switch_on()
            done: list[Span] = []
            for seen in (bound.seen for bound in waiting):
                if self._followed < _MOST_EMISSIONS and not any(low <= seen.frequency <= high for low, high in done):
                    done.append(self._follow(seen))
                    if self._followed == _MANY or self._is_spent:
                        break

    def conclude(self) -> None:
        """What needs the equipment off, or something else in its place; and whatever that calls for in turn."""
        while self.substitute() or self._with_equipment_off(self.log.assess()) or self._listen():
            self.follow_up()

    def _with_equipment_off(self, assessment: Assessment) -> bool:
        log, excesses = self.log, assessment.excesses
        if traces := [bound.seen.trace for bound in self._untried(excesses, "background")]:
            take_backgrounds(log, traces)
            self._tried.update(("background", trace) for trace in traces)
            return True
        if any(bound.doubt and bound.down("phase-noise") > STEADY_LINE for bound in excesses) and self._once(
            "phase-noise"
        ):
            log.facts = replace(log.facts, phase_noise=measure_phase_noise(log.chain) or log.facts.phase_noise)
            return True
        if not log.over_the_air or log.chain.by_hand:
            return False
        aimed = [bound for bound in excesses if bound.seen.trace.acquisition.is_aimed]
        if fails := [
            bound.seen for bound in aimed if bound.verdict == "fail" and self._once("listen", bound.seen.trace)
        ]:
            wait_for_stations(log, fails)
            return True
        if (hidden := [bound.seen for bound in self._untried(aimed, "look-past")]) and self._once("look-past"):
            look_past(log, list({seen.trace: seen for seen in reversed(hidden)}.values())[::-1], self.switch_on)
            return True
        return False

    def _untried(self, bounds: Sequence[Bound], action: Action) -> Iterator[Bound]:
        """One for each trace that calls for this action."""
        traces: set[Trace] = set()
        for bound in bounds:
            trace = bound.seen.trace
            if trace in traces or (action, trace) in self._tried:
                continue
            if any(next_.action == action for next_ in bound.acquisitions()):
                traces.add(trace)
                yield bound

    def _once(self, action: str, trace: Trace | None = None) -> bool:
        is_new = (action, trace) not in self._tried
        self._tried.add((action, trace))
        return is_new

    def _listed_ambients(self, assessment: Assessment) -> list[Trace]:
        """The prescans that show something near the limit where the laboratory lists an ambient signal."""
        listed = assessment.case.spectrum.known_ambients
        there = (b.seen for b in assessment.excesses if any(low <= b.seen.frequency <= high for low, high in listed))
        return [seen.trace for seen in there if seen.trace.stage == "prescan" and self._once("background", seen.trace)]

    @property
    def _is_spent(self) -> bool:
        is_enough = self._followed >= _MANY or self._on_finals > _AFTER_A_FAIL
        return self._followed >= _MOST_EMISSIONS or (self._has_failed and is_enough)

    def _within_reach(self, excesses: Sequence[Bound]) -> list[Bound]:
        """A floor that is over the limit in more places than a scan follows up is tried only in its highest few."""
        log = self.log
        if self._followed >= _MANY and not self._cannot_pass:
            self._cannot_pass = any(bound.seen.is_floor and _is_the_benchs_own(bound) for bound in excesses)
        if self._cannot_pass:  # only a fail is left to find, and no floor gives one
            return [bound for bound in excesses if not bound.seen.is_floor]
        by_sweeps = log.scan.detector == "rms" and not log.over_the_air and self._followed < _MANY
        floor = [b for b in excesses if b.seen.is_floor and not (by_sweeps and b.seen.trace.detector == "peak")]
        if len(floor) <= _MOST_EMISSIONS / 4:
            return list(excesses)
        left_out = set(floor[HIGHEST_FEW if self._once("floor") else 0 :])
        return [bound for bound in excesses if bound not in left_out]

    def _sweep_the_floor(self, assessment: Assessment) -> bool:
        """Where too many peaks of a floor were over the limit to follow up, one sweep in r.m.s. reads them all."""
        log = self.log
        if log.scan.detector != "rms" or log.over_the_air or self._followed < _MANY or self._cannot_pass:
            return False
        floors: dict[tuple[Trace, Piece], list[Bound]] = {}
        for bound in assessment.excesses:
            if bound.seen.is_floor and bound.seen.trace.detector == "peak":
                floors.setdefault((bound.seen.trace, bound.seen.piece), []).append(bound)
        if not floors or min(peaks[0].seen.margin for peaks in floors.values()) < -CREST:
            return False  # its mean is over the limit too
        if assessment.verdict == "fail":
            return False
        untried = {place: peaks for place, peaks in floors.items() if place not in self._tried}
        self._tried.update(untried)
        for (_, piece), peaks in untried.items():
            self.switch_on()
            spans = [bound.seen.about(bound.seen.reach) for bound in peaks]
            start, stop = min(low for low, _ in spans), max(high for _, high in spans)
            finals.sweep_again(log, peaks[0], Next("sweep", start, stop, piece.band.rbw, "rms"))
        return bool(untried)

    def _highest(self, assessment: Assessment) -> list[Bound]:
        """The highest few of the emissions that pass, for the report."""
        nearest = assessment.nearest(HIGHEST_FEW, standing_out=True)
        worth = [bound for bound in nearest if self._is_worth_reporting(bound, assessment)][:HIGHEST_FEW]
        if not self.log.over_the_air:
            return worth
        # Each takes a minute on a site, so of those far under the limit only the highest of all gets one.
        return [b for n, b in enumerate(worth) if b.seen.margin < _FAR_UNDER or not (n or self._followed)]

    def _is_worth_reporting(self, bound: Bound, assessment: Assessment) -> bool:
        seen, scan = bound.seen, bound.case.scan
        if bound in assessment.kept or (seen.trace.detector == "rms" and seen.trace.stage == "prescan"):
            return False  # a closer look has been taken, or a mask's own detector has swept it
        if scan.detector == "rms" and is_wide(seen.trace, seen.piece.band) and seen.margin > _FAR_UNDER:
            return False
        return not self.log.over_the_air if is_skirt(seen, scan) else is_top(seen, STEADY_LINE)

    def _follow(self, seen: Emission) -> Span:
        """Take one acquisition after another about an emission, for as long as the assessor names one."""
        span = self.log.about(seen, seen.reach)
        self._followed += 1
        for _ in range(_MOST_STEPS):
            around = self.log.assess((span[0] - 2 * seen.reach, span[1] + 2 * seen.reach))
            excesses = [bound for bound in around.excesses if span[0] <= bound.seen.frequency <= span[1]]
            self._has_failed |= _a_final_fails(excesses)
            near = (b for b in around.nearest(HIGHEST_FEW) if abs(b.seen.frequency - seen.frequency) <= seen.reach / 2)
            here = excesses or [bound for bound in islice(near, 1) if self._is_worth_reporting(bound, around)]
            step = next(((bound, next_) for bound in here if (next_ := self._next(bound))), None)
            if step is None:
                break
            bound, next_ = step
            self._tried.add(_key(bound.seen, next_))
            began = sum(self.log.chain.bench.clock.spent().values())
            _ON_THE_AIR[next_.action](self.log, bound, next_)
            self._on_finals += sum(self.log.chain.bench.clock.spent().values()) - began
        return span

    def _next(self, bound: Bound) -> Next | None:
        """The first acquisition on the air that has not been tried for this emission."""
        return next(
            (n for n in self._steps(bound) if n.action in _ON_THE_AIR and _key(bound.seen, n) not in self._tried), None
        )

    def _steps(self, bound: Bound) -> Iterator[Next]:
        """The assessor's acquisitions, after those without which a bench cannot tune to the emission."""
        log, seen, doubt = self.log, bound.seen, bound.doubt
        asked = [bound.crossed.next] if bound.crossed and bound.crossed.next else bound.acquisitions()
        if doubt and _is_the_benchs_own(bound):
            return
        in_rms = [n for n in asked if n.action == "sweep" and n.detector == "rms" and not log.over_the_air]
        if finals.is_unresolved(seen) and not bound.crossed:
            zoom = Next("sweep", *extent(seen, log.scan), seen.piece.band.rbw, "peak")
            yield in_rms[0] if in_rms and is_wide(seen.trace, seen.piece.band) else zoom
            return
        if is_for_an_edge(seen.trace, seen.piece.band):
            asked = [next_ for next_ in asked if next_.action != "narrow"]
        yield from (next_ for next_ in asked if next_.action == "narrow")
        yield from in_rms
        if not finals.is_located(log, seen.trace, seen.piece.band):
            yield again("maximise", seen)
            if seen.trace.detector == "peak":
                return
        yield from (next_ for next_ in asked if _is_worth_taking(next_, bound))
        if doubt and doubt.cause == "noise" and log.scan.is_peak and seen.trace.detector != "rms":
            yield again("mean", seen)


def _a_final_fails(excesses: Sequence[Bound]) -> bool:
    finals = (bound for bound in excesses if bound.seen.trace.stage == "final" and not bound.seen.is_floor)
    return any(bound.verdict == "fail" for bound in finals)


def _is_worth_taking(next_: Next, bound: Bound) -> bool:
    """For an emission that passes already, a further acquisition only improves the report."""
    seen, margin = bound.seen, bound.seen.limit - bound.seen.high
    if next_.action == "read" and bound.case.scan.is_peak:
        return margin < NEAR_LIMIT
    if next_.action == "attenuate":
        return margin < 0 or not (bound.case.facts.over_the_air or is_for_an_edge(seen.trace, seen.piece.band))
    return next_.action != "mean"  # which is of use only under a peak limit


def _is_the_benchs_own(bound: Bound) -> bool:
    """A floor of noise that the clause's own detector must read well over the limit. No closer look brings it under."""
    seen = bound.seen
    is_noise = math.inf in (bound.down("noise"), bound.down("phase-noise")) and not bound.down("edge")
    room = REPEATABILITY if seen.trace.detector == "rms" else CLEAR_OF_NOISE
    if seen.trace.detector != bound.case.scan.detector:
        return seen.is_floor and bound.down("noise") == math.inf and seen.margin < -2 * CREST
    return is_noise and seen.margin < -room


def _key(seen: Emission, next_: Next) -> Hashable:
    """What was tried for a reading with these settings is not tried again for another like it."""
    trace, taken = seen.trace, seen.trace.acquisition
    settings = trace.stage, trace.detector, trace.rbw, len(trace.x) == 1, taken.attenuation, taken.is_aimed, taken.mode
    action = "maximise" if next_.action == "hold" else next_.action  # holding for an emission is part of locating it
    return (
        action,
        round(seen.frequency / seen.piece.band.rbw),
        seen.piece.start,
        settings,
        trace.has("substitution"),
        taken.unsteady,
    )
