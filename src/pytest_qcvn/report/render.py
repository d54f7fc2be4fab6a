"""Issuing a revision of a run's report, in every format."""

from __future__ import annotations

import datetime
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace
from functools import cache
from importlib.metadata import version
from typing import Literal

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.particulars import Details
from pytest_qcvn.record.results import Run
from pytest_qcvn.record.revisions import REVISION, Revision
from pytest_qcvn.report import allure, article, html, junit, pdf, sections
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.rf.text import NOTHING, Text


def next_revision(
    folder: RunFolder,
    last: Revision | None,
    details: Details,
    language: Literal["vi", "en", "both"],
    reason: Text = NOTHING,
) -> Revision:
    revision = Revision(
        issued=datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
        software=f"pytest-qcvn {version('pytest-qcvn')}",
        renderer=article.renderer(),
        language=language,
        digest=folder.digest(),
        details=details,
    )
    if last is None:
        return revision
    changed = [f.name for f in fields(details) if getattr(details, f.name) != getattr(last.details, f.name)]
    return replace(
        revision,
        number=last.number + 1,
        reason=reason,
        changed=(*changed, *["language"] * (language != last.language)),
        replaced_number=last.details.number,
        replaced_issued=last.issued,
    )


def issue(folder: RunFolder, run: Run, revision: Revision, target: RunFolder) -> dict[str, Exception]:
    """Write every format into `target`. Returns the error of each that failed; the others are not lost to it."""
    run_contents, failures = RunContents(folder, run, revision), {}
    report = cache(lambda: sections.compose(run_contents))

    def attempt(name: str, render: Callable[[], bytes | None]) -> None:
        try:
            if (target.path / name).is_file():  # a resumed run's earlier report must not pass for this one
                (target.path / name).unlink()
            if content := render():
                target.write(name, content)
        except Exception as error:
            failures[name] = error

    target.store(REVISION, revision)
    attempt("report.html", lambda: html.render(run_contents, report()))
    with ThreadPoolExecutor(1) as beside:  # typesetting leaves the interpreter free
        beside.submit(attempt, "report.pdf", lambda: pdf.render(report(), revision.issued))
        attempt("junit.xml", lambda: junit.render(run_contents))
        attempt(allure.FOLDER, lambda: allure.write(run_contents, target.path / allure.FOLDER))
    return failures
