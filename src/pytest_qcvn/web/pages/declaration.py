"""Declare: a form from the regulation's model, and what follows from it."""

from __future__ import annotations

import zlib
from typing import Any

from starlette.responses import JSONResponse, Response

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.glossary import Vocabulary
from pytest_qcvn.rf.text import Text, about
from pytest_qcvn.runner.suite import applicable_tests
from pytest_qcvn.web import commands, forms
from pytest_qcvn.web.editing import filled
from pytest_qcvn.web.jobs import EUT, Job, Refused
from pytest_qcvn.web.screen import Screen, route


def _regulation(job: Job) -> Regulation:
    named = next((value for key, value in job.data(EUT).items() if key.lower() == "regulation"), "")
    try:
        return registry.find(str(named))
    except ValueError as error:
        raise InputError(about("regulation", reason_of(error)), job.path(EUT)) from None


def _problems(job: Job, data: dict[str, Any]) -> dict[str, Text]:
    return forms.problems(job.document(EUT, filled(data)), _regulation(job).declaration)


def _follows(job: Job, data: dict[str, Any]) -> dict[str, Any] | None:
    """The number of points of each clause; None until the declaration is whole."""
    if _problems(job, data):
        return None
    regulation, eut = job.declared(filled(data))
    tests = [] if eut.out_of_scope else list(applicable_tests(regulation, eut))
    clauses = [clause for clause in regulation.clauses if clause.assessed != "not-about-equipment"]
    return {
        "out_of_scope": eut.out_of_scope,
        "clauses": [(clause, sum(test.clause == clause.number for test in tests)) for clause in clauses],
        "digest": zlib.crc32(repr(filled(data)).encode()),  # so that any change asks for the plan again
        "is_saved": filled(data) == filled(job.data(EUT)),
    }


def _form(screen: Screen, data: dict[str, Any], problems: dict[str, Text], status: int = 200, **more: Any) -> Response:
    job, regulation = screen.job, _regulation(screen.job)
    fields = forms.fields_of(regulation.declaration, data, load_document(registry.sample(regulation)).data)
    return screen.page(
        "declare.html",
        status,
        job=job,
        step="declare",
        regulation=regulation,
        term=Vocabulary(regulation.wording.vocabulary).term,
        fields=[field for field in fields if str(field.keys[0]).lower() != "regulation"],
        problems=problems,
        version=screen.text("version") or job.version(EUT),
        follows=_follows(job, data),
        lacking={},
        **more,
    )


def show(screen: Screen) -> Response:
    data = screen.job.data(EUT)
    return _form(screen, data, _problems(screen.job, data) if len(data) > 1 else {})


def _posted(screen: Screen) -> dict[str, Any]:
    values = [(name, value) for name, value in screen.values() if name.lower() != "regulation"]
    return forms.posted(screen.job.data(EUT), values, screen.text("add"))


def save(screen: Screen) -> Response:
    job, data = screen.job, _posted(screen)
    if screen.text("add"):
        return _form(screen, data, {})
    if problems := _problems(job, data):
        return _form(screen, data, problems, 400)
    try:
        job.save(EUT, data, screen.text("version"))
    except Refused as error:
        return _form(screen, data, {}, error.status, notice=error.reason)
    return screen.go_to("jobs", job.name, "declare")


def _is_begun(field: str, typed: set[str]) -> bool:
    """True if something was typed in this field, or in one under it. The whole form has the empty name."""
    return not field or any(name == field or name.startswith(f"{field}|") for name in typed)


def preview(screen: Screen) -> Response:
    """While it is being filled in, a field that is still empty is no error."""
    job, data = screen.job, _posted(screen)
    typed = {name for name, value in screen.values() if value.strip()}
    found = _problems(job, data)
    problems = {n: screen.problem(said) for n, said in found.items() if _is_begun(n, typed)}
    term = Vocabulary(_regulation(job).wording.vocabulary).term
    return JSONResponse(
        {
            "problems": problems,
            "html": screen.render("_follows.html", job=job, follows=_follows(job, data), lacking=found, term=term),
        }
    )


def plan(screen: Screen) -> Response:
    """Of the form as it stands, saved or not."""
    try:
        return screen.page("_plan.html", plan=commands.plan(screen.job, _posted(screen)))
    except commands.Superseded:
        return Response()


ROUTES = [
    route("/jobs/{job}/declare", show),
    route("/jobs/{job}/declare", save, "POST"),
    route("/jobs/{job}/declare/preview", preview, "POST"),
    route("/jobs/{job}/plan", plan, "POST"),
]
