"""The one way of measuring an emission that pauses or drifts: max hold, for longer each time, until it is there."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.keyed_mean import mean_while_on
from pytest_qcvn.methods.analyzer.sweeper import SAMPLES_IN_A_MEAN
from pytest_qcvn.methods.analyzer.timing import MOST_SWEEPS, PULSE_WATCH, watch_points
from pytest_qcvn.methods.scanning.listening_plan import LOOKS, SWEPT
from pytest_qcvn.methods.scanning.scan_log import ScanLog, top_of
from pytest_qcvn.rf import filters, floors
from pytest_qcvn.rf.assessor.case import spanning
from pytest_qcvn.rf.assessor.causes.edges import is_for_an_edge
from pytest_qcvn.rf.corrections import constant
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import (
    CARRIER_WATCH,
    CLEAR_OF_NOISE,
    CREST,
    RAREST_PERIOD,
    REPEATABILITY,
    SAME_EMISSION,
    STANDS_OUT,
    STEADY_LINE,
)
from pytest_qcvn.rf.units import Quantity, hz

QUASI_PEAK_DWELL = 1.0  # seconds, in which the detector and its meter settle
HOLDS = (0.0, 1.0, 4.0, 16.0, 64.0)  # seconds, in turn
BRIEF_HOLD = HOLDS[2]
_SWEEPS_IN_A_HOLD = 23  # a prime, so that no simple rhythm falls in step with them
_DRIFT = 0.02  # of its frequency: how far an emission is looked for, and at least 30 bandwidths
_WATCH = 20.0  # seconds in zero span, to see whether it pauses


@dataclass(frozen=True)
class Found:
    trace: Trace
    sweep: Sweep
    frequency: float
    level: float


@dataclass(frozen=True)
class Dwell:
    trace: Trace  # of one point
    sweep: Sweep
    peak: tuple[Trace, Sweep] | None = None  # shows that the emission was there, where the reading is far under it

    @property
    def level(self) -> float:
        return float(self.trace.y[0])


@dataclass(frozen=True)
class Unsteady:
    """One emission, in the present position. `near` is a peak sweep over `covers`, where it was seen."""

    log: ScanLog
    seen: Emission
    near: Sweep
    covers: Span

    def held(self, sweep: Sweep, seconds: float) -> Sweep:
        """Max hold for so long. What only listening found is brief, and a slow sweep would meet only its flank."""
        count = _SWEEPS_IN_A_HOLD
        if self.seen.trace.acquisition.unsteady and sweep.stop > sweep.start:
            quickest = max(SWEPT * (sweep.stop - sweep.start) / sweep.rbw**2, RAREST_PERIOD / LOOKS)
            count = min(max(int(seconds / quickest), count), MOST_SWEEPS)
        return replace(sweep, time=seconds / count, count=count) if seconds else sweep

    def find(self, level: float, patience: float = HOLDS[-1]) -> Found | None:
        """Search where it was seen, then within 2 %, with a longer max hold each time."""
        chain = self.log.chain
        for seconds in (hold for hold in HOLDS if hold <= patience and (hold or not chain.by_hand)):
            trace = chain.trace(sweep := self.held(self.near, seconds))
            if (top := top_of(trace, self.covers))[1] >= level - SAME_EMISSION:
                return Found(trace, sweep, *top)
            if self.seen.trace.acquisition.unsteady and seconds < min(CARRIER_WATCH, patience):
                continue  # it is known to be rare, which is likelier than that it has moved
            if (found := self.all_about(seconds)).level >= level - SAME_EMISSION:
                return found
        return None

    def all_about(self, seconds: float) -> Found:
        """The highest level that the earlier trace did not show, as far as an emission may drift or spread."""
        log, rbw = self.log, self.near.rbw
        span = log.about(self.seen, max(_DRIFT * self.seen.frequency, 30 * rbw))
        spacing = max(rbw / 4, (span[1] - span[0]) / (log.chain.can.points[1] - 1))
        sweep = self.held(replace(log.plan(span, rbw, "peak", spacing), attenuation=self.near.attenuation), seconds)
        trace = log.chain.trace(sweep)
        new = np.where(self._is_new(trace), trace.y, -np.inf)
        return Found(trace, sweep, float(trace.x[np.argmax(new)]), float(new.max()))

    def _is_new(self, trace: Trace) -> floors.Mask:
        """The bins that no other emission of the prescan accounts for."""
        at = self.seen.frequency
        prescans = [t for t in spanning(self.log.taken, at) if t.stage == "prescan" and not t.acquisition.unsteady]
        before = prescans[0] if prescans and not floors.has_floor(self.seen.trace) else self.seen.trace
        reach = before.spacing + trace.spacing
        known = np.max(
            [np.interp(trace.x + side * reach, before.x, before.y) for side in (-1, -0.5, 0, 0.5, 1)], axis=0
        )
        known = known + (crest := 0.0 if before.detector == "peak" else CREST)
        own = np.abs(trace.x - at) <= 2 * before.rbw + reach
        return np.asarray((trace.y >= known + CLEAR_OF_NOISE) | (own & (known <= before.top_near(at, reach) + crest)))

    def waiting(self) -> Sweep | None:
        """A zero span that is sure to meet the emission, in any position. None if it is seen to be steady."""
        chain, at = self.log.chain, self.seen.frequency
        rbw = max(self.near.rbw, chain.can.bandwidth_at_most(1.5 * self.seen.trace.spacing))
        watch = replace(self.log.plan((at, at), rbw, "peak"), points=watch_points(chain.can))
        seconds = min(_WATCH, chain.longest)
        levels = chain.sweep(replace(watch, time=seconds)).levels
        there = np.flatnonzero(levels > levels.max() - STANDS_OUT)
        gaps = np.diff(there, prepend=-1, append=len(levels)) - 1
        if gaps.max() > 1:
            repeats = len(gaps) > 2 and gaps[1:-1].max() >= 0.9 * gaps.max()
            pause = 1.2 * (gaps.max() + 1) * seconds / len(levels) if repeats else HOLDS[-1]
            return replace(watch, time=min(float(pause), chain.longest))
        quick = replace(watch, time=PULSE_WATCH)
        levels = chain.sweep(quick).levels
        return quick if np.median(levels) < levels.max() - CREST else None

    def read(self, at: float, level: float, detector: Detector) -> Dwell:
        """Dwell with the clause's detector on an emission whose peak has this level.

        A lower reading is believed only if the emission is seen to be there, with peak, all the while.
        """
        log, chain, readings = self.log, self.log.chain, list[Dwell]()
        least = max(QUASI_PEAK_DWELL, 4 * chain.burst[1] if chain.burst else 0.0)
        if detector == "rms":
            least = max(least, min(SAMPLES_IN_A_MEAN / self.near.rbw, 30.0))
        for seconds in dict.fromkeys(min(max(hold, least), 0.8 * chain.longest) for hold in HOLDS):
            spot = replace(log.plan_for(self.seen, (at, at), detector), time=seconds)
            glance = replace(spot, detector="peak", time=seconds / 5)
            for _ in range(1 if chain.by_hand else 2):
                readings.append(Dwell(mean_while_on(chain, spot) if detector == "rms" else chain.trace(spot), spot))
                best = max(readings, key=lambda reading: reading.level)
                margin = log.margin(best.trace, log.about(self.seen, spot.rbw, best.sweep.start))
                if best.level >= level - STEADY_LINE or log.is_plain_excess(best.trace, margin):
                    return best
                peaks = [chain.trace(glance) for _ in range(1 if chain.by_hand else 3)]
                if min(peak.y[0] for peak in peaks) < level - REPEATABILITY:
                    break
            else:
                return self._in_reference(replace(best, peak=(peaks[-1], glance)))
            if found := self.find(level, seconds):
                at = found.frequency
        return replace(best, trace=replace(best.trace, problems=(self._lost(level),)))

    def _in_reference(self, reading: Dwell) -> Dwell:
        """The mean of noise or pulses grows with the bandwidth, where the analyser lacks the reference one."""
        band, trace = self.seen.piece.band, reading.trace
        gain = 10 * math.log10(band.rbw / (filters.NOISE_BANDWIDTH * trace.rbw))
        if trace.detector != "rms" or gain <= 0 or is_for_an_edge(self.seen.trace, band):
            return reading
        referred = constant(f"referred to {hz(band.rbw)}", gain)
        return replace(reading, trace=replace(trace, corrections=(*trace.corrections, referred)))

    def _lost(self, level: float) -> Text:
        return say(
            "an emission of {level} at {f} came and went, and could not be held for its final reading",
            "phát xạ {level} tại {f} xuất hiện rồi mất, không giữ được để đo lần cuối",
            remedy=(
                "find what makes the equipment send it, and measure again",
                "hãy tìm điều kiện khiến thiết bị phát ra nó rồi đo lại",
            ),
            level=Quantity(level, self.log.chain.unit),
            f=hz(self.seen.frequency),
        )
