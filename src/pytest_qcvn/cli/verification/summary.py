"""What the check of a record has covered, and what it has only hashed or left out."""

from __future__ import annotations

from pytest_qcvn.cli.verification import evidence
from pytest_qcvn.cli.verification.findings import Findings, outcome
from pytest_qcvn.cli.verification.results import ResultCheck
from pytest_qcvn.cli.verification.stored_run import StoredRun
from pytest_qcvn.record import inputs as copies
from pytest_qcvn.record.folder import ATTEMPTS
from pytest_qcvn.rf.text import Text, say


def sum_up(record: StoredRun, compared: ResultCheck, earlier: int, findings: Findings) -> None:
    """`earlier` is the number of replaced attempts that were judged again."""
    run = record.run
    results = sum(not result.own for result in run.results)
    findings.lines.append(
        say(
            "Results judged again from the evidence: {n}",
            "Số kết quả được đánh giá lại từ bằng chứng: {n}",
            n=results,
        )
    )
    ours = sum(record.is_ours(result) for result in run.results if not result.own)
    if ours or not record.other_makers:
        judged = say("{n} results", "{n} kết quả", n=ours)
        if earlier:
            judged = say("{x} and {n} earlier attempts", "{x} và {n} lượt đo trước đó", x=judged, n=earlier)
        findings.checked.append(
            say(
                "{judged}, rebuilt from {n} observations",
                "{judged}, dựng lại từ {n} kết quả quan sát",
                judged=judged,
                n=len(record.seen),
            )
        )
    if record.other_makers:
        findings.checked.append(
            say(
                "the readings and arithmetic of {n} results of another build",
                "số đọc và phép tính trong {n} kết quả của bản dựng khác",
                n=results - ours,
            )
        )
        findings.unchecked.append(
            say(
                "that the record is what {maker} made of the evidence (today's rules conclude {today})",
                "hồ sơ có đúng là do {maker} lập từ bằng chứng hay không (quy tắc hiện nay kết luận {today})",
                maker=record.other_makers[0][0],
                today=outcome(findings.judged_again or run.conclusion),
            )
        )
        findings.partial = True
    _list_only_hashed(record, compared, findings)
    findings.unchecked.append(
        Text(
            "the run's times, notices and operator, and that the readings are true",
            "thời gian, thông báo và người đo của lần đo, và các số đọc có trung thực hay không",
        )
    )


def _list_only_hashed(record: StoredRun, compared: ResultCheck, findings: Findings) -> None:
    only_hashed, run = findings.only_hashed, record.run
    only_hashed(
        Text(
            "verdicts or reasons that the evidence alone does not give",
            "các đánh giá hoặc lý do không suy ra được chỉ từ bằng chứng",
        ),
        compared.worse,
    )
    if compared.repeated:
        repeated = say(
            "{n} in {file}, under clause {clauses}",
            "{n} lượt trong {file}, thuộc mục {clauses}",
            n=len(compared.repeated),
            file=ATTEMPTS,
            clauses=", ".join(sorted({attempt.clause for attempt in compared.repeated})),
        )
        only_hashed(
            Text("why earlier attempts were inconclusive", "lý do các lượt đo trước chưa kết luận được"), [repeated]
        )
    own, of_suite = [result for result in run.results if result.own], {test.id for test in run.expected}
    disguised = any(result.id in of_suite for result in own)  # as a copy of the suite's files would be
    named = [say("{test} ({v})", "{test} ({v})", test=result.id, v=outcome(result.verdict)) for result in own]
    only_hashed(Text("own tests", "bài đo riêng"), named, partial=disguised)
    if run.baseline:
        only_hashed(Text("the baseline's margins", "độ dự trữ của lần đo gốc"), [run.baseline_name], partial=False)
    if run.css:
        only_hashed(
            Text(
                "a style sheet, which can change how report.html looks",
                "một tệp định kiểu, có thể làm report.html hiển thị khác đi",
            ),
            ["--css"],
        )
    superseded = [run.inputs[each] for key in evidence.INPUTS for each in copies.versions(run, key) if each != key]
    only_hashed(
        Text("inputs from before the run was resumed", "các tệp đầu vào trước khi đo tiếp"),
        superseded,
        partial=False,
    )
    logs = [name for name in record.folder.log_checksums() if name.endswith(".log")]
    only_hashed(Text("the instruments' log", "nhật ký của các máy đo"), logs, partial=False)
