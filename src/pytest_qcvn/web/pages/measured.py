"""Bring what is measured: the lab's set-up, typed readings, and the checklist."""

from __future__ import annotations

import copy
from collections.abc import Callable
from itertools import count, takewhile
from typing import Any

from starlette.responses import Response

from pytest_qcvn.files.datasheet.model import DataSheet
from pytest_qcvn.rf.observation import Answer, Reading
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.sources.datasheet.stand_ins import Request
from pytest_qcvn.web import forms, sheets
from pytest_qcvn.web.checklist import checklist, is_stated, requests
from pytest_qcvn.web.editing import filled
from pytest_qcvn.web.jobs import DATA, EXPORTS, Refused
from pytest_qcvn.web.screen import Screen, route

_ELEMENT = dict.fromkeys(("kind", "name", "loss", "gain", "file", "calibration_due"), "")
_FINAL = ("frequency", "value", "detector", "rbw")
_AS_TYPED = ("answer", "person", "frequency")
_SPARE_FINALS = 4
_NO_UNIT = Text("has no unit: write one in the next cell", "chưa có đơn vị: hãy ghi vào ô bên cạnh")
_NO_SCAN = (
    "choose a scan from the list for the final at {f}",
    "hãy chọn phép quét trong danh sách cho phép đo cuối tại {f}",
)
Show = Callable[..., Response]


def _saved(screen: Screen, data: dict[str, Any], show: Show, following: str, **slips: Text) -> Response:
    """Go on to the next screen, or show this one again with all that was typed."""
    if problems := sheets.problems(screen.job, data) | slips:
        return show(screen, data, problems, 400)
    try:
        sheets.save(screen.job, data, screen.text("version"))
    except Refused as error:
        return show(screen, data, {}, error.status, notice=error.reason)
    return screen.go_to("jobs", screen.job.name, following)


def _version(screen: Screen) -> str:
    return screen.text("version") if screen.request.method == "POST" else screen.job.version(DATA)


def setup(
    screen: Screen, data: dict[str, Any] | None = None, problems: Any = (), status: int = 200, **more: Any
) -> Response:
    job = screen.job
    shown = {key: value for key, value in sheets.blank(job)[0].items() if key not in ("observations", "report")}
    for path in shown.get("paths", {}).values():
        path["elements"] = [_ELEMENT]
    fields = forms.fields_of(DataSheet, data or sheets.content(job), only=shown)
    fields.sort(key=lambda field: field.kind == "group")
    context = {"fields": fields, "problems": dict(problems), "version": _version(screen), "tables": job.files(EXPORTS)}
    return screen.page("setup.html", status, job=job, step="setup", **({"notice": sheets.notice(job)} | context | more))


def save_setup(screen: Screen) -> Response:
    data = forms.posted(sheets.content(screen.job), screen.values(), screen.text("add"))
    for name, content in screen.uploads("files"):
        screen.job.add_file(EXPORTS, name, content)
    if screen.text("add") or screen.text("upload"):
        return setup(screen, data)
    return _saved(screen, data, setup, "exports")


def _typed(screen: Screen) -> list[Request]:
    asked = (request for request in requests(screen.job).values() if not is_stated(request))
    return [request for request in asked if issubclass(request.need.kind, Reading | Answer)]


def _row(screen: Screen, request: Request, entry: dict[str, Any], blank: dict[str, Any]) -> dict[str, Any]:
    row = {**blank.get(request.name, {}), **entry, "remark": _remark(screen, entry)}
    return row | {"request": request, "is_answer": issubclass(request.need.kind, Answer)}


def _remark(screen: Screen, entry: dict[str, Any]) -> str:
    """On one line, and in the page's language if it is written in both."""
    remark = entry.get("remark") or ""
    return " ".join(str(remark.get(screen.code, "") if isinstance(remark, dict) else remark).split())


def readings(
    screen: Screen, data: dict[str, Any] | None = None, problems: Any = (), status: int = 200, **more: Any
) -> Response:
    job = screen.job
    data, scans = copy.deepcopy(data or sheets.content(job)), [n for n, r in requests(job).items() if r.need.scan]
    blank = sheets.blank(job)[0].get("observations", {})
    rows = [_row(screen, request, sheets.entry(data, request.name), blank) for request in _typed(screen)]
    finals = [
        {"observation": name, "was": f"{name}|{place}", **final}
        for name in scans
        for place, final in enumerate(filled(sheets.items(sheets.entry(data, name), "finals")) or ())
    ]
    if screen.request.method == "POST":  # it was refused, so each row stays as it was typed
        finals = [final for final in _typed_finals(screen) if any(final.values())]
    context = {"rows": rows, "finals": [*finals, *[{}] * _SPARE_FINALS], "scans": scans, "problems": dict(problems)}
    more = {"notice": sheets.notice(job), "version": _version(screen), **more}
    return screen.page("readings.html", status, job=job, step="readings", **context, **more)


def save_readings(screen: Screen) -> Response:
    data, slips = sheets.content(screen.job), {}
    for request in _typed(screen):
        entry, cell = sheets.entry(data, request.name), f"{request.name}|"
        entry |= {key: screen.text(cell + key).strip() for key in _AS_TYPED if cell + key in screen.form}
        remark, before = screen.text(cell + "remark").strip(), entry.get("remark")
        if cell + "remark" in screen.form and remark != _remark(screen, entry):
            entry["remark"] = {**before, screen.code: remark} if remark and isinstance(before, dict) else remark
        if cell + "value" in screen.form:
            number, unit = screen.text(cell + "value").strip(), screen.text(cell + "unit").strip()
            entry["reading" if entry.get("reading") else "value"] = f"{number} {unit}".strip() if number else ""
            if request.need.unit and number[-1:].isdigit() and not unit:
                slips[f"observations|{cell}value"] = _NO_UNIT
    slips |= _put_finals(screen, data)
    return _saved(screen, data, readings, "checklist", **slips)


def _typed_finals(screen: Screen) -> list[dict[str, str]]:
    rows = takewhile(lambda row: f"final|{row}|observation" in screen.form, count())
    return [{key: screen.text(f"final|{row}|{key}").strip() for key in ("observation", "was", *_FINAL)} for row in rows]


def _put_finals(screen: Screen, data: dict[str, Any]) -> dict[str, Text]:
    """A final keeps the keys that the grid does not show, and stays at the instrument if it was typed so.

    Returns what is wrong with those that belong to no scan.
    """
    scans = [name for name, request in requests(screen.job).items() if request.need.scan]
    before = {name: filled(sheets.items(sheets.entry(data, name), "finals")) or [] for name in scans}
    after: dict[str, list[dict[str, Any]]] = {name: [] for name in scans}
    strays = []
    for typed in _typed_finals(screen):
        name, (was, _, place) = typed.pop("observation"), typed.pop("was").rpartition("|")
        kept = before[was][int(place)] if place.isdecimal() and int(place) < len(before.get(was, ())) else {}
        if kept.get("reading"):
            typed["reading"] = typed.pop("value")
        if any(typed.values()) and name in scans:
            after[name].append(kept | typed)
        elif any(typed.values()):
            strays.append(typed["frequency"] or "?")
    for name, finals in after.items():
        if finals != before.get(name):
            sheets.entry(data, name)["finals"] = finals
    return {"finals": say(*_NO_SCAN, f=", ".join(strays))} if strays else {}


def show_checklist(screen: Screen) -> Response:
    return screen.page("checklist.html", job=screen.job, step="checklist")


def items(screen: Screen) -> Response:
    found, notices = checklist(screen.job)
    order = ("doubt", "missing", "accepted")
    found = sorted(found, key=lambda item: (order.index(item.state), not item.is_over))
    return screen.page("_checklist.html", job=screen.job, items=found, notices=notices)


ROUTES = [
    route("/jobs/{job}/setup", setup),
    route("/jobs/{job}/setup", save_setup, "POST"),
    route("/jobs/{job}/readings", readings),
    route("/jobs/{job}/readings", save_readings, "POST"),
    route("/jobs/{job}/checklist", show_checklist),
    route("/jobs/{job}/checklist/items", items),
]
