"""The whole check of a run's folder, in order: its files, its record, its reports and their signatures."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_qcvn.cli.verification import signatures
from pytest_qcvn.cli.verification.findings import Findings
from pytest_qcvn.cli.verification.record import RecordCheck
from pytest_qcvn.cli.verification.reports import ReportCheck
from pytest_qcvn.record import integrity, revisions
from pytest_qcvn.record.folder import ATTEMPTS, CHECKSUMS, DIGESTED, RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.report import terminal


def of_record(folder: RunFolder, run: Run) -> Findings:
    """What a new revision would rest on. A run that crashed was never sealed, and its reports do not matter here."""
    findings = Findings()
    integrity.restore_line_ends(folder)
    findings.differences += (d for d in integrity.file_differences(folder) if d.where.startswith((*DIGESTED, ATTEMPTS)))
    with _completing(findings):
        RecordCheck(folder, run, findings).check()
    return findings


def of_folder(folder: RunFolder, *, signed: Sequence[Path] = (), trusted: Sequence[Path] = ()) -> Findings:
    """`signed` are PDFs from outside the folder, and `trusted` the auditor's certificates."""
    findings, places = Findings(), revisions.places(folder)
    roots = signatures.read_certificates(trusted)
    copies = {str(path): path for path in signed} | _files(folder, places, findings)
    findings.lines.append(f"Digest of the evidence: {folder.digest()}")
    with _completing(findings):
        run = folder.run()
        findings.lines.insert(0, f"{run.edition}, run of {run.started}: {run.conclusion}")
        findings.lines[1:1] = [terminal.SIMULATED] * run.simulated
        if not run.finished and (folder.path / CHECKSUMS).exists():
            findings.differs("record", "finished", "it is empty, but only a run that has ended is sealed")
        with _completing(findings):
            RecordCheck(folder, run, findings).check()
        reports = ReportCheck(folder, places, run, findings)
        reports.check(rebuild=all(difference.kind == "limit" for difference in findings.differences))
        names = {revision.number: revision.name.en for revision, _ in reports.issued}
        signatures.check(copies, reports.pdfs, names, roots, findings)
    return findings


def _files(folder: RunFolder, places: list[RunFolder], findings: Findings) -> dict[str, Path]:
    """Check the seals. Returns the signed PDFs, which came after them."""
    for place in (folder, *places):
        prefix = place.path.relative_to(folder.path)
        converted = [(prefix / name).as_posix() for name in integrity.restore_line_ends(place)]
        if converted:
            shown = ", ".join(converted[:5]) + f" and {len(converted) - 5} more" * (len(converted) > 5)
            findings.lines.append(f"Line ends were converted, as git does, and nothing else was changed: {shown}")
    copies = {}
    for difference in integrity.file_differences(folder, places):
        path = folder.path / difference.where
        came_later = difference.kind == "added file" or (difference.kind, path.name) == ("changed file", revisions.PDF)
        if came_later and not difference.where.startswith(DIGESTED) and signatures.is_signed(path):
            copies[difference.where] = path
        else:
            findings.differences.append(difference)
    for place in (folder, *places):  # a resumed run seals the signed copy of the report that it shelves
        for name in integrity.listed(place):
            if "/" not in name and signatures.is_signed(path := place.path / name):
                copies[path.relative_to(folder.path).as_posix()] = path
    findings.checked.append(f"the checksums of {sum(len(place.checksums()) for place in (folder, *places))} files")
    return copies


@contextlib.contextmanager
def _completing(findings: Findings) -> Iterator[None]:
    """Whatever stops a check is itself a difference."""
    try:
        yield
    except Exception as error:
        findings.differs("record", "the check could not be completed", str(error) or repr(error))
        findings.unchecked.append("what came after that")
