"""The first sweeps of a scan: peak over the whole range, or a mask's own detector."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.timing import UNEVEN_PAUSES
from pytest_qcvn.methods.scanning.listening import Listener
from pytest_qcvn.methods.scanning.position_sweep import Survey, survey
from pytest_qcvn.methods.scanning.scan_log import ScanLog
from pytest_qcvn.rf import filters, floors
from pytest_qcvn.rf.assessor.causes.edges import NARROW
from pytest_qcvn.rf.emissions import least_margin
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.tolerances import (
    HIDDEN_FROM_BEHIND,
    SAME_EMISSION,
)
from pytest_qcvn.rf.units import UnitError, read_as

CHOICE = "slowest_period"  # under a bench file's `choices`
POINTS = 10_001  # at most, in one band: the peak detector keeps what lies between them
MAINS_PERIOD = 0.01  # seconds: what rectified mains drives repeats at least this often
_USUAL_DWELL = 1e-3  # seconds on each frequency by cable, for beats and quick pulses; rarer ones are listened for


def prescan(log: ScanLog, listener: Listener) -> None:
    scan, chain, peaks, sweeps = log.scan, log.chain, list[Sweep](), list[Sweep]()
    # Each further sweep is repeated in every position, so a site's prescan runs across steps and the carrier.
    whole = scan.centre is not None or log.over_the_air
    parts = [(b.start, b.stop, b) for b in scan.bands] if whole else [(p.start, p.stop, p.band) for p in scan.pieces]
    for start, stop, band in parts:
        log.gap_reasons += chain.usable(start, stop)[1]
        for span in chain.usable_parts(start, stop):
            peaks += peak_sweeps(log, span, band.prescan_rbw or band.rbw)
            if scan.centre is not None and scan.detector != "quasi-peak":
                sweeps += log.in_parts(span, band.rbw, scan.detector, band.rbw / 10)
    if not peaks:
        return
    if log.over_the_air:
        log.positioners.move(log.positioners.coarse()[0])
    first_looks = [(sweep, chain.corrected(sweep, chain.sweep(sweep))) for sweep in peaks]
    listener.begin(first_looks)
    if log.over_the_air:
        _plan_tour(log, [trace for _, trace in first_looks])
        slow = [slowed(log, sweep) for sweep in sweeps or peaks]
        narrow, checks = list(_about_the_carrier(log)), _looking_into(log)
        for each in survey(chain, log.positioners, [*slow, *narrow, *checks], move=listener.move):
            if each.sweep in narrow:
                log.about_carriers.append(each)
            else:
                log.keep_tour(replace(each, trace=replace(each.trace, stage="check")) if each.sweep in checks else each)
    else:
        _by_cable(log, sweeps or peaks)


def peak_sweeps(log: ScanLog, span: Span, rbw: float) -> list[Sweep]:
    return log.in_parts(span, rbw, "peak", max(rbw / 2, (span[1] - span[0]) / (POINTS - 1)))


def slowed(log: ScanLog, sweep: Sweep) -> Sweep:
    """So that the filter stays on each frequency for the period that is to be caught."""
    usual = 0.0 if log.over_the_air else _USUAL_DWELL
    seconds = (chosen_period(log.chain) or usual) * (sweep.stop - sweep.start) / sweep.rbw
    return replace(sweep, time=seconds) if seconds > (sweep.time or 0.0) else sweep


def _looking_into(log: ScanLog) -> list[Sweep]:
    if (band := log.scan.looked_into) is None or log.chain.by_hand:
        return []
    return [log.plan(span, band.rbw, "peak") for span in log.chain.usable_parts(band.start, band.stop)]


def edge_bandwidth(log: ScanLog, rbw: float, excluded: Span) -> float:
    """One that tells an excluded carrier from what lies beside it."""
    return log.chain.can.bandwidth_at_most(min(rbw / NARROW, (excluded[1] - excluded[0]) / 16))


def _about_the_carrier(log: ScanLog) -> Iterator[Sweep]:
    """Where a carrier's skirts may reach the limit, a narrow sweep in the same tour saves one for each side."""
    carrier = next(iter(log.facts.carriers), None)
    if carrier is None or carrier.level is None or log.scan.centre or log.chain.by_hand:
        return
    for low, high in (span for span in log.scan.excluded if span[0] < carrier.frequency < span[1]):
        for band in (band for band in log.scan.bands if band.start < low and high < band.stop):
            reach = 2 * filters.CARRIER_SKIRT * band.rbw
            if high - low < reach and carrier.level + HIDDEN_FROM_BEHIND > log.limit_at(high + band.rbw):
                rbw = edge_bandwidth(log, band.rbw, (low, high))
                yield log.plan(log.chain.usable(low - reach, high + reach)[0], rbw, "peak", rbw / 8)


def _by_cable(log: ScanLog, sweeps: Sequence[Sweep]) -> None:
    """One slow sweep is sure of what repeats quickly; quick ones after it meet what pauses, even at the limit."""
    chain = log.chain
    traces = {sweep: chain.trace(slowed(log, sweep)) for sweep in sweeps}
    peaks = [] if chain.by_hand or chain.burst else [sweep for sweep in sweeps if sweep.detector == "peak"]
    for pause in UNEVEN_PAUSES if peaks else ():
        chain.bench.clock.wait(pause, "dwells")
        for sweep in peaks:
            trace, quick = traces[sweep], chain.sweep(sweep)
            traces[sweep] = replace(trace, raw=np.maximum(trace.raw, np.interp(trace.x, quick.x, quick.levels)))
    for sweep, trace in traces.items():
        log.keep_tour(Survey.in_one(log.positioners.at, slowed(log, sweep), trace))


def _plan_tour(log: ScanLog, first_looks: Sequence[Trace]) -> None:
    """Use more antenna heights when the noise floor is close to the limit."""
    span, room = (min(t.swept[0] for t in first_looks), max(t.swept[1] for t in first_looks)), math.inf
    noise = [replace(t, raw=np.where(floors.stands_out(t), np.median(t.raw), t.raw)) for t in first_looks]
    if (margin := min(least_margin(trace, log.scan) for trace in noise)) > 0:  # over the limit, no tour helps
        room = margin - 2 * SAME_EMISSION  # so that an emission at the limit still rises over the noise's peaks
    log.positioners.plan(span, room)


def slowest_period(log: ScanLog) -> float | None:
    """What repeats at least this often was in the prescan's filter, at whatever frequency."""
    swept = [trace for trace in log.taken if trace.stage == "prescan" and not trace.acquisition.unsteady]
    dwells = [(t.acquisition.sweep_time or 0.0) * t.rbw / max(float(t.x[-1] - t.x[0]), t.rbw) for t in swept]
    sure = max(min(dwells, default=0.0), log.chain.burst[1] if log.chain.burst else 0.0)
    return float(f"{sure:.2g}") or None


def chosen_period(chain: Chain) -> float | None:
    if (typed := chain.bench.spec.choices.get(CHOICE)) is None:
        return None
    try:
        if 0 < (seconds := read_as(typed, "s")) <= 10:
            return seconds
    except UnitError:
        pass
    raise Inconclusive(
        say(
            "`{key}` under `choices` is {typed}",
            "`{key}` trong mục `choices` là {typed}",
            remedy=(
                "give a time of at most 10 s with its unit, such as 100 ms",
                "hãy ghi thời gian không quá 10 s kèm đơn vị, ví dụ 100 ms",
            ),
            key=CHOICE,
            typed=typed,
        )
    )
