"""The numbered revisions of a run's report. The run's own lies in its folder, and the others under `revisions`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from pytest_qcvn.record.folder import REVISIONS, RunFolder
from pytest_qcvn.record.open_files import refuse_if_open
from pytest_qcvn.record.particulars import Details
from pytest_qcvn.rf.text import NOTHING, Text, say

REVISION = "report.json"
HTML, PDF, WORD, SIGNED = "report.html", "report.pdf", "report.docx", "report-signed.pdf"
DOCUMENTS = (HTML, PDF, WORD)


@dataclass(frozen=True, kw_only=True)
class Revision:
    """All that a report holds beyond the record."""

    number: int = 1  # counts drafts too
    issue: int | None = None  # counts only reports with a report number, and is 0 for a draft
    issued: str
    software: str
    renderer: str = ""  # tells apart builds of one version that would word the report differently
    libraries: dict[str, str] = field(default_factory=dict)  # that shape its files, with their versions
    formats: tuple[str, ...] = ()  # that were written
    judged_again: str = ""  # the renderer's own conclusion, where another build had judged otherwise
    language: Literal["vi", "en", "both"] = "both"
    digest: str  # of the evidence
    details: Details = Details()
    reason: Text = NOTHING  # for the amendment
    changed: tuple[str, ...] = ()  # the details that differ from the revision before
    replaced_number: str = ""  # that revision's report number
    replaced_issued: str = ""

    @property
    def issue_number(self) -> int:
        """As it is printed. The first release counted every revision."""
        if self.issue is not None:
            return self.issue
        return self.number if self.details.number else 0

    @property
    def name(self) -> Text:
        """The issue and the report's number. A customer sees no drafts, so the revision's own number is left out."""
        if not self.issue_number:
            return Text("a draft", "bản dự thảo")
        return say(
            "issue {issue} of report {number}",
            "lần phát hành {issue} của báo cáo {number}",
            issue=self.issue_number,
            number=self.details.number,
        )


def place(folder: RunFolder, number: int) -> RunFolder:
    return RunFolder(folder.path / REVISIONS / str(number))


def places(folder: RunFolder) -> list[RunFolder]:
    numbers = [int(found.name) for found in (folder.path / REVISIONS).glob("*") if found.name.isdecimal()]
    return [place(folder, number) for number in sorted(numbers)]


def issued(folder: RunFolder, among: list[RunFolder] | None = None) -> list[tuple[Revision, RunFolder]]:
    """Each revision with the place where it lies, oldest first."""
    everywhere = (folder, *(places(folder) if among is None else among))
    found = [(at.load(Revision, REVISION), at) for at in everywhere if (at.path / REVISION).exists()]
    return sorted(found, key=lambda pair: pair[0].number)


def shelve(folder: RunFolder) -> None:
    """Move the run's own report among the revisions, before a resumed run writes another."""
    if (folder.path / REVISION).exists():
        own = folder.load(Revision, REVISION)
        written = [name for name in DOCUMENTS if name in (own.formats or (HTML, PDF))]
        names = [name for name in (*written, SIGNED, REVISION) if (folder.path / name).is_file()]
        refuse_if_open(folder.path / name for name in names)
        shelf = place(folder, own.number)
        for name in names:
            shelf.write(name, folder.read(name))
        shelf.seal()
        for name in names:
            (folder.path / name).unlink()
