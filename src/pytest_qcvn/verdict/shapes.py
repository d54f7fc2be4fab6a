"""Telling, for the rows of a report, an emission from the noise and from another emission's flank."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from pytest_qcvn.rf.emissions import Emission, bins_of, is_narrow
from pytest_qcvn.rf.floors import FEWEST_FOR_A_FLOOR, lower_quartile, noise_floor, stands_out
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.tolerances import REPEATABILITY, STANDS_OUT

_NEAR_ZERO = 100  # bandwidths, below which an analyser's own noise rises towards 0 Hz


def _is_floor(trace: Trace, index: int) -> bool:
    """Near 0 Hz the floor is that of the octaves on either side, since a block of bins spans decades there."""
    if not stands_out(trace)[index]:
        return True
    at = trace.x[index]
    if trace.stage == "final" or at > _NEAR_ZERO * trace.rbw or trace.span[1] < 4 * at:
        return False
    around = trace.raw[bins_of(trace.x, at / 2, 2 * at)]
    return len(around) > 10 and bool(trace.raw[index] < lower_quartile(around) + STANDS_OUT)


def is_noise(seen: Emission, traces: Sequence[Trace]) -> bool:
    """A swept final found only noise if it is flat, and its prescan shows noise of about that level there."""
    trace, at = seen.trace, seen.frequency
    if _is_floor(trace, seen.index):
        return True
    if trace.stage != "final" or len(trace.x) < FEWEST_FOR_A_FLOOR:
        return False
    level = trace.y[seen.index]
    prescans = [(t, t.index_of(at)) for t in traces if t.stage == "prescan" and t.span[0] <= at <= t.span[1]]
    if prescans and is_narrow(trace, seen.piece.band):  # as beside a carrier, whose skirt fills the prescan
        level += seen.level - seen.line
        own = np.median(trace.y) + 10 * math.log10(seen.piece.band.rbw / trace.rbw)
        return bool(level < own + REPEATABILITY and all(level < noise_floor(t, i) + STANDS_OUT for t, i in prescans))
    quiet = all(_is_floor(t, index) and level < t.y[index] + STANDS_OUT for t, index in prescans)
    return bool(prescans and quiet and level < np.percentile(trace.y, 10) + STANDS_OUT)


def is_flank(seen: Emission, of: float) -> bool:
    """Whether its trace runs from it to that frequency without a dip, so that it is part of the emission there."""
    trace = seen.trace
    if not trace.span[0] - trace.rbw <= of <= trace.span[1] + trace.rbw or len(trace.x) < FEWEST_FOR_A_FLOOR:
        return False
    between = trace.y[bins_of(trace.x, min(seen.frequency, of), max(seen.frequency, of))]
    return len(between) > 1 and bool(between.min() > trace.y[seen.index] - REPEATABILITY)
