"""Whether a record agrees with itself and with the files that it cites. Nothing is judged again."""

from __future__ import annotations

from pytest_qcvn.cli.verification import arithmetic, evidence
from pytest_qcvn.cli.verification.findings import Findings
from pytest_qcvn.cli.verification.stored_run import StoredRun
from pytest_qcvn.rf.text import Text, say


def check(record: StoredRun, findings: Findings) -> None:
    run, differs = record.run, findings.differs
    for where, what in (*arithmetic.of_run(run), *arithmetic.of_attempts(run, record.attempts)):
        differs("record", where, what)
    for result in (*run.results, *record.attempts):
        for what in arithmetic.of_result(result):
            differs("record", result.id, what)
        if result.started and evidence.outside_run(run, result.started):
            differs(
                "record",
                result.id,
                say(
                    "it began at {time}, outside the run's time",
                    "bắt đầu lúc {time}, ngoài thời gian của lần đo",
                    time=result.started,
                ),
            )
        for file in (*result.evidence, *result.plots):
            if not record.folder.inside(file).is_file():
                differs("missing file", file, say("{test} cites it", "{test} có dẫn tệp này", test=result.id))
    if len(run.sittings) > len(run.resumptions) or any(s.attempts > len(record.attempts) for s in run.sittings):
        differs(
            "record",
            "sittings",
            Text("they do not fit the resumptions and the attempts", "không khớp với các lần đo tiếp và các lượt đo"),
        )
    if run.finished and run.build:
        logs = record.folder.log_checksums()
        for name in (name for name in {**logs, **run.checksums} if logs.get(name) != run.checksums.get(name)):
            differs(
                "changed file",
                name,
                Text(
                    "it is not the one whose checksum the record holds",
                    "không phải tệp có mã kiểm tra ghi trong hồ sơ",
                ),
            )
