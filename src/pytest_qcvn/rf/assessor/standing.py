"""Which trace speaks at each frequency.

A trace gives way to a closer look, or to a lower reading that was taken in another way. But nothing that it saw is
forgotten: each of its emissions still stands, unless the causes explain what the other trace shows of it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from pytest_qcvn.rf.assessor.bounds import CAUSES, Bound, Doubt, doubt_of
from pytest_qcvn.rf.assessor.case import Case, added_attenuation, is_crossed, same_filters, same_rbw
from pytest_qcvn.rf.assessor.causes.detector import RANK
from pytest_qcvn.rf.assessor.causes.estimate import is_estimate
from pytest_qcvn.rf.assessor.causes.position import faces_elsewhere
from pytest_qcvn.rf.assessor.causes.time import may_follow
from pytest_qcvn.rf.assessor.causes.tuning import stands_for
from pytest_qcvn.rf.assessor.next_acquisition import again, as_the_clause_says
from pytest_qcvn.rf.emissions import Emission, Stretch, bins_of, highest, highest_near, is_narrow, is_top, is_wide
from pytest_qcvn.rf.floors import Mask
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band, Span, subtract
from pytest_qcvn.rf.text import Text, advised, say
from pytest_qcvn.rf.tolerances import REPEATABILITY
from pytest_qcvn.rf.units import db

_EXAMINED = 40  # peaks of a trace's own floor that lie over the limit; whatever stands out of it is always examined


def what_stands(looks: Sequence[Stretch], able: set[Stretch], case: Case) -> tuple[list[Stretch], list[Bound]]:
    """Each stretch without the bins that gave way, and the emissions among those that stand all the same.

    Only the stretches in `able` can take another's place: the rest may read too low.
    """
    others = {look: [o for o in _near(look, looks) if o in able and may_follow(o.trace, look.trace)] for look in looks}
    closer = {
        look: [o for o in others[look] if _is_closer(o.trace, look.trace, look.piece.band, case)] for look in looks
    }
    rivals = {
        look: [o for o in others[look] if _is_rival(o.trace, look.trace, look.piece.band, case)] for look in looks
    }
    left = {look: _without(look, _covered(look, closer[look])) for look in looks}
    standing, kept = [], list[Bound]()
    for look in looks:
        lower = [_lower_in(left[other], look) for other in rivals[look] if other.piece == look.piece]
        standing.append(_without(left[look], np.any(lower, axis=0)) if lower else left[look])
    for look, rest in zip(looks, standing, strict=True):
        if rest is not look:
            instead = [other for other in others[look] if other in closer[look] or other in rivals[look]]
            kept += _unexplained(look, np.isneginf(rest.levels), instead, standing, case)
    return standing, kept


def _near(look: Stretch, looks: Sequence[Stretch]) -> Iterator[Stretch]:
    """Those of other traces that overlap it, or lie just across a step from it."""
    reach = 2 * look.trace.rbw + look.trace.spacing
    low, high = look.span[0] - reach, look.span[1] + reach
    return (
        other for other in looks if other.trace is not look.trace and other.span[0] <= high and low <= other.span[1]
    )


def _merits(one: Trace, other: Trace, band: Band, case: Case) -> list[int]:
    """In each respect, 1 if the first is the better look, -1 if the second is, and 0 if neither."""

    def of(trace: Trace, rival: Trace) -> list[float]:
        return [
            -trace.acquisition.off_maximum,
            trace.stage == "final",
            -abs(RANK[trace.detector] - RANK[case.scan.detector]),
            -trace.rbw if is_wide(trace, band) else 0.0,
            rival.is_coarse and 4 * trace.spacing <= rival.spacing,
            not is_estimate(trace),
            # It averages for longer than a bin, which is no gain where it drives the mixer harder.
            trace.detector == case.scan.detector == "rms"
            and len(trace.x) == 1
            and (len(rival.x) == 1 or added_attenuation(trace, rival) <= 0),
        ]

    return [int(np.sign(a - b)) for a, b in zip(of(one, other), of(other, one), strict=True)]


def _is_closer(one: Trace, other: Trace, band: Band, case: Case) -> bool:
    """Better in some respect, and worse in none. A narrow filter is better only at an edge, so it does not count."""
    comparable = same_filters(one, other) and (is_narrow(one, band) == is_narrow(other, band) or other.is_coarse)
    merits = _merits(one, other, band, case)
    return comparable and max(merits) > 0 and min(merits) >= 0


def _is_rival(one: Trace, other: Trace, band: Band, case: Case) -> bool:
    """Taken in another way, though neither is the closer look. Two that were taken alike both stand, as do
    two finals in different positions.
    """
    if _is_closer(one, other, band, case) or _is_closer(other, one, band, case):
        return False
    if one.stage == other.stage == "final" and one.detector == other.detector and faces_elsewhere(one, other):
        return False
    is_off_tune = len(one.x) == len(other.x) == 1 and abs(one.x[0] - other.x[0]) > one.rbw / 8
    if is_off_tune and same_filters(one, other) and added_attenuation(one, other) > 0:
        return False  # it reads lower for its tuning, and not for its drive
    same_drive = same_filters(one, other) and not added_attenuation(one, other)
    return any(_merits(one, other, band, case)) or not (same_drive and same_rbw(one, other))


def _covered(look: Stretch, others: Sequence[Stretch]) -> Mask | None:
    """The bins of which the others together speak. A coarse bin must be covered from end to end."""
    spans = [stands_for(other.trace, look.trace) for other in others if other.piece == look.piece]
    return _within(look, spans) if spans else None


def _within(look: Stretch, spans: Sequence[Span]) -> Mask:
    x, overhang = look.x, look.trace.overhang
    if len(look.trace.x) == 1:
        return np.array([any(low <= x[0] <= high for low, high in spans)])
    inside = np.ones(len(x), dtype=bool)
    for low, high in subtract(look.span, spans):
        inside[bins_of(x, low - overhang, high + overhang)] = False
    return inside


def _lower_in(other: Stretch, look: Stretch) -> Mask:
    """The bins over which another stretch, where it still stands, proves less."""
    lower = _within(look, [stands_for(other.trace, look.trace)])
    places = np.flatnonzero(lower)
    half = max(look.trace.spacing, other.trace.spacing) / 2
    if len(other.x) == 1:  # a single reading speaks of the whole peak that it was tuned to, or not at all
        top = look.highs[places].max(initial=-math.inf)
        return lower if -math.inf < other.highs[0] < top else np.zeros_like(lower)
    highs = highest_near(other.x, other.highs, look.x[places], half)
    lower[places] = np.isfinite(highs) & (highs < look.highs[places])
    return lower


def _without(look: Stretch, bins: Mask | None) -> Stretch:
    return look if bins is None or not bins.any() else replace(look, levels=np.where(bins, -np.inf, look.levels))


def _unexplained(
    look: Stretch, gone: Mask, instead: Sequence[Stretch], standing: Sequence[Stretch], case: Case
) -> Iterator[Bound]:
    floor = highest(look, case.scan, gone & ~look.standing_out & (look.excess > 0))
    for seen in (*highest(look, case.scan, gone & look.standing_out), *islice(floor, _EXAMINED)):
        levels = {other.trace: level for other in instead if (level := _level_of(other, seen)) > -math.inf}
        if seen.may_exceed:
            levels = {t: level for t, level in levels.items() if _can_account(t, seen, standing, case)} or levels
        objections = [_objection(seen, trace, level, case) for trace, level in levels.items()]
        if not seen.may_exceed:
            if objections and all(objections):
                yield Bound(seen, case)
            continue
        bound = Bound(seen, case)
        proved = bound.low > seen.limit
        # A narrow sweep that is itself in doubt calls for this very final, so the final's own doubt must be told.
        called_for = len(seen.trace.x) == 1 and any(
            is_narrow(other.trace, other.piece.band)
            and other.trace.detector == "peak"
            and _may_exceed_near(other, seen)
            for other in standing
        )
        if (proved or called_for) and _is_decisive(seen.trace, case):
            if not _fails_more_cleanly(seen, standing, case):
                yield bound
        elif proved and levels and all(is_crossed(trace, seen.trace) for trace in levels):
            yield bound
        elif objections and all(objections):
            yield Bound(seen, case, min(filter(None, objections), key=_least_telling))
        elif proved and levels and not any(_may_exceed_near(other, seen) for other in standing):
            trace = min(levels, key=levels.__getitem__)
            yield Bound(seen, case, _crossing(seen, trace, levels[trace], case))


def _can_account(other: Trace, seen: Emission, standing: Sequence[Stretch], case: Case) -> bool:
    """One that has itself given way there can account only for a prescan, at which it was a closer look."""
    if not _is_decisive(seen.trace, case) and _is_closer(other, seen.trace, seen.piece.band, case):
        return True
    return any(stretch.trace is other and _level_of(stretch, seen) > -math.inf for stretch in standing)


def _least_telling(doubt: Doubt) -> tuple[bool, bool]:
    """That one final is in the wrong position matters only if there is none in the right one."""
    return doubt.cause == "position", doubt.cause == "crossing"


def _is_decisive(trace: Trace, case: Case) -> bool:
    """A final's excess stands, whatever was read at another time. A tour may have met a passing ambient signal."""
    return trace.stage == "final" and not trace.acquisition.off_maximum


def _fails_more_cleanly(seen: Emission, standing: Sequence[Stretch], case: Case) -> bool:
    """Whether a lower reading, with less of the mixer or of the noise in it, fails too. That one is then reported."""
    for other in standing:
        trace = other.trace
        if other.piece == seen.piece and trace.detector == seen.trace.detector and _is_decisive(trace, case):
            other_drive = added_attenuation(seen.trace, trace) or not same_filters(seen.trace, trace)
            near = np.abs(other.x - seen.frequency) <= seen.reach
            top = next(highest(other, case.scan, near), None) if other_drive else None
            if top and Bound(top, case).verdict == "fail" and not _objection(seen, trace, top.level, case):
                return True
    return False


def _level_of(other: Stretch, seen: Emission) -> float:
    """Its highest level wherever the earlier filter may have had the emission."""
    if other.trace.covers and other.trace.acquisition.mode == "max-hold":  # it has followed one that drifts
        return float((other.levels - other.limits).max()) + seen.limit
    reach = seen.reach + (other.trace.rbw / 2 if len(other.x) == 1 else 0.0)
    near = other.levels[bins_of(other.x, seen.frequency - reach, seen.frequency + reach)]
    return float(near.max(initial=-math.inf))


def _may_exceed_near(other: Stretch, seen: Emission) -> bool:
    near = other.excess[bins_of(other.x, seen.frequency - seen.reach, seen.frequency + seen.reach)]
    return other.trace is not seen.trace and bool(near.max(initial=-math.inf) > 0)


def _objection(seen: Emission, other: Trace, level: float, case: Case) -> Doubt | None:
    """Why another trace, which shows this level there, does not account for an emission."""
    for cause in CAUSES:
        if why := cause.refuses(seen, other, level, case):
            return doubt_of(seen.about(seen.reach), cause.name, why, as_the_clause_says(seen, case.scan))
    fall = seen.level - level
    if fall <= 0 or not is_top(seen, REPEATABILITY):  # a slope is that of an emission which is examined itself
        return None
    looks_closer = other.stage == "final" or 2 * np.ptp(other.swept) < np.ptp(seen.trace.swept)
    explained = REPEATABILITY if looks_closer else 0.0
    for cause in CAUSES:
        if (explained := explained + cause.explains(seen, other, case)) >= fall:
            return None
    return _crossing(seen, other, level, case)


def _crossing(seen: Emission, other: Trace, level: float, case: Case) -> Doubt:
    problem = say(
        "another reading there is {level}, {fall} lower, which its settings do not explain: it may lack the path's "
        "loss, or the emission may drift or pause",
        "một số đo khác tại đó là {level}, thấp hơn {fall}, mà cách đặt máy không giải thích được: có thể nó chưa gồm "
        "suy hao đường tín hiệu, hoặc phát xạ bị trôi hay ngắt quãng",
        level=case.level(level),
        fall=db(seen.level - level),
    )
    if RANK[other.detector] >= RANK[seen.trace.detector]:
        return doubt_of(seen.about(seen.reach), "crossing", problem, again("hold", seen))
    remedy = Text("add a peak final taken with it", "hãy thêm số đo đỉnh lấy cùng lúc")
    reading = replace(again("read", seen), start=seen.frequency, stop=seen.frequency, detector=case.scan.detector)
    return doubt_of(seen.about(seen.reach), "crossing", advised(problem, remedy), reading)
