"""The mean level of an emission that may be keyed on and off."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.sweeper import SAMPLES_PER_BIN
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.tolerances import NOISE_UNFELT, SAME_EMISSION
from pytest_qcvn.rf.units import Array

_BLOCK = 0.01  # seconds: what is on for three such blocks on end is keyed, and what is shorter is a pulse


def mean_while_on(chain: Chain, spot: Sweep) -> Trace:
    """Pulses and noise are averaged. What is keyed, or drifts through the filter, counts while it is there."""
    if chain.burst or chain.by_hand:
        return chain.trace(spot)
    assert spot.time is not None
    swept = chain.sweep(replace(spot, points=min(max(round(spot.time / _BLOCK), spot.points), chain.can.points[1])))
    # Noise scatters in blocks too short for a mean. So there, only what is off for most of the time counts as keyed.
    steady = _while_on(swept.levels, spot.time / max(_BLOCK, SAMPLES_PER_BIN / spot.rbw), np.min)
    level = steady if steady is not None else _while_on(swept.levels, spot.time / _BLOCK, np.median)
    return chain.corrected(spot, swept if level is None else replace(swept, levels=np.array([level])))


def _while_on(levels: Array, blocks: float, while_off: Callable[[Array], float]) -> float | None:
    """None unless it is keyed."""
    power = 10 ** (levels.astype(float) / 10)
    each = max(math.floor(len(power) / blocks + 0.05), 1)
    means = 10 * np.log10(power[: len(power) // each * each].reshape(-1, each).mean(axis=1))
    on = means >= means.max() - SAME_EMISSION
    keyed = np.convolve(on, np.ones(3), "valid").max() >= 3 and while_off(means) < means.max() - NOISE_UNFELT
    return float(np.percentile(means[on], 90)) if keyed else None
