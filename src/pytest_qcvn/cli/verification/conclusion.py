"""The stored conclusion against the one that today's rules draw."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.cli.verification.findings import Findings, outcome
from pytest_qcvn.cli.verification.replay import Rebuilt
from pytest_qcvn.cli.verification.stored_run import StoredRun
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.verdict.conclusion import conclude


def check(record: StoredRun, rebuilt: Rebuilt, findings: Findings) -> None:
    """Today's conclusion, from the tests that the run ran and those that its release did not have."""
    run, known = record.run, {test.id for test in record.run.expected}
    results = [r if record.is_ours(r) else rebuilt.results.get(r.id) for r in run.results if not r.own]
    results += [result for result in record.without_result(rebuilt) if result.id not in known]
    today = conclude(replace(rebuilt.run, results=tuple(filter(None, results)))) if run.finished else "incomplete"
    if record.other_makers:
        for maker in record.other_makers:
            findings.lines.append(
                say(
                    "Judged by {maker}; this is {installed}",
                    "Do {maker} đánh giá; bản đang chạy là {installed}",
                    maker=_maker_named(*maker),
                    installed=_maker_named(*record.installed),
                )
            )
        findings.lines.append(
            say(
                "Today's rules conclude: {today} (stored: {stored})",
                "Kết luận theo quy tắc hiện nay: {today} (đã lưu: {stored})",
                today=outcome(today),
                stored=outcome(run.conclusion),
            )
        )
        findings.judged_again = today if today != run.conclusion else ""
    elif today != run.conclusion:
        findings.differs(
            "record",
            "conclusion",
            say(
                "stored {stored}, judged again {today}",
                "được lưu là {stored}, đánh giá lại là {today}",
                stored=outcome(run.conclusion),
                today=outcome(today),
            ),
        )


def _maker_named(software: str, made: str) -> Text:
    return say("{s}, build {b}", "{s}, bản dựng {b}", s=software, b=made) if made else as_text(software)
