"""The reports, rendered from the run's folder once the run has ended."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.assessment import Assessment
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.record import revisions
from pytest_qcvn.rf.text import Text

NAME = "qcvn-reports"
_RESUMED = Text("the run was resumed", "lần đo được tiếp tục")


def register(session: Session) -> None:
    language = options.text(session.config, "lang").lower()
    if language not in ("", "vi", "en", "both"):
        raise InputError(f"--qcvn-lang={language} is not known: write vi, en or both")
    session.config.pluginmanager.register(Reports(language), NAME)


@dataclass(eq=False)
class Reports:
    language: str

    @pytest.hookimpl(trylast=True)
    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        if self.language:
            assessment.run = replace(assessment.run, language=self.language)  # type: ignore[arg-type]

    def pytest_qcvn_report(self, assessment: Assessment) -> None:
        try:
            failures = _issue(assessment)
        except (OSError, InputError) as error:
            failures = {"The report": error}
        for name, failure in failures.items():
            assessment.warnings.append(
                f"{name} could not be written ({type(failure).__name__}: {failure}). "
                f"The record is safe: try again with `qcvn report {assessment.folder.path}`."
            )


def _issue(assessment: Assessment) -> dict[str, Exception]:
    from pytest_qcvn.report import render

    folder, run = assessment.folder, assessment.run
    earlier = revisions.issued(folder)
    last, details = earlier[-1][0] if earlier else None, run.details
    if last:  # amendments stand, but for what the laboratory's own file has changed since
        first = earlier[0][0].details
        stated = {field.name: getattr(details, field.name) for field in fields(details)}
        details = replace(last.details, **{k: v for k, v in stated.items() if v and v != getattr(first, k)})
    revisions.shelve(folder)
    return render.issue(folder, run, render.next_revision(folder, last, details, run.language, _RESUMED), folder)
