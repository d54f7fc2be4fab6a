"""Where the filter was: the spacing of points, and a single reading that was tuned beside the top."""

from __future__ import annotations

import math

import numpy as np

from pytest_qcvn.rf import filters, floors
from pytest_qcvn.rf.assessor.case import (
    Case,
    witnessed,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.equipment_off import own_level
from pytest_qcvn.rf.assessor.next_acquisition import Next
from pytest_qcvn.rf.emissions import Emission, Stretch, bins_of, filter_width, is_narrow
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band, Span
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.tolerances import (
    CLEAR_OF_NOISE,
    NEGLIGIBLE,
    SAME_SETTING,
    STEADY_LINE,
)
from pytest_qcvn.rf.units import Array, db, hz

_SKIRT_DB = 8.0  # a real filter is at least so far down, times the square of the offset in bandwidths


class Tuning(Cause):
    name = "tuning"

    def blinds(self, trace: Trace, band: Band, case: Case) -> Text:
        if trace.is_coarse and trace.stepped:
            return Text(
                "a receiver's steps must be at most half a bandwidth apart",
                "bước quét của máy thu đo không được lớn hơn nửa băng thông",
            )
        if trace.is_coarse and trace.detector != "peak":
            return Text(
                "bins more than half a bandwidth apart need the peak detector",
                "các điểm cách nhau quá nửa băng thông thì phải dùng bộ tách sóng đỉnh",
            )
        return NOTHING

    def up(self, stretch: Stretch, case: Case) -> Array | float:
        """A line between two points. In dB a Gaussian filter is a parabola, which three points give."""
        trace = stretch.trace
        if (trace.detector == "peak" and not trace.stepped) or is_narrow(trace, stretch.piece.band):
            return 0.0
        most = 12 * (trace.spacing / 2 / filter_width(case.scan, trace.rbw)) ** 2
        if most <= NEGLIGIBLE or trace.is_coarse:
            return 0.0
        at = np.arange(stretch.first, stretch.first + len(stretch.x))
        before, here, after = (trace.y[np.clip(at + step, 0, len(trace.y) - 1)] for step in (-1, 0, 1))
        is_top = (here >= np.maximum(before, after)) & stretch.standing_out
        rise = (before - after) ** 2 / (8 * np.maximum(2 * here - before - after, NEGLIGIBLE))
        return np.where(is_top, np.minimum(rise, most), 0.0)

    def problem(self, seen: Emission, case: Case) -> Text:
        return Text("its top lies between two points", "đỉnh của nó nằm giữa hai điểm quét")

    def settle(self, seen: Emission, case: Case) -> Next | None:
        return Next(
            "read",
            seen.frequency,
            seen.frequency,
            seen.trace.rbw,
            case.scan.detector,
            seen.trace.acquisition.polarisation,
        )

    def refuses(self, seen: Emission, closer: Trace, level: float, case: Case) -> Text:
        """The earlier trace shows how much higher the emission is than where a single reading was tuned."""
        trace, tuned = seen.trace, float(closer.x[0])
        if len(closer.x) > 1 or len(trace.x) == 1 or is_narrow(trace, seen.piece.band):
            return NOTHING
        if abs(away := tuned - seen.frequency) <= trace.spacing / 2:
            return NOTHING
        # A peak detector gives each bin the level at its edge that is nearer to the top.
        widened = math.copysign(trace.spacing / 2, away) if trace.detector == "peak" else 0.0
        there = float(np.interp(tuned + widened, trace.x, trace.y)) - case.offset
        # Noise lifts the skirt more than the top, but no line falls faster than the filter does.
        noise, law = own_level(seen, case), filters.law_of(trace.detector)
        passed = filters.response(np.array(abs(away) + trace.spacing / 2), filter_width(case.scan, trace.rbw))
        steepest = -20 * math.log10(float(passed))
        if there > noise:
            fall = filters.less(seen.line, noise, law) - filters.less(there, noise, law)
            there = min(there, seen.line - min(fall, steepest))
        lost = seen.line - max(there, level, witnessed(seen, closer, case))
        if lost <= NEGLIGIBLE or level + lost <= seen.limit or level > seen.limit:
            return NOTHING
        return say(
            "the final at {f} was tuned beside the top, where the sweep is {lost} lower",
            "số đo cuối tại {f} được chỉnh lệch khỏi đỉnh, nơi vết quét thấp hơn {lost}",
            f=hz(tuned),
            lost=db(lost),
        )


def stands_for(closer: Trace, earlier: Trace) -> Span:
    """The part of an earlier trace of which a closer one speaks.

    A single reading speaks of its own filter's width, and of what the earlier trace shows of that one line's skirts.
    """
    if len(closer.x) > 1:
        return closer.span
    resolves = earlier.spacing <= earlier.rbw * SAME_SETTING and earlier.rbw <= closer.rbw * math.sqrt(2)
    if not resolves:
        return closer.swept
    return closer.covers or _line_under(earlier, closer)


def _line_under(sweep: Trace, reading: Trace) -> Span:
    at, reach = float(reading.x[0]), filters.SKIRT * sweep.rbw + sweep.spacing
    near = bins_of(sweep.x, at - reach, at + reach)
    x, y = sweep.x[near], sweep.y[near]
    if len(x) < 2:
        return reading.swept
    top = int(np.argmax(y))
    away = np.maximum(np.abs(x - x[top]) - sweep.spacing, 0.0) / sweep.rbw
    floor = floors.noise_floor(sweep, near.start + top) + CLEAR_OF_NOISE if floors.has_floor(sweep) else -math.inf
    other = x[y > np.maximum(y[top] - _SKIRT_DB * away**2 + STEADY_LINE, floor)]  # a second line, or a broad emission
    low = max(other[other < x[top]] + sweep.spacing / 2, default=at - reach)
    high = min(other[other > x[top]] - sweep.spacing / 2, default=at + reach)
    return min(float(low), reading.swept[0]), max(float(high), reading.swept[1])
