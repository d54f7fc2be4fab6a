"""Issue a new revision of a run's report, in another language or with completed details."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.report_details import ReportDetails
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.record import revisions
from pytest_qcvn.record.details import completed, pictures
from pytest_qcvn.record.folder import CHECKSUMS, DIGESTED, RunFolder
from pytest_qcvn.record.integrity import file_differences
from pytest_qcvn.report import render
from pytest_qcvn.rf.text import as_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the run's folder")
    parser.add_argument("--lang", choices=("vi", "en", "both"), help="default: that of the last revision")
    parser.add_argument("--details", metavar="FILE", type=Path, help="keys of the `report` block to add or change")
    parser.add_argument("--reason", default="", help="why the report is amended, which it will state")


def run(arguments: argparse.Namespace) -> int:
    folder = RunFolder(arguments.folder)
    record = folder.run()
    stated = _read_details(arguments.details) if arguments.details else ReportDetails()
    if (folder.path / CHECKSUMS).exists() and record.finished:  # a run that crashed was never sealed
        for difference in file_differences(folder):
            if difference.where.startswith(DIGESTED):
                raise InputError(f"is not as it was sealed ({difference}): restore it from a copy", folder.path)
    earlier = revisions.issued(folder)
    last = earlier[-1][0] if earlier else None
    details, language = (last.details, last.language) if last else (record.details, record.language)
    target = revisions.place(folder, last.number + 1 if last else 1)
    try:
        target.path.mkdir(parents=True)
        within = target.path.relative_to(folder.path).as_posix()
        details = completed(details, stated, folder, within, pictures(details))
        revision = render.next_revision(folder, last, details, arguments.lang or language, as_text(arguments.reason))
        failures = render.issue(folder, record, revision, target)
        target.seal()
    except OSError as error:
        raise InputError(f"cannot be made ({error.strerror}): work on a writable copy", target.path) from None
    for name, failure in failures.items():
        print(f"qcvn: {name} could not be written ({type(failure).__name__}: {failure})", file=sys.stderr)
    written = [str(target.path / name) for name in revisions.DOCUMENTS if name not in failures]
    print(f"Revision {revision.number}{' (SIMULATED)' * record.simulated}:", *written, sep="\n  ")
    return 1 if failures else 0


def _read_details(path: Path) -> ReportDetails:
    """A file of the keys alone, or any file that has them under `report`."""
    source = load_document(path)
    return (source.section("report") if "report" in source.data else source).validate(ReportDetails)
