"""Keysight and Agilent analysers: X-series and its EMI receiver, FieldFox, ESA, N93xx and ENA."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from pytest_qcvn.files.tables.cells import unit_of
from pytest_qcvn.files.tables.columns import columns_of, scaled
from pytest_qcvn.files.tables.grid import MAX_HEADER, Grid
from pytest_qcvn.files.tables.number_rows import read_block
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces.header import DETECTOR, POINTS, Header, end_of_rows
from pytest_qcvn.files.traces.plain import NETWORK, traces_of
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.files.traces.settings import settings_in
from pytest_qcvn.rf.text import NOTHING, Text, join, say

_ALONE = r'"?[,;\t ]*$'


def _nth(values: list[str], index: int) -> str:
    """A setting has one value for each trace, or one for all."""
    return values[index] if index < len(values) else values[0] if len(values) == 1 else ""


def _x_series_model(grid: Grid, stop: int) -> str | None:
    found = re.search(r"\b[NM]9\d{3}[A-Z]\b", grid.text[:stop])
    return found[0] if found else None


def read_x_series(grid: Grid) -> list[Recorded] | None:
    data = grid.find("data" + _ALONE, 0, 20_000)
    if not data or not grid.find("[xy] axis unit", 0, data.start):
        return None
    header, block = Header(grid, grid.lines(0, data.start)), read_block(grid, data.end)
    block.expect(header.number(POINTS))
    x, *levels = block.columns.values()
    x_unit = unit_of(header.word("x axis units?")) or ("", 1.0)
    traces = []
    for i, y in enumerate(levels):
        unit = unit_of(_nth(header.values("y axis units?"), i)) or ("", 1.0)
        math = fold(_nth(header.values("trace math"), i)) not in ("", "off")
        traces.append(
            Recorded(
                name=_nth(header.values("trace name"), i) or f"Trace{i + 1}",
                x=scaled(x, x_unit[1]),
                y=y * unit[1],
                x_unit=x_unit[0],
                error=block.error,
                unit=unit[0],
                rbw=header.rbw(1),
                detector=_nth(header.values(DETECTOR), i),
                averages_power=bool(re.search("rms|^power", fold(header.word("average type")))),
                family="Keysight X-series",
                model=_x_series_model(grid, data.start),
                included=join([header.included(), Text("trace math", "phép toán trên vết") if math else NOTHING], ", "),
                **settings_in(header, _nth(header.values("trace type"), i), implied=1),
            )
        )
    return traces


def read_demodulated(grid: Grid) -> list[Recorded] | None:
    """The X-series' analogue demodulator writes its waveform as one column, over the demodulation time."""
    if not grid.find("ademod:", 0, 200):
        return None
    data = grid.find("demod" + _ALONE, 0, 20_000)
    header = Header(grid, grid.lines(0, data.start if data else 0))
    seconds, unit = header.number("demod time", "s"), unit_of(header.word("y axis unit")) or ("", 1.0)
    if data is None or not seconds or fold(header.word("x axis unit")) != "s":
        raise grid.error(
            0,
            say(
                "holds a demodulator's results, but no waveform",
                "chứa kết quả giải điều chế, nhưng không có dạng sóng",
                remedy=("export its Demod trace", "hãy xuất vết Demod"),
            ),
        )
    block = read_block(grid, data.end, end_of_rows(grid, data.end), least=1)
    y = next(iter(block.columns.values())) * unit[1]
    return [
        Recorded(
            name="Demod",
            x=np.linspace(0, seconds, len(y)),
            y=y,
            x_unit="s",
            error=block.error,
            unit=unit[0],
            family="Keysight analogue demodulator",
            model=_x_series_model(grid, data.start),
            **settings_in(header),
        )
    ]


def read_signal_list(grid: Grid) -> list[Recorded] | None:
    """An EMI receiver's finals: a row for each signal, a column for each detector, and bare hertz."""
    if not grid.find(r"sig\W+mrk\W+trc\W+freq\b", 0, 4000):
        return None
    table = columns_of(grid)
    axis, *others = table.columns
    table = replace(table, columns=(replace(axis, unit=axis.unit or "Hz"), *others))
    corrected = any("ampcor" in fold(column.heading) and np.nan_to_num(column.values).any() for column in others)
    included = Text("its amplitude corrections", "các hiệu chỉnh biên độ của máy đo") if corrected else NOTHING
    return [
        replace(trace, family="Keysight signal list", included=included)
        for trace in traces_of(table, Header(grid, table.above), implied=1)
    ]


def read_ena(grid: Grid) -> list[Recorded] | None:
    """An ENA network analyser's trace in hertz. Its second value is zero, unless the format is a complex one."""
    if not grid.find(r"# *channel \d", 0, 200) or not grid.find(r"frequency\W+formatted data", 0, 400):
        return None
    block = columns_of(grid).block
    x, y, *second = block.columns.values()
    if any(values.any() for values in second):
        raise block.error(
            0,
            say(
                "holds complex values",
                "chứa giá trị phức",
                remedy=(
                    "export the trace in Log Mag format, or as Touchstone",
                    "hãy xuất vết ở dạng Log Mag, hoặc thành Touchstone",
                ),
            ),
        )
    family = "Keysight ENA"
    return [Recorded(name="Formatted Data", x=x, y=y, x_unit="Hz", error=block.error, family=family, network=True)]


def read_fieldfox(grid: Grid) -> list[Recorded] | None:
    if not grid.find(r"! *(filetype|freq unit|data unit)", 0, 20_000):
        return None
    traces: list[Recorded] = []
    at = 0
    while len(traces) < 100 and (begin := grid.find("begin" + _ALONE, at, at + MAX_HEADER)):
        end = grid.find("end" + _ALONE, begin.end, len(grid.text))
        if end is None:
            raise grid.error(
                len(grid.text),
                say(
                    "is cut short: its END line is missing",
                    "bị cắt cụt: thiếu dòng END",
                    remedy=("export it again", "hãy xuất lại"),
                ),
            )
        notes = [line.text for line in grid.lines(at, begin.start)][::-1]
        header, block = (
            Header(grid, grid.lines(0, begin.start) if not at else ()),
            read_block(grid, begin.end, end.start),
        )
        names = [name.strip(' "') for name in re.split("[,;\t]", _note(notes, "data(?! unit)"))][1:]
        units = re.split("[,;\t]", _note(notes, "data unit"))
        spelled = _note(notes, "freq unit") or _note(notes, "(?:time|distance) unit")
        x_unit = unit_of(spelled) or ("", 1.0)
        x, *levels = block.columns.values()
        for i, y in enumerate(levels):
            name, unit = names[i] if i < len(names) else f"Trace {i + 1}", unit_of(_nth(units, i)) or ("", 1.0)
            traces.append(
                Recorded(
                    name=name,
                    x=scaled(x, x_unit[1]),
                    y=y * unit[1],
                    x_unit=x_unit[0],
                    x_heading=spelled,
                    error=block.error,
                    unit=unit[0],
                    rbw=header.rbw(),
                    detector=_note(notes, "detector"),
                    family="Keysight FieldFox",
                    model=_note(notes, "model") or None,
                    network=re.search(NETWORK, fold(name)) is not None,
                    **settings_in(header, name),
                )
            )
        at = end.end
    if not at:
        raise grid.error(
            len(grid.text),
            say(
                "is cut short: its BEGIN line is missing",
                "bị cắt cụt: thiếu dòng BEGIN",
                remedy=("export it again", "hãy xuất lại"),
            ),
        )
    return traces


def _note(lines: list[str], key: str) -> str:
    found = (re.match(rf'(?i)[ "]*! *{key}[ :]+(.*)', line) for line in lines)
    return next((match[1].strip(' \t,;"') for match in found if match), "")


def read_older(grid: Grid) -> list[Recorded] | None:
    """The ESA and the N93xx write plain tables, with the level's unit and bare hertz in their headers."""
    esa = grid.find("num points:", 0, 4000)
    if not esa and not grid.find("system parameter|trace data:", 0, 4000):
        return None
    table = columns_of(grid)
    header = Header(grid, table.above)
    stated = re.search(r"(?i)trace data\W*unit: *([^)\n]*)", grid.text[: table.block.start])
    spelled = stated[1] if stated else "".join(header.values("reference level")[1:2])
    unit = unit_of(spelled + ("/Hz" if fold(header.word("psd mode")) == "on" else "")) or ("", 1.0)
    family = "Keysight ESA" if esa else "Keysight N93xx"
    return [
        replace(trace, family=family, unit=trace.unit or unit[0], y=trace.y if trace.unit else trace.y * unit[1])
        for trace in traces_of(table, header, implied=1)
    ]
