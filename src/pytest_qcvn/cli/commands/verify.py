"""Check a run's folder, by rebuilding its record and its reports from its inputs and evidence."""

from __future__ import annotations

import argparse
from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.record.folder import CHECKSUMS, NAME_A_RUN, RESULTS, RunFolder
from pytest_qcvn.report.language import printable
from pytest_qcvn.rf.text import Text, say


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the run's folder")
    parser.add_argument("--digest", help="the digest printed in the signed report, which the folder must have")
    parser.add_argument(
        "--pdf", metavar="FILE", type=Path, action="append", default=[], help="a signed report from outside the folder"
    )
    parser.add_argument(
        "--trust",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="certificates that you trust, PEM or DER",
    )


def run(arguments: argparse.Namespace) -> int:
    from pytest_qcvn.cli.verification import audit

    folder = RunFolder(arguments.folder)
    if not folder.holds_run() and not (folder.path / CHECKSUMS).exists():
        raise InputError(say("holds no {file}", "không có {file}", remedy=NAME_A_RUN, file=RESULTS), folder.path)
    if absent := next((path for path in arguments.pdf if not path.is_file()), None):
        raise InputError(
            say("is no file", "không phải một tệp", remedy=("name the signed PDF", "hãy chọn tệp PDF đã ký")), absent
        )
    findings = audit.of_folder(folder, signed=arguments.pdf, trusted=arguments.trust)
    if arguments.digest is not None:
        findings.checked.append(Text("the digest that you gave", "mã băm mà bạn đưa vào"))
        if "".join(arguments.digest.split()).lower() != folder.digest():
            findings.differs(
                "report",
                "--digest",
                Text("the folder's evidence has another digest", "bằng chứng trong thư mục có mã băm khác"),
            )
    print(
        "\n".join(
            printable(line.in_language(arguments.lang or "en")).replace("\n", "\n    ") for line in findings.told()
        )
    )
    return 1 if findings.differences else 0
