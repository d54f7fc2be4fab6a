"""Pocket analysers: RF Explorer's file of many sweeps, and the tinySA's of several traces."""

from __future__ import annotations

import re

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.cells import split
from pytest_qcvn.files.tables.grid import Grid, Line
from pytest_qcvn.files.tables.number_rows import read_block
from pytest_qcvn.files.tables.wording import quoted
from pytest_qcvn.files.traces.header import Header
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Array

# Firmware since December 2023 writes no space after the comma. A sweep may begin at 0 Hz.
_TINYSA_LEVEL = r"-?\d+\.\d+(?:e[-+]\d+)?"
_TINYSA_LEVELS = rf"(?:\.0+)?, *{_TINYSA_LEVEL}(?: +{_TINYSA_LEVEL})+[ ,]*\n"
_TINYSA_ROWS = re.compile(rf"(?:0{_TINYSA_LEVELS})?\d{{4,}}{_TINYSA_LEVELS}")


def read_rf_explorer(grid: Grid) -> list[Recorded] | None:
    """Frequencies run across and sweeps down. The sweeps are held at their maximum."""
    if not grid.find("rf explorer csv data file", 0, 200):
        return None
    top = grid.find(r'sweep"?([,;\t| ])"?date', 0, 4000)
    if top is None:
        raise grid.error(
            0,
            say(
                "has no row of frequencies",
                "không có dòng tần số",
                remedy=(
                    "save the sweeps again, with a current RF Explorer program",
                    "hãy lưu lại các lần quét bằng phần mềm RF Explorer bản mới",
                ),
            ),
        )
    delimiter = top.text.strip('"')[len("sweep") :].lstrip('"')[0]
    header = Header(Grid(grid.text, grid.place, " "), grid.lines(0, top.start))
    megahertz = _numbers(grid, top, split(top.text, delimiter)[4:])
    start = header.number("start frequency", "Hz")
    if not len(megahertz) or (start is not None and abs(megahertz[0] * 1e6 - start) > 1e3):
        raise grid.error(
            top.start,
            say(
                "has frequencies that do not begin at its start frequency",
                "có các tần số không bắt đầu từ tần số đầu đã nêu",
                remedy=("save it again", "hãy lưu lại"),
            ),
        )
    held, sweeps = np.full(len(megahertz), -np.inf), 0
    for line in grid.lines(top.end):
        levels = _numbers(grid, line, split(line.text, delimiter)[4:])
        if len(levels) != len(held):
            raise grid.error(
                line.start,
                say(
                    "has {levels} levels for {held} frequencies",
                    "có {levels} mức cho {held} tần số",
                    remedy=("save it again", "hãy lưu lại"),
                    levels=len(levels),
                    held=len(held),
                ),
            )
        held, sweeps = np.maximum(held, levels), sweeps + 1
    if sweeps < max(header.number("total data entries") or 1, 1):
        raise grid.error(
            len(grid.text),
            say(
                "is cut short after {sweeps} sweeps",
                "bị cắt cụt sau {sweeps} lần quét",
                remedy=("save it again", "hãy lưu lại"),
                sweeps=sweeps,
            ),
        )

    def error(_row: int, message: Text) -> InputError:
        return grid.error(top.start, message)

    x = np.round(megahertz * 1e6, 4)
    return [
        Recorded(
            name="sweeps",
            x=x,
            y=held,
            x_unit="Hz",
            x_heading="MHz",
            error=error,
            mode="max hold",
            trace_mode="max-hold",
            sweeps=sweeps,
            family="RF Explorer",
        )
    ]


def _numbers(grid: Grid, line: Line, cells: list[str]) -> Array:
    if word := next((cell or " " for cell in cells if not re.fullmatch(r"-?\d{1,9}(?:[.,]\d+)?", cell, re.ASCII)), ""):
        raise grid.error(
            line.start,
            say(
                "found {word} among the numbers",
                "gặp {word} lẫn trong các số",
                remedy=("save it again", "hãy lưu lại"),
                word=quoted(word),
            ),
        )
    return np.array([cell.replace(",", ".") for cell in cells], dtype=float)


def read_tinysa(grid: Grid) -> list[Recorded] | None:
    """Hertz, a comma, and the traces' levels apart by spaces. With one trace it is a plain table."""
    first = grid.find(r"\d", 0, 2000)  # somebody may have typed a title above
    if first is None or not _TINYSA_ROWS.match(grid.text[first.start : first.start + 400]):
        return None
    block = read_block(Grid(grid.text.replace(",", " "), grid.place, " "), first.start)
    x, *levels = block.columns.values()
    return [
        Recorded(name=f"value {number}", x=x, y=y, x_unit="Hz", error=block.error, family="tinySA")
        for number, y in enumerate(levels, 1)
    ]
