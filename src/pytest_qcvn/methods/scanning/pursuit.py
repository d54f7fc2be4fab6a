"""Following an emission that drifts, and holding for one that pauses."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.scanning.scan_log import ScanLog
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.corrections import constant
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity, hz

SAME = 2.0  # dB within which a later peak is that of the same emission
LINE = 1.0  # dB within which every detector reads a steady line
QUASI_PEAK_DWELL = 1.0  # seconds
HOLDS = (0.0, 1.0, 4.0, 16.0, 64.0)  # seconds, in turn
_SWEEPS_IN_A_HOLD = 23
_DRIFT, _DRIFT_BANDWIDTHS = 0.02, 30  # how far it is looked for: of its frequency, and at least so many bandwidths
_WATCH, _PULSE_WATCH, _POINTS = 20.0, 0.06, 1001  # seconds in zero span, and the points of each
_GONE, _PULSED = 5.0, 12.0  # dB under the top: of a peak in a pause, and of the median between pulses
_NEW = 6.0  # dB over what the prescan showed there
_SAMPLES, _BLOCK_SAMPLES, _BLOCK = 1000, 100, 0.01  # independent ones in a mean, and in a block of so many seconds
_KEYED, _PAUSE = 3, 10.0  # so many blocks on end, and so many dB down between them, make a burst and not a pulse


@dataclass(frozen=True)
class Sighting:
    trace: Trace
    sweep: Sweep
    frequency: float
    level: float
    moved: bool = False


def top_of(trace: Trace, covers: Span) -> tuple[float, float]:
    """The frequency and the level of a trace's highest bin within a span."""
    inside = (trace.x >= covers[0]) & (trace.x <= covers[1])
    top = int(np.argmax(np.where(inside, trace.y, -np.inf))) if inside.any() else int(np.argmax(trace.y))
    return float(np.clip(trace.x[top], *covers)), float(trace.y[top])


def held(sweep: Sweep, seconds: float) -> Sweep:
    """Max hold for so long."""
    return replace(sweep, time=seconds / _SWEEPS_IN_A_HOLD, count=_SWEEPS_IN_A_HOLD) if seconds else sweep


@dataclass(frozen=True)
class Pursuit:
    """Of one emission, in the present position. `near` is a peak sweep about the place where it was seen."""

    log: ScanLog
    emission: em.Emission
    near: Sweep
    covers: Span

    def find(self, level: float, patience: float = HOLDS[-1]) -> Sighting | None:
        """Where it was, and all about, for ever longer."""
        chain = self.log.chain
        for seconds in (hold for hold in HOLDS if hold <= patience and (hold or not chain.by_hand)):
            trace = chain.trace(sweep := held(self.near, seconds))
            if (top := top_of(trace, self.covers))[1] >= level - SAME:
                return Sighting(trace, sweep, *top)
            if (found := self.all_about(seconds)).level >= level - SAME:
                return found
        return None

    def all_about(self, seconds: float) -> Sighting:
        """The highest that the prescan did not show, as far as an emission may drift or spread."""
        log, rbw = self.log, self.near.rbw
        span = log.about(self.emission, max(_DRIFT * self.emission.frequency, _DRIFT_BANDWIDTHS * rbw))
        spacing = max(rbw / 4, (span[1] - span[0]) / (log.chain.can.points[1] - 1))
        sweep = held(replace(log.plan(span, rbw, "peak", spacing), attenuation=self.near.attenuation), seconds)
        trace = log.chain.trace(sweep)
        new = np.where(self._is_new(trace), trace.y, -np.inf)
        return Sighting(trace, sweep, float(trace.x[np.argmax(new)]), float(new.max()), moved=True)

    def waiting(self) -> Sweep | None:
        """A zero span that is sure to meet the emission, in any position. None if it is seen to be steady."""
        chain, at = self.log.chain, self.emission.frequency
        rbw = max(self.near.rbw, chain.can.bandwidth_at_most(1.5 * self.emission.trace.spacing))
        points = min(max(_POINTS, chain.can.points[0]), chain.can.points[1])
        watch = replace(self.log.plan((at, at), rbw, "peak"), points=points)
        seconds = min(_WATCH, chain.longest)
        levels = chain.sweep(replace(watch, time=seconds)).levels
        there = np.flatnonzero(levels > levels.max() - _GONE)
        gaps = np.diff(there, prepend=-1, append=len(levels)) - 1
        if gaps.max() > 1:
            repeats = len(gaps) > 2 and gaps[1:-1].max() >= 0.9 * gaps.max()
            pause = 1.2 * (gaps.max() + 1) * seconds / len(levels) if repeats else HOLDS[-1]
            return replace(watch, time=min(float(pause), chain.longest))
        levels = chain.sweep(replace(watch, time=_PULSE_WATCH)).levels
        return replace(watch, time=_PULSE_WATCH) if np.median(levels) < levels.max() - _PULSED else None

    def _is_new(self, trace: Trace) -> np.typing.NDArray[np.bool_]:
        """The bins that no other emission of the prescan accounts for."""
        before, reach = self.emission.trace, self.emission.trace.spacing + trace.spacing
        known = np.max(
            [np.interp(trace.x + side * reach, before.x, before.y) for side in (-1, -0.5, 0, 0.5, 1)], axis=0
        )
        own = np.abs(trace.x - self.emission.frequency) <= 2 * before.rbw + reach
        return np.asarray((trace.y >= known + _NEW) | (own & (known <= before.y[self.emission.index])))

    def read(self, at: float, level: float, detector: Detector) -> Dwelt:
        """Dwell with the clause's detector on an emission whose peak has this level.

        A lower reading is believed only if the emission is seen to be there, with peak, all the while.
        """
        chain, readings = self.log.chain, list[Dwelt]()
        least = max(QUASI_PEAK_DWELL, 4 * chain.burst[1] if chain.burst else 0.0)
        least = max(least, min(_SAMPLES / self.near.rbw, 30.0)) if detector == "rms" else least
        for seconds in dict.fromkeys(min(max(hold, least), 0.8 * chain.longest) for hold in HOLDS):
            spot = replace(self.log.plan((at, at), self.emission.piece.band.rbw, detector), time=seconds)
            spot = replace(spot, attenuation=self.near.attenuation)
            glance = replace(spot, detector="peak", time=seconds / 5)
            for _ in range(1 if chain.by_hand else 2):
                take = partial(_mean_while_on, chain, spot) if detector == "rms" else partial(chain.trace, spot)
                readings.append(Dwelt(take(), take))
                best = max(readings, key=lambda reading: reading.level)
                margin = self.log.margin(best.trace, self.log.about(self.emission, spot.rbw, float(best.trace.x[0])))
                if best.level >= level - LINE or self.log.is_plain_excess(margin):
                    return best
                peaks = [chain.trace(glance) for _ in range(1 if chain.by_hand else 3)]
                if min(peak.y[0] for peak in peaks) < level - SAME - LINE:
                    break
            else:
                return self._in_reference(replace(best, peak=(peaks[-1], glance)))
            if found := self.find(level, seconds):
                at = found.frequency
        return replace(best, trace=replace(best.trace, problems=(self.lost(level),)))

    def _in_reference(self, reading: Dwelt) -> Dwelt:
        """The mean of noise or pulses grows with the bandwidth, where the analyser lacks the reference one."""
        band, trace = self.emission.piece.band, reading.trace
        gain = 10 * math.log10(band.rbw / (em.NOISE_BANDWIDTH * trace.rbw))
        if trace.detector != "rms" or gain <= 0:
            return reading

        def widened(narrow: Trace) -> Trace:
            return replace(narrow, corrections=(*narrow.corrections, constant(f"referred to {hz(band.rbw)}", gain)))

        return replace(reading, trace=widened(trace), take=lambda: widened(reading.take()))

    def lost(self, level: float) -> Text:
        return say(
            "an emission of {level} at {f} came and went, and could not be held for its final reading",
            "phát xạ {level} tại {f} xuất hiện rồi mất, không giữ được để đo lần cuối",
            remedy=(
                "find what makes the equipment send it, and measure again",
                "hãy tìm điều kiện khiến thiết bị phát ra nó rồi đo lại",
            ),
            level=Quantity(level, self.log.chain.unit),
            f=hz(self.emission.frequency),
        )


@dataclass(frozen=True)
class Dwelt:
    trace: Trace  # of one point
    take: Callable[[], Trace]
    peak: tuple[Trace, Sweep] | None = None  # shows that the emission was there, where the reading is far under it

    @property
    def level(self) -> float:
        return float(self.trace.y[0])


def _mean_while_on(chain: Chain, spot: Sweep) -> Trace:
    """Pulses and noise are averaged; what is keyed, or drifts through the filter, counts while it is there."""
    if chain.burst or chain.by_hand:
        return chain.trace(spot)
    assert spot.time is not None
    blocks = spot.time / max(_BLOCK, _BLOCK_SAMPLES / spot.rbw)
    swept = chain.sweep(replace(spot, points=min(max(round(blocks), spot.points), chain.can.points[1])))
    power = 10 ** (swept.levels.astype(float) / 10)
    each = max(math.floor(len(power) / blocks + 0.05), 1)
    means = 10 * np.log10(power[: len(power) // each * each].reshape(-1, each).mean(axis=1))
    on = means >= means.max() - SAME
    keyed = np.convolve(on, np.ones(_KEYED), "valid").max() >= _KEYED and means.min() < means.max() - _PAUSE
    levels = np.array([np.percentile(means[on], 90)]) if keyed else swept.levels
    return chain.corrected(spot, replace(swept, levels=levels))
