"""Issue a run's report with its number, amend it, or render it in another language."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.report_details import ReportDetails
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.record import revisions
from pytest_qcvn.record.details import attached, completed
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.report import extras
from pytest_qcvn.report.language import printable
from pytest_qcvn.rf.text import as_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the run's folder")
    parser.add_argument("--number", default="", help="the report's number; without one it is a draft")
    parser.add_argument("--lang", choices=("vi", "en", "both"), help="default: that of the last revision")
    parser.add_argument("--details", metavar="FILE", type=Path, help="keys of the `report` block to add or change")
    parser.add_argument("--reason", default="", help="why the report is amended, which it will state")
    parser.add_argument(
        "--word", action=argparse.BooleanOptionalAction, help="write report.docx; default: if the extra `lab` is there"
    )


def run(arguments: argparse.Namespace) -> int:
    from pytest_qcvn.report import render

    folder = RunFolder(arguments.folder)
    record = folder.run()
    stated = _read_details(arguments.details) if arguments.details else ReportDetails()
    if number := arguments.number.strip():
        stated = stated.model_copy(update={"number": number})
    earlier = revisions.issued(folder)
    last = earlier[-1][0] if earlier else None
    details, language = (last.details, last.language) if last else (record.details, record.language)
    word = bool(stated.template or details.template or extras.has("docx")) if arguments.word is None else arguments.word
    if word:
        extras.require("docx", "report.docx")
    judged_again = _judged_again(folder, record)
    target = revisions.place(folder, last.number + 1 if last else 1)
    formats = [*render.FORMATS, *[revisions.WORD] * word]
    try:
        target.path.mkdir(parents=True)
        details = completed(details, stated, folder, target.path.relative_to(folder.path).as_posix(), attached(details))
        reason, failures = as_text(arguments.reason), dict[str, Exception]()
        while True:
            revision = render.next_revision(folder, last, details, arguments.lang or language, reason, formats)
            revision = replace(revision, judged_again=judged_again)
            if not (failed := render.issue(folder, record, revision, target)):
                break
            failures |= failed
            formats = [name for name in formats if name not in failed]  # a revision lists only what it has
            render.withdraw(target, formats)
        target.seal()
    except OSError as error:
        raise InputError(f"cannot be made ({error.strerror}): work on a writable copy", target.path) from None
    for name, failure in failures.items():
        print(f"qcvn: {name} could not be written ({type(failure).__name__}: {failure})", file=sys.stderr)
    kind = revision.name + ", as it has no number" * (not revision.issue)
    written = [target.path / name for name in revisions.DOCUMENTS if name in formats]
    print(printable(f"Wrote {kind}{' (SIMULATED)' * record.simulated}:"), *written, sep="\n  ")
    if judged_again:
        print(f"The run concluded {record.conclusion}; today's rules conclude {judged_again}, and the report says so.")
    return 1 if failures else 0


def _judged_again(folder: RunFolder, record: Run) -> str:
    """No report is made of a record that its evidence does not give. Returns today's conclusion, if it is another."""
    from pytest_qcvn.cli.verification import audit

    findings = audit.of_record(folder, record)
    if found := next((difference for difference in findings.differences if difference.kind != "limit"), None):
        fault = "is not as it was sealed" if found.kind.endswith("file") else "does not follow from its evidence"
        raise InputError(printable(f"{fault} ({found}): restore it from a copy"), folder.path)
    return findings.judged_again


def _read_details(path: Path) -> ReportDetails:
    """A file of the keys alone, or any file that has them under `report`."""
    source = load_document(path)
    return (source.section("report") if "report" in source.data else source).validate(ReportDetails)
