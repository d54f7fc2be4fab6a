"""The time on each frequency: bursts and rare emissions that a sweep may have missed, and too short an average."""

from __future__ import annotations

import math
from itertools import product

import numpy as np

from pytest_qcvn.rf.assessor.case import (
    Case,
    is_summed,
    title,
    witnessed,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.causes.edges import is_for_an_edge
from pytest_qcvn.rf.assessor.next_acquisition import Next, again
from pytest_qcvn.rf.cover import Shortfall
from pytest_qcvn.rf.emissions import Emission, bins_of
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.tolerances import (
    MISSED_BURSTS,
    NOISE_UNFELT,
    REPEATABILITY,
)
from pytest_qcvn.rf.units import Quantity, db


class Time(Cause):
    name = "time"

    def blinds(self, trace: Trace, band: Band, case: Case) -> Text:
        for burst in filter(None, (carrier.burst for carrier in case.facts.carriers)):
            if (missed := _chance_of_missing(trace, *burst)) > MISSED_BURSTS:
                duration, period = burst
                return say(
                    "{t} states too few or too quick sweeps for bursts of {d} every {p}: it misses {n} in 100",
                    "{t} ghi số lần quét quá ít hoặc quét quá nhanh so với cụm dài {d} lặp lại sau mỗi {p}: cứ 100 lần "
                    "thì bỏ sót {n} lần",
                    remedy=("hold the maximum over {s} sweeps or more", "hãy giữ cực đại qua {s} lần quét trở lên"),
                    t=title(trace),
                    d=Quantity(duration, "s"),
                    p=Quantity(period, "s"),
                    n=round(100 * missed),
                    s=math.ceil(math.log(MISSED_BURSTS) / math.log1p(-duration / period)),
                )
        return NOTHING

    def down(self, seen: Emission, case: Case) -> float:
        trace = seen.trace
        if trace.detector != "rms":
            return 0.0
        if _is_ragged(seen):
            return math.inf
        return scatter(seen) if _is_noise_like(seen) else 0.0

    def explains(self, seen: Emission, closer: Trace, case: Case) -> float:
        """A pulse's own fall is the detector's to explain, with a peak reading that shows it."""
        return scatter(seen) if _is_noise_like(seen) else 0.0

    def refuses(self, seen: Emission, closer: Trace, level: float, case: Case) -> Text:
        """Of an emission that comes and goes, a lower reading counts only if a peak shows that it was there."""
        if not seen.trace.acquisition.unsteady or closer.detector == "peak":
            return NOTHING
        if max(level, witnessed(seen, closer, case)) >= seen.line - REPEATABILITY:
            return NOTHING
        return Text(
            "it comes and goes, and nothing shows that it was there during the final reading",
            "phát xạ này lúc có lúc không, và không có gì cho thấy nó có mặt khi lấy số đo cuối",
        )

    def problem(self, seen: Emission, case: Case) -> Text:
        if _is_ragged(seen):
            return Text(
                "each bin averages too briefly for an emission that pulses",
                "mỗi điểm lấy trung bình trong thời gian quá ngắn so với phát xạ dạng xung",
            )
        return say(
            "in so short an average, noise scatters by {s}",
            "với thời gian lấy trung bình ngắn như vậy, tạp âm thăng giáng tới {s}",
            s=db(scatter(seen)),
        )

    def settle(self, seen: Emission, case: Case) -> Next | None:
        trace = seen.trace
        if is_for_an_edge(trace, seen.piece.band):
            return again("narrow", seen)
        return Next("read", seen.frequency, seen.frequency, trace.rbw, "rms", trace.acquisition.polarisation)

    def confirm(self, seen: Emission, case: Case) -> Next | None:
        swept = seen.trace.detector == "rms" and len(seen.trace.x) > 1
        return self.settle(seen, case) if swept and not is_for_an_edge(seen.trace, seen.piece.band) else None


def may_follow(other: Trace, trace: Trace) -> bool:
    """An emission that only listening found is settled by a final. Any other sweep just did not meet it."""
    if trace.acquisition.unsteady and len(trace.x) == 1 and trace.stage == "final":
        return other.acquisition.unsteady  # a reading that did not wait for it was of something else
    return other.stage == "final" or not (trace.acquisition.unsteady or other.acquisition.unsteady)


def not_listened_to(case: Case) -> list[Shortfall]:
    """The parts of the scan in which a bench fell short of the cover that a pass needs."""
    short, parts = case.spectrum.cover.short if case.spectrum.cover else (), []
    for each, piece in product(short, case.scan.pieces):
        if (start := max(each.start, piece.start)) < (stop := min(each.stop, piece.stop)):
            parts.append(Shortfall(start, stop, each.over))
    return parts


def _chance_of_missing(trace: Trace, duration: float, period: float) -> float:
    """That no burst was on while the filter passed a frequency. Zero where the sweeps are the laboratory's word."""
    taken = trace.acquisition
    sweeps = 1 if taken.mode == "write" else taken.sweeps
    if taken.sweep_time is None or taken.mode is None or not sweeps:
        return 0.0
    if taken.sweep_time <= duration and sweeps * taken.sweep_time >= 2 * period:  # one whole sweep fell in a burst
        return 0.0
    in_the_filter = taken.sweep_time * trace.rbw / max(trace.swept[1] - trace.swept[0], trace.rbw)
    return float(max(1 - (duration + in_the_filter) / period, 0.0) ** sweeps)


def scatter(seen: Emission) -> float:
    """The dB by which the highest of many r.m.s. bins of noise may lie over its mean: 4.5 standard deviations."""
    trace = seen.trace
    if trace.detector != "rms" or trace.acquisition.sweep_time is None:
        return 0.0
    samples = trace.acquisition.samples or max(trace.acquisition.sweep_time / len(trace.x) * trace.rbw, 1.0)
    if is_summed(seen) and trace.spacing:
        samples *= max(seen.piece.band.rbw / trace.spacing, 1.0)
    return 10 * math.log10(1 + 4.5 / math.sqrt(samples) + 6 / samples)


def _is_noise_like(seen: Emission) -> bool:
    """Whether the trace stays near its level for some bandwidths to each side. A line does not scatter."""
    trace = seen.trace
    near = bins_of(trace.x, seen.frequency - 10 * trace.rbw, seen.frequency + 10 * trace.rbw)
    beside = trace.y[near][np.abs(trace.x[near] - seen.frequency) >= 2 * trace.rbw]
    return len(beside) >= 4 and bool(np.median(beside) >= trace.y[seen.index] - NOISE_UNFELT)


def _is_ragged(seen: Emission) -> bool:
    """Whether bins that share the top of one filter differ widely: one held a pulse, and another did not."""
    trace = seen.trace
    if seen.level - seen.line > REPEATABILITY:  # a sum over many bins, which no single one decides
        return False
    top = trace.y[bins_of(trace.x, seen.frequency - trace.rbw / 4, seen.frequency + trace.rbw / 4)]
    return len(top) >= 3 and bool(top.min() < trace.y[seen.index] - max(REPEATABILITY, 2 * scatter(seen)))
