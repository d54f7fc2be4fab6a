"""Run: choose a bench, see the doctor's findings, start, answer and stop."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Any

from markupsafe import Markup
from starlette.responses import Response

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.refusals import reason_in
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.report import diagram
from pytest_qcvn.report.language import Language
from pytest_qcvn.rf.text import Text
from pytest_qcvn.web import commands, live
from pytest_qcvn.web.checklist import checked_sheet
from pytest_qcvn.web.jobs import EUT, RUNS, Job, Refused
from pytest_qcvn.web.live import KEPT_BENCH, SIMULATOR
from pytest_qcvn.web.screen import Screen, route

_NO_SUCH_BENCH = Text("choose one of the bench files that are listed", "hãy chọn một tệp hệ đo trong danh sách")
_NO_SOURCE = Text("choose a bench, the data sheet, or both", "hãy chọn hệ đo, bảng số liệu, hoặc cả hai")


def _bench(job: Job, name: str) -> Path | None:
    """None for the simulator."""
    if name != SIMULATOR and name not in job.benches():
        raise Refused(_NO_SUCH_BENCH)
    return job.benches().get(name)


def show(screen: Screen) -> Response:
    job = screen.job
    regulation, _ = job.declared()
    status, has_sheet = live.status(job), job.path(job.sheet).exists()
    clauses = [clause for clause in regulation.clauses if clause.assessed != "not-about-equipment"]
    context: dict[str, Any] = {
        "status": status,
        "benches": list(job.benches()),
        "has_sheet": has_sheet,
        "clauses": clauses,
    }
    return screen.page("run.html", job=job, step="run", **context)


def doctor(screen: Screen) -> Response:
    job, name = screen.job, screen.text("bench")
    job.declared()
    options = [f"--qcvn-bench={_bench(job, name) or SIMULATOR}", f"--qcvn-eut={job.path(EUT)}"]
    if screen.text("sheet"):
        checked_sheet(job)
        options.append(f"--qcvn-data={job.path(job.sheet)}")
    status, printed = commands.qcvn(job, "doctor", "--problems-first", f"--lang={screen.code}", *options)
    return screen.page("_doctor.html", is_sound=status == 0, printed=screen.problem(reason_in(printed)))


def start(screen: Screen) -> Response:
    job, bench = screen.job, screen.text("bench")
    regulation, _ = job.declared()
    numbers = [clause.number for clause in regulation.clauses]
    arguments = [f"--qcvn-eut={job.path(EUT)}"]
    arguments += [f"--qcvn-clause={number}" for number in numbers if number in screen.form.getlist("clause")]
    if bench:
        arguments.append(f"--qcvn-bench={_bench(job, bench) or SIMULATOR}")
    if screen.text("sheet"):
        checked_sheet(job)
        arguments.append(f"--qcvn-data={job.path(job.sheet)}")
    elif not bench:
        raise Refused(_NO_SOURCE)
    live.start(job, regulation, arguments, bench=bench)
    return screen.go_to("jobs", job.name, "run")


def resume(screen: Screen) -> Response:
    """On the bench that the run had; from the data sheet as it is now, if it had one."""
    job, name = screen.job, screen.request.path_params["run"]
    regulation, _ = job.declared()
    inputs, last = job.run(name).run().inputs, live.status(job)
    bench, arguments = KEPT_BENCH if "bench" in inputs else "", []
    if last and last.run == name:
        bench, arguments = last.bench, list(last.clauses)
    if bench in job.benches():
        arguments.append(f"--qcvn-bench={job.benches()[bench]}")
    if "data" in inputs and job.path(job.sheet).exists():
        checked_sheet(job)
        arguments.append(f"--qcvn-data={job.path(job.sheet)}")
    live.start(job, regulation, arguments, bench=bench, resume=name)
    return screen.go_to("jobs", job.name, "run")


def request(screen: Screen) -> Response:
    """What the operator is asked. It is a part of its own, so that progress never disturbs a half-typed answer."""
    job, status = screen.job, live.status(screen.job)
    asked = status.state.get("request") if status and status.is_running and not status.is_stopping else None
    if status is None or asked is None or live.is_answered(job, asked["id"]):
        return screen.page("_request.html", job=job, asked=None)
    setups = RunFolder(job.path(RUNS, status.run)).run().setups
    setup = next((setup for setup in setups if setup.name == asked["setup"]), None)
    drawing = Markup(diagram.render(setup, ["analyzer"], Language(screen.code))) if setup else ""
    return screen.page("_request.html", job=job, asked=asked, diagram=drawing)


def progress(screen: Screen) -> Response:
    job, status = screen.job, live.status(screen.job)
    if status is None:
        return Response()
    folder, results = RunFolder(job.path(RUNS, status.run)), status.state.get("results", {})
    files = [file for *_, plots in results.values() for file in plots]
    context: dict[str, Any] = {"status": status, "results": results, "tests": status.state.get("tests", [])}
    context["plot"] = folder.plot(files[-1]) if files else None
    context["run"] = folder.run() if not status.is_running and status.run in job.runs() else None
    is_explained = status.is_running or status.was_stopped or results
    context["printed"] = "" if is_explained else screen.problem(reason_in(live.printed(job)))
    return screen.page("_progress.html", job=job, **context)


def time_left(screen: Screen) -> Response:
    """By the plan, which takes seconds to make the first time."""
    job, status, seconds = screen.job, live.status(screen.job), None
    if status and status.is_running and status.bench:
        with contextlib.suppress(InputError, commands.Superseded):  # the run itself says what is wrong
            planned = commands.plan(job, job.data(EUT), job.benches().get(status.bench), *status.clauses)["seconds"]
            done = (live.status(job) or status).state.get("results", {})
            seconds = sum(time for test, time in planned.items() if test not in done)
    return screen.page("_time_left.html", seconds=seconds)


def answer(screen: Screen) -> Response:
    word = screen.text("word")
    live.answer(screen.job, screen.text("request"), word if word == "skip" else f"{word} {screen.text('typed')}")
    return screen.go_to("jobs", screen.job.name, "run")


def stop(screen: Screen) -> Response:
    live.stop(screen.job)
    return screen.go_to("jobs", screen.job.name, "run")


def note_safe(screen: Screen) -> Response:
    live.note_safe(screen.job, screen.text("start"))
    return screen.go_to("jobs", screen.job.name, "run")


ROUTES = [
    route("/jobs/{job}/run", show),
    route("/jobs/{job}/run", start, "POST"),
    route("/jobs/{job}/run/doctor", doctor, "POST"),
    route("/jobs/{job}/run/request", request),
    route("/jobs/{job}/run/progress", progress),
    route("/jobs/{job}/run/left", time_left),
    route("/jobs/{job}/run/answer", answer, "POST"),
    route("/jobs/{job}/run/stop", stop, "POST"),
    route("/jobs/{job}/run/safe", note_safe, "POST"),
    route("/jobs/{job}/runs/{run}/resume", resume, "POST"),
]
