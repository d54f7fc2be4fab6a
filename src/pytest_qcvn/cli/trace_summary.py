"""What `qcvn trace` says about one trace, for people and for programs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pytest_qcvn.files.tables.wording import counted
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.text import NOTHING, Text, Value, about, as_text, join, say
from pytest_qcvn.rf.units import Quantity, db, hz, symbol

_NOT_STATED = Text("not stated", "không nêu")
_SWITCH = {True: Text("on", "bật"), False: Text("off", "tắt")}
_TRACE_MODES = {
    "write": Text("clear/write", "ghi đè"),
    "max-hold": Text("max hold", "giữ đỉnh"),
    "min-hold": Text("min hold", "giữ cực tiểu"),
    "average": Text("average", "trung bình"),
}


def as_json(trace: Recorded) -> dict[str, Any]:
    top = int(trace.y.argmax())
    x_first, x_last, x_at_max = (float(f"{trace.x[index]:.15g}") for index in (0, -1, top))
    return {
        "name": trace.name,
        "kind": trace.kind,
        "points": len(trace.x),
        "x_unit": trace.x_unit,
        "x_first": x_first,
        "x_last": x_last,
        "unit": trace.unit or None,
        "y_max": float(trace.y[top]),
        "x_at_max": x_at_max,
        "rbw_hz": trace.rbw,
        "detector": trace.detector or None,
        "vbw_hz": trace.vbw,
        "sweep_time_s": trace.sweep_time,
        "dwell_s": trace.dwell,
        "sweeps": trace.sweeps,
        "trace_mode": trace.trace_mode,
        "attenuation_db": trace.attenuation,
        "preamplifier": trace.preamplifier,
        "model": trace.model,
    }


def described(trace: Recorded) -> Text:
    top = int(trace.y.argmax())
    first, last, at = (Quantity(float(trace.x[index]), trace.x_unit) for index in (0, -1, top))
    lines = [
        as_text(trace.name),
        say(
            "{count} points, {first} to {last}",
            "{count} điểm, từ {first} đến {last}",
            count=counted(len(trace.x)),
            first=first,
            last=last,
        ),
        say(
            "highest: {level}{unit} at {at}",
            "cao nhất: {level}{unit} tại {at}",
            level=Quantity(float(trace.y[top]), trace.unit),
            unit=NOTHING if trace.unit else Text(" (unit not stated)", " (không nêu đơn vị)"),
            at=at,
        ),
    ]
    if trace.kind == "spectrum" and symbol(trace.unit) not in ("dB/m", "dBS/m", "dB"):
        lines += [_bandwidth_and_detector(trace), join(_settings(trace))]
    return join([*lines, *_notes(trace)], "\n  ")


def _bandwidth_and_detector(trace: Recorded) -> Text:
    ranges = [
        say("{rbw} to {stop}", "{rbw} đến {stop}", rbw=hz(rbw), stop=hz(stop)) for _, stop, rbw in trace.bandwidths
    ]
    return say(
        "bandwidth: {rbw}; detector: {detector}",
        "băng thông: {rbw}; bộ tách sóng: {detector}",
        rbw=hz(trace.rbw) if trace.rbw else join(ranges, ", ") or _NOT_STATED,
        detector=trace.detector or _NOT_STATED,
    )


def _settings(trace: Recorded) -> list[Text]:
    """Those that the file states."""
    settings: list[tuple[Text, Value | None]] = [
        (Text("video bandwidth", "băng thông video"), hz(trace.vbw) if trace.vbw else None),
        (Text("sweep time", "thời gian quét"), Quantity(trace.sweep_time, "s") if trace.sweep_time else None),
        (Text("dwell", "thời gian dừng"), Quantity(trace.dwell, "s") if trace.dwell else None),
        (Text("sweeps", "số lần quét"), trace.sweeps),
        (Text("trace mode", "chế độ vết"), _TRACE_MODES[trace.trace_mode] if trace.trace_mode else None),
        (Text("attenuation", "suy hao"), None if trace.attenuation is None else db(trace.attenuation)),
        (Text("preamplifier", "tiền khuếch đại"), None if trace.preamplifier is None else _SWITCH[trace.preamplifier]),
    ]
    return [about(name, value) for name, value in settings if value is not None]


def _notes(trace: Recorded) -> Iterator[Text]:
    if trace.included:
        yield say("already includes {what}", "đã bao gồm {what}", what=trace.included)
    if trace.breaks:
        yield say("values are missing in {count} places", "thiếu giá trị ở {count} chỗ", count=len(trace.breaks))
    if trace.network:
        yield Text(
            "network-analyser data: a correction table, not a spectrum",
            "số liệu của máy phân tích mạng: là bảng hiệu chỉnh, không phải phổ",
        )
    if trace.uncalibrated:
        yield Text(
            "uncalibrated: needs an `offset`, and serves for pre-compliance only",
            "chưa hiệu chuẩn: cần có `offset`, và chỉ dùng để đo sơ bộ",
        )
    if trace.simulated:
        yield Text("SIMULATED: no evidence of conformity", "MÔ PHỎNG: không phải bằng chứng về sự phù hợp")
