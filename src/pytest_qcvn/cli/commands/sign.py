"""Sign a run's issued PDF with a PKCS#12 key. The passphrase is asked for, or read from standard input."""

from __future__ import annotations

import argparse
import getpass
import sys
from pathlib import Path

from pytest_qcvn.cli.output import simulated_mark, tell
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.record import revisions
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.report import extras, signing
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import say


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the run's folder, whose last revision is signed")
    parser.add_argument("--key", metavar="FILE", type=Path, required=True, help="the signer's .p12 or .pfx file")


def run(arguments: argparse.Namespace) -> int:
    from pytest_qcvn.cli.verification import audit

    extras.require("pyhanko", signing.SIGNING)
    folder = RunFolder(arguments.folder)
    record, issued = folder.run(), revisions.issued(folder)
    if not issued or not (issued[-1][1].path / revisions.PDF).is_file():
        raise InputError(
            say(
                "has no PDF to sign",
                "không có tệp PDF để ký",
                remedy=("issue one with `qcvn report`", "hãy phát hành bằng `qcvn report`"),
            ),
            folder.path,
        )
    revision, place = issued[-1]
    if not revision.issue_number:
        raise InputError(
            say(
                "has only a draft",
                "chỉ có bản dự thảo",
                remedy=(
                    "give the report its number with `qcvn report --number`",
                    "hãy cấp số cho báo cáo bằng `qcvn report --number`",
                ),
            ),
            folder.path,
        )
    findings = audit.of_folder(folder)
    if findings.differences:
        raise InputError(
            say(
                "does not verify ({found})",
                "không qua được xác minh ({found})",
                remedy=("see `qcvn verify`", "hãy xem `qcvn verify`"),
                found=findings.differences[0].text,
            ),
            folder.path,
        )
    key = signing.load_key(arguments.key, _passphrase(arguments.key, arguments.lang))
    source = revisions.SIGNED if (place.path / revisions.SIGNED).is_file() else revisions.PDF  # a second signatory
    try:
        place.write(revisions.SIGNED, signing.sign(place.read(source), key))
    except OSError as error:
        raise InputError(
            say(
                "cannot be written ({why})",
                "không ghi được ({why})",
                remedy=("work on a writable copy", "hãy làm trên một bản sao ghi được"),
                why=reason_of(error),
            ),
            place.path,
        ) from None
    if findings.partial:
        tell(list(findings.told())[-1], arguments.lang)
    tell(
        say(
            "Report {number}, issue {issue}{mark}, signed by {signer}:",
            "Báo cáo {number}, lần phát hành {issue}{mark}, do {signer} ký:",
            number=revision.details.number,
            issue=revision.issue_number,
            mark=simulated_mark(record.simulated),
            signer=signing.signer_of(key),
        ),
        arguments.lang,
    )
    print(f"  {place.path / revisions.SIGNED}")
    return 0


def _passphrase(key: Path, language: str) -> str:
    if sys.stdin.isatty():
        return getpass.getpass(say("Passphrase of {key}: ", "Mật khẩu của {key}: ", key=key).in_language(language))
    return sys.stdin.readline().rstrip("\r\n")
