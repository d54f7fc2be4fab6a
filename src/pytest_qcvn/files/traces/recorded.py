"""A trace as its file has it, and the checks that all families share."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.columns import scaled
from pytest_qcvn.files.tables.wording import span
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.detectors import detector_in
from pytest_qcvn.rf.observation import Detector
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import Array, Quantity, UnitError, read_unit

TraceMode = Literal["write", "max-hold", "min-hold", "average"]
HOLDS_MINIMUM = r"min ?hold|minimum"  # in a folded trace mode
_FILLER = 500.0  # dB: no reading is this large, but -893, -2147 and 9.91e37 stand for none
_OF_TABLES = ("dB", "dB/m", "dBS/m", "dBi")  # whose columns need not share their frequencies


@dataclass(frozen=True, kw_only=True, eq=False)
class Recorded:
    """What the file does not state is empty, or None."""

    name: str
    x: Array
    y: Array
    x_unit: str
    error: Callable[[int, Text], InputError]  # on the line of a row
    x_heading: str = "Hz"  # the words in which the file states the unit of its axis
    unit: str = ""
    rbw: float | None = None
    bandwidths: tuple[tuple[float, float, float], ...] = ()  # start, stop and bandwidth, where ranges differ
    detector: str = ""  # in the file's own words
    averages_power: bool = False  # its "average" detector is an r.m.s. one
    mode: str = ""  # the trace mode in the file's own words
    trace_mode: TraceMode | None = None
    vbw: float | None = None  # Hz
    sweep_time: float | None = None  # s, of one sweep
    dwell: float | None = None  # s, at each step of a receiver's scan
    sweeps: int | None = None
    attenuation: float | None = None  # dB, at the analyser's input
    preamplifier: bool | None = None
    family: str = "table"
    model: str | None = None  # the analyser's
    network: bool = False  # a ratio from a network analyser
    uncalibrated: bool = False
    stepped: bool = False  # a receiver's scan, which sees nothing between its steps
    simulated: bool = False
    included: Text = NOTHING  # a transducer or offset that the instrument has applied
    announced: tuple[float, float] | None = None  # the start and stop frequency in its header
    short_rows: tuple[int, ...] = ()  # as read: each lacks a cell, so that its level may be another column's
    breaks: tuple[int, ...] = ()  # each point before which values are missing

    @property
    def kind(self) -> Literal["spectrum", "network", "waveform"]:
        return "network" if self.network else "spectrum" if self.x_unit == "Hz" else "waveform"

    @property
    def known_detector(self) -> Detector | None:
        found = detector_in(self.detector)
        return "rms" if found == "average" and self.averages_power else found


def in_hertz(x: Array, unit: str, stated: str, error: Callable[[int, Text], InputError], own: str = "") -> Array:
    """An axis in Hz, by the file's unit or else the stated one. `own` is the heading that spells the file's."""
    try:
        base, factor = read_unit(stated) if stated else ("Hz", 1.0)
    except UnitError:
        base = ""
    if base != "Hz":
        raise InputError(
            say(
                "{stated} is no unit of frequency",
                "{stated} không phải đơn vị tần số",
                remedy=("write Hz, kHz, MHz or GHz", "hãy ghi Hz, kHz, MHz hoặc GHz"),
                stated=repr(stated),
            )
        )
    if not unit and not stated:
        unstated = error(
            0,
            say(
                "states no frequency unit",
                "không nêu đơn vị tần số",
                remedy=(
                    "give `frequency_unit` where the file is named (--frequency-unit for qcvn trace), "
                    "or head the column `Frequency (MHz)`",
                    "hãy ghi `frequency_unit` ở nơi khai báo tệp (--frequency-unit với qcvn trace), "
                    "hoặc đặt tiêu đề cột là `Tần số (MHz)`",
                ),
            ),
        )
        unstated.lacks = "frequency_unit"
        raise unstated
    if not unit:
        return scaled(x, factor)
    spelled = re.search(r"(?i)[kmg]?hz", own)
    if stated and (unit != "Hz" or (spelled and read_unit(spelled[0])[1] != factor)):
        raise error(
            0,
            say(
                "has its axis in {unit}, not {stated}",
                "có trục theo {unit}, không phải {stated}",
                remedy=("leave `frequency_unit` out", "hãy bỏ `frequency_unit`"),
                unit=spelled[0] if spelled else unit,
                stated=stated,
            ),
        )
    return x


def refuse_disorder(x: Array, unit: str, error: Callable[[int, Text], InputError]) -> bool:
    """Refuse an axis that changes direction, and return True if it falls. A value may repeat where two ranges meet."""
    falls = bool(x[-1] < x[0]) and len(x) > 1 and bool(x[1] <= x[0])
    wrong = x[1:] > x[:-1] if falls else x[1:] < x[:-1]
    if wrong.any() or (len(x) > 1 and x[0] == x[-1]):
        row = int(np.argmax(wrong)) + 1
        order = say(
            "{this} follows {last}",
            "{this} đứng sau {last}",
            this=Quantity(float(x[row]), unit),
            last=Quantity(float(x[row - 1]), unit),
        )
        raise error(
            row,
            say(
                "{order}",
                "{order}",
                remedy=(
                    "correct it or sort the rows, and keep one sweep to a file",
                    "hãy sửa hoặc sắp xếp lại các dòng, và để mỗi lần quét trong một tệp",
                ),
                order=order,
            ),
        )
    return falls


def finish(trace: Recorded, frequency_unit: str, *, spots: bool) -> Recorded | None:
    """Check a trace, drop its filler, and make its axis rise in the base unit. Return None for a blank trace."""
    y, error = trace.y, trace.error
    has = ~np.isnan(y)
    has[list(trace.short_rows)] = False
    if trace.x_unit in ("Hz", "") and not trace.network:
        if trace.unit in ("V", "W"):
            has &= np.abs(y) > 1e-40
        else:
            has &= (y < _FILLER) & (y > -_FILLER)
            _refuse_stray(trace, has)
        if len(y) > 1 and has.any() and (y == y[0]).all() and (y[0] == 0 or y[0] <= -200):
            return None
    if "blank" in fold(f"{trace.name} {trace.mode}") or not has.any():
        return None
    if not spots and trace.x_unit == "Hz" and trace.unit not in _OF_TABLES:
        _refuse_empty_cell(trace)
    x = in_hertz(trace.x, trace.x_unit, frequency_unit, error, trace.x_heading)
    if (lost := has & ~np.isfinite(x)).any():
        raise error(
            int(np.argmax(lost)),
            say(
                "has a level with no frequency or time",
                "có một mức không kèm tần số hay thời gian",
                remedy=("complete the row", "hãy bổ sung dòng này"),
            ),
        )
    rows = None if has.all() else np.flatnonzero(has)
    breaks: tuple[int, ...] = ()
    if rows is not None:
        x, y, breaks = x[rows], y[rows], tuple((np.flatnonzero(np.diff(rows) > 1) + 1).tolist())
    unit = trace.x_unit or "Hz"
    if trace.announced and unit == "Hz":
        _refuse_other_range(x, trace.announced, error)
    if spots or unit not in ("Hz", "s"):
        return replace(trace, x=x, y=y, x_unit=unit)
    if refuse_disorder(x, unit, lambda row, message: error(row if rows is None else int(rows[row]), message)):
        x, y, breaks = x[::-1], y[::-1], tuple(len(x) - at for at in reversed(breaks))
    return replace(trace, x=x, y=y, x_unit=unit, breaks=breaks)


def _refuse_other_range(x: Array, announced: tuple[float, float], error: Callable[[int, Text], InputError]) -> None:
    """Refuse data far from the header's range. A list of peaks may lie anywhere in it, and further ranges above it."""
    (start, stop), low, high = announced, float(x.min()), float(x.max())
    slack = 0.05 * (stop - start)
    if not start - slack <= low <= stop + slack or (low <= slack and not stop / 500 < high < stop * 500):
        raise error(
            0,
            say(
                "runs from {found}, but its header says {stated}",
                "có dải {found}, nhưng phần đầu tệp ghi {stated}",
                remedy=("check the first column and its unit", "hãy kiểm tra cột đầu và đơn vị của nó"),
                found=span(low, high),
                stated=span(start, stop),
            ),
        )


def _refuse_empty_cell(trace: Recorded) -> None:
    """Refuse a single empty cell as damage. Several in a row are a span that was not swept, and become a gap."""
    empty = np.isnan(trace.y) & ~np.isnan(trace.x)
    if empty.any():
        padded = np.pad(empty, 1)
        if (alone := empty & ~padded[:-2] & ~padded[2:]).any():
            raise trace.error(
                int(np.argmax(alone)),
                say(
                    "lacks a level for {name}",
                    "thiếu một mức của {name}",
                    remedy=("export it again", "hãy xuất lại"),
                    name=repr(trace.name),
                ),
            )


def _refuse_stray(trace: Recorded, has: np.ndarray) -> None:
    """Refuse a level too large for decibels and too small for filler. A decimal mark was probably lost."""
    if not has.all() and (stray := (trace.y >= _FILLER) & (trace.y < 1e30)).any():
        row = int(np.argmax(stray))
        raise trace.error(
            row,
            say(
                "{level} is no level in decibels",
                "{level} không phải mức theo đêxiben",
                remedy=("check the decimal mark and the columns", "hãy kiểm tra dấu thập phân và các cột"),
                level=float(trace.y[row]),
            ),
        )
