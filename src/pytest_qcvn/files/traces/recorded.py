"""A trace as its file has it, and the checks that all families share."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.columns import scaled
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.detectors import detector_in
from pytest_qcvn.rf.observation import Detector
from pytest_qcvn.rf.units import Array, UnitError, read_unit, show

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
    error: Callable[[int, str], InputError]  # on the line of a row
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
    included: str = ""  # a transducer or offset that the instrument has applied
    announced: tuple[float, float] | None = None  # the start and stop frequency in its header
    breaks: tuple[int, ...] = ()  # each point before which values are missing

    @property
    def kind(self) -> Literal["spectrum", "network", "waveform"]:
        return "network" if self.network else "spectrum" if self.x_unit == "Hz" else "waveform"

    @property
    def known_detector(self) -> Detector | None:
        found = detector_in(self.detector)
        return "rms" if found == "average" and self.averages_power else found


def in_hertz(x: Array, unit: str, stated: str, error: Callable[[int, str], InputError], own: str = "") -> Array:
    """An axis in Hz, by the file's unit or else the stated one. `own` is the heading that spells the file's."""
    try:
        base, factor = read_unit(stated) if stated else ("Hz", 1.0)
    except UnitError:
        base = ""
    if base != "Hz":
        raise InputError(f"{stated!r} is no unit of frequency: write Hz, kHz, MHz or GHz")
    if not unit and not stated:
        raise error(
            0,
            "states no frequency unit: give `frequency_unit` where the file is named (--frequency-unit for qcvn "
            "trace), or head the column `Frequency (MHz)`",
        )
    if not unit:
        return scaled(x, factor)
    spelled = re.search(r"(?i)[kmg]?hz", own)
    if stated and (unit != "Hz" or (spelled and read_unit(spelled[0])[1] != factor)):
        raise error(0, f"has its axis in {spelled[0] if spelled else unit}, not {stated}: leave `frequency_unit` out")
    return x


def refuse_disorder(x: Array, unit: str, error: Callable[[int, str], InputError]) -> bool:
    """Whether the axis falls; it may repeat a value, as where two ranges meet."""
    falls = bool(x[-1] < x[0]) and len(x) > 1 and bool(x[1] <= x[0])
    wrong = x[1:] > x[:-1] if falls else x[1:] < x[:-1]
    if wrong.any() or (len(x) > 1 and x[0] == x[-1]):
        row = int(np.argmax(wrong)) + 1
        order = f"{show(float(x[row]), unit)} follows {show(float(x[row - 1]), unit)}"
        raise error(row, f"{order}: correct it or sort the rows, and keep one sweep to a file")
    return falls


def finish(trace: Recorded, frequency_unit: str, *, spots: bool) -> Recorded | None:
    """With a rising axis in its base unit and no filler; None for a blank trace."""
    y, error = trace.y, trace.error
    has = ~np.isnan(y)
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
        raise error(int(np.argmax(lost)), "has a level with no frequency or time: complete the row")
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


def _refuse_other_range(x: Array, announced: tuple[float, float], error: Callable[[int, str], InputError]) -> None:
    """A list of peaks may lie anywhere in the header's range, and a receiver's further ranges above it."""
    (start, stop), low, high = announced, float(x.min()), float(x.max())
    slack = 0.05 * (stop - start)
    if not start - slack <= low <= stop + slack or (low <= slack and not stop / 500 < high < stop * 500):
        ranges = (" to ".join(show(end, "Hz") for end in ends) for ends in ((low, high), announced))
        raise error(0, "runs from {}, but its header says {}: check the first column and its unit".format(*ranges))


def _refuse_empty_cell(trace: Recorded) -> None:
    """A run of empty cells is a span that was not swept, and shows as a gap. One alone is damage."""
    empty = np.isnan(trace.y) & ~np.isnan(trace.x)
    if empty.any():
        padded = np.pad(empty, 1)
        if (alone := empty & ~padded[:-2] & ~padded[2:]).any():
            raise trace.error(int(np.argmax(alone)), f"lacks a level for {trace.name!r}: export it again")


def _refuse_stray(trace: Recorded, has: np.ndarray) -> None:
    """A huge level is no filler: a decimal mark was lost, or the unit is not a level's."""
    if not has.all() and (stray := (trace.y >= _FILLER) & (trace.y < 1e30)).any():
        row = int(np.argmax(stray))
        raise trace.error(row, f"{trace.y[row]:g} is no level in decibels: check the decimal mark and the columns")
