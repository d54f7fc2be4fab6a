"""Traces that instruments exported. A file's reader is chosen by its content, never by its name."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.grid import Grid, open_grid
from pytest_qcvn.files.traces import (
    anritsu,
    handhelds,
    keysight,
    plain,
    rohde_schwarz,
    scopes,
    sdr,
    siglent,
    tektronix,
    touchstone,
)
from pytest_qcvn.files.traces.other_files import seems_to_be
from pytest_qcvn.files.traces.recorded import Recorded, finish, refuse_disorder
from pytest_qcvn.rf.text import say

# Each returns None for a file that is not of its family.
_READERS = (
    touchstone.read,
    rohde_schwarz.read,
    keysight.read_fieldfox,
    keysight.read_demodulated,
    keysight.read_x_series,
    keysight.read_signal_list,
    keysight.read_ena,
    siglent.read,
    handhelds.read_rf_explorer,
    handhelds.read_tinysa,
    keysight.read_older,
    tektronix.read,
    anritsu.read,
    sdr.read,
    scopes.read_rigol,
    scopes.read_keysight,
    scopes.read_tektronix,
)


def _of_a_family(grid: Grid) -> list[Recorded] | None:
    return next((traces for reader in _READERS if (traces := reader(grid)) is not None), None)


@contextmanager
def _saying_what_it_is(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if kind := seems_to_be(path):
            named = InputError(
                say("{error} (it seems to be {kind})", "{error} (có vẻ đây là {kind})", error=error.reason, kind=kind)
            )
            named.lacks = error.lacks
            raise named from None
        raise


def read_series(path: Path, *, sheet: str = "") -> list[Recorded]:
    """Every column or channel, whatever it holds, with a value in each row."""
    with _saying_what_it_is(path):
        grid = open_grid(path, sheet)
        found = _of_a_family(grid) or plain.read(grid, every_column=True)
    series = []
    for trace in found:
        filled = np.flatnonzero(~np.isnan(trace.y))
        # An oscilloscope leaves the rows beyond its screen empty.
        rows = slice(filled[0], filled[-1] + 1) if len(filled) and trace.x_unit == "s" else slice(0, None)
        x, y = trace.x[rows], trace.y[rows]
        if (lost := ~np.isfinite(x + y)).any():
            raise trace.error(
                rows.start + int(np.argmax(lost)),
                say(
                    "lacks a value for {name}",
                    "thiếu giá trị của {name}",
                    remedy=("complete the row", "hãy bổ sung dòng này"),
                    name=repr(trace.name),
                ),
            )
        if not trace.x_unit:
            raise trace.error(
                0,
                say(
                    "states no unit for its first column",
                    "không nêu đơn vị của cột đầu",
                    remedy=("add one to its heading, as in `Time (ms)`", "hãy thêm vào tiêu đề, ví dụ `Time (ms)`"),
                ),
            )
        if trace.x_unit == "s" and refuse_disorder(trace.x, "s", trace.error):
            x, y = x[::-1], y[::-1]
        series.append(replace(trace, x=x, y=y))
    return series


def read_traces(path: Path, *, frequency_unit: str = "", sheet: str = "", spots: bool = False) -> list[Recorded]:
    """Each trace of a file that holds data. `spots` are separate readings, which may come in any order."""
    with _saying_what_it_is(path):
        grid = open_grid(path, sheet)
        found = _of_a_family(grid)
        found = plain.read(grid) if found is None else found
    finished = (finish(raw, frequency_unit, spots=spots) for raw in found)
    traces = [trace for trace in finished if trace is not None]
    if not traces:
        raise InputError(
            say(
                "holds only blank traces",
                "chỉ có các vết trống",
                remedy=("export one that was swept", "hãy xuất một vết đã quét"),
            ),
            grid.place,
        )
    return traces
