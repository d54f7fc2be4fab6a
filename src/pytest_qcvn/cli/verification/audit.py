"""The whole check of a run's folder, in order: its files, its record, its reports and their signatures."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_qcvn.cli.verification import signatures
from pytest_qcvn.cli.verification.findings import Findings, outcome
from pytest_qcvn.cli.verification.record import check_record
from pytest_qcvn.cli.verification.reports import ReportCheck
from pytest_qcvn.record import integrity, revisions
from pytest_qcvn.record.folder import CHECKSUMS, DIGESTED, RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.report import terminal
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import Text, as_text, say

_NAMED = 5  # files in one line


def of_record(folder: RunFolder, run: Run) -> Findings:
    """What a new revision would rest on. A run that crashed was never sealed, and its reports do not matter here."""
    findings = Findings()
    integrity.restore_line_ends(folder)
    findings.differences += (d for d in integrity.file_differences(folder) if d.is_in_record)
    with _completing(findings):
        check_record(folder, run, findings)
    return findings


def of_folder(folder: RunFolder, *, signed: Sequence[Path] = (), trusted: Sequence[Path] = ()) -> Findings:
    """`signed` are PDFs from outside the folder, and `trusted` the auditor's certificates."""
    findings, places = Findings(), revisions.places(folder)
    roots = signatures.read_certificates(trusted)
    copies = {str(path): path for path in signed} | _files(folder, places, findings)
    findings.lines.append(
        say("Digest of the evidence: {digest}", "Mã băm của bằng chứng: {digest}", digest=folder.digest())
    )
    with _completing(findings):
        run = folder.run()
        findings.lines.insert(
            0,
            say(
                "{edition}, run of {time}: {conclusion}",
                "{edition}, lần đo lúc {time}: {conclusion}",
                edition=run.edition,
                time=run.started,
                conclusion=outcome(run.conclusion),
            ),
        )
        if run.simulated:
            findings.lines.insert(1, terminal.SIMULATED_RUN)
        if not run.finished and (folder.path / CHECKSUMS).exists():
            findings.differs(
                "record",
                "finished",
                Text(
                    "it is empty, but only a run that has ended is sealed",
                    "đang trống, nhưng chỉ lần đo đã kết thúc mới được niêm phong",
                ),
            )
        with _completing(findings):
            check_record(folder, run, findings)
        reports = ReportCheck(folder, places, run, findings)
        reports.check(rebuild=all(difference.kind == "limit" for difference in findings.differences))
        names = {revision.number: revision.name for revision, _ in reports.issued}
        signatures.check(copies, reports.pdfs, names, roots, findings)
    return findings


def _files(folder: RunFolder, places: list[RunFolder], findings: Findings) -> dict[str, Path]:
    """Check the seals. Returns the signed PDFs, which came after them."""
    for place in (folder, *places):
        prefix = place.path.relative_to(folder.path)
        converted = [(prefix / name).as_posix() for name in integrity.restore_line_ends(place)]
        if converted:
            shown = as_text(", ".join(converted[:_NAMED]))
            if len(converted) > _NAMED:
                shown = say("{shown} and {n} more", "{shown} và {n} tệp khác", shown=shown, n=len(converted) - _NAMED)
            findings.lines.append(
                say(
                    "Line ends were converted, as git does, and nothing else was changed: {shown}",
                    "Ký tự xuống dòng đã bị chuyển đổi, như git vẫn làm, ngoài ra không có gì thay đổi: {shown}",
                    shown=shown,
                )
            )
    copies = {}
    for difference in integrity.file_differences(folder, places):
        name = str(difference.where)
        path = folder.path / name
        came_later = difference.kind == "added file" or (difference.kind, path.name) == ("changed file", revisions.PDF)
        if came_later and not name.startswith(DIGESTED) and signatures.is_signed(path):
            copies[name] = path
        else:
            findings.differences.append(difference)
    for place in (folder, *places):  # a resumed run seals the signed copy of the report that it shelves
        for name in integrity.listed(place):
            if "/" not in name and signatures.is_signed(path := place.path / name):
                copies[path.relative_to(folder.path).as_posix()] = path
    findings.checked.append(
        say(
            "the checksums of {count} files",
            "mã kiểm tra của {count} tệp",
            count=sum(len(place.checksums()) for place in (folder, *places)),
        )
    )
    return copies


@contextlib.contextmanager
def _completing(findings: Findings) -> Iterator[None]:
    """Whatever stops a check is itself a difference."""
    try:
        yield
    except Exception as error:
        findings.differs(
            "record",
            Text("the check could not be completed", "không hoàn tất được việc kiểm tra"),
            reason_of(error) or as_text(repr(error)),
        )
        findings.unchecked.append(Text("what came after that", "phần còn lại sau đó"))
