"""Siglent SSA analysers: settings in bare hertz, then a section for each trace, blank ones included."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from pytest_qcvn.files.tables.columns import Column, Columns
from pytest_qcvn.files.tables.grid import Grid
from pytest_qcvn.files.tables.number_rows import read_block
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.header import Header
from pytest_qcvn.files.traces.plain import traces_of
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.text import say

_LONGEST_SWEEP = 10_000  # s, more than any of them can be set to
_SECTION = re.compile(r'(?im)^[ "]*trace name"?[,;\t]')


def read(grid: Grid) -> list[Recorded] | None:
    if not grid.find(r'machine module"?[,;\t]', 0, 2000):
        return None
    starts = [found.start() for found in _SECTION.finditer(grid.text)][:100]
    if not starts:
        return None
    common, traces = list(grid.lines(0, starts[0])), []
    for start, stop in pairwise([*starts, len(grid.text)]):
        data = grid.find(r'trace data"?[,;\t ]*$', start, stop)
        header = Header(grid, [*grid.lines(start, data.start if data else stop), *common])
        if fold(header.word("trace type")) == "blank":
            continue
        if data is None:
            raise grid.error(
                stop,
                say(
                    "is cut short before a trace's data",
                    "bị cắt cụt trước số liệu của một vết",
                    remedy=("export it again", "hãy xuất lại"),
                ),
            )
        block = read_block(grid, data.end, stop)
        x, y, *_ = block.columns.values()
        in_time = header.number("span", "Hz", 1) == 0 or _is_zero_span(header)
        if in_time:
            raise grid.error(
                data.start,
                say(
                    "is a zero-span trace, whose time axis is not known here",
                    "là vết zero span, không rõ trục thời gian",
                    remedy=("export a sweep", "hãy xuất một lần quét theo tần số"),
                ),
            )
        columns = (Column("Frequency (Hz)", "Hz", x, 0), Column("", "", y, 1))
        found = traces_of(Columns(columns, (), block), header, implied=1)
        traces += [
            replace(trace, name=header.word("trace name"), family="Siglent SSA", sweep_time=_sweep_time(header))
            for trace in found
        ]
    return traces


def _sweep_time(header: Header) -> float | None:
    """It has no unit, and is in microseconds. A number small enough to be seconds is left unread."""
    bare = header.number("sweep time") or 0.0
    return header.number("sweep time", "s", 1e-6 if bare > _LONGEST_SWEEP else None)


def _is_zero_span(header: Header) -> bool:
    start, stop = (header.number(f"{end} frequency", "Hz", 1) for end in ("start", "stop"))
    return start is not None and start == stop
