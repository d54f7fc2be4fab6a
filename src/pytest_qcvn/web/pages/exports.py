"""Bring what is measured: each dropped file plotted, with the observation that it seems to be."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from starlette.responses import Response

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.files.traces import read_traces
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.observation import Spectrum, Waveform
from pytest_qcvn.rf.plot import Plot, envelope, series
from pytest_qcvn.rf.text import NOTHING, Text, as_text
from pytest_qcvn.web import matching, sheets
from pytest_qcvn.web.checklist import checked_sheet, requests
from pytest_qcvn.web.editing import filled
from pytest_qcvn.web.jobs import DATA, EXPORTS, MOST_FILE_BYTES, MOST_FILES, Job, Refused
from pytest_qcvn.web.screen import Screen, route

_STATED = ("frequency_unit", "unit", "rbw", "detector", "trace")  # where the file leaves them open
_AXES = {"Hz": Text("Frequency", "Tần số"), "s": Text("Time", "Thời gian")}


@dataclass
class Export:
    file: str
    used_for: str = ""  # the observation that the sheet gives it to
    stated: dict[str, Any] = field(default_factory=dict)
    traces: list[Recorded] = field(default_factory=list)
    plot: Plot | None = None
    problem: Text = NOTHING
    lacks: str = ""  # the key without which it cannot be read
    matches: list[matching.Match] = field(default_factory=list)

    @property
    def suggested(self) -> matching.Match | None:
        return matching.suggestion(self.matches)

    @property
    def is_no_trace(self) -> bool:
        """Such as a screenshot or a note that lay in the same folder."""
        return not (self.used_for or self.traces or self.open_keys)

    @property
    def open_keys(self) -> list[str]:
        """What a person must state, or has stated."""
        if not self.traces:
            return list(_STATED[:4]) if self.lacks == "frequency_unit" or self.stated.get("frequency_unit") else []
        trace, is_spectrum = self.traces[0], self.traces[0].kind == "spectrum"
        lacks = {"unit": not trace.unit, "rbw": is_spectrum and not (trace.rbw or trace.bandwidths)}
        lacks |= {"detector": is_spectrum and not trace.known_detector, "trace": len(self.traces) > 1}
        return [key for key in _STATED if lacks.get(key) or self.stated.get(key)]


@lru_cache(MOST_FILES)
def _read(path: Path, _version: int, frequency_unit: str) -> tuple[list[Recorded], Plot]:
    traces = read_traces(path, frequency_unit=frequency_unit)
    x_range = (min(float(t.x[0]) for t in traces), max(float(t.x[-1]) for t in traces))
    drawn = tuple(series("trace", *envelope(trace.x, trace.y, x_range)) for trace in traces[:8])
    axis, unit = _AXES.get(traces[0].x_unit, as_text(traces[0].x_unit)), traces[0].x_unit
    return traces, Plot(as_text(path.name), axis, unit, traces[0].unit, x_range, drawn)


def _uses(data: dict[str, Any]) -> dict[str, list[tuple[str, dict[str, Any]]]]:
    """For each file, the observations that name it, and with which keys."""
    found: dict[str, list[tuple[str, dict[str, Any]]]] = {}
    for name in list(data.get("observations") or ()):
        for key in ("files", "series"):
            for item in filled(sheets.items(dict(sheets.entry(data, name)), key)) or ():
                stated = item if isinstance(item, dict) else {"file": item}
                found.setdefault(str(stated.get("file")), []).append((name, stated))
    return found


def _exports(job: Job, data: dict[str, Any]) -> list[Export]:
    paths: dict[str, SignalPath] = {}
    with contextlib.suppress(InputError):  # the checklist says what is wrong with the sheet
        paths = dict(checked_sheet(job)[0].paths)
    uses, asked, tables = _uses(data), list(requests(job).values()), repr(data.get("paths"))
    found = []
    for file in job.files(EXPORTS):
        if repr(file) in tables:
            continue
        export = Export(file, *uses.get(file, [("", {})])[0])
        try:
            path = job.path(file)
            export.traces, export.plot = _read(path, path.stat().st_mtime_ns, export.stated.get("frequency_unit", ""))
            export.matches = matching.matches(file, export.traces[0], asked, paths)
        except InputError as error:
            export.problem, export.lacks = error.reason, error.lacks
        found.append(export)
    return found


def show(screen: Screen, data: dict[str, Any] | None = None, status: int = 200, **more: Any) -> Response:
    job = screen.job
    context = {
        "exports": _exports(job, data or sheets.content(job)),
        "names": [
            name for name, request in requests(job).items() if issubclass(request.need.kind, Spectrum | Waveform)
        ],
        "version": screen.text("version") if data else job.version(DATA),
        "notice": sheets.notice(job),
        "most": (MOST_FILES, MOST_FILE_BYTES // 10**6),
    }
    return screen.page("exports.html", status, job=job, step="exports", **({"problems": {}} | context | more))


def upload(screen: Screen) -> Response:
    for name, content in screen.uploads("files"):
        screen.job.add_file(EXPORTS, name, content)
    return screen.go_to("jobs", screen.job.name, "exports")


def confirm(screen: Screen) -> Response:
    job, data = screen.job, sheets.content(screen.job)
    asked, uses = requests(job), _uses(data)
    for file in (file for file in job.files(EXPORTS) if f"for|{file}" in screen.form):
        name, (was, before) = screen.text(f"for|{file}"), uses.get(file, [("", {})])[0]
        stated = {key: screen.text(f"{key}|{file}").strip() for key in _STATED if f"{key}|{file}" in screen.form}
        item = filled({**before, "file": file, **stated})
        if (name, item) == (was, before) or (name and name not in asked):
            continue
        if was:
            _replace(sheets.entry(data, was), before, item if name == was else "")
        if name and name != was:
            _add(sheets.items(sheets.entry(data, name), "files" if asked[name].need.scan else "series"), item)
    if problems := sheets.problems(job, data):
        return show(screen, data, 400, problems=problems)
    try:
        sheets.save(job, data, screen.text("version"))
    except Refused as error:
        return show(screen, data, error.status, notice=error.reason)
    return screen.go_to("jobs", job.name, "readings")


def _replace(entry: dict[str, Any], before: dict[str, Any], after: Any) -> None:
    for key in ("files", "series"):
        if entry.get(key):
            entry[key] = [after if filled(i) in (before, before["file"]) else i for i in sheets.items(entry, key)]


def _add(items: list[Any], item: dict[str, Any]) -> None:
    """In the first blank place of the sheet."""
    place = next((place for place, given in enumerate(items) if not filled(given)), len(items))
    items[place : place + 1] = [item]


ROUTES = [
    route("/jobs/{job}/exports", show),
    route("/jobs/{job}/exports", confirm, "POST"),
    route("/jobs/{job}/exports/upload", upload, "POST"),
]
