"""What a run makes of the bench check that its bench file names."""

from __future__ import annotations

from pytest_qcvn.files.lab.bench_check import NamedCheck
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import InstrumentUsed
from pytest_qcvn.rf.text import Text, join, say

ROLE = "bench_check"
_ANOTHER = Text(
    "it was made with another analyser or firmware, and says nothing of this one",
    "được thực hiện với máy phân tích phổ hoặc phần mềm khác, không áp dụng cho máy này",
)


def refuse_if_failed(check: NamedCheck, analyzer: str) -> None:
    """`analyzer` is the identity of the one that is about to measure."""
    if (failed := check.result.failed) and check.result.analyzer == analyzer:
        raise Inconclusive(
            say(
                "the analyser failed the bench check of {date} ({what})",
                "máy phân tích phổ không đạt lần kiểm tra hệ đo ngày {date} ({what})",
                remedy=(
                    "mend that, and run `qcvn doctor --measure` again",
                    "hãy khắc phục rồi chạy lại `qcvn doctor --measure`",
                ),
                date=check.result.date.isoformat(),
                what=join(failed[0].texts[:2], ", "),
            )
        )


def cited(check: NamedCheck, analyzer: str) -> InstrumentUsed:
    result = check.result
    judged = [line for line in result.checks if line.allowed]
    outcome = say(
        "{good} of {all} checks against a generator were within tolerance",
        "{good} trên {all} phép kiểm tra bằng máy tạo tín hiệu nằm trong dung sai",
        good=sum(line.good for line in judged),
        all=len(judged),
    )
    identity = f"{result.date.isoformat()}, {check.file}"
    if result.simulated:
        identity += " (SIMULATED)"
    notes = (outcome,) if result.analyzer == analyzer else (_ANOTHER,)
    return InstrumentUsed(ROLE, identity, needs_calibration=False, notes=notes)
