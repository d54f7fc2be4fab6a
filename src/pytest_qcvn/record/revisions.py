"""The numbered revisions of a run's report. The run's own lies in its folder, and the others under `revisions`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from pytest_qcvn.record.folder import REVISIONS, RunFolder
from pytest_qcvn.record.particulars import Details
from pytest_qcvn.rf.text import NOTHING, Text

REVISION = "report.json"
DOCUMENTS = ("report.html", "report.pdf")


@dataclass(frozen=True, kw_only=True)
class Revision:
    """All that a report holds beyond the record."""

    number: int = 1
    issued: str
    software: str
    renderer: str = ""  # tells apart builds of one version that would word the report differently
    language: Literal["vi", "en", "both"] = "both"
    digest: str  # of the evidence
    details: Details = Details()
    reason: Text = NOTHING  # for the amendment
    changed: tuple[str, ...] = ()  # the details that differ from the revision before
    replaced_number: str = ""  # that revision's report number
    replaced_issued: str = ""


def place(folder: RunFolder, number: int) -> RunFolder:
    return RunFolder(folder.path / REVISIONS / str(number))


def places(folder: RunFolder) -> list[RunFolder]:
    numbers = [int(found.name) for found in (folder.path / REVISIONS).glob("*") if found.name.isdecimal()]
    return [place(folder, number) for number in sorted(numbers)]


def issued(folder: RunFolder) -> list[tuple[Revision, RunFolder]]:
    """Each revision with the place where it lies, oldest first."""
    found = [(at.load(Revision, REVISION), at) for at in (folder, *places(folder)) if (at.path / REVISION).exists()]
    return sorted(found, key=lambda pair: pair[0].number)


def shelve(folder: RunFolder) -> None:
    """Move the run's own report among the revisions, before a resumed run writes another."""
    if (folder.path / REVISION).exists():
        shelf = place(folder, folder.load(Revision, REVISION).number)
        shelf.path.mkdir(parents=True, exist_ok=True)
        for name in (*DOCUMENTS, REVISION):
            if (folder.path / name).exists():
                shelf.write(name, (folder.path / name).read_bytes())
        shelf.seal()
        (folder.path / REVISION).unlink()
