"""A trace's own noise floor, and what stands out of it."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.tolerances import STANDS_OUT
from pytest_qcvn.rf.units import Array

Mask = np.typing.NDArray[np.bool_]
FEWEST_FOR_A_FLOOR = 50  # bins: one emission may fill a trace of fewer
_BLOCK = 500  # bins that share one floor


def has_floor(trace: Trace) -> bool:
    """A single reading has none, nor has a fine sweep that the emission itself may fill."""
    if trace.acquisition.unsteady and trace.stage == "prescan":
        return False
    return len(trace.x) >= FEWEST_FOR_A_FLOOR and not (trace.stage == "final" and trace.spacing < trace.rbw / 4)


@lru_cache(maxsize=32)
def stands_out(trace: Trace) -> Mask:
    """For each bin, whether it is more than the trace's noise."""
    count = len(trace.x)
    if not has_floor(trace):
        return np.ones(count, dtype=bool)
    size = count // max(count // _BLOCK, 1)
    whole = count // size * size
    blocks = trace.raw[:whole].reshape(-1, size)
    sample = np.sort(blocks[:, :: 1 if len(blocks) <= _BLOCK else 4], axis=1)
    low, middle = sample[:, sample.shape[1] // 10], sample[:, sample.shape[1] // 2]
    # The fewer samples a bin holds, the more its noise scatters. A wide emission may fill a block, but not the next.
    own = middle + np.maximum(STANDS_OUT, 1.6 * (middle - low))
    beside = np.pad(own, 1, mode="edge")
    threshold = np.minimum(own, np.minimum(beside[:-2], beside[2:]) + STANDS_OUT)
    return np.concatenate(((blocks > threshold[:, None]).ravel(), trace.raw[whole:] > threshold[-1]))


def lower_quartile(levels: Array) -> float:
    return float(np.partition(levels, len(levels) // 4)[len(levels) // 4])


def noise_floor(trace: Trace, index: int, bins: int = _BLOCK) -> float:
    """A trace's own estimate of its noise near one bin."""
    return lower_quartile(trace.y[max(0, index - bins) : index + bins])
