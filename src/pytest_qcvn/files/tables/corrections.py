"""Correction tables: decibels against frequency, from a table of any layout or a Touchstone file."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeVar

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.columns import Columns, columns_of, is_axis, repeats_axis
from pytest_qcvn.files.tables.grid import Grid, open_grid
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces import keysight, touchstone
from pytest_qcvn.files.traces.header import Header
from pytest_qcvn.files.traces.plain import X_UNIT, with_unit
from pytest_qcvn.files.traces.recorded import Recorded, in_hertz, refuse_disorder
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import Array, hz, symbol

T = TypeVar("T")
_NOUNS = {"column": Text("column", "cột"), "trace": Text("trace", "vết")}
_BESIDE = re.compile(r"uncertain|khong dam bao|phase|vswr|(?<![a-z0-9])s(11|22)|return loss")


@dataclass(frozen=True)
class CorrectionTable:
    frequencies: Array
    values: Array
    unit: str  # empty if the file states none
    says: Literal["loss", "transmission", ""]  # what its heading calls the values
    blanks: tuple[float, ...]  # the frequencies of rows that have no value
    short: tuple[float, ...]  # those of rows that lack a cell, so that their value may be another column's
    numbered: bool  # its first line is `0,1`, as pandas heads unnamed columns
    line_of: Callable[[float], int | None]  # the line of the row at a frequency


def read_table(path: Path, *, column: str = "", frequency_unit: str = "", sheet: str = "") -> CorrectionTable:
    grid = open_grid(path, sheet)
    exported = touchstone.read(grid) or keysight.read_fieldfox(grid) or keysight.read_ena(grid)
    table = None if exported else columns_of(grid)
    curves = _curves(grid, table) if table else exported or []
    if len(curves) == 1 and curves[0].family == "Keysight ENA":
        column = ""  # its second column is filler, so that there is nothing to choose
    # Beside real values, a column of zeros is filler. Alone, it is a path with no loss.
    filler = [curve for curve in curves if not np.nan_to_num(curve.y).any()]
    filler = filler if len(filler) < len(curves) else []
    if not column:
        curves = [curve for curve in curves if not _BESIDE.search(fold(curve.name)) and curve not in filler]
    if not curves:
        raise InputError(
            say(
                "holds no loss, gain or factor",
                "không có suy hao, khuếch đại hay hệ số",
                remedy=(
                    "give a table of one, or a two-port's S21",
                    "hãy dùng bảng số của đại lượng đó, hoặc S21 của mạng hai cửa",
                ),
            ),
            grid.place,
        )
    curve = pick(curves, [curve.name for curve in curves], column, "column", grid.place)
    if curve in filler:
        raise InputError(
            say(
                "has only zeros in column {column}, which are filler",
                "cột {column} chỉ có số 0 để lấp chỗ",
                remedy=("choose another `column`", "hãy chọn `column` khác"),
                column=repr(column),
            ),
            grid.place,
        )
    if curve.x_unit not in ("Hz", "") or not (curve.unit or "dB").startswith("dB"):
        units = say(
            "{values} against {axis}",
            "{values} theo {axis}",
            values=symbol(curve.unit) or Text("values", "các giá trị"),
            axis=symbol(curve.x_unit) or Text("its first column", "cột đầu"),
        )
        raise InputError(
            say(
                "holds {units}: a correction is in decibels against frequency",
                "chứa {units}: bảng hiệu chỉnh phải là đêxiben theo tần số",
                units=units,
            ),
            grid.place,
        )
    x = in_hertz(curve.x, curve.x_unit, frequency_unit, curve.error, curve.x_heading)
    rows = np.flatnonzero(~np.isnan(curve.y))

    def error(row: int, message: Text) -> InputError:
        return curve.error(int(rows[row]), message)

    axis = x
    x, y = x[rows], curve.y[rows]
    if (absurd := ~((x >= 0) & (x <= 1e12) & (np.abs(y) < 500))).any():
        raise error(
            int(np.argmax(absurd)),
            say(
                "has a frequency or a value that makes no sense",
                "có tần số hoặc giá trị không hợp lý",
                remedy=("check it and its unit", "hãy kiểm tra con số và đơn vị"),
            ),
        )
    falls = refuse_disorder(x, "Hz", error)
    if (twice := (np.diff(x) == 0) & (np.diff(y) != 0)).any():
        row = int(np.argmax(twice)) + 1
        raise error(
            row,
            say(
                "gives {frequency} a second value",
                "có hai giá trị tại {frequency}",
                remedy=("keep one", "hãy giữ một"),
                frequency=hz(float(x[row])),
            ),
        )
    x, first = np.unique(x[::-1] if falls else x, return_index=True)
    has_value = curve.y > touchstone.NO_SIGNAL
    return CorrectionTable(
        frequencies=x,
        values=(y[::-1] if falls else y)[first],
        unit=curve.unit,
        says=_says(fold(curve.name)),
        blanks=tuple(np.setdiff1d(axis[~np.isnan(axis)], axis[has_value]).tolist()),
        short=tuple(axis[np.intersect1d(rows, table.block.short_rows()).astype(int)].tolist()) if table else (),
        numbered=_begins_with_column_numbers(grid),
        line_of=lambda frequency: curve.error(int(np.argmax(axis == frequency)), NOTHING).line,
    )


def _begins_with_column_numbers(grid: Grid) -> bool:
    cells = next((grid.cells(line) for line in grid.lines()), [])
    return len(cells) > 1 and cells == [str(number) for number in range(len(cells))]


def _curves(grid: Grid, table: Columns) -> list[Recorded]:
    x_unit = Header(grid, table.above).word(X_UNIT)
    axis, curves = with_unit(table.columns[0], x_unit), []
    for number, column in enumerate(table.columns[1:], 1):
        if repeats_axis(column, table.columns[0]) or (column.unit == "Hz" and is_axis(column.heading)):
            axis = with_unit(column, x_unit)  # tables side by side, each with its own frequencies
        elif column.unit not in ("deg", "Hz"):
            curves.append(
                Recorded(
                    name=column.heading or f"value {number}",
                    x=axis.values,
                    y=column.values,
                    x_unit=axis.unit,
                    x_heading=axis.heading,
                    unit=column.unit,
                    error=table.error,
                )
            )
    return curves


def _says(heading: str) -> Literal["loss", "transmission", ""]:
    if re.search(r"(?<![a-z0-9])s(21|12)|transmission|gain|khuech dai|tang ich", heading):
        return "transmission"
    return "loss" if re.search(r"loss|atten|suy hao", heading) else ""


def pick(
    items: Sequence[T], names: Sequence[str], wanted: str, key: Literal["column", "trace"], place: Path | str
) -> T:
    """The one item, or the one named: by its whole name, by a word of it, or by its place from 1.

    A column with no heading is named by its place among the values, as `value 1`, or in the file, as `column 2`.
    """
    if not wanted and len(items) == 1:
        return items[0]
    word = fold(wanted).replace(" ", "")
    unheaded = bool(names) and all(re.fullmatch(r"value \d+", name) for name in names)
    if unheaded and (in_file := re.fullmatch(r"column(\d{1,3})", word)):
        word = str(int(in_file[1]) - 1)
    part = re.compile(r"(?<![a-z0-9.-])" + " ?".join(map(re.escape, word)) + r"(?![a-z0-9])")
    for found in (
        [i for i, name in enumerate(names) if fold(name).replace(" ", "") == word],
        [i for i, name in enumerate(names) if part.search(fold(name))],
        [i for i in range(len(items)) if word == str(i + 1) and not unheaded],
    ):
        if wanted and len(found) == 1:
            return items[found[0]]
    choices = ", ".join(map(repr, names[:12]))
    noun = _NOUNS[key]
    if wanted:
        problem = say("has no one {noun} {wanted!r}", "không xác định được {noun} {wanted!r}", noun=noun, wanted=wanted)
    else:
        problem = say("holds {count} {noun}s", "có {count} {noun}", count=len(items), noun=noun)
    raise InputError(
        say(
            "{problem}",
            "{problem}",
            remedy=(
                "state `{key}` as one of {choices}, or a word of it",
                "hãy ghi `{key}` là một trong {choices}, hoặc một từ trong đó",
            ),
            problem=problem,
            key=key,
            choices=choices,
        ),
        place,
    )
