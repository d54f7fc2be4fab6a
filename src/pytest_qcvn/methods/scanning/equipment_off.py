"""The one way of comparing with the equipment off: the same sweep again, in the same positions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pytest_qcvn.methods.scanning.finals import narrow_sweep
from pytest_qcvn.methods.scanning.scan_log import ScanLog
from pytest_qcvn.methods.scanning.unsteady import QUASI_PEAK_DWELL
from pytest_qcvn.rf.assessor.causes.estimate import is_estimate
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.state import OFF
from pytest_qcvn.rf.tolerances import (
    CLEAR_OF_NOISE,
    ESTIMATE_LOW,
)

_LISTEN = 300.0  # seconds for which a station that may only have paused is waited for
_MOST_LOOKS = 10  # past ambient signals, each of which takes a tour


def take_backgrounds(log: ScanLog, traces: Sequence[Trace]) -> None:
    log.chain.bench.operate(OFF)
    for trace in dict.fromkeys(traces):
        log.keep_repeated(_background_of(log, trace), trace)


def _background_of(log: ScanLog, trace: Trace) -> Trace:
    return replace(log.repeat(trace), stage="background", problems=())


def wait_for_stations(log: ScanLog, fails: Sequence[Emission]) -> None:
    """A station may have paused as the equipment was switched off. If it comes back, that is the background."""
    clock, silent = log.chain.bench.clock, list(fails)
    log.chain.bench.operate(OFF)
    end = sum(clock.spent().values()) + _LISTEN
    while silent and sum(clock.spent().values()) < end:
        clock.wait(_LISTEN / 30, "dwells")
        for seen in list(silent):
            quiet = _background_of(log, seen.trace)
            if quiet.y[seen.index] > seen.trace.y[seen.index] - CLEAR_OF_NOISE:
                log.keep_repeated(quiet, seen.trace)
                silent.remove(seen)


def look_past(log: ScanLog, hidden: Sequence[Emission], switch_on: Callable[[], None]) -> None:
    """Where an ambient signal fills the reference filter, look in a narrow one for a line of the equipment's beside it.

    Such a line can fail, but nothing can pass there.
    """
    looks = []
    log.chain.bench.operate(OFF)
    for seen in hidden[:_MOST_LOOKS]:
        sweep = narrow_sweep(log, log.about(seen, seen.reach), seen.piece.band.rbw, "peak")
        log.positioners.move(log.starts(seen)[0])
        looks.append((seen, sweep, log.chain.trace(sweep)))
    switch_on()
    for seen, sweep, off in looks:
        (found,) = log.tour([sweep])
        ambient = np.max([np.roll(off.y, shift) for shift in range(-8, 9)], axis=0)  # within one narrow filter
        room = log.positioners.loss + (ESTIMATE_LOW if is_estimate(off) else 0.0)
        near_the_limit = found.trace.y - (log.scan.reference or 0.0) > seen.limit - room
        own = np.where((found.trace.y > ambient + CLEAR_OF_NOISE) & near_the_limit, found.trace.y, -np.inf)
        if np.isfinite(own.max()):
            at, starts = float(found.trace.x[np.argmax(own)]), found.starts(int(np.argmax(own)))
            line = log.chain.plan(log.about(seen, sweep.rbw, at), sweep.rbw, "peak")
            log.aim(line, starts)
            steady = replace(
                log.chain.plan((at, at), sweep.rbw, "rms"), time=QUASI_PEAK_DWELL
            )  # no detector reads less
            trace, covers = log.chain.trace(steady), (line.start, line.stop)
            if log.margin(trace, covers) < 0:
                log.keep(trace, steady, covers)
