"""A blank data sheet that lists just what a declaration calls for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from pytest_qcvn.files.datasheet.model import OF_A_PATH
from pytest_qcvn.files.document import Keys
from pytest_qcvn.files.lab.laboratory import CONDITION_UNITS
from pytest_qcvn.rf.glossary import DETECTORS
from pytest_qcvn.rf.observation import OF_A_CARRIER, Answer, Reading, Spectrum
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import NOTHING, Text, as_text, join, say
from pytest_qcvn.rf.units import Quantity, hz, symbol
from pytest_qcvn.sources.datasheet.stand_ins import Request
from pytest_qcvn.sources.datasheet.suggested_sweeps import POINTS, Suggested, suggested_sweeps

_GENERAL: dict[Keys, Text] = {
    (): Text(
        "Fill in what was measured, each value with its unit. What is left blank counts as not measured.",
        "Điền những gì đã đo, mỗi giá trị kèm đơn vị. Mục để trống được coi là chưa đo.",
    ),
    ("date",): Text("the day of measurement, as 21/12/2026", "ngày đo, ví dụ 21/12/2026"),
    ("operator",): Text("who measured", "người đo"),
    ("purpose",): Text("compliance, or pre-compliance", "compliance (hợp quy) hoặc pre-compliance (đo sơ bộ)"),
    ("uncertainty",): Text("expanded, as 1.4 dB or 10 Hz", "độ không đảm bảo đo mở rộng, ví dụ 1,4 dB hoặc 10 Hz"),
    ("paths",): Text(
        "each part from the equipment to the instrument: its kind (attenuator, coupler, cable, filter, amplifier, "
        "antenna, loop, probe), and a loss, a gain or a file. `proved: yes` says that a known signal came through; "
        "`corrected: yes`, that the analyser has already added the whole path to its traces.",
        "từng phần tử từ thiết bị tới máy đo: kind (loại), kèm loss (suy hao), gain (khuếch đại) hoặc file (bảng). "
        "`proved: yes`: đã kiểm tra bằng tín hiệu đã biết; `corrected: yes`: vết phổ đã gồm hiệu chỉnh của cả đường.",
    ),
    ("observations",): Text(
        "`value` is the level at the equipment; write `reading` instead to have the path's corrections added. "
        "Add unit, rbw and detector to a file that does not state them. Give each sweep its own file.",
        "`value` là mức tại thiết bị; dùng `reading` nếu cần cộng hiệu chỉnh của đường tín hiệu. "
        "Thêm unit, rbw và detector cho tệp không nêu các mục này. Mỗi lần quét lưu vào một tệp riêng.",
    ),
    ("extremes",): Text("what was reached under each extreme condition", "giá trị đạt được ở mỗi điều kiện tới hạn"),
}


def blank_sheet(requests: Iterable[Request], conditions: Iterable[str]) -> tuple[dict[str, Any], dict[Keys, str]]:
    """Its content, and a hint in both languages for each key that needs one."""
    sheet: dict[str, Any] = {"date": "", "operator": "", "purpose": "compliance"}
    sheet["conditions"] = dict.fromkeys(conditions, "")
    sheet |= {key: {} for key in ("instruments", "uncertainty", "paths", "extremes", "observations")}
    hints = dict(_GENERAL)
    for needed in requests:
        need, environment = needed.need, needed.environment
        section, key = need.role, need.subject
        if section in ("condition", "uncertainty"):
            sheet["conditions" if section == "condition" else section][key] = ""
        elif section in OF_A_PATH:
            sheet["paths"].setdefault(key, {})[OF_A_PATH[section]] = ""
        elif section != "temperature" or environment.is_normal:  # that is under `extremes`
            sweeps = suggested_sweeps(need.scan, needed.state) if need.scan else []
            sheet["observations"][needed.name] = _entry(needed, len(sweeps))
            hints["observations", needed.name] = _hint(needed)
            hints |= {("observations", needed.name, "files", n): _settings(sweep) for n, sweep in enumerate(sweeps)}
        if need.in_environment and not environment.is_normal:
            sheet["extremes"][environment.id] = {"temperature": "", "supply_voltage": ""}
            hints["extremes", environment.id] = _set_points(environment)
        if need.measurand:
            sheet["uncertainty"][need.measurand] = ""
            sheet["instruments"].setdefault(
                "analyzer", dict.fromkeys(("identity", "serial", "calibration_due", "certificate"), "")
            )
        if need.setup and need.kind is Spectrum:
            element = dict.fromkeys(("kind", "name", "loss", "file", "calibration_due"), "")
            sheet["paths"].setdefault(need.setup, {}).update(elements=[element], proved="", corrected="")
    sheet["report"] = dict.fromkeys(("number", "laboratory", "customer"), "")
    for key in sheet["conditions"]:
        hints["conditions", key] = say("in {u}", "đơn vị {u}", u=symbol(CONDITION_UNITS[key]))
    filled = {key: value for key, value in sheet.items() if value != {}}
    return filled, {
        keys: (" / " if len(text.en) < 50 else "\n").join((text.en, text.vi)) for keys, text in hints.items()
    }


def _entry(needed: Request, sweeps: int) -> dict[str, Any]:
    kind = needed.need.kind
    if kind is Answer:
        return {"answer": "", "person": "", **({"remark": ""} if needed.need.described else {})}
    entry: dict[str, Any] = {"value": ""} if kind is Reading else {"series": [{"file": ""}]}
    if kind is Spectrum:
        entry = {"files": [{"file": ""} for _ in range(max(sweeps, 1))]}
        if needed.need.scan and needed.need.scan.detector == "quasi-peak":
            entry["finals"] = [dict.fromkeys(("frequency", "value", "detector", "rbw"), "")]
    if needed.need.with_frequency:
        entry["frequency"] = ""
    return entry


def _hint(needed: Request) -> Text:
    need, environment = needed.need, needed.environment
    parts = [need.what, say("in {u}", "đơn vị {u}", u=symbol(need.unit)) if need.unit else NOTHING]
    if need.role in OF_A_CARRIER:
        parts.append(
            Text(
                "watch it from keying until it has settled, and give its worst value",
                "theo dõi từ lúc bật phát đến khi ổn định, và ghi giá trị xấu nhất",
            )
        )
    if scan := need.scan:
        parts += [
            say(
                "the limit is for the {d} detector; sweep as below, with {n} points or more",
                "giới hạn theo bộ tách sóng {d}; hãy quét như dưới đây, với {n} điểm trở lên",
                d=DETECTORS[scan.detector],
                n=POINTS,
            )
        ]
    return join([*parts, _set_points(environment) if need.in_environment else NOTHING])


def _set_points(environment: Environment) -> Text:
    set_points = ((environment.temperature, "degC"), (environment.voltage, "V"))
    return join(say("at {q}", "ở {q}", q=Quantity(value, unit)) for value, unit in set_points if value is not None)


def _settings(sweep: Suggested) -> Text:
    values: dict[str, Quantity | Text] = {"a": hz(sweep.start), "b": hz(sweep.stop), "rbw": hz(sweep.rbw)}
    values["d"] = DETECTORS[sweep.detector]
    span = say("{a} to {b}, RBW {rbw}, {d}", "từ {a} đến {b}, RBW {rbw}, tách sóng {d}", **values)
    mode = as_text("max hold")
    if sweep.seconds:
        mode = say("sweep time {t} or more", "thời gian quét từ {t} trở lên", t=Quantity(sweep.seconds, "s"))
    return join([sweep.zoom, join([span, mode], ", ")], ": ")
