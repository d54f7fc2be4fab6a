"""Ambient signals on an open site: looking past them in a narrow filter, and masking those that the lab lists."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pytest_qcvn.methods.scanning.scan_log import ScanLog, background_of
from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import OFF
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.units import hz

_HIDES = 6.0  # dB under the limit, from which an ambient signal can decide a reading
_ADDS = 2.0  # dB over the reading with the equipment off, from which the equipment has a share in it
_CLEAR = 6.0  # dB
_FINE = 30  # narrow filters in the reference bandwidth
_MOST_LOOKS = 10
_LISTEN, _BETWEEN = 300.0, 10.0  # seconds: for an ambient signal to come back, and between looks
_BACK = 6.0  # dB under the reading with the equipment on


def mask_known(log: ScanLog, switch_on: Callable[[], None]) -> tuple[Span, ...]:
    """After the prescan: the parts of the listed spans in which an ambient signal is really there, and nothing more.

    They are left out of the rest of the scan.
    """
    listed = log.chain.known_ambients()
    heard = {t: _within(t, listed) & (_excess(log, t) > -_HIDES) for t in log.traces}
    if not any(bins.any() for bins in heard.values()):
        return ()
    log.chain.bench.operate(OFF)
    masked: list[Span] = []
    for trace in [trace for trace, bins in heard.items() if bins.any()]:
        quiet = background_of(trace, log.again[trace]())
        log.traces.append(quiet)
        beside = np.max([np.roll(quiet.y, shift) for shift in (-1, 0, 1)], axis=0)
        hidden = _within(trace, listed) & (_excess(log, quiet) > -_HIDES) & (trace.y < beside + _ADDS)
        ends = np.flatnonzero(np.diff(hidden, prepend=False, append=False)).reshape(-1, 2)
        masked += [(trace.x[a] - trace.spacing / 2, trace.x[b - 1] + trace.spacing / 2) for a, b in ends]
    switch_on()
    spans = tuple(
        (float(round(max(a, low))), float(round(min(b, high))))
        for a, b in sorted(masked)
        for low, high in listed
        if a < high and low < b
    )
    log.scan = log.scan.without(spans)
    return spans


def _within(trace: Trace, spans: list[Span]) -> np.typing.NDArray[np.bool_]:
    return np.asarray(sum(((trace.x >= low) & (trace.x <= high) for low, high in spans), np.zeros(len(trace.x))) > 0)


def _excess(log: ScanLog, trace: Trace) -> np.typing.NDArray[np.float64]:
    return np.asarray(trace.y - (log.scan.reference or 0.0) - log.scan.limit.levels(trace.x))


def departure(spans: tuple[Span, ...]) -> Text:
    return say(
        "the site's known ambient signals hid these spans, in which the equipment's emissions were not measured: {s}",
        "tín hiệu môi trường đã biết của vị trí đo che các dải sau, nên chưa đo được phát xạ của thiết bị tại đó: {s}",
        s=join([say("{a} to {b}", "{a} đến {b}", a=hz(low), b=hz(high)) for low, high in spans], ", "),
    )


def wait_for_return(log: ScanLog) -> None:
    """A station may have paused as the equipment was switched off. If it comes back, that is the background."""

    def is_back(quiet: Trace, final: Trace) -> bool:
        worst = em.emissions([final], log.scan, 1)[0]
        return bool(np.interp(worst.frequency, quiet.x, quiet.y) > final.y[worst.index] - _BACK)

    clock, finals = log.chain.bench.clock, (pair for pair in log.repeats.items() if pair[1] in log.settled)
    silent = {quiet: final for quiet, final in finals if not log.chain.by_hand and not is_back(quiet, final)}
    end = sum(clock.spent().values()) + _LISTEN
    while silent and sum(clock.spent().values()) < end:
        clock.wait(_BETWEEN, "dwells")
        for quiet, final in list(silent.items()):
            if is_back(later := background_of(final, log.again[final]()), final):
                log.traces[log.traces.index(quiet)] = later
                log.repeats[later] = log.repeats.pop(quiet)
                del silent[quiet]


def look_past(log: ScanLog, switch_on: Callable[[], None]) -> None:
    """After the backgrounds: where an ambient signal fills the reference filter, look for lines beside it.

    A line that is over the limit in a narrow filter, and gone with the equipment off, is kept as a final.
    """
    hidden = [
        emission
        for emission in em.emissions([t for t in log.traces if t in log.settled], log.scan, 1)
        if emission.margin < 0 and _is_ambient(emission, log)
    ][:_MOST_LOOKS]
    looks = []
    for emission in hidden:
        rbw = log.chain.can.bandwidth_at_least(emission.piece.band.rbw / _FINE)
        sweep = log.chain.plan(emission.trace.span, rbw, "peak", rbw / 4)
        log.positioners.move(log.settled[emission.trace])
        looks.append((emission, sweep, log.chain.trace(sweep)))
    if looks:
        switch_on()
    for emission, sweep, off in looks:
        (found,) = log.look([sweep])
        ambient = np.max([np.roll(off.y, shift) for shift in range(-4, 5)], axis=0)
        room = log.positioners.loss + log.reads_low(emission.frequency)
        worth = (found.trace.y > ambient + _CLEAR) & (_excess(log, found.trace) > -room)
        own = np.where(worth, found.trace.y, -np.inf)
        if np.isfinite(own.max()):
            at, starts = float(found.trace.x[np.argmax(own)]), found.starts(int(np.argmax(own)))
            line = log.chain.plan(log.about(emission, sweep.rbw, at), sweep.rbw, "peak")
            log.aim(line, starts)
            steady = replace(log.chain.plan((at, at), sweep.rbw, "rms"), time=1.0)  # no detector reads less
            trace, covers = log.chain.trace(steady), (line.start, line.stop)
            if log.margin(trace, covers) < 0:
                log.keep_sweep(trace, covers, steady)


def _is_ambient(emission: em.Emission, log: ScanLog) -> bool:
    """Still there with the equipment off, and more than noise."""
    same = [quiet for quiet, original in log.repeats.items() if original is emission.trace]
    loud = any(trace.y[emission.index] > emission.trace.y[emission.index] - _CLEAR for trace in same)
    prescans = [t for t in log.surveys if t.stage == "prescan" and t.x[0] <= emission.frequency <= t.x[-1]]
    return loud and any(em.stands_out(t)[np.argmin(np.abs(t.x - emission.frequency))] for t in prescans)
