"""The ASCII export of Rohde & Schwarz analysers and receivers. Their handhelds write plain tables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from pytest_qcvn.files.tables.cells import unit_of
from pytest_qcvn.files.tables.columns import scaled
from pytest_qcvn.files.tables.grid import MAX_HEADER, Grid, Line
from pytest_qcvn.files.tables.number_rows import read_block
from pytest_qcvn.files.traces.header import DETECTOR, Header, end_of_rows
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.files.traces.settings import across_ranges, settings_in
from pytest_qcvn.rf.text import say

_MOST_TRACES = 100


def read(grid: Grid) -> list[Recorded] | None:
    if not grid.find(r'(?:#\d+)?type"?[;,\t]', 0, 2000) or not grid.find(r'values"?[;,\t]|[xy]-unit'):
        return None
    traces = list(_traces(grid))
    if not traces and not grid.find(r"trace mode\W+blank"):
        raise grid.error(
            len(grid.text),
            say(
                "is cut short before its values",
                "bị cắt cụt trước phần giá trị",
                remedy=("export it again", "hãy xuất lại"),
            ),
        )
    return traces


def _traces(grid: Grid) -> Iterator[Recorded]:
    settings: list[Line] = []
    at = 0
    for number in range(1, _MOST_TRACES):
        count = grid.find(r'values"?[;,\t]', at, at + MAX_HEADER)
        between = list(grid.lines(at, count.start if count else at + MAX_HEADER))
        if stray := next((line for line in between if grid.is_row(line)), None):
            raise grid.error(
                stray.start,
                say(
                    "has a row of numbers outside any trace",
                    "có một dòng số nằm ngoài mọi vết",
                    remedy=("export the file again", "hãy xuất lại tệp"),
                ),
            )
        if count is None:
            return
        settings += between
        at = end_of_rows(grid, count.end)
        announced = Header(grid, [count]).number("values")
        if announced == 0:
            continue
        if at == count.end and grid.find("frames?[;,\t]", at, at + 100):
            raise grid.error(
                at,
                say(
                    "is a spectrogram",
                    "là phổ đồ theo thời gian",
                    remedy=("export one trace, such as its max hold", "hãy xuất một vết, ví dụ vết max hold"),
                ),
            )
        block = read_block(grid, count.end, at)
        block.expect(announced)
        marks = [i for i, line in enumerate(settings) if re.match(r'(?i)[ "]*trace ?\d', line.text)]
        common = settings[: marks[0]] if marks else settings[::-1]
        own = Header(grid, [*(settings[marks[-1] :] if marks else ()), *common])
        latest = Header(grid, reversed(settings))
        x_unit = unit_of(latest.word("x-unit")) or ("", 1.0)
        unit = unit_of(latest.word("y-unit")) or ("", 1.0)
        x, y, *_ = block.columns.values()  # auto peak adds a column of minima
        scans = _scan_table(grid, common)
        ranges = _ranges(scans)
        rbws: set[float | None] = {rbw for _, _, rbw in ranges} or {latest.rbw()}
        yield Recorded(
            name=grid.cells(settings[marks[-1]])[0].rstrip(":") if marks else f"Trace {number}",
            x=scaled(x, x_unit[1]),
            y=y * unit[1],
            x_unit=x_unit[0],
            x_heading=latest.word("x-unit"),
            error=block.error,
            unit=unit[0],
            rbw=rbws.pop() if len(rbws) == 1 else None,
            bandwidths=ranges if rbws else (),
            detector=own.word(DETECTOR),
            family="Rohde & Schwarz ASCII",
            model=own.word(r"\d*type") or None,
            stepped=Header(grid, common).number("step", "Hz") is not None,
            included=own.included(),
            **across_ranges(settings_in(own, own.word("trace mode")), [settings_in(scan) for scan in scans]),
        )
    raise grid.error(
        at,
        say(
            "has more than {most_traces} traces",
            "có hơn {most_traces} vết",
            remedy=("export only those that are needed", "hãy chỉ xuất những vết cần dùng"),
            most_traces=_MOST_TRACES,
        ),
    )


def _scan_table(grid: Grid, lines: list[Line]) -> list[Header]:
    """A receiver gives each range of its scan its own settings."""
    marks = [i for i, line in enumerate(lines) if re.match(r'(?i)[ "]*(scan|range) ?\d', line.text)]
    return [Header(grid, lines[start:stop]) for start, stop in pairwise([*marks, len(lines)])]


def _ranges(scans: list[Header]) -> tuple[tuple[float, float, float], ...]:
    found = [(scan.number("start", "Hz"), scan.number("stop", "Hz"), scan.rbw()) for scan in scans]
    return tuple((start, stop, rbw) for start, stop, rbw in found if start is not None and stop and rbw)
