"""Issue: earlier runs, a run's draft and its details, downloads, and two runs laid over one another."""

from __future__ import annotations

import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from starlette.background import BackgroundTask
from starlette.responses import FileResponse, Response

from pytest_qcvn.files.lab.report_details import ReportDetails
from pytest_qcvn.files.refusals import reason_in
from pytest_qcvn.record import revisions
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.report import margins, words
from pytest_qcvn.rf.plot import Plot
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.web import commands, forms, live, sheets
from pytest_qcvn.web.editing import filled
from pytest_qcvn.web.jobs import DETAILS, PHOTOGRAPHS, Refused
from pytest_qcvn.web.screen import Screen, route

_DOCUMENTS = ("report.html", "report.pdf", "report.docx")
_SHOWN: dict[str, Any] = {
    **dict.fromkeys(("number", "customer", "customer_address", "laboratory", "laboratory_address"), ""),
    **dict.fromkeys(("accreditation", "place", "received", "received_condition", "remark"), ""),
    "signatories": [dict.fromkeys(("role", "name", "title"), "")],
    "photographs": [dict.fromkeys(("file", "kind", "caption"), "")],
}
# A report is shown as a page from nowhere: it can neither ask the server for anything nor leave with its address.
_REPORT_POLICY = (
    "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; frame-ancestors 'self'"
)
_MISSING = say("is missing", "còn thiếu", remedy=("add it", "hãy bổ sung"))
_STILL_RUNNING = Text(
    "this run has not ended: wait for it, or stop it", "lần đo này chưa kết thúc: hãy chờ, hoặc dừng lại"
)
_NO_DOCUMENT = Text("this run has no such document", "lần đo này không có tài liệu đó")


def listing(screen: Screen) -> Response:
    job = screen.job
    runs = sorted(((name, job.run(name).run()) for name in job.runs()), key=lambda run: run[1].started, reverse=True)
    numbers = {name: [revision.details.number for revision, _ in revisions.issued(job.run(name))] for name, _ in runs}
    return screen.page("runs.html", job=job, step="runs", runs=dict(runs), numbers=numbers)


def _folder(screen: Screen) -> RunFolder:
    return screen.job.run(screen.request.path_params["run"])


def _latest(folder: RunFolder) -> Path:
    """Where the last revision's documents are."""
    issued = revisions.issued(folder)
    return issued[-1][1].path if issued else folder.path


def show(screen: Screen, data: dict[str, Any] | None = None, status: int = 200, **more: Any) -> Response:
    job, folder = screen.job, _folder(screen)
    run, issued = folder.run(), revisions.issued(folder)
    fields = forms.fields_of(ReportDetails, data or job.data(DETAILS), only=_SHOWN)
    context = {
        "name": folder.path.name,
        "run": run,
        "revision": issued[-1][0] if issued else None,
        "documents": [name for name in _DOCUMENTS if (_latest(folder) / name).is_file()],
        "fields": [replace(field, required=field.name == "number") for field in fields],
        "version": screen.text("version") if data else job.version(DETAILS),
        "problems": {},
        "reason": screen.text("reason"),
        "language": screen.text("language") or (issued[-1][0].language if issued else ""),
        "tables": job.files(PHOTOGRAPHS),
    }
    return screen.page("issue.html", status, job=job, step="runs", **(context | more))


def issue(screen: Screen) -> Response:
    job, folder = screen.job, _folder(screen)
    data = forms.posted(job.data(DETAILS), screen.values(), screen.text("add"))
    for name, content in screen.uploads("files"):
        photographs = data["photographs"] = filled(sheets.items(data, "photographs")) or []
        photographs.append({"file": job.add_file(PHOTOGRAPHS, name, content)})
    if screen.text("add") or screen.text("upload"):
        return show(screen, data)
    problems = forms.problems(job.document(DETAILS, filled(data) or {}), ReportDetails)
    problems |= {} if data.get("number") else {"number": _MISSING}
    if any(revision.details.number for revision, _ in revisions.issued(folder)) and not screen.text("reason").strip():
        problems["reason"] = _MISSING
    if problems:
        return show(screen, data, 400, problems=problems)
    try:
        if (status := live.status(job)) and status.is_running and status.run == folder.path.name:
            raise Refused(_STILL_RUNNING, 409)
        job.save(DETAILS, data, screen.text("version"))
    except Refused as error:
        return show(screen, data, error.status, notice=error.reason)
    options = (f"--details={job.path(DETAILS)}", f"--reason={screen.text('reason')}")
    language = [f"--lang={code}" for code in ("vi", "en", "both") if code == screen.text("language")]
    failed, printed = commands.qcvn(job, "report", str(folder.path), *options, *language)
    if failed:
        return show(screen, None, 400, notice=as_text(screen.problem(reason_in(printed))))
    return screen.go_to("jobs", job.name, "runs", folder.path.name)


def document(screen: Screen) -> Response:
    folder, name = _folder(screen), screen.request.path_params["document"]
    if name == "run.zip":
        return _zipped(folder)
    path = _latest(folder) / name
    if name not in _DOCUMENTS or not path.is_file():
        raise Refused(_NO_DOCUMENT, 404)
    folder.inside(path.relative_to(folder.path).as_posix())
    if name == "report.html":
        return FileResponse(path, headers={"content-security-policy": _REPORT_POLICY, "referrer-policy": "no-referrer"})
    return FileResponse(path, filename=f"{screen.job.name} {name}")


def _zipped(folder: RunFolder) -> Response:
    scratch = tempfile.TemporaryDirectory()
    packed = Path(scratch.name, "run.zip")
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in sorted(
            path.relative_to(folder.path).as_posix() for path in folder.path.rglob("*") if path.is_file()
        ):
            archive.write(folder.inside(name), f"{folder.path.name}/{name}")
    return FileResponse(packed, filename=f"{folder.path.name}.zip", background=BackgroundTask(scratch.cleanup))


def compare(screen: Screen) -> Response:
    job = screen.job
    first, second = job.run(screen.text("first")), job.run(screen.text("second"))
    others = {result.id: result for result in second.run().results}
    rows = [
        {
            "results": (result, other),
            "checks": (margins.judged(result), margins.judged(other)),
            "plots": [
                _overlaid(first.plot(a), second.plot(b)) for a, b in zip(result.plots, other.plots, strict=False)
            ],
        }
        for result in first.run().results
        if (other := others.get(result.id)) and result.verdict != "not-applicable"
    ]
    runs = first.run(), second.run()
    stamp, names = words.stamp(runs[0]) or words.stamp(runs[1]), [run.started[:19].replace("T", " ") for run in runs]
    return screen.page("compare.html", job=job, step="runs", rows=rows, names=names, stamp=stamp)


def _overlaid(plot: Plot, other: Plot) -> Plot:
    if (plot.x_unit, plot.y_unit) != (other.x_unit, other.y_unit):
        return plot
    earlier = (replace(series, role="earlier") for series in other.series if series.role == "trace")
    return replace(plot, series=(*earlier, *plot.series), marks=())


ROUTES = [
    route("/jobs/{job}/runs", listing),
    route("/jobs/{job}/compare", compare),
    route("/jobs/{job}/runs/{run}", show),
    route("/jobs/{job}/runs/{run}", issue, "POST"),
    route("/jobs/{job}/runs/{run}/{document}", document),
]
