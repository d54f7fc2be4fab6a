"""The deviation of a carrier that a tone modulates in frequency."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pytest_qcvn.methods.analyzer.chain import Chain

_TONE_SWEEP = 10.0  # seconds: a tone's lines are steady, so they need little averaging


def deviation_about(chain: Chain, centre: float, expected: float) -> float:
    """A tone's peak deviation, from the spectrum: its r.m.s. width is the r.m.s. deviation."""
    half = 4 * expected
    sweep = chain.plan((centre - half, centre + half), expected / 15, "rms", expected / 75)
    trace = chain.trace(replace(sweep, time=min(sweep.time or _TONE_SWEEP, _TONE_SWEEP)))
    power = 10 ** (trace.y / 10)
    power = np.maximum(power - np.median(np.concatenate((power[:20], power[-20:]))), 0) + 1e-300  # less the noise
    offsets = trace.x - np.average(trace.x, weights=power)
    filter_variance = trace.rbw**2 / (8 * math.log(2))
    return math.sqrt(2 * max(float(np.average(offsets**2, weights=power)) - filter_variance, 0.0))
