"""Closer looks at one emission: a zoom, its top in its best position, and a reading with the clause's detector."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.sweeper import SAMPLES_IN_A_MEAN
from pytest_qcvn.methods.scanning.prescan import MAINS_PERIOD, chosen_period, peak_sweeps, slowed
from pytest_qcvn.methods.scanning.scan_log import ScanLog, top_of
from pytest_qcvn.methods.scanning.unsteady import BRIEF_HOLD, HOLDS, Found, Unsteady
from pytest_qcvn.rf import filters, floors
from pytest_qcvn.rf.assessor.bounds import Bound
from pytest_qcvn.rf.assessor.causes.edges import is_for_an_edge
from pytest_qcvn.rf.assessor.equipment_off import floor_for
from pytest_qcvn.rf.assessor.next_acquisition import Next
from pytest_qcvn.rf.emissions import Emission, highest, is_top, is_wide, least_margin, stretches
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Band, Span
from pytest_qcvn.rf.tolerances import (
    CLEAR_OF_NOISE,
    CREST,
    FROM_BEHIND,
    HIDDEN_FROM_BEHIND,
    NEAR_LIMIT,
    REPEATABILITY,
    SAME_EMISSION,
    STEADY_LINE,
)

_FLANK = 20.0  # dB by which the top of an unsteady emission may lie over the part that the prescan met


def dwelling(log: ScanLog, sweep: Sweep) -> Sweep:
    """Slow enough for the top of the filter to stay on each frequency until pulses have come."""
    period = max(chosen_period(log.chain) or 0.0, MAINS_PERIOD)
    return replace(sweep, time=4 * period * (sweep.stop - sweep.start) / sweep.rbw)


def is_unresolved(seen: Emission) -> bool:
    return seen.trace.spacing > 2 * seen.piece.band.rbw or is_wide(seen.trace, seen.piece.band)


def is_located(log: ScanLog, trace: Trace, band: Band) -> bool:
    """Whether its top is known closely enough to tune to, and in its best position."""
    if trace.detector == "rms" and not log.over_the_air:
        return True
    return trace.stage == "final" and not trace.acquisition.off_maximum and trace.spacing <= band.rbw / 8


def sweep_again(log: ScanLog, bound: Bound, next_: Next) -> None:
    """A span in the reference bandwidth. What that finds is followed up in turn."""
    seen, span = bound.seen, log.chain.usable(*next_.span)[0]
    if next_.detector == "rms":
        spacing = log.chain.can.bandwidth_at_most(next_.rbw) / 2.2
        log.positioners.move(log.starts(seen)[0])
        for planned in log.in_parts(span, next_.rbw, "rms", spacing):
            sweep = replace(planned, attenuation=log.attenuation(seen.trace))
            _between_the_points(log, log.keep(log.chain.trace(sweep), sweep, (sweep.start, sweep.stop)), sweep)
    elif is_unresolved(seen):
        for found in log.tour([slowed(log, sweep) for sweep in peak_sweeps(log, span, next_.rbw)]):
            log.keep_tour(found, (found.sweep.start, found.sweep.stop))


def _between_the_points(log: ScanLog, trace: Trace, sweep: Sweep) -> None:
    """A line between two points reads up to 0.7 dB low, so one that is near the limit is swept more finely."""
    for stretch in stretches(trace, log.scan) if trace.spacing > trace.rbw / 8 else ():
        near = stretch.standing_out & (np.abs(stretch.excess) < SAME_EMISSION)
        for seen in (seen for seen in highest(stretch, log.scan, near) if is_top(seen)):
            span = log.about(seen, seen.reach)
            fine = replace(log.plan(span, trace.rbw, "rms", trace.rbw / 16), attenuation=sweep.attenuation)
            log.keep(log.chain.trace(fine), fine, span)


def locate(log: ScanLog, bound: Bound, _: Next) -> None:
    """A fine peak sweep in the emission's best position, held until the emission is there."""
    seen, rbw = bound.seen, bound.seen.piece.band.rbw
    covers = log.about(seen, seen.reach)
    # In a narrower bandwidth, the sum at each end needs the bins beyond it.
    span = covers if log.plan(covers, rbw, "peak").rbw >= rbw else log.about(seen, covers[1] - covers[0] + rbw)
    unsteady, expected = Unsteady(log, seen, log.plan_for(seen, span, "peak"), covers), _expected_peak(seen, covers)
    sweep, expected, waited = _aim(unsteady, expected)
    unsteady, trace = replace(unsteady, near=sweep), log.chain.trace(sweep)
    if expected is not None and top_of(trace, covers)[1] < expected - SAME_EMISSION:
        if found := _found_again(unsteady, expected, waited=waited):
            reach = log.about(seen, filters.SKIRT * rbw, found.frequency)
            trace, sweep, covers = found.trace, found.sweep, (min(covers[0], reach[0]), max(covers[1], reach[1]))
        waited = True
    trace = replace(trace, acquisition=replace(trace.acquisition, unsteady=waited or seen.trace.acquisition.unsteady))
    located = log.keep(trace, sweep, covers)
    if waited:
        _seek_the_top(unsteady, located, located)


def _expected_peak(seen: Emission, covers: Span) -> float | None:
    """The peak that a final must find again; none if the earlier reading was noise, or may lie outside its span."""
    trace, index = seen.trace, seen.index
    if trace.acquisition.unsteady and trace.stage == "prescan" and not is_wide(trace, seen.piece.band):
        return float(trace.y[index])
    inside = covers[0] <= trace.x[index] - trace.spacing / 2 and trace.x[index] + trace.spacing / 2 <= covers[1]
    if trace.detector != "peak" or not inside or not floors.stands_out(trace)[index] or not is_top(seen, REPEATABILITY):
        return None
    level = filters.less(float(trace.y[index]), floors.noise_floor(trace, index) - CREST / 2, 20)
    return level - 20 * math.log10(max(trace.rbw / seen.piece.band.rbw, 1.0))


def _aim(unsteady: Unsteady, expected: float | None) -> tuple[Sweep, float | None, bool]:
    """Go to the best position. Gives the sweep for it, the peak to expect, and whether it waited for pauses."""
    log, seen, slow = unsteady.log, unsteady.seen, dwelling(unsteady.log, unsteady.near)
    chain, starts = log.chain, log.starts(seen)
    is_followed = not seen.trace.acquisition.unsteady and (chain.burst or chain.by_hand)
    if expected is None or not log.over_the_air or is_followed or seen.limit - seen.high > FROM_BEHIND:
        log.aim(slow, starts)
        return slow, expected, False
    log.positioners.move(starts[0])
    if (waiting := unsteady.waiting()) is None:  # a quick sweep will do, and its noise peaks less
        log.aim(unsteady.near, starts)
        return unsteady.near, expected, False
    if log.is_plain_excess(seen.trace, seen.margin) and (waiting.time or 0) > BRIEF_HOLD:
        return slow, expected, True
    highest = log.aim_anew(waiting) - 20 * math.log10(waiting.rbw / unsteady.near.rbw)
    return slow, max(expected, highest - STEADY_LINE), True


def _found_again(unsteady: Unsteady, expected: float, *, waited: bool) -> Found | None:
    log, seen = unsteady.log, unsteady.seen
    margin = min(seen.margin, seen.limit + (log.scan.reference or 0.0) - expected)
    # On a site, what comes and goes was perhaps seen only from behind.
    matters = seen.may_exceed or margin < (HIDDEN_FROM_BEHIND / 2 if log.over_the_air and not waited else 0.0)
    if not (matters or margin < NEAR_LIMIT or log.over_the_air):
        return None
    log.positioners.move(log.positioners.at if waited else log.starts(seen)[0])
    if (found := unsteady.find(expected, HOLDS[-1] if matters else BRIEF_HOLD)) is None:
        return None
    # Held for longer than it took to find, so that its top is not missed, nor an ambient signal afterwards.
    sweep = unsteady.held(found.sweep, min(4 * max((found.sweep.time or 0) * found.sweep.count, 1.0), HOLDS[-1]))
    its_margin = seen.limit + (log.scan.reference or 0.0) - found.level
    if log.over_the_air and not waited and not log.is_plain_excess(seen.trace, its_margin):
        log.aim_anew(sweep)
    longer = log.chain.trace(sweep)
    return replace(found, trace=replace(longer, raw=np.maximum(found.trace.raw, longer.raw)), sweep=sweep)


def _seek_the_top(unsteady: Unsteady, located: Trace, final: Trace) -> None:
    """A prescan meets rare pulses by chance, anywhere on their spectrum. A higher part is followed up in turn."""
    log = unsteady.log
    if log.chain.by_hand or not 0 <= least_margin(final, log.scan) < _FLANK:
        return
    found = unsteady.all_about(BRIEF_HOLD)
    known = any(
        t.stage == "final"
        and is_located(log, t, unsteady.seen.piece.band)
        and t.span[0] <= found.frequency <= t.span[1]
        for t in log.taken
    )
    if found.level > top_of(located, located.span)[1] + STEADY_LINE and not known:
        covers = log.about(unsteady.seen, filters.SKIRT * found.trace.rbw, found.frequency)
        log.keep(found.trace, found.sweep, covers)


def read(log: ScanLog, bound: Bound, _: Next) -> None:
    """With the clause's own detector, where the emission is highest and in the position in which it was seen."""
    seen, detector, rbw = bound.seen, log.scan.detector, bound.seen.piece.band.rbw
    if detector == "peak":
        if is_for_an_edge(seen.trace, seen.piece.band) or len(seen.trace.x) == 1:
            locate(log, bound, _)
        return
    if detector not in log.chain.can.detectors:
        return
    log.positioners.move(log.starts(seen)[0])
    located = seen.trace
    covers = _within(located.span, log.about(seen, rbw / 2 if located.detector == "rms" else seen.reach + rbw / 2))
    unsteady, places = Unsteady(log, seen, log.plan_for(seen, covers, "peak"), covers), [_top_beside(seen, covers)]
    if detector == "rms" and located.detector == "peak" and not is_for_an_edge(located, seen.piece.band):
        sweep = log.plan_for(seen, log.about(seen, seen.reach + rbw), "rms")
        mean = log.chain.trace(sweep)
        if _needs_no_dwell(mean, bound, log.margin(mean, covers), covers):
            log.keep(mean, sweep, covers)
            return
        if abs((middle := _middle_of_top(mean, covers, rbw)) - places[0]) > rbw / 12:  # where the filter loses 0.1 dB
            places.append(middle)  # the highest mean need not lie under the highest peak
    for at in places:
        dwell = unsteady.read(at, located.top_near(at, located.spacing / 2), detector)
        if dwell.trace.problems and not seen.may_exceed:
            continue  # the peak passes as it is
        span = log.about(seen, 2 * rbw, dwell.sweep.start)
        if covers[0] <= dwell.sweep.start <= covers[1]:
            span = covers if detector == "rms" else _with_flanks(located, at, span)
        if dwell.peak:
            log.keep(*dwell.peak, span)
        taken = replace(dwell.trace.acquisition, unsteady=located.acquisition.unsteady)
        final = log.keep(replace(dwell.trace, acquisition=taken), dwell.sweep, span)
        if dwell.peak and located.detector == "peak" and at == places[-1] and not _is_noise(bound):
            _seek_the_top(unsteady, located, final)


def _within(outer: Span, span: Span) -> Span:
    return max(outer[0], span[0]), min(outer[1], span[1])


def _needs_no_dwell(mean: Trace, bound: Bound, margin: float, covers: Span) -> bool:
    """True if a passing r.m.s. sweep is of a steady line, or of noise alone."""
    seen = bound.seen
    if top_of(mean, covers)[1] >= seen.trace.y[seen.index] - STEADY_LINE:
        return margin >= 0
    return _is_noise(bound) and margin >= SAME_EMISSION


def _is_noise(bound: Bound) -> bool:
    floor = floor_for(bound.seen, bound.case)
    return floor is not None and bound.seen.line < floor + CLEAR_OF_NOISE


def _top_beside(seen: Emission, covers: Span) -> float:
    """Under a sloping limit, the least margin lies a little beside the top."""
    return top_of(seen.trace, _within(covers, seen.about(seen.piece.band.rbw / 4)))[0]


def _middle_of_top(mean: Trace, covers: Span, rbw: float) -> float:
    """Where the mean is highest. Of a noise-like emission, the highest bin lies anywhere near that."""
    at, level = top_of(mean, covers)
    weights = np.maximum(10 ** ((mean.y - level) / 10) - 0.5, 0.0) * (np.abs(mean.x - at) <= 0.75 * rbw)
    return float(np.clip(np.average(mean.x, weights=weights), *covers)) if weights.any() else at


def _with_flanks(located: Trace, at: float, span: Span) -> Span:
    """What one dwell stands for: its own filter; and on the highest top of a final, all that falls away from it."""
    low, high = located.span
    if np.interp(at, located.x, located.y) >= top_of(located, located.span)[1] - STEADY_LINE:
        for outwards, end in ((located.x <= at, 0), (located.x >= at, 1)):
            flank = located.y[outwards][:: 1 if end else -1]
            if np.all(flank <= np.minimum.accumulate(flank) + STEADY_LINE):
                span = (span[0], high) if end else (low, span[1])
    return max(span[0], low), min(span[1], high)


def under_the_noise(log: ScanLog, bound: Bound, _: Next) -> None:
    """Noise lifts the peak of a weak line. But no peak is under its mean, and a narrow filter has less noise."""
    seen, chain, noise = bound.seen, log.chain, floor_for(bound.seen, bound.case)
    if noise is None or "rms" not in chain.can.detectors or chain.burst or is_for_an_edge(seen.trace, seen.piece.band):
        return
    log.positioners.move(log.starts(seen)[0])
    covers = _within(seen.trace.span, log.about(seen, seen.reach + seen.trace.rbw / 2))
    spot = log.plan_for(seen, (seen.frequency, seen.frequency), "rms")
    spot = replace(spot, time=max(0.1, SAMPLES_IN_A_MEAN / spot.rbw))
    mean = log.keep(chain.trace(spot), spot, covers)
    level = float(mean.y[0]) - bound.case.offset
    # Where line and noise account for the whole peak, there are no pulses for a narrow filter to lose.
    is_line = seen.line - REPEATABILITY < level >= filters.less(seen.line, noise + SAME_EMISSION, 20)
    if log.scan.detector == "peak" and is_line and not log.is_plain_excess(mean, seen.limit - level):
        sweep = replace(narrow_sweep(log, covers, spot.rbw, "peak"), attenuation=spot.attenuation)
        if top_of(narrow := chain.trace(sweep), covers)[1] > mean.y[0] - STEADY_LINE:
            log.keep(narrow, sweep, covers)


def narrow_sweep(log: ScanLog, span: Span, rbw: float, detector: Detector, times: float = 35) -> Sweep:
    """In a filter so many times narrower, or as narrow as the analyser's points allow."""
    chain = log.chain
    narrow = chain.can.bandwidth_at_least(max(rbw / times, 4 * (span[1] - span[0]) / (chain.can.points[1] - 1)))
    return chain.plan(span, narrow, detector, narrow / 8)
