"""The files that a data sheet names, read and held against what the sheet states about them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pytest_qcvn.files.datasheet.model import DataSheet, SeriesFile, TraceFile
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.fields import KeyProblem, plain_key
from pytest_qcvn.files.tables.corrections import pick
from pytest_qcvn.files.tables.wording import span
from pytest_qcvn.files.text import fold
from pytest_qcvn.files.traces import read_series, read_traces
from pytest_qcvn.files.traces.detectors import detector_in
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.text import Value, about, as_text, join, say
from pytest_qcvn.rf.units import Array, Quantity, hz, is_level, symbol

Loaded = list[tuple[TraceFile, list[Recorded]]]  # each file with the traces that may be meant


def load_files(sheet: DataSheet, document: Document) -> dict[str, Loaded]:
    """By observation. A file that cannot be read, or that contradicts the sheet, stops the run before it starts."""
    read: dict[tuple[str, str, str, bool], list[Recorded]] = {}
    loaded: dict[str, Loaded] = {}
    for name, entry in sheet.observations.items():
        for number, item in enumerate(entry.files):
            path, place = document.file(item.file), ("observations", name, "files", number)
            spots = item.stage != "prescan" and item.covers is None
            key = (item.file, item.frequency_unit, item.sheet, spots)
            try:
                if key not in read:
                    read[key] = read_traces(path, frequency_unit=item.frequency_unit, sheet=item.sheet, spots=spots)
                traces = [_as_stated(trace, item) for trace in _meant(read[key], item)]
            except InputError as error:
                raise document.error((*place, "file"), error.reason) from None
            except KeyProblem as error:
                raise document.error((*place, error.key), about(error.key, error.reason)) from None
            loaded.setdefault(name, []).append((item, traces))
    return loaded


def load_series(sheet: DataSheet, document: Document) -> dict[str, list[Recorded]]:
    """By observation, each under its series' name and on the same axis."""
    loaded: dict[str, list[Recorded]] = {}
    for name, entry in sheet.observations.items():
        for number, item in enumerate(entry.series):
            place, found = ("observations", name, "series", number), loaded.setdefault(name, [])
            try:
                found += _series(item, read_series(document.file(item.file), sheet=item.sheet))
            except InputError as error:
                raise document.error((*place, "file"), error.reason) from None
            except KeyProblem as error:
                raise document.error((*place, error.key), about(error.key, error.reason)) from None
            if len({series.name for series in found}) < len(found):
                raise document.error(
                    place,
                    say(
                        "{file} repeats a series",
                        "{file} lặp lại một chuỗi số liệu",
                        remedy=(
                            "give each its own `trace` and `name`",
                            "hãy ghi `trace` và `name` riêng cho từng chuỗi",
                        ),
                        file=item.file,
                    ),
                )
            if any(s.x_unit != found[0].x_unit or not np.array_equal(s.x, found[0].x) for s in found):
                raise document.error(
                    place,
                    say(
                        "{file} has other points than the series before",
                        "{file} có các điểm khác với chuỗi trước",
                        remedy=("record them together", "hãy ghi chúng cùng lúc"),
                        file=item.file,
                    ),
                )
    return loaded


def _series(item: SeriesFile, traces: list[Recorded]) -> list[Recorded]:
    if item.trace or item.name or item.scale or item.unit:
        traces = [pick(traces, [trace.name for trace in traces], item.trace, "trace", item.file)]
    first = traces[0]
    if item.unit and first.unit not in ("", item.unit[0]):
        raise _contradiction(item.file, "unit", symbol(item.unit[0]), symbol(first.unit))
    if item.unit and not first.unit:
        traces = [first := replace(first, unit=item.unit[0], y=first.y * item.unit[1])]
    if item.scale:
        if first.unit != "V":
            raise KeyProblem(
                "scale",
                say(
                    "turns volts into a quantity, but {file} holds none",
                    "dùng để đổi điện áp sang đại lượng khác, nhưng {file} không chứa điện áp",
                    remedy=("state its `unit`", "hãy ghi `unit`"),
                    file=item.file,
                ),
            )
        traces = [replace(first, unit=item.scale[0][1].unit, y=_through(item.scale, first.y))]
    return [replace(t, name=plain_key(fold(item.name or re.sub(r"[(\[].*", "", t.name)))) for t in traces]


def _through(scale: Sequence[tuple[float, Quantity]], volts: Array) -> Array:
    """Convert volts by the scale. Beyond its ends a level is held, and other quantities are extrapolated."""
    at, meant = np.array([point[0] for point in scale]), np.array([point[1].value for point in scale])
    values: Array = np.interp(volts, at, meant)
    if is_level(scale[0][1].unit):
        return values
    slopes = np.diff(meant) / np.diff(at)
    values += np.minimum(volts - at[0], 0) * slopes[0] + np.maximum(volts - at[-1], 0) * slopes[-1]
    return values


def _meant(traces: list[Recorded], item: TraceFile) -> list[Recorded]:
    if item.trace:
        return [pick(traces, [trace.name for trace in traces], item.trace, "trace", item.file)]
    return [trace for trace in traces if trace.known_detector == item.detector and item.detector] or traces


def _contradiction(file: str, key: str, stated: Value, found: Value) -> KeyProblem:
    return KeyProblem(
        key,
        say(
            "the sheet says {stated}, but {file} says {found}",
            "bảng số liệu ghi {stated}, nhưng {file} ghi {found}",
            remedy=("correct the sheet or the file", "hãy sửa bảng số liệu hoặc tệp"),
            stated=stated,
            file=file,
            found=found,
        ),
    )


def _as_stated(trace: Recorded, item: TraceFile) -> Recorded:
    if trace.network:
        raise KeyProblem(
            "file",
            say(
                "{file} is network-analyser data, and no spectrum",
                "{file} là số liệu của máy phân tích mạng, không phải phổ",
                remedy=("name it under `paths`", "hãy khai báo trong mục `paths`"),
                file=item.file,
            ),
        )
    if item.unit and trace.unit not in ("", item.unit[0]) and not (trace.unit == "dB" and item.offset is not None):
        raise _contradiction(item.file, "unit", symbol(item.unit[0]), symbol(trace.unit))
    if item.unit and trace.unit != item.unit[0]:
        trace = replace(trace, unit=item.unit[0], y=trace.y * item.unit[1])
    own = [rbw for _, _, rbw in trace.bandwidths] or ([trace.rbw] if trace.rbw else [])
    if item.rbw and not all(math.isclose(item.rbw, rbw, rel_tol=0.01) for rbw in own):
        raise _contradiction(item.file, "rbw", hz(item.rbw), join((as_text(hz(rbw)) for rbw in own), "; "))
    if item.detector and item.detector not in (trace.known_detector, detector_in(trace.detector)):
        if trace.known_detector or re.search("min|neg", fold(trace.detector)):
            raise _contradiction(item.file, "detector", item.detector, trace.detector)
        trace = replace(trace, detector=item.detector)
    if item.covers and trace.kind == "spectrum":
        low, high = float(trace.x[0]), float(trace.x[-1])
        # A single reading may cover six bandwidths on each side. A sweep covers one step beyond its ends.
        reach = 6 * (item.rbw or trace.rbw or 0) if len(trace.x) == 1 else (high - low) / (len(trace.x) - 1)
        if item.covers[0] < low - reach * 1.01 or item.covers[1] > high + reach * 1.01:
            raise _contradiction(item.file, "covers", span(*item.covers), span(low, high))
    return replace(trace, rbw=trace.rbw or item.rbw)
