"""The reports, rendered from the run's folder once the run has ended."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, fields, replace
from pathlib import Path

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.text import read_text
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.record import revisions
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.open_files import HeldOpen
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import Text, say, technical
from pytest_qcvn.runner.assessment import Assessment

NAME = "qcvn-reports"
_REPORT_AGAIN = Text("try again with `qcvn report`", "hãy thử lại bằng `qcvn report`")
_RESUME_AGAIN = Text("resume the run once more", "hãy đo tiếp thêm một lần nữa")
_RESUMED = Text("the run was resumed", "lần đo được tiếp tục")


def register(session: Session) -> None:
    language = options.text(session.config, "lang").lower()
    if language not in ("", "vi", "en", "both"):
        remedy = ("write vi, en or both", "hãy ghi vi, en hoặc both")
        raise InputError(say("--qcvn-lang={x} is not known", "không có --qcvn-lang={x}", remedy=remedy, x=language))
    plugins = session.config.pluginmanager
    if plugins.is_blocked(NAME):
        plugins.register(NoReports())
    else:
        plugins.register(Reports(session.config, language), NAME)


class NoReports:
    """A resumed run still shelves its earlier report, which no longer says what the record does."""

    @pytest.hookimpl(tryfirst=True)
    def pytest_qcvn_report(self, assessment: Assessment) -> None:
        try:
            _shelve_own(assessment.folder)
        except (OSError, InputError) as error:
            _give_notice(assessment, {"report.json": error}, _RESUME_AGAIN)


@dataclass(eq=False)
class Reports:
    config: pytest.Config
    language: str

    @pytest.hookimpl(trylast=True)
    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        run = assessment.run
        assessment.run = replace(
            run,
            language=self.language or run.language,  # type: ignore[arg-type]
            metadata=run.metadata | _metadata(self.config),
            css=_css(self.config) or run.css,
        )

    @pytest.hookimpl(tryfirst=True)  # so that summary.md has the notices
    def pytest_qcvn_report(self, assessment: Assessment) -> None:
        try:
            _issue(assessment)
        except HeldOpen as error:  # the earlier report is still in the run's own place, which only a run can mend
            _give_notice(assessment, {"report.json": error}, _RESUME_AGAIN)
        except (OSError, InputError) as error:
            _give_notice(assessment, {"report.json": error})


def _metadata(config: pytest.Config) -> dict[str, str]:
    """What the user gave pytest-metadata, and none of what it gathers about the computer."""
    given = dict(config.getoption("metadata", None) or ())
    given |= json.loads(config.getoption("metadata_from_json", None) or "{}")
    if path := config.getoption("metadata_from_json_file", None):
        given |= json.loads(read_text(Path(path)))
    return {str(key): str(value) for key, value in given.items()}


def _css(config: pytest.Config) -> str:
    paths = (Path(os.path.expandvars(name)).expanduser() for name in config.getoption("css", None) or ())
    return "\n".join(map(read_text, paths))


def _shelve_own(folder: RunFolder) -> None:
    """Move the report in the run's own place among the revisions, and remove its JUnit and Allure files."""
    if not (folder.path / revisions.REVISION).exists():
        return
    from pytest_qcvn.report import allure, render

    formats = folder.load(revisions.Revision, revisions.REVISION).formats or render.FORMATS
    revisions.shelve(folder)
    render.withdraw(folder, [name for name in (render.JUNIT, allure.FOLDER) if name in formats])


def _issue(assessment: Assessment) -> None:
    from pytest_qcvn.report import render

    folder, run = assessment.folder, assessment.run
    earlier = revisions.issued(folder)
    last, details = earlier[-1][0] if earlier else None, run.details
    if last:  # amendments stand, but for what the laboratory's own file has changed since
        first = earlier[0][0].details
        stated = {field.name: getattr(details, field.name) for field in fields(details)}
        details = replace(last.details, **{k: v for k, v in stated.items() if v and v != getattr(first, k)})
    _shelve_own(folder)
    formats = [*render.FORMATS, revisions.WORD] if details.template else list(render.FORMATS)
    while True:
        revision = render.next_revision(folder, last, details, run.language, _RESUMED, formats)
        if not (failures := render.issue(folder, assessment.run, revision, folder)):
            return
        # A notice changes the record and its digest, so the other formats are rendered again.
        formats = [name for name in formats if name not in failures]
        render.withdraw(folder, formats)
        _give_notice(assessment, failures)


def _give_notice(assessment: Assessment, failures: dict[str, Exception], remedy: Text = _REPORT_AGAIN) -> None:
    notices = [
        say(
            "{name} could not be written{why}, and the record is safe",
            "không ghi được {name}{why}, hồ sơ đo vẫn nguyên vẹn",
            remedy=remedy,
            name=name,
            why=technical(
                say(" ({kind}: {why})", " ({kind}: {why})", kind=type(failure).__name__, why=reason_of(failure))
            ),
        )
        for name, failure in failures.items()
    ]
    assessment.run = replace(assessment.run, notices=(*assessment.run.notices, *notices))
    assessment.save()
