"""When a signal is on the air: bursts read from zero span, and the sweeps that are sure to meet them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.instruments.roles import Capabilities, Sweep
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE, NOISE_UNFELT
from pytest_qcvn.rf.units import Array

Burst = tuple[float, float]  # each one's duration, and their period, in seconds

MOST_SWEEPS = 999  # in one max hold
# Irregular delays in seconds, so that a periodic emission is not missed every time.
UNEVEN_PAUSES = (0.05, 0.11, 0.17, 0.23, 0.29, 0.37, 0.43, 0.59, 0.71)
PULSE_WATCH = 0.06  # seconds in zero span: three periods of the mains
SURELY_ON = 0.8  # of a burst's duration: one that is measured to be shorter is not as declared
PERIOD_ERROR = 0.03  # likewise, of the period
_RETRACE = 0.01  # seconds between the sweeps of a hold
_MISSED = 1e-4  # the chance that scattered sweeps meet no burst at a frequency
_PACES = (1.0, 1.093, 1.207, 1.319, 1.427)  # no two of these fall in step with the same period
_QUIET = 25.0  # dB below the top, at which a signal counts as absent however far the noise is


@dataclass(frozen=True)
class Envelope:
    """A peak trace in zero span, as the bins in which the signal was absent."""

    quiet: np.typing.NDArray[np.bool_]
    seconds: float

    @classmethod
    def of(cls, levels: Array, seconds: float, noise: float) -> Envelope:
        top = float(levels.max())
        return cls(levels < max(top - _QUIET, min(noise + CLEAR_OF_NOISE, top - NOISE_UNFELT)), seconds)

    @property
    def step(self) -> float:
        return self.seconds / len(self.quiet)

    @property
    def pauses(self) -> bool:
        """Whether it has gaps longer than the nulls of a modulation."""
        return bool(np.mean(self.quiet[1:] & self.quiet[:-1]) >= 0.01)

    @property
    def starts(self) -> Array:
        return np.asarray(np.flatnonzero(self.quiet[:-1] & ~self.quiet[1:]) + 1, dtype=float)

    def burst(self) -> Burst | None:
        """None unless bursts follow each other regularly. A duration that it cannot resolve is zero."""
        starts = self.starts
        if len(starts) < 3:
            return None
        gaps = np.diff(starts)
        if np.abs(gaps - gaps.mean()).max() > 1.5 + 0.1 * gaps.mean():
            return None
        on = np.count_nonzero(~self.quiet[int(starts[0]) : int(starts[-1])]) / len(gaps)
        return (float(on - 1) * self.step if on > 2.5 else 0.0), float(gaps.mean()) * self.step


def watch_points(can: Capabilities) -> int:
    """For a zero span in which gaps are looked for."""
    return min(max(1001, can.points[0]), can.points[1])


def agree(declared: Burst, measured: Burst) -> bool:
    as_long = not measured[0] or SURELY_ON <= measured[0] / declared[0] <= 1 / SURELY_ON
    return as_long and abs(measured[1] / declared[1] - 1) <= PERIOD_ERROR


def slow_time(sweep: Sweep, burst: Burst) -> float:
    """The sweep time at which the top of the filter stays on each frequency until a burst has come."""
    span = sweep.stop - sweep.start
    top = min(max(span / (sweep.points - 1), sweep.rbw / 8), sweep.rbw / 2)
    return span / top * (burst[1] - burst[0] / 2)


def room_in(burst: Burst) -> float:
    """The longest sweep that, repeated, passes each frequency within every burst."""
    return SURELY_ON * burst[0] - _RETRACE


def seconds_of(sweeps: list[Sweep]) -> float:
    return sum(((sweep.time or 0.0) + _RETRACE) * sweep.count for sweep in sweeps)


def sweeps_to_meet(sweep: Sweep, burst: Burst, fastest: float) -> list[Sweep]:
    """The quickest way for a peak sweep to meet a burst at each frequency. The highest of all its traces counts.

    `fastest` is the analyser's own sweep time. The sweep must need no segments, which would shorten each hold.
    """
    duration, period = burst
    least = max(sweep.time or 0.0, fastest)
    ways = [[replace(sweep, time=max(least, slow_time(sweep, burst)))]]
    if least <= room_in(burst):  # so it is enough to go on for longer than a pause
        pause = (1 + PERIOD_ERROR) * period - SURELY_ON * duration
        each = max(least, min(duration, pause) / 4)
        count = math.ceil(pause / each) + 1
        if count > MOST_SWEEPS:  # a burst may come between two holds, so a second one is waited for
            count *= 2
        ways.append([replace(sweep, time=each, count=max(sweep.count, count))])
    elif duration < period:
        count = max(math.ceil(math.log(_MISSED) / math.log1p(-duration / period) / len(_PACES)), sweep.count)
        if count <= MOST_SWEEPS:
            ways.append([replace(sweep, time=max(least, _RETRACE) * pace, count=count) for pace in _PACES])
    return min(ways, key=seconds_of)
