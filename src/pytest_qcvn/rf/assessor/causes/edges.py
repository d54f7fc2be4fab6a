"""Beside a limit's step or an excluded carrier, the filter also sees what lies on the other side."""

from __future__ import annotations

import math

import numpy as np

from pytest_qcvn.rf import filters
from pytest_qcvn.rf.assessor.case import (
    Case,
    share_in_db,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.equipment_off import background_for
from pytest_qcvn.rf.assessor.next_acquisition import Next
from pytest_qcvn.rf.emissions import Emission, filter_width, is_top, is_wide
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Band, Scan, Span
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import (
    STEADY_LINE,
)
from pytest_qcvn.rf.units import Array, hz

NARROW = 7.9  # a filter so many times narrower than the reference tells the two sides of an edge apart
_REAL_FILTER = 1.1  # times as wide as a Gaussian, far down its skirts


class Edges(Cause):
    name = "edge"
    adds = True

    def down(self, seen: Emission, case: Case) -> float:
        if is_for_an_edge(seen.trace, seen.piece.band):
            return 0.0
        if _step_that_explains(seen, case.scan) is not None:
            return math.inf
        return share_in_db(seen, _from_the_carrier(seen, case), 20)

    def explains(self, seen: Emission, closer: Trace, case: Case) -> float:
        trace = seen.trace
        in_the_bin = exclusion_beside(seen, case.scan, trace.rbw / 2 + trace.spacing)
        other_side = in_the_bin or is_skirt(seen, case.scan) or _step_that_explains(seen, case.scan) is not None
        return math.inf if other_side else 0.0

    def problem(self, seen: Emission, case: Case) -> Text:
        if (step := _step_that_explains(seen, case.scan)) is None:
            return Text("the filter may see the carrier here", "bộ lọc có thể thu cả sóng mang")
        straddles = say(
            "the reading straddles the limit's step at {f}", "số đo nằm vắt qua bậc của giới hạn tại {f}", f=hz(step)
        )
        if not is_wide(seen.trace, seen.piece.band):
            return straddles
        return say(
            "{straddles}, and the analyser's filter was {rbw} wide in place of {reference}",
            "{straddles}, và bộ lọc của máy phân tích phổ rộng {rbw} thay vì {reference}",
            straddles=straddles,
            rbw=hz(seen.trace.rbw),
            reference=hz(seen.piece.band.rbw),
        )

    def settle(self, seen: Emission, case: Case) -> Next | None:
        trace, scan = seen.trace, case.scan
        span = seen.about(seen.reach + filters.CARRIER_SKIRT * seen.piece.band.rbw + trace.spacing)
        detector: Detector = "peak" if scan.is_peak else scan.detector
        return Next("narrow", *span, seen.piece.band.rbw / 10, detector, trace.acquisition.polarisation)


def is_for_an_edge(trace: Trace, band: Band) -> bool:
    return trace.rbw <= band.rbw / NARROW


def step_beside(seen: Emission, scan: Scan, reach: float) -> float | None:
    return next((step for step in scan.steps if abs(seen.frequency - step) <= reach), None)


def exclusion_beside(seen: Emission, scan: Scan, reach: float) -> Span | None:
    near = [span for span in scan.excluded if span[0] - reach <= seen.frequency <= span[1] + reach]
    return min(near, key=lambda span: max(span[0] - seen.frequency, seen.frequency - span[1]), default=None)


def is_skirt(seen: Emission, scan: Scan) -> bool:
    """Whether it is only where the excluded carrier's slope enters the scan, and no peak of its own."""
    trace = seen.trace
    if not exclusion_beside(seen, scan, filters.CARRIER_SKIRT * trace.rbw + trace.spacing):
        return False
    neighbours = trace.y[max(seen.index - 1, 0) : seen.index + 2]
    return len(neighbours) < 3 or bool(neighbours.max() > trace.y[seen.index])


def _step_that_explains(seen: Emission, scan: Scan) -> float | None:
    """A step that the bin straddles, or towards which it is the slope of an emission, if that is legal beyond it."""
    trace = seen.trace
    reach = trace.rbw / 2 if is_top(seen, STEADY_LINE) else filters.CARRIER_SKIRT * trace.rbw
    names_its_frequency = len(trace.x) == 1 and trace.covers is None  # as a typed final does
    if names_its_frequency or (step := step_beside(seen, scan, reach + trace.spacing)) is None:
        return None
    law = filters.law_of(trace.detector)
    one_on_each_side = law * math.log10(sum(10 ** (limit / law) for limit in scan.limit.beside(step)))
    return step if seen.limit < seen.level <= one_on_each_side else None


def _from_the_carrier(seen: Emission, case: Case) -> float:
    """The most that the filter takes from an exclusion: any amount, unless a narrow sweep across its edge shows it."""
    trace, at, scan = seen.trace, seen.frequency, case.scan
    reach = filters.CARRIER_SKIRT * trace.rbw
    if scan.centre is not None or (excluded := exclusion_beside(seen, scan, reach + trace.spacing)) is None:
        return -math.inf  # a mask's limit is on what its filter reads
    if _is_masked(excluded, case) and background_for(seen, case):
        return -math.inf  # the background shows how much of that signal the filter takes
    low, high = max(excluded[0], at - reach), min(excluded[1], at + reach)
    across = [
        other
        for other in case.traces
        if other.detector == "peak" and other.rbw <= trace.rbw / NARROW and other.x[0] <= low and high <= other.x[-1]
    ]
    if not across or trace.spacing > trace.rbw / 4:
        return math.inf
    return max(float(leak(other, scan, trace.rbw, np.array([at]))[0]) for other in across) - case.offset


def _is_masked(span: Span, case: Case) -> bool:
    listed = any(low <= span[1] and span[0] <= high for low, high in case.spectrum.known_ambients)
    return listed and not any(span[0] <= carrier.frequency <= span[1] for carrier in case.facts.carriers)


def leak(narrow: Trace, scan: Scan, rbw: float, at: Array) -> Array:
    """The most that a filter of this bandwidth takes, at each frequency, from what a narrow trace shows as excluded."""
    inside = np.any([(narrow.x > low) & (narrow.x < high) for low, high in scan.excluded], axis=0)
    passed = filters.response(at[:, None] - narrow.x[inside], _REAL_FILTER * filter_width(scan, rbw))
    return np.asarray(20 * np.log10(passed @ filters.voltages(narrow.x, narrow.y, narrow.rbw)[inside] + 1e-30))
