"""Mean levels of a transmitter that sends bursts, averaged over the burst and not over the pauses."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pytest_qcvn.instruments.roles import Capabilities, Sweep, Swept
from pytest_qcvn.methods.analyzer.timing import SURELY_ON, Burst
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Array

STEP = "averaging over the burst"
FOLLOWS = 3.0  # bandwidth times duration, for a filter to show a burst's peak
_SETTLES = 10.0  # and its shape
AVERAGING = 0.1  # seconds: long against the lowest audio frequency
_FEWEST_PERIODS, _MOST_PERIODS = 4, 20  # in one mean, so that no single burst decides it and it stays quick
_BINS_IN_A_BURST, _FEWEST_BINS = 200, 10  # wanted, to find its edges; and the fewest that give a mean
_TOO_SHORT = say(
    "the analyser cannot resolve bursts so short",
    "máy phân tích phổ không phân giải được cụm ngắn như vậy",
    remedy=("use one with more points and wider filters", "hãy dùng máy có nhiều điểm và bộ lọc rộng hơn"),
)


def whole_periods(sweep: Sweep, period: float) -> Sweep:
    """Slowed until each bin, or all of a zero span, averages whole periods."""
    least = period * (1 if sweep.start == sweep.stop else sweep.points)
    return replace(sweep, time=least * math.ceil((sweep.time or least) / least))


def burst_over_mean(
    take: Callable[[Sweep], Swept], can: Capabilities, burst: Burst, frequency: float, like: Sweep
) -> float:
    """In dB, as seen in zero span; none for a steady signal."""
    duration, period = burst
    share = duration / period
    each = min(max(math.ceil(_BINS_IN_A_BURST / share), can.points[0]), can.points[1])
    periods = min(max(math.ceil(AVERAGING / period), _FEWEST_PERIODS), _MOST_PERIODS, can.points[1] // each)
    rbw = max(like.rbw, can.bandwidth_at_least(_SETTLES / duration))
    swept = take(Sweep(frequency, frequency, rbw, "rms", each * periods, like.attenuation, period * periods))
    power = 10 ** (swept.levels.astype(float) / 10)
    bins = len(power) / periods * share
    if bins < _FEWEST_BINS or rbw * duration < FOLLOWS:
        raise Inconclusive(_TOO_SHORT)
    return float(10 * np.log10(_mean_in_bursts(power, round(bins), periods) / power.mean()))


def _mean_in_bursts(power: Array, bins: int, periods: int) -> float:
    """Over the middle of each period's burst. The highest of many windows would be high by chance."""
    total = np.concatenate(([0.0], np.cumsum(np.concatenate((power, power[: bins - 1])))))
    sums, window, means = total[bins:] - total[:-bins], round(bins * SURELY_ON), []  # without its ramps
    for starts in np.array_split(np.arange(len(power)), periods):
        burst = starts[np.argmax(sums[starts])] + np.arange(bins)
        middle = np.average(burst, weights=power.take(burst, mode="wrap"))
        means.append(power.take(round(middle - (window - 1) / 2) + np.arange(window), mode="wrap").mean())
    return float(np.mean(means))
