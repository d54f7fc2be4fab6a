"""Tables of frequency or time and level under an optional header block, as most makers and labs write them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.files.tables.cells import unit_of
from pytest_qcvn.files.tables.columns import Column, Columns, columns_of, is_axis, repeats_axis, scaled
from pytest_qcvn.files.tables.grid import Grid
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.detectors import SEVERAL, detector_in, named_in
from pytest_qcvn.files.traces.header import DETECTOR, POINTS, Header
from pytest_qcvn.files.traces.recorded import HOLDS_MINIMUM, Recorded
from pytest_qcvn.files.traces.settings import model_in, settings_in

SIMULATED = "SIMULATED: no evidence of conformity"
NETWORK = r"(?<![a-z0-9])s[1-4][1-4](?![0-9])|return loss|vswr|insertion loss|cable loss 1|distance to fault"
X_UNIT = r"x[- ]?(?:axis )?units?|horizontal units?|f(?:req(?:uency)?)?[ _]?units?"
_Y_UNIT = r"y[- ]?(?:axis )?units?|(?:vertical|amplitude|level|data|trace) units?|units?|đơn vị"
_NO_LEVEL = re.compile(
    r"limit|margin|delta|gioi han|du tru|height|azimuth|angle|^corr\b|^corr\.|ampcor|^min(imum)?\b|^pol"
    r"|^([rv]|if ?)?bw\b|^bandwidth|^bang thong|^(meas\.? ?|dwell ?)time|^(trc|mrk)$"
)
_BANDWIDTH = re.compile(r"rbw|bandwidth|\bbw\b|bang thong")
_NEXT_TRACE = re.compile(r'(?i)\n"?trace ?\w{1,3}"?[,;:\t ]*\n')


def read(grid: Grid, *, every_column: bool = False) -> list[Recorded]:
    first = next((line.start for line in grid.lines(0, 100_000) if grid.is_row(line)), len(grid.text))
    stacked = grid.find(r'trace ?\w{1,3}"?[,;:\t ]*$', 0, first)
    starts = [found.start() + 1 for found in _NEXT_TRACE.finditer(grid.text, first)][:999] if stacked else []
    if not starts:
        table = columns_of(grid)
        return list(traces_of(table, Header(grid, table.above), every_column=every_column))
    assert stacked is not None
    common, traces = list(grid.lines(0, stacked.start)), []
    for start, stop in pairwise([stacked.start, *starts, None]):
        table = columns_of(grid, start or 0, stop)
        title = grid.cells(table.above[0])[0].rstrip(":")
        found = traces_of(table, Header(grid, (*table.above, *common)))
        traces += [replace(trace, name=f"{title} {trace.name}") for trace in found]
    return traces


def traces_of(
    table: Columns, header: Header, implied: float | None = None, *, every_column: bool = False
) -> Iterator[Recorded]:
    """`implied` is the factor to hertz of a setting that has no unit, where the format fixes it."""
    columns, header = list(table.columns), header.with_headings(table.heading_line)
    damaged, listed_detector = _damaged_rows(table), _listed_detector(table)
    table.block.expect(header.number(POINTS))
    axis = with_unit(columns[0], header.word(X_UNIT))
    if axis.unit == "Hz":
        header.expect_stop(table.block, axis.values, implied)
    first, last = header.range(implied)
    announced = (first, last) if first is not None and last and first < last else None
    rbw, width = _bandwidth(columns, implied), max(table.block.columns) + 1
    network = header.says(r"mode\W+(network|cable|vector|tracking)")
    model, simulated = model_in(header), header.says(fold(SIMULATED))
    stepped = fold(header.word("(?:scan|sweep) type")) == "stepped"
    for number, column in enumerate(columns[1:], 1):
        name, settings = fold(column.heading), header.over(column.place, width)
        also_in_hertz = not every_column and column.unit == axis.unit == "Hz" and is_axis(column.heading)
        if also_in_hertz or repeats_axis(column, columns[0]):
            axis = with_unit(column, settings.word(X_UNIT))  # traces side by side, each with its own
            continue
        is_side_note = column.unit in ("Hz", "s", "m", "deg") or _NO_LEVEL.search(name)
        if axis.unit in ("Hz", "") and is_side_note and len(columns) > 2 and not every_column:
            continue
        column = with_unit(column, settings.word(_Y_UNIT))
        own, detector = named_in(column.heading), listed_detector or settings.word(DETECTOR)
        yield Recorded(
            name=column.heading or f"value {number}",
            x=axis.values,
            y=column.values,
            x_unit=axis.unit,
            x_heading=axis.heading,
            error=table.error,
            short_rows=tuple(damaged),
            unit=column.unit,
            rbw=rbw or settings.rbw(implied),
            detector=own if own and (not detector or detector_in(own) != detector_in(detector)) else detector,
            model=model,
            network=network or re.search(NETWORK, name) is not None,
            stepped=stepped,
            simulated=simulated,
            included=settings.included(),
            announced=announced if axis.values is columns[0].values or len(columns) == 2 else None,
            **settings_in(settings, _mode_of(column, settings), implied),
        )


def _damaged_rows(table: Columns) -> list[int]:
    """Short rows, unless they are most of the rows or the last ones: a column is then sparse, or has ended."""
    short = table.block.short_rows()
    if 2 * len(short) > len(table.block):
        return []
    end = len(table.block)
    while short and short[-1] == end - 1:
        end = short.pop()
    return short


def _listed_detector(table: Columns) -> str:
    """From a column of detectors. Several are all named, and so taken for none of them."""
    names = {detector_in(word) or word: word for word in table.words_under(DETECTOR)}
    return SEVERAL.join(list(names.values())[:5])


def _mode_of(column: Column, settings: Header) -> str:
    """A heading may name a hold. `Average` in a heading is a detector."""
    name, stated = fold(column.heading), settings.word("trace (?:mode|type)|chế độ vết")
    if re.search(HOLDS_MINIMUM, name) or (not stated and re.search(r"max[ _-]?hold", name)):
        return column.heading
    return stated


def with_unit(column: Column, spelled: str) -> Column:
    """With the header's unit, if it has none of its own. Oscilloscopes head their columns TIME and CH1V."""
    channel = re.fullmatch(r"(?i)(?:ch|math)\d(v|a)", column.heading)
    unit = unit_of(spelled or (channel[1] if channel else ""))
    if column.unit or unit is None:
        return column
    heading = f"{column.heading} {spelled}" if unit[0] == "Hz" else column.heading
    return replace(column, heading=heading, unit=unit[0], values=scaled(column.values, unit[1]))


def _bandwidth(columns: list[Column], implied: float | None) -> float | None:
    """Tables of final readings state it on each row."""
    headed = (column for column in columns[1:] if _BANDWIDTH.search(fold(column.heading)))
    stated = [c.values * (1.0 if c.unit else implied or 0.0) for c in headed if c.unit == "Hz" or not c.unit]
    return float(stated[0][0]) if stated and stated[0][0] > 0 and np.all(stated[0] == stated[0][0]) else None
