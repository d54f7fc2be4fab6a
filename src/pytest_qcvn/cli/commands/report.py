"""Issue a run's report with its number, amend it, or render it in another language."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from pytest_qcvn.cli.older_runs import with_wording
from pytest_qcvn.cli.output import add_language, complain, simulated_mark, tell
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.report_details import ReportDetails
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.record import revisions
from pytest_qcvn.record.details import attached, completed
from pytest_qcvn.record.folder import RESTORE, RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.report import extras
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.glossary import CONCLUSIONS
from pytest_qcvn.rf.text import Text, about, as_text, say

_NOT_AS_SEALED = Text("is not as it was sealed", "không còn như khi được niêm phong")
_NOT_FROM_EVIDENCE = Text("does not follow from its evidence", "không suy ra được từ bằng chứng của nó")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the run's folder")
    parser.add_argument("--number", default="", help="the report's number; without one it is a draft")
    add_language(parser, "the report's (default: that of the last revision); with vi, also the terminal's")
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
    formats = [*render.FORMATS, revisions.WORD] if word else list(render.FORMATS)
    try:
        target.path.mkdir(parents=True)
        details = completed(details, stated, folder, target.path.relative_to(folder.path).as_posix(), attached(details))
        reason, failures = as_text(arguments.reason), dict[str, Exception]()
        while True:
            revision = render.next_revision(folder, last, details, arguments.lang or language, reason, formats)
            revision = replace(revision, judged_again=judged_again)
            if not (failed := render.issue(folder, with_wording(record), revision, target)):
                break
            failures |= failed
            formats = [name for name in formats if name not in failed]  # a revision lists only what it has
            render.withdraw(target, formats)
        target.seal()
    except OSError as error:
        raise InputError(
            say(
                "cannot be made ({why})",
                "không tạo được ({why})",
                remedy=("work on a writable copy", "hãy làm trên một bản sao ghi được"),
                why=reason_of(error),
            ),
            target.path,
        ) from None
    for name, failure in failures.items():
        why = about(type(failure).__name__, reason_of(failure))
        complain(
            say("{name} could not be written ({why})", "không ghi được {name} ({why})", name=name, why=why),
            arguments.lang,
        )
    tell(
        say(
            "Wrote {what}{mark}:", "Đã ghi {what}{mark}:", what=_named(revision), mark=simulated_mark(record.simulated)
        ),
        arguments.lang,
    )
    for name in revisions.DOCUMENTS:
        if name in formats:
            print(f"  {target.path / name}")
    if judged_again:
        tell(
            say(
                "The run concluded {then}; today's rules conclude {now}, and the report says so.",
                "Lần đo đã kết luận là {then}; quy tắc hiện nay kết luận là {now}, và báo cáo có nêu điều đó.",
                then=_conclusion(record.conclusion),
                now=_conclusion(judged_again),
            ),
            arguments.lang,
        )
    return 1 if failures else 0


def _named(revision: revisions.Revision) -> Text:
    if revision.issue:
        return revision.name
    return say("{draft}, as it has no number", "{draft}, vì chưa có số báo cáo", draft=revision.name)


def _conclusion(key: str) -> Text:
    return Text(key, CONCLUSIONS[key].vi.lower())


def _judged_again(folder: RunFolder, record: Run) -> str:
    """No report is made of a record that its evidence does not give. Returns today's conclusion, if it is another."""
    from pytest_qcvn.cli.verification import audit

    findings = audit.of_record(folder, record)
    if found := next((difference for difference in findings.differences if difference.kind != "limit"), None):
        is_of_a_file = found.kind in ("changed file", "missing file", "added file")
        fault = _NOT_AS_SEALED if is_of_a_file else _NOT_FROM_EVIDENCE
        raise InputError(
            say("{fault} ({found})", "{fault} ({found})", remedy=RESTORE, fault=fault, found=found.text), folder.path
        )
    return findings.judged_again


def _read_details(path: Path) -> ReportDetails:
    """A file of the keys alone, or any file that has them under `report`."""
    source = load_document(path)
    return (source.section("report") if "report" in source.data else source).validate(ReportDetails)
