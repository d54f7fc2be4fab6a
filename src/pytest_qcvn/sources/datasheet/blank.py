"""A blank data sheet that lists just what a declaration calls for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from pytest_qcvn.files.document import Keys
from pytest_qcvn.files.lab.laboratory import CONDITION_UNITS
from pytest_qcvn.rf.observation import Answer, Reading, Spectrum
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.units import Quantity, hz, symbol
from pytest_qcvn.sources.plan import Needed
from pytest_qcvn.verdict.scans import DETECTORS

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
        "antenna, loop, probe), and a loss, a gain or a file",
        "từng phần tử từ thiết bị tới máy đo: kind (loại), kèm loss (suy hao), gain (khuếch đại) hoặc file (bảng)",
    ),
    ("observations",): Text(
        "`value` is the level at the equipment; write `reading` instead to have the path's corrections added. "
        "Give unit, rbw and detector where a file does not. `proved: yes` says that a known signal came through.",
        "`value` là mức tại thiết bị; dùng `reading` nếu cần cộng hiệu chính của đường tín hiệu. "
        "Ghi unit, rbw và detector nếu tệp không nêu. `proved: yes` nghĩa là đã kiểm tra bằng tín hiệu đã biết.",
    ),
}


def blank_sheet(needs: Iterable[Needed], conditions: Iterable[str]) -> tuple[dict[str, Any], dict[Keys, str]]:
    """Its content, and a hint in both languages for each key that needs one."""
    sheet: dict[str, Any] = {"date": "", "operator": "", "purpose": "compliance"}
    sheet["conditions"] = dict.fromkeys(conditions, "")
    sheet |= {key: {} for key in ("instruments", "uncertainty", "paths", "observations")}
    hints = dict(_GENERAL)
    for needed in needs:
        need = needed.need
        section, _, key = need.name.partition("/")
        if section in ("condition", "uncertainty"):
            sheet["conditions" if section == "condition" else section][key] = ""
        elif section == "distance":
            sheet["paths"].setdefault(key, {})["distance"] = ""
        else:
            sheet["observations"][needed.name] = _entry(needed)
            hints["observations", needed.name] = _hint(needed)
        if need.measurand:
            sheet["uncertainty"][need.measurand] = ""
            sheet["instruments"].setdefault(
                "analyzer", dict.fromkeys(("identity", "serial", "calibration_due", "certificate"), "")
            )
        if need.setup and need.kind is Spectrum:
            element = dict.fromkeys(("kind", "name", "loss", "file", "calibration_due"), "")
            sheet["paths"].setdefault(need.setup, {})["elements"] = [element]
    sheet["report"] = dict.fromkeys(("number", "laboratory", "customer"), "")
    for key in sheet["conditions"]:
        hints["conditions", key] = say("in {u}", "đơn vị {u}", u=symbol(CONDITION_UNITS[key]))
    filled = {key: value for key, value in sheet.items() if value != {}}
    return filled, {
        keys: (" / " if len(text.en) < 50 else "\n").join((text.en, text.vi)) for keys, text in hints.items()
    }


def _entry(needed: Needed) -> dict[str, Any]:
    kind, environment = needed.need.kind, needed.environment
    if kind is Answer:
        return {"answer": "", "person": ""}
    entry: dict[str, Any] = {"value": ""} if kind is Reading else {"series": [{"file": ""}]}
    if kind is Spectrum:
        entry = {"files": [dict.fromkeys(("file", "unit", "rbw", "detector"), "")], "proved": ""}
        if needed.need.scan and needed.need.scan.detector == "quasi-peak":
            entry["finals"] = [dict.fromkeys(("frequency", "value", "detector", "rbw"), "")]
    if needed.need.in_environment and not environment.is_normal:
        entry["conditions"] = {"temperature": "", "supply_voltage": ""}
    return entry


def _hint(needed: Needed) -> Text:
    need, environment = needed.need, needed.environment
    parts = [need.what, say("in {u}", "đơn vị {u}", u=symbol(need.unit)) if need.unit else NOTHING]
    if scan := need.scan:
        span = ("{a} to {b} in {rbw}", "từ {a} đến {b} với băng thông {rbw}")
        parts += [say(*span, a=hz(band.start), b=hz(band.stop), rbw=hz(band.rbw)) for band in scan.bands]
        parts += [say("{d} detector", "tách sóng {d}", d=DETECTORS[scan.detector])]
    if need.in_environment:
        set_points = ((environment.temperature, "degC"), (environment.voltage, "V"))
        parts += [say("at {q}", "ở {q}", q=Quantity(value, unit)) for value, unit in set_points if value is not None]
    return join(parts)
