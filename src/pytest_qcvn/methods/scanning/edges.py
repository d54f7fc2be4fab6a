"""Finals beside an excluded carrier or a limit's step, where the reference filter sees the other side too."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.scanning.finals import dwelling, narrow_sweep
from pytest_qcvn.methods.scanning.prescan import edge_bandwidth
from pytest_qcvn.methods.scanning.scan_log import ScanLog, top_of
from pytest_qcvn.rf import filters
from pytest_qcvn.rf.assessor.bounds import Bound
from pytest_qcvn.rf.assessor.causes.edges import exclusion_beside, is_for_an_edge, leak
from pytest_qcvn.rf.assessor.next_acquisition import Next
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.tolerances import (
    REPEATABILITY,
    SAME_EMISSION,
)

_QUICK = 25  # times shorter than a full average, which is taken only if the margin is not plain
_HARMLESS = 20.0  # dB under the limit, at which the carrier adds less than 1 dB to a peak at the limit


def narrow(log: ScanLog, bound: Bound, next_: Next) -> None:
    """A sweep in a narrow filter, whose bins on this side are summed over the reference bandwidth."""
    seen, scan, band = bound.seen, bound.case.scan, bound.seen.piece.band
    excluded = exclusion_beside(seen, scan, filters.CARRIER_SKIRT * band.rbw + seen.trace.spacing)
    if scan.is_peak and excluded and scan.centre is None:
        _as_far_as_the_carrier_reaches(log, bound, excluded)
        return
    if scan.is_peak and _is_impulsive(log, seen):
        return
    covers = log.chain.usable(*next_.span)[0]
    span = log.chain.usable(max(covers[0] - band.rbw, seen.piece.start), min(covers[1] + band.rbw, seen.piece.stop))[0]
    sweep = replace(narrow_sweep(log, span, band.rbw, next_.detector), attenuation=log.attenuation(seen.trace))
    quick = replace(sweep, time=sweep.time / _QUICK) if sweep.time else sweep
    _aim(log, quick, covers, band.rbw)
    trace = log.chain.trace(quick)
    if quick != sweep and abs(log.margin(trace, covers)) < REPEATABILITY:
        trace, quick = log.chain.trace(sweep), sweep
    log.keep(trace, quick, covers)


def _aim(log: ScanLog, sweep: Sweep, covers: Span, rbw: float) -> Trace | None:
    """The other side's skirt hid where this side is highest. On a site, gives the sweep held over all positions."""
    if not log.over_the_air:
        return None
    sweep = replace(sweep, detector="peak", time=None)
    toured = (each for each in log.about_carriers if each.sweep.start <= sweep.start and sweep.stop <= each.sweep.stop)
    found = next(toured, None) or log.tour([sweep])[0]
    at, level = top_of(found.trace, covers)
    starts, gathered = found.starts(found.trace.index_of(at)), 20 * math.log10(max(rbw / found.trace.rbw, 1.0))
    if level + gathered + log.positioners.loss < log.limit_at(at):  # no position can bring it to the limit
        log.positioners.move(starts[0])
    else:
        log.aim(replace(sweep, start=covers[0], stop=covers[1]), starts)
    return found.trace


def _as_far_as_the_carrier_reaches(log: ScanLog, bound: Bound, excluded: Span) -> None:
    """Lines and pulses peak higher than their summed power, so a peak limit keeps its own filter wherever it can."""
    seen, scan, rbw = bound.seen, bound.case.scan, bound.seen.piece.band.rbw
    upwards = seen.frequency >= excluded[1]
    edge, reach = excluded[upwards], filters.CARRIER_SKIRT * rbw + rbw / 2
    done = any(edge in trace.span and is_for_an_edge(trace, seen.piece.band) for trace in log.taken)
    if done or edge not in (seen.piece.start, seen.piece.stop):
        return
    zone = log.about(seen, reach, edge)
    inside = max(excluded[0], edge - reach), min(excluded[1], edge + reach)
    span = log.chain.usable(min(zone[0], inside[0]), max(zone[1], inside[1]))[0]
    sweep = narrow_sweep(log, span, edge_bandwidth(log, rbw, excluded), "peak", times=1)
    sweep = sweep if log.over_the_air else dwelling(log, sweep)
    everywhere = _aim(log, sweep, zone, rbw)
    trace = log.chain.trace(sweep)
    whole = log.chain.trace(dwelling(log, log.plan(zone, rbw, "peak", rbw / 16)))
    outwards = slice(None, None, 1 if upwards else -1)
    leaked, limit = leak(trace, scan, whole.rbw, whole.x), scan.limit.levels(whole.x) + bound.case.offset
    excess = (10 ** ((whole.y - limit) / 20) - 10 ** ((leaked - limit) / 20))[outwards]  # in voltage: 1 is the limit
    harmless = np.flatnonzero((leaked <= limit - _HARMLESS)[outwards])
    last = int(harmless[0]) if len(harmless) else len(leaked) - 1
    if excess.max() > 1:  # over the limit even without the carrier's share: there the reference filter decides
        last = min(last, int(np.argmax(excess)))
    if everywhere:  # the carrier is shown at its highest, as in the prescan
        carrier = (trace.x > excluded[0]) & (trace.x < excluded[1])
        highest = np.interp(trace.x, everywhere.x, everywhere.raw)
        trace = replace(trace, raw=np.where(carrier, np.maximum(trace.raw, highest), trace.raw))
    log.keep(trace, sweep, log.about(seen, max(abs(float(whole.x[outwards][last]) - edge), sweep.rbw), edge))


def _is_impulsive(log: ScanLog, seen: Emission) -> bool:
    """Whether a narrow bandwidth loses part of the peak, and so cannot stand for the reference one."""
    if log.scan.impulsive:
        return True
    rbw, reach = seen.piece.band.rbw, (filters.CARRIER_SKIRT + 0.5) * seen.piece.band.rbw
    span = log.chain.usable(seen.frequency - reach, seen.frequency + reach)[0]
    log.positioners.move(log.starts(seen)[0])
    fine = log.chain.trace(log.chain.plan(span, rbw / 10, "peak", rbw / 50))
    away = np.maximum(np.abs(fine.x - seen.frequency) - seen.trace.spacing / 2, 0)
    summed = filters.channel_power(fine.x, fine.y + 20 * np.log10(filters.response(away, rbw)), fine.rbw)
    return bool(seen.trace.y[seen.index] > summed + SAME_EMISSION)
