"""A plot as data. Judging describes it, the record stores it, and the report draws it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from pytest_qcvn.rf.limits import LimitLine
from pytest_qcvn.rf.text import NOTHING, Text
from pytest_qcvn.rf.units import Array

COLUMNS = 700  # one for each pixel of a drawn plot
ShadeRole = Literal["unjudged", "masked", "doubt", "proved"]


@dataclass(frozen=True)
class Series:
    role: Literal["trace", "limit", "background", "earlier"]
    x: tuple[float, ...]
    y: tuple[float, ...]


@dataclass(frozen=True)
class Shade:
    """A marked stretch of the x axis, such as an exclusion band."""

    start: float
    stop: float
    label: Text = NOTHING
    role: ShadeRole = "unjudged"


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    label: str


@dataclass(frozen=True)
class Plot:
    title: Text
    x_label: Text
    x_unit: str
    y_unit: str
    x_range: tuple[float, float]
    series: tuple[Series, ...]
    log_x: bool = False
    shades: tuple[Shade, ...] = ()
    marks: tuple[Mark, ...] = ()
    centre: tuple[Series, ...] = ()  # the middle of a mask again, where the whole range leaves it too narrow to read


def zoomed(plot: Plot) -> Plot | None:
    """The centre as a plot of its own."""
    ends = [end for each in plot.centre if each.x for end in (each.x[0], each.x[-1])]
    if not ends:
        return None
    marks = tuple(mark for mark in plot.marks if min(ends) <= mark.x <= max(ends))
    return replace(plot, x_range=(min(ends), max(ends)), series=plot.centre, marks=marks, centre=())


def thin(x: Array, y: Array, x_range: tuple[float, float], *, log_x: bool = False) -> tuple[Array, Array]:
    """The highest value in each column of the plot, so that no peak is lost."""
    edges = (np.geomspace if log_x else np.linspace)(*x_range, COLUMNS + 1)
    starts = np.unique(np.concatenate(([0], np.searchsorted(x, edges[:-1]))))
    starts = starts[starts < len(x)]
    return x[starts], np.maximum.reduceat(y, starts)


def envelope(x: Array, y: Array, x_range: tuple[float, float]) -> tuple[Array, Array]:
    """The highest and the lowest value in each column, for a curve whose dips matter as much as its peaks."""
    if len(x) <= 2 * COLUMNS:
        return x, y
    (columns, highest), (_, lowest) = thin(x, y, x_range), thin(x, -y, x_range)
    return np.repeat(columns, 2), np.column_stack((highest, -lowest)).ravel()


def series(role: Literal["trace", "limit", "background", "earlier"], x: Array, y: Array) -> Series:
    return Series(role, tuple(float(f"{v:.7g}") for v in x.tolist()), tuple(np.round(y, 2).tolist()))


def limit_series(line: LimitLine, x_range: tuple[float, float], *, shift: float = 0.0) -> list[Series]:
    """The line with upright steps, broken where there is no limit."""
    low, high = x_range
    runs: list[list[tuple[float, float]]] = [[]]
    for start, stop in pairwise([low, *(edge for edge in line.edges() if low < edge < high), high]):
        x = np.linspace(np.nextafter(start, stop), np.nextafter(stop, start), 12)
        y = line.levels(x)
        if not np.isfinite(y).all():
            runs.append([])
            continue
        keep = [0, -1] if np.ptp(y) == 0 else slice(None)
        runs[-1] += zip(x[keep] + shift, y[keep], strict=True)
    return [series("limit", *np.array(run).T) for run in runs if run]
