"""Sign a run's issued PDF with a PKCS#12 key. The passphrase is asked for, or read from standard input."""

from __future__ import annotations

import argparse
import getpass
import sys
from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.record import revisions
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.report import extras, signing
from pytest_qcvn.report.language import printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the run's folder, whose last revision is signed")
    parser.add_argument("--key", metavar="FILE", type=Path, required=True, help="the signer's .p12 or .pfx file")


def run(arguments: argparse.Namespace) -> int:
    from pytest_qcvn.cli.verification import audit

    extras.require("pyhanko", "signing")
    folder = RunFolder(arguments.folder)
    record, issued = folder.run(), revisions.issued(folder)
    if not issued or not (issued[-1][1].path / revisions.PDF).is_file():
        raise InputError("has no PDF to sign: issue one with `qcvn report`", folder.path)
    revision, place = issued[-1]
    if not revision.issue_number:
        raise InputError("has only a draft: give the report its number with `qcvn report --number`", folder.path)
    findings = audit.of_folder(folder)
    if findings.differences:
        raise InputError(f"does not verify ({findings.differences[0]}): see `qcvn verify`", folder.path)
    key = signing.load_key(arguments.key, _passphrase(arguments.key))
    source = revisions.SIGNED if (place.path / revisions.SIGNED).is_file() else revisions.PDF  # a second signatory
    try:
        place.write(revisions.SIGNED, signing.sign(place.read(source), key))
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror}): work on a writable copy", place.path) from None
    if findings.partial:
        print(*(printable(line) for line in list(findings.told())[-1:]))
    what = f"Report {revision.details.number}, issue {revision.issue_number}{' (SIMULATED)' * record.simulated}"
    print(printable(f"{what}, signed by {signing.signer_of(key)}:"), place.path / revisions.SIGNED, sep="\n  ")
    return 0


def _passphrase(key: Path) -> str:
    if sys.stdin.isatty():
        return getpass.getpass(f"Passphrase of {key}: ")
    return sys.stdin.readline().rstrip("\r\n")
