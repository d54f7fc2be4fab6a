"""Making up for what an analyser lacks: segments for its few points, and a check for its missing overload flag."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.instruments.roles import Analyzer, Capabilities, Sweep, Swept
from pytest_qcvn.rf.units import read_as, show

_MOST_BINS = 100_000
_COMPRESSED = 0.5  # dB by which a signal may rise with one step more
_CLEAR, _JUST_CLEAR = 25.0, 15.0  # dB over the floor, so that the noise's own rise is not taken for the signal's
_STRONGER = 3.0  # dB over the last signal shown to be linear


def points_for(bins: float, can: Capabilities) -> int:
    """Enough points for this many bins: a number that the analyser takes, or that whole segments add up to."""
    fewest, most = can.points
    segments = math.ceil(min(bins, _MOST_BINS) / (most - 1) - 1e-6)
    return segments * (most - 1) + 1 if segments > 1 else min(max(math.ceil(bins) + 1, fewest), most)


def acquire(analyzer: Analyzer, can: Capabilities, sweep: Sweep) -> Swept:
    """One sweep, or segments joined end to end."""
    most = can.points[1]
    if sweep.points <= most or sweep.start == sweep.stop:
        return analyzer.sweep(sweep if sweep.points <= most else replace(sweep, points=most))
    count = math.ceil((sweep.points - 1) / (most - 1))
    time = sweep.time / count if sweep.time else None
    parts = [
        analyzer.sweep(replace(sweep, start=start, stop=stop, points=most, time=time))
        for start, stop in pairwise(np.linspace(sweep.start, sweep.stop, count + 1).tolist())
    ]
    levels = np.concatenate([parts[0].levels[:1], *(part.levels[1:] for part in parts)])
    x = np.concatenate([parts[0].x[:1], *(part.x[1:] for part in parts)])
    shared = np.cumsum([len(part.x) - 1 for part in parts[:-1]])  # each of two segments may have seen half of this bin
    levels[shared] = np.maximum(levels[shared], [part.levels[0] for part in parts[1:]])
    settings = {**parts[0].settings, "points": str(len(levels)), "segments": str(count)}
    if "sweep time" in settings:
        settings["sweep time"] = show(read_as(settings["sweep time"], "s") * count, "s")
    overloaded = None if parts[0].overloaded is None else any(part.overloaded for part in parts)
    return Swept(x, levels, parts[0].rbw, overloaded, settings)


class Linearity:
    """Where there is no flag to read: a compressed signal rises when attenuation is added, and a true one stays."""

    def __init__(self, analyzer: Analyzer, can: Capabilities) -> None:
        self.analyzer, self.can = analyzer, can
        self._shown = -math.inf  # the highest mixer level found linear
        self._suspect = False  # it was compressed, and has not been found linear since

    def is_overloaded(self, sweep: Sweep, swept: Swept) -> bool:
        if swept.overloaded is not None:
            return swept.overloaded
        top = float(swept.levels.max())
        if top - sweep.attenuation <= self._shown + _STRONGER and not self._suspect:
            return False
        floor = float(np.partition(swept.levels, len(swept.levels) // 4)[len(swept.levels) // 4])
        if sweep.start == sweep.stop or top - floor < (_JUST_CLEAR if self._suspect else _CLEAR):
            return self._suspect  # nothing here can tell
        step = self.can.attenuation_step
        step = step if sweep.attenuation + step <= self.can.max_attenuation else -step
        other = acquire(self.analyzer, self.can, replace(sweep, attenuation=sweep.attenuation + step))
        self._suspect = math.copysign(1, step) * (_strength(other) - _strength(swept)) > _COMPRESSED
        if not self._suspect:
            self._shown = top - sweep.attenuation
        return self._suspect


def _strength(swept: Swept) -> float:
    """The mean power of the highest bins, which is steadier than the highest of them."""
    highest = swept.levels[swept.levels > swept.levels.max() - 3].astype(float)
    return 10 * math.log10(float(np.mean(10 ** (highest / 10))))
