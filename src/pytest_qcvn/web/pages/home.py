"""The list of jobs, a new job, and the bar that every screen has: whether a transmitter is keyed."""

from __future__ import annotations

import contextlib
from typing import Any

from starlette.responses import Response

from pytest_qcvn.files.errors import InputError, use_one_of
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.text import about
from pytest_qcvn.web import live
from pytest_qcvn.web.jobs import EUT, Job, jobs_in, new_job
from pytest_qcvn.web.screen import Screen, route


def _row(job: Job) -> dict[str, Any]:
    row: dict[str, Any] = {"name": job.name, "declared": {}, "run": None}
    with contextlib.suppress(InputError):  # the job's own screen says what is wrong
        row["declared"] = job.data(EUT)
        row["run"] = next((job.run(name).run() for name in job.runs()), None)
    return row


def jobs(screen: Screen) -> Response:
    regulations = [registry.find(name) for name in reversed(registry.names())]
    return screen.page("home.html", rows=[_row(job) for job in jobs_in(screen.root)], regulations=regulations)


def create(screen: Screen) -> Response:
    if screen.text("regulation") not in registry.names():
        raise InputError(about("regulation", use_one_of(registry.names())))
    job = new_job(screen.root, screen.text("name"), registry.find(screen.text("regulation")))
    return screen.go_to("jobs", job.name, "declare")


def bar(screen: Screen) -> Response:
    found = [(job, status) for job in jobs_in(screen.root) if (status := live.status(job))]
    return screen.page("_bar.html", runs=[(job, s) for job, s in found if s.belongs_in_bar])


ROUTES = [route("/", jobs), route("/", create, "POST"), route("/bar", bar)]
