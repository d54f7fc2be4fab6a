"""Cutting a file's trace into the parts that were really swept, each in one bandwidth."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.emissions import bins_of
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.units import Array

FEWEST_SWEPT = 20  # points; fewer that lie far apart are separate readings
_HOLE = 4.0  # a step so many times its neighbours is a span that was left out


def is_sweep(trace: Trace, recorded: Recorded) -> bool:
    """False for a list of separate readings."""
    steps = np.diff(trace.x)
    if len(steps) and trace.spacing <= trace.rbw:
        return True
    if len(trace.x) < FEWEST_SWEPT:
        return False
    # A sweep's steps are alike, or grow smoothly; those of a list of peaks do not.
    alike = np.abs(np.diff(steps)) <= 0.25 * steps[1:]
    return bool(recorded.bandwidths) or bool(alike.mean() > 0.8)


def holes(x: Array, rbw: float) -> list[int]:
    """The index of each bin that follows a span which was left out."""
    steps = np.diff(x)
    beside = np.maximum(np.concatenate(([0.0], steps[:-1])), np.concatenate((steps[1:], [0.0])))
    found: list[int] = (np.flatnonzero((steps > _HOLE * beside) & (steps > rbw)) + 1).tolist()
    return found


def by_range(trace: Trace, recorded: Recorded) -> Iterator[Trace]:
    """A receiver's scan, cut where its bandwidth changes."""
    if trace.rbw:
        yield trace
        return
    for start, stop, rbw in recorded.bandwidths:
        yield from (replace(part, rbw=rbw) for part in within(trace, [(start, stop)]))


def within(trace: Trace, spans: Iterable[Span]) -> Iterator[Trace]:
    """Its part in each span that holds any of its bins."""
    for span in spans:
        bins = bins_of(trace.x, *span)
        if bins.start < bins.stop:
            yield part_of(trace, bins.start, bins.stop)


def part_of(trace: Trace, first: int, last: int) -> Trace:
    x = trace.x[first:last]
    covers = trace.covers and (max(trace.covers[0], float(x[0])), min(trace.covers[1], float(x[-1])))
    return replace(trace, x=x, raw=trace.raw[first:last], covers=covers)
