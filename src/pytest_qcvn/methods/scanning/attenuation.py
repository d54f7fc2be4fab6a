"""The one way of testing the analyser's mixer: the same sweep again, with more attenuation."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.methods.analyzer.timing import UNEVEN_PAUSES
from pytest_qcvn.methods.scanning.scan_log import ScanLog, top_of
from pytest_qcvn.rf.assessor.bounds import Bound
from pytest_qcvn.rf.assessor.next_acquisition import Next
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.tolerances import (
    STEADY_LINE,
)


def attenuate(log: ScanLog, bound: Bound, _: Next) -> None:
    """Add attenuation for as long as the level falls. The assessor works out the mixer's share from the traces."""
    seen, chain = bound.seen, log.chain
    covers, first = log.about(seen, seen.reach), seen.trace
    if first.stage == "prescan":  # of a mask: only the part about the emission
        sweep = log.plan_for(seen, log.about(seen, seen.reach + seen.piece.band.rbw), first.detector)
        first = log.keep(chain.trace(sweep), sweep, covers)
    lowest = first
    while (after := _with_one_step_more(log, lowest, covers)) is not None:
        log.keep_repeated(after, lowest)
        if top_of(after, covers)[1] > top_of(lowest, covers)[1] - STEADY_LINE:
            break
        lowest = after
    if lowest is not first and log.over_the_air:  # the product led to where the carrier is highest
        sweep = replace(log.plan_for(seen, covers, "peak"), attenuation=log.attenuation(lowest))
        log.aim_anew(sweep)
        log.keep(chain.trace(sweep), sweep, covers)


def _with_one_step_more(log: ScanLog, before: Trace, covers: Span) -> Trace | None:
    """None at the highest attenuation; or if the level fell, and does not come back with the attenuation."""
    chain, step = log.chain, log.chain.can.attenuation_step
    if log.attenuation(before) + step > chain.can.max_attenuation:
        return None

    def level(trace: Trace) -> float:
        return top_of(trace, covers)[1]

    after = log.repeat(before, step)
    for pause in () if chain.by_hand else UNEVEN_PAUSES[::2]:  # an emission that pauses falls too, but not for good
        if level(before) - level(after) <= STEADY_LINE:
            return after
        chain.bench.clock.wait(pause, "dwells")
        after = max(after, log.repeat(before, step), key=level)
    fall = level(before) - level(after)
    return after if fall <= STEADY_LINE or level(log.repeat(before)) > level(before) - fall / 2 else None
