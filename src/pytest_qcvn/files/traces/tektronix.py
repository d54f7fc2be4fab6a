"""Tektronix RSA and SignalVu results: sections in brackets, with a [Trace] for each trace."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from pytest_qcvn.files.tables.cells import number_in, unit_of
from pytest_qcvn.files.tables.grid import Grid, Line
from pytest_qcvn.files.tables.number_rows import Block, read_block
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.header import DETECTOR, POINTS, RBW, Header
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.files.traces.settings import settings_in, switch
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Array

_SECTION = re.compile(r'^[ "]*\[([^\]\n]{1,60})\]', re.MULTILINE)


def read(grid: Grid) -> list[Recorded] | None:
    if not grid.find(r"\[(global parameters|traces)\]", 0, 50_000):
        return None
    marks = [(fold(found[1]), found.start()) for found in _SECTION.finditer(grid.text)][:500]
    sections = [(name, start, stop) for (name, start), (_, stop) in pairwise([*marks, ("", len(grid.text))])]

    def lines(wanted: str) -> list[list[Line]]:
        return [list(grid.lines(start, stop))[1:] for name, start, stop in sections if name == wanted]

    parameters = Header(grid, [line for section in lines("parameters") for line in section])
    described = lines("trace parameters")
    common = Header(
        grid, [line for part in (*lines("parameters"), *lines("global parameters"), *described) for line in part]
    )
    traces = [
        _trace(grid, start, stop, parameters, described, common) for name, start, stop in sections if name == "trace"
    ]
    if not traces:
        raise grid.error(
            len(grid.text),
            say(
                "has no [Trace] section",
                "không có phần [Trace]",
                remedy=("export the results again, with the trace shown", "hãy xuất lại kết quả khi vết đang hiển thị"),
            ),
        )
    return traces


def _trace(
    grid: Grid, start: int, stop: int, parameters: Header, described: list[list[Line]], common: Header
) -> Recorded:
    above: list[Line] = []
    for line in grid.lines(start, stop):
        if number_in("".join(grid.cells(line)[:1])) or len(above) > 50:
            break
        above.append(line)
    block, header = read_block(grid, above[-1].end, stop, least=1), Header(grid, above)
    block.expect(header.number(POINTS))
    name, *rest = (grid.cells(above[1]) if len(above) > 1 else []) or [""]
    unit = next(filter(None, map(unit_of, rest)), ("", 1.0))
    x, y = _axes(block, header)
    x_unit = unit_of(header.word("xunits") or "".join(header.values("xstart")[1:2])) or ("", 1.0)
    own = Header(grid, next((s for s in described if s and fold("".join(grid.cells(s[0])[:1])) == fold(name)), []))
    ranges = _ranges(parameters)
    rbws: set[float | None] = {rbw for _, _, rbw in ranges} or {parameters.rbw()}
    settings = settings_in(common, own.word("(?:trace processing )?function"))
    if not switch(common, "(?:vbw|video bandwidth) enable"):
        settings["vbw"] = None
    return Recorded(
        name=name,
        x=x * x_unit[1],
        y=y * unit[1],
        x_unit=x_unit[0],
        error=block.error,
        unit=unit[0],
        rbw=rbws.pop() if len(rbws) == 1 else None,
        bandwidths=ranges if rbws else (),
        detector=_scan_detector(grid, name) or own.word(DETECTOR),
        family="Tektronix RSA",
        **settings,
    )


def _axes(block: Block, header: Header) -> tuple[Array, Array]:
    """A display that states XStart writes the level first; some write no axis at all."""
    first, *others = block.columns.values()
    start, stop = header.number("xstart"), header.number("xstop")
    if any(np.isnan(column).any() for column in block.columns.values()):
        row = int(np.argmax(np.isnan(sum(others, first))))
        raise block.error(
            row,
            say("has a row that lacks a number", "có một dòng thiếu số", remedy=("export it again", "hãy xuất lại")),
        )
    if not others:
        if start is None or stop is None:
            raise block.error(
                0,
                say(
                    "has levels, but no frequencies and no XStart and XStop",
                    "có các mức, nhưng không có tần số, cũng không có XStart và XStop",
                    remedy=("export it again", "hãy xuất lại"),
                ),
            )
        return np.linspace(start, stop, len(first)), first
    if start is not None and abs(others[0][0] - start) < abs(first[0] - start):
        return others[0], first
    rises = [bool((np.diff(column) >= 0).all()) for column in (first, others[0])]
    return (others[0], first) if rises == [False, True] else (first, others[0])


def _ranges(parameters: Header) -> tuple[tuple[float, float, float], ...]:
    columns = [parameters.numbers(key, "Hz") for key in ("start frequency", "stop frequency", RBW)]
    enabled = [fold(word) != "false" for word in parameters.values("enabled") if word] or [True] * len(columns[0])
    return tuple((a, b, rbw) for a, b, rbw, on in zip(*columns, enabled, strict=False) if on and rbw > 0)


def _scan_detector(grid: Grid, name: str) -> str:
    """The EMC display lists many detectors; that of Scan1 follows `scandetector1`."""
    scan = re.match(r"scan ?(\d)", fold(name))
    line = grid.find(f"scandetector{scan[1]} enabled") if scan else None
    return Header(grid, grid.lines(line.end, line.end + 100)).word(DETECTOR) if line else ""
