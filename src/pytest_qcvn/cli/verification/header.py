"""What a record says of the whole run, against what its inputs and its evidence give again."""

from __future__ import annotations

import contextlib
import getpass

from pytest_qcvn.cli.verification.findings import Findings
from pytest_qcvn.cli.verification.replay import Rebuilt
from pytest_qcvn.cli.verification.stored_run import StoredRun
from pytest_qcvn.record.comparison import unlike
from pytest_qcvn.rf.text import Text, say

# What no input and no observation gives again. Every other field is rebuilt and compared.
_OF_THE_DAY = (
    *("software", "build", "id", "started", "finished", "bench_time", "language", "baseline", "baseline_simulated"),
    *("resumptions", "sittings", "notices", "unsafe", "metadata", "css"),
)
_CHECKED_APART = ("results", "conclusion", "checksums", "simulated", "pre_compliance")
_OF_THE_BENCH = ("operator", "details", "budgets", "setups")
_OF_ANY_BUILD = ("regulation", "equipment", "replaced_limits", "guard")


def check(record: StoredRun, rebuilt: Rebuilt, findings: Findings, *, had_faults: bool) -> None:
    run, again = record.run, rebuilt.run
    if record.same_build:
        but = [*_OF_THE_DAY, *_CHECKED_APART]
        if record.bench_problem:
            but += _OF_THE_BENCH
        with contextlib.suppress(OSError, KeyError):  # with no operator in the inputs, it is whoever ran it
            if run.resumptions or again.operator in ("", getpass.getuser()):
                but.append("operator")
        found = list(unlike(run, again, but=but))
    else:
        found = [how for name in _OF_ANY_BUILD for how in unlike(getattr(run, name), getattr(again, name), name)]
    for how in found:
        findings.differs("record", "results.json", how)
    for flag in ("simulated", "pre_compliance"):
        shown = getattr(again, flag) or any(getattr(seen.origin, flag) for seen in record.seen.values())
        if shown and not getattr(run, flag):
            findings.differs(
                "record",
                flag,
                Text(
                    "the record denies it, but the inputs or the evidence say so",
                    "hồ sơ ghi là không, nhưng các tệp đầu vào hoặc bằng chứng cho thấy là có",
                ),
            )
        elif getattr(run, flag) and not (shown or run.resumptions or had_faults or record.bench_problem):
            findings.differs(
                "record",
                flag,
                Text(
                    "the record says so, but no input and no evidence does",
                    "hồ sơ ghi là có, nhưng không tệp đầu vào hay bằng chứng nào cho thấy vậy",
                ),
            )
    for key, document in record.documents.items():
        for name, path in document.named_files.items():
            if f"{key}:{name}" not in run.inputs and path.is_file():
                findings.differs(
                    "record",
                    run.inputs[key],
                    say(
                        "it names {name}, of which the run kept no copy",
                        "có nêu {name}, mà lần đo không lưu bản sao",
                        name=name,
                    ),
                )
