"""Making up for what an analyser lacks: segments for its few points, and a check for its missing overload flag."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.instruments.analyzer_tables import SweepLimits
from pytest_qcvn.instruments.roles import Capabilities, Sweep, Swept
from pytest_qcvn.methods.analyzer.timing import MOST_SWEEPS
from pytest_qcvn.rf.floors import lower_quartile
from pytest_qcvn.rf.tolerances import CARRIER_CLEAR, RAREST_PERIOD, REPEATABILITY
from pytest_qcvn.rf.units import Array, show

Take = Callable[[Sweep], Swept]

_MOST_BINS = 100_000  # in all segments together, which bounds the time and the record
_SWEPT_FILTER = 2.5  # an analyser's own sweep time is at most this times the span over the bandwidth squared
_MOST_GUESSED = 20  # segments on the strength of that bound alone: an analyser that uses an FFT is far quicker
_ROUNDED = 0.95  # what is left of the time on the air when a segment's points are rounded up
_COMPRESSED = 0.5  # dB by which a signal may rise with one step more
_CLEAR = 25.0  # dB over the floor, so that the noise's own rise is not taken for the signal's


def points_for(bins: float, can: Capabilities) -> int:
    """Enough points for this many bins: a number that the analyser takes, or that whole segments add up to."""
    most = can.points[1]
    segments = math.ceil(min(bins, _MOST_BINS) / (most - 1) - 1e-6)
    return segments * (most - 1) + 1 if segments > 1 else _taken(min(math.ceil(bins) + 1, most), can)


def _taken(points: int, can: Capabilities) -> int:
    return can.points_at_least(max(points, can.points[0]))


def highest_of(parts: Sequence[Swept]) -> Swept:
    """Max hold over several acquisitions of one span."""
    levels = np.max([np.interp(parts[0].x, part.x, part.levels) for part in parts], axis=0)
    return replace(_most_loaded(parts), x=parts[0].x, levels=levels, settings=parts[0].settings, time=parts[0].time)


def _most_loaded(parts: Sequence[Swept]) -> Swept:
    return next((part for part in parts if part.overloaded), parts[0])


def segments_for(sweep: Sweep, can: Capabilities) -> int:
    """The fewest that give a sweep its points."""
    return max(math.ceil((sweep.points - 1) / (can.points[1] - 1)), 1)


def acquire(take: Take, can: SweepLimits, sweep: Sweep, longest: float = math.inf) -> Swept:
    """One sweep; or several, where the analyser takes fewer points or less time, or it outlasts `longest` seconds."""
    if sweep.start == sweep.stop:
        return _zero_span(take, can, sweep)
    swept = _SWEPT_FILTER * (sweep.stop - sweep.start) / sweep.rbw**2
    seconds = max(sweep.time or 0.0, swept)
    if sweep.count > (in_a_hold := max(int(min(longest / seconds, MOST_SWEEPS)), 1)):
        counts = [min(in_a_hold, sweep.count - done) for done in range(0, sweep.count, in_a_hold)]
        return highest_of([acquire(take, can, replace(sweep, count=count), longest) for count in counts])
    count = segments_for(sweep, can)
    if count > 1 and sweep.count > 1 and sweep.time and sweep.detector == "peak":
        # The segments share the sweep time, but each must be held until a rare emission has come again.
        sweep = replace(sweep, time=max(sweep.time, count * min(sweep.time, RAREST_PERIOD / sweep.count)))
    if can.joins_segments:
        count = 1
    most = max(int((sweep.stop - sweep.start) / can.least_span), 1)
    count = min(max(count, min(math.ceil(swept / longest), _MOST_GUESSED)), most)
    if not sweep.time:
        return in_segments(take, can, sweep, count)
    dwell = sweep.time / sweep.points
    # An r.m.s. bin keeps its time, which may be whole periods of a burst, even in a segment of the fewest points.
    least = dwell * can.points[0] if sweep.detector == "rms" else 0.0
    longest = min(longest, max(can.longest_sweep, least))
    count = min(max(count, math.ceil(sweep.time / longest)), most)
    whole_bins = dwell * segment_of(sweep, can, count).points
    if count > 1 and sweep.detector == "rms" and whole_bins <= longest / _ROUNDED:
        sweep = replace(sweep, time=whole_bins * count)
    return in_segments(take, can, sweep, count)


def _zero_span(take: Take, can: SweepLimits, sweep: Sweep) -> Swept:
    """One that is longer than the analyser takes is watched in parts, one after the other."""
    count = math.ceil((sweep.time or 0.0) / can.longest_sweep)
    if count <= 1:
        return take(replace(sweep, points=min(sweep.points, can.points[1])))
    assert sweep.time
    points = _taken(min(math.ceil(sweep.points / count), can.points[1]), can)
    parts = [take(replace(sweep, points=points, time=sweep.time / count)) for _ in range(count)]
    levels, seconds = np.concatenate([part.levels for part in parts]), parts[0].time * count
    return _joined(parts, np.linspace(0.0, seconds, len(levels)), levels)


def segment_of(sweep: Sweep, can: Capabilities, count: int) -> Sweep:
    """The first of so many equal segments."""
    if count == 1:
        return sweep
    return replace(
        sweep,
        stop=sweep.start + (sweep.stop - sweep.start) / count,
        points=_taken(math.ceil((sweep.points - 1) / count) + 1, can),
        time=sweep.time and sweep.time / count,
    )


def in_segments(take: Take, can: Capabilities, sweep: Sweep, count: int) -> Swept:
    """A span taken in so many equal segments, as one trace."""
    if count == 1:
        return take(sweep)
    segment, edges = segment_of(sweep, can, count), np.linspace(sweep.start, sweep.stop, count + 1).tolist()
    parts = [take(replace(segment, start=start, stop=stop)) for start, stop in pairwise(edges)]
    levels = np.concatenate([parts[0].levels[:1], *(part.levels[1:] for part in parts)])
    x = np.concatenate([parts[0].x[:1], *(part.x[1:] for part in parts)])
    shared = np.cumsum([len(part.x) - 1 for part in parts[:-1]])  # each of two segments may have seen half of this bin
    levels[shared] = np.maximum(levels[shared], [part.levels[0] for part in parts[1:]])
    return _joined(parts, x, levels)


def _joined(parts: Sequence[Swept], x: Array, levels: Array) -> Swept:
    settings = {**parts[0].settings, "points": str(len(levels)), "segments": str(len(parts))}
    if seconds := parts[0].time * len(parts):
        settings["sweep time"] = show(seconds, "s")
    return replace(_most_loaded(parts), x=x, levels=levels, settings=settings, time=seconds)


class Linearity:
    """Where there is no flag to read: a compressed signal rises when attenuation is added, and a true one stays."""

    def __init__(self, take: Take, can: Capabilities) -> None:
        self.take, self.can = take, can
        self._shown = -math.inf  # the highest mixer level found linear
        self._suspect = False  # it was compressed, and has not been found linear since

    def is_overloaded(self, sweep: Sweep, swept: Swept) -> bool:
        if swept.overloaded is not None:
            return swept.overloaded
        top = float(swept.levels.max())
        if top - sweep.attenuation <= self._shown + REPEATABILITY and not self._suspect:
            return False
        floor = lower_quartile(swept.levels)
        if sweep.start == sweep.stop or top - floor < (CARRIER_CLEAR if self._suspect else _CLEAR):
            return self._suspect  # nothing here can tell
        step = self.can.attenuation_step
        step = step if sweep.attenuation + step <= self.can.max_attenuation else -step
        other = self.take(replace(sweep, attenuation=sweep.attenuation + step))
        self._suspect = math.copysign(1, step) * (_strength(other) - _strength(swept)) > _COMPRESSED
        if not self._suspect:
            self._shown = top - sweep.attenuation
        return self._suspect


def _strength(swept: Swept) -> float:
    """The mean power of the highest bins, which is steadier than the highest of them."""
    highest = swept.levels[swept.levels > swept.levels.max() - 3].astype(float)
    return 10 * math.log10(float(np.mean(10 ** (highest / 10))))
