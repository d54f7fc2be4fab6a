"""Oscilloscope exports that are not plain tables of time and voltage."""

from __future__ import annotations

import re

import numpy as np

from pytest_qcvn.files.tables.cells import unit_in, unit_of
from pytest_qcvn.files.tables.grid import Grid, Line
from pytest_qcvn.files.tables.number_rows import Block, read_block
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.header import POINTS, Header
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Array

_SETTING_ROWS = 30


def _channel(block: Block, family: str, name: str, x: Array, y: Array, spelled: str, x_unit: str = "s") -> Recorded:
    unit = unit_of(spelled) or unit_in(name) or unit_of(re.sub(r"(?i)^(ch|math)\d", "", name)) or ("", 1.0)
    return Recorded(
        name=name,
        x=x,
        y=y * unit[1],
        x_unit=x_unit,
        error=block.error,
        unit=unit[0],
        family=f"{family} oscilloscope",
    )


def _at(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def read_rigol(grid: Grid) -> list[Recorded] | None:
    """Rows carry a sample's number, or nothing but levels; the heading gives the first time and the step."""
    top = grid.find(r"(?:x|time|ch\d)[^\n]{0,200}(?:increment|tinc *=)", 0, 2000)
    if top is None:
        return None
    names, last = grid.cells(top), top
    folded, units = [fold(name) for name in names], []
    if "increment" in folded and "start" in folded:
        last = next(grid.lines(top.end), top)
        units = grid.cells(last)
        pairs = (f"{key}={_at(units, folded.index(word))}" for key, word in (("t0", "start"), ("tinc", "increment")))
        top = Line(last.start, last.end, grid.delimiter.join(pairs))
    header = Header(grid, [top])
    start, step = header.number("t0", "s", 1), header.number("tinc", "s", 1)
    if start is None or not step or step < 0:
        raise grid.error(
            last.start,
            say(
                "states no start time and increment",
                "không nêu thời điểm đầu và bước thời gian",
                remedy=("export it again", "hãy xuất lại"),
            ),
        )
    has_axis = folded[0].startswith(("x", "time"))
    block = read_block(grid, last.end, least=2 if has_axis else 1)
    channels = dict(block.columns)
    axis = channels.pop(min(channels)) if has_axis else np.arange(len(block), dtype=float)
    x = axis if folded[0].startswith("time") else start + step * axis
    return [_channel(block, "Rigol", _at(names, p), x, y, _at(units, p)) for p, y in channels.items()]


def read_keysight(grid: Grid) -> list[Recorded] | None:
    """Channels are headed by their numbers, and rows off the screen have a time and no level."""
    top = grid.find(r'x-axis[ "]*[,;\t][ "]*(?!lin|log)\w', 0, 2000)
    second = top and next(grid.lines(top.end), None)
    if not top or not second or not (x_unit := unit_of(_at(units := grid.cells(second), 0))):
        return None
    block, names = read_block(grid, second.end, least=1), grid.cells(top)
    (_, x), *channels = block.columns.items()
    return [_channel(block, "Keysight", _at(names, p), x * x_unit[1], y, _at(units, p), x_unit[0]) for p, y in channels]


def read_tektronix(grid: Grid) -> list[Recorded] | None:
    """Each channel has three columns of settings, then time and level, on the same rows."""
    top = grid.find(r'record length(?:[^,;\t\n]*[,;\t]){3}[ "]*[-+]?\d', 0, 2000)
    if top is None:
        return None
    lines = list(grid.lines(top.start, top.start + 20_000))[:_SETTING_ROWS]
    rows, delimiter = [grid.cells(line) for line in lines], grid.delimiter
    starts = [place for place, cell in enumerate(rows[0]) if fold(cell) == "record length"]
    places = {start + offset for start in starts for offset in range(3)}
    text, at = [], 0
    for line, row in zip(lines, rows, strict=True):
        kept = ("" if place in places else f'"{cell}"' for place, cell in enumerate(row))
        text += ["\n" * grid.text.count("\n", at, line.start), delimiter.join(kept), "\n"]
        at = line.end
    empty_settings = re.compile(rf'(?m)^(?:[ "]*{re.escape(delimiter)}){{3}}')
    numbers = Grid(empty_settings.sub("", "".join(text) + grid.text[at:]), grid.place, delimiter)
    block, traces = read_block(numbers, 0), []
    for start in starts:
        header = Header(grid, [Line(0, 0, "=".join(row[start : start + 2])) for row in rows])
        block.expect(header.number(POINTS))
        if start not in block.columns or start + 1 not in block.columns:
            raise grid.error(
                top.start,
                say(
                    "has settings with no time and level beside them",
                    "có các thiết lập nhưng không kèm thời gian và mức",
                    remedy=("export it again", "hãy xuất lại"),
                ),
            )
        x, y = block.columns[start], block.columns[start + 1]
        if (lost := np.isnan(x + y)).any():
            raise block.error(
                int(np.argmax(lost)),
                say(
                    "has a row that lacks a number", "có một dòng thiếu số", remedy=("export it again", "hãy xuất lại")
                ),
            )
        axis = unit_of(header.word("horizontal units")) or ("s", 1.0)
        name, unit = header.word("source") or f"column {start + 5}", header.word("vertical units")
        traces.append(_channel(block, "Tektronix", name, x * axis[1], y, unit, axis[0]))
    return traces
