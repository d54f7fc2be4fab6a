"""The mean level of an emission that may be keyed on and off."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep, Swept
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.sweeper import SAMPLES_PER_BIN
from pytest_qcvn.methods.analyzer.timing import Burst
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.tolerances import NOISE_UNFELT, RAREST_PERIOD, SAME_EMISSION, STANDS_OUT
from pytest_qcvn.rf.units import Array

_BLOCK = 0.01  # seconds: what is on for three such blocks on end is keyed, and what is shorter is a pulse


def mean_while_on(chain: Chain, spot: Sweep) -> Trace:
    """Pulses and noise are averaged. What is keyed, or drifts through the filter, counts while it is there."""
    assert spot.time is not None
    if chain.by_hand or (chain.burst and spot.time < max(RAREST_PERIOD, 30 * chain.burst[1])):
        return chain.trace(spot)
    swept = chain.sweep(replace(spot, points=min(max(round(spot.time / _BLOCK), spot.points), chain.can.points[1])))
    if chain.burst:
        return _within_bursts(chain, spot, swept, chain.burst)
    # Noise scatters in blocks too short for a mean. So there, only what is off for most of the time counts as keyed.
    level = _while_on(swept.levels, spot.time / max(_BLOCK, SAMPLES_PER_BIN / spot.rbw), np.min, NOISE_UNFELT)
    if level is None:
        level = _while_on(swept.levels, spot.time / _BLOCK, np.median, STANDS_OUT)
    return chain.corrected(spot, swept if level is None else replace(swept, levels=np.array([level])))


def _within_bursts(chain: Chain, spot: Sweep, swept: Swept, burst: Burst) -> Trace:
    """Of what is there in only some bursts. It may go on between them, so it is no higher than its peak."""
    duration, period = burst
    block = period * math.ceil(_BLOCK / period)
    level = _while_on(swept.levels, swept.time / block, np.median, STANDS_OUT, math.ceil(3 * _BLOCK / block))
    if level is None:
        return chain.trace(spot)
    peak = float(chain.sweep(replace(spot, detector="peak")).levels.max())
    during = max(min(level + 10 * math.log10(period / duration), peak), level)
    return chain.corrected(spot, replace(swept, levels=np.array([during])))


def _while_on(
    levels: Array, blocks: float, while_off: Callable[[Array], float], fall: float, on_end: int = 3
) -> float | None:
    """None unless it is keyed."""
    power = 10 ** (levels.astype(float) / 10)
    each = max(math.floor(len(power) / blocks + 0.05), 1)
    means = 10 * np.log10(power[: len(power) // each * each].reshape(-1, each).mean(axis=1))
    on = means >= means.max() - SAME_EMISSION
    keyed = np.convolve(on, np.ones(on_end), "valid").max() >= on_end and while_off(means) < means.max() - fall
    return float(np.percentile(means[on], 90)) if keyed else None
