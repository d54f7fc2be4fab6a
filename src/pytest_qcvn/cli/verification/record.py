"""Rebuilding a run's record from its inputs and its evidence, and comparing all of it."""

from __future__ import annotations

from pytest_qcvn.cli.verification import (
    conclusion,
    header,
    stored_evidence,
    summary,
    uncited,
    within_record,
)
from pytest_qcvn.cli.verification.findings import Findings
from pytest_qcvn.cli.verification.results import ResultCheck
from pytest_qcvn.cli.verification.stored_run import StoredRun
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.rf.text import Text


def check_record(folder: RunFolder, run: Run, findings: Findings) -> None:
    record = StoredRun(folder, run)
    within_record.check(record, findings)
    if record.bench_problem:
        unreadable = Text("a bench file that cannot be read here", "một tệp hệ đo không đọc được trên máy này")
        findings.only_hashed(unreadable, [record.bench_problem])

    latest = [result for result in run.results if not result.own]
    rebuilt = record.replay(latest, whole=True)
    stored_evidence.check(record, rebuilt, findings)

    results = ResultCheck(record, findings)
    for result in latest:
        results.check(result, rebuilt)
    earlier = results.check_earlier_attempts()

    header.check(record, rebuilt, findings, had_faults=results.had_faults)
    uncited.check(record, rebuilt, findings, had_faults=results.had_faults)
    conclusion.check(record, rebuilt, findings)
    summary.sum_up(record, results, earlier, findings)
