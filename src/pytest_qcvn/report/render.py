"""Issuing a revision of a run's report, in every format."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace
from functools import cached_property
from importlib.metadata import PackageNotFoundError, version
from typing import Literal

from pytest_qcvn.record import build
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.particulars import Details
from pytest_qcvn.record.results import Run
from pytest_qcvn.record.revisions import HTML, PDF, REVISION, WORD, Revision
from pytest_qcvn.report import allure, html, junit, pdf, sections
from pytest_qcvn.report.blocks import Report
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import NOTHING, Text, say

JUNIT = "junit.xml"
FORMATS = (HTML, PDF, JUNIT, allure.FOLDER)
# What shapes each format's bytes, besides this package.
LIBRARIES = {
    HTML: ("pytest-html", "pillow"),
    PDF: ("typst", "pypdf", "pillow"),
    WORD: ("python-docx", "typst", "pillow"),
    JUNIT: (),
    allure.FOLDER: (),
}


def libraries(details: Details, formats: Sequence[str]) -> dict[str, str]:
    """The installed versions of the libraries that render a report."""
    found = {}
    for name in sorted({name for each in formats for name in LIBRARIES.get(each, ())}):
        try:
            if name != "pillow" or details.photographs or details.logo:
                found[name] = version(name)
        except PackageNotFoundError:
            continue
    return found


def next_revision(
    folder: RunFolder,
    last: Revision | None,
    details: Details,
    language: Literal["vi", "en", "both"],
    reason: Text = NOTHING,
    formats: Sequence[str] = FORMATS,
) -> Revision:
    """A report with no number is a draft, and the first with one is the first issue: neither amends anything."""
    revision = Revision(
        number=last.number + 1 if last else 1,
        issue=int(bool(details.number)),
        issued=datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
        software=build.software(),
        renderer=build.renderer(),
        libraries=libraries(details, formats),
        formats=tuple(formats),
        language=language,
        digest=folder.digest(),
        details=details,
    )
    if last is None or not last.issue_number:
        return revision
    changed = [f.name for f in fields(details) if getattr(details, f.name) != getattr(last.details, f.name)]
    if language != last.language:
        changed.append("language")
    return replace(
        revision,
        issue=last.issue_number + 1,
        reason=reason,
        changed=tuple(changed),
        replaced_number=last.details.number,
        replaced_issued=last.issued,
    )


class Rendering:
    """The files of one revision."""

    def __init__(self, folder: RunFolder, run: Run, revision: Revision) -> None:
        self.contents = RunContents(folder, run, revision)

    @cached_property
    def report(self) -> Report:
        return sections.compose(self.contents)

    def files(self, name: str) -> dict[str, bytes]:
        """The files of one format, by their names in the revision's folder."""
        contents = self.contents
        if name == allure.FOLDER:
            return {f"{name}/{file}": text.encode(errors="replace") for file, text in allure.files(contents)}
        if name == WORD:
            from pytest_qcvn.report import word

            template = contents.folder.read(contents.details.template) if contents.details.template else None
            return {name: word.render(self.report, contents.revision.issued, template)}
        if name == PDF:
            return {name: pdf.render(self.report, contents.revision.issued)}
        return {name: junit.render(contents) if name == JUNIT else html.render(contents, self.report)}


def issue(folder: RunFolder, run: Run, revision: Revision, target: RunFolder) -> dict[str, Exception]:
    """Write every format into `target`, replacing no file. Returns the error of each that failed."""
    rendering, failures = Rendering(folder, run, revision), {}

    def attempt(name: str) -> None:
        try:
            files = rendering.files(name)
            if taken := next((file for file in files if (target.path / file).exists()), None):
                raise BadValue(
                    say(
                        "{file} is there already, and this run did not write it",
                        "{file} đã có, và không phải do lần đo này ghi",
                        file=taken,
                    )
                )
            for file, content in files.items():
                target.write(file, content)
        except Exception as error:
            failures[name] = error

    target.store(REVISION, revision)
    if HTML in revision.formats:
        attempt(HTML)
    with ThreadPoolExecutor(1) as beside:  # typesetting leaves the interpreter free
        if PDF in revision.formats:
            beside.submit(attempt, PDF)
        for name in revision.formats:
            if name not in (HTML, PDF):
                attempt(name)
    return failures


def withdraw(target: RunFolder, names: Sequence[str]) -> None:
    """Remove these formats, which `issue` wrote."""
    for name in names:
        if name == allure.FOLDER:
            allure.clear(target.path / name)
        else:
            (target.path / name).unlink(missing_ok=True)
