"""Evidence and files that no result cites, which may be what is left of a test that was removed."""

from __future__ import annotations

from pytest_qcvn.cli.verification.findings import Findings
from pytest_qcvn.cli.verification.replay import Rebuilt
from pytest_qcvn.cli.verification.stored_run import StoredRun
from pytest_qcvn.record.details import attached
from pytest_qcvn.rf.text import Text, say


def check(record: StoredRun, rebuilt: Rebuilt, findings: Findings, *, had_faults: bool) -> None:
    run = record.run
    uncited = sorted(set(record.seen) - record.cited)
    of_own_tests = {file for result in run.results if result.own for file in result.evidence}
    for again in record.without_result(rebuilt):
        if again.verdict == "fail" and set(again.evidence) & set(uncited):
            findings.differs(
                "record",
                again.id,
                say(
                    "it has no result, but the evidence fails it: {why}",
                    "không có kết quả, nhưng theo bằng chứng thì không đạt: {why}",
                    why=again.reason,
                ),
            )
        elif again.verdict == "fail" and set(again.evidence) & of_own_tests:
            findings.lines.append(
                say(
                    "Not run, but fails on an own test's evidence: {test}: {why}",
                    "Không chạy, nhưng không đạt theo bằng chứng của một bài đo riêng: {test}: {why}",
                    test=again.id,
                    why=again.reason,
                )
            )
            findings.unchecked.append(
                Text(
                    "why tests of the suite that the evidence fails were not run",
                    "lý do không chạy những bài đo mà theo bằng chứng thì không đạt",
                )
            )
            findings.partial = True
    if run.resumptions or not run.finished or had_faults:  # a crash may come between evidence and result
        findings.only_hashed(Text("evidence that no attempt cites", "bằng chứng không được lượt đo nào dẫn"), uncited)
    else:
        for file in uncited:
            findings.differs(
                "evidence",
                file,
                Text(
                    "no attempt cites it: a test or an attempt was removed",
                    "không lượt đo nào dẫn tệp này: một bài đo hoặc một lượt đo đã bị xóa",
                ),
            )
    used = {*run.inputs.values(), *attached(run.details), *(p for each in record.attempts for p in each.plots)}
    used |= {file.removesuffix(".json") + ending for file in record.seen for ending in (".json", ".npz")}
    spare = [name for name in record.folder.checksums(("evidence/", "inputs/", "plots/")) if name not in used]
    findings.only_hashed(
        Text("files that the record does not name", "các tệp mà hồ sơ không nêu"), spare, partial=False
    )
