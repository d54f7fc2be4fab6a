"""What the kinds of remote control share: their name in the log, and the reason when one fails."""

from __future__ import annotations

from pytest_qcvn.instruments.transcript import LOG
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text, say

NAME = "control"
SAFE = ("standby", "off")  # the actions that unkey


def failed(what: str, problem: Text | str) -> Inconclusive:
    LOG.traffic(f"{NAME} ! {problem}")
    return Inconclusive(
        say(
            "the equipment's control failed at {what} ({problem})",
            "điều khiển thiết bị bị lỗi tại {what} ({problem})",
            remedy=("check `control` in the bench file", "hãy kiểm tra mục `control` trong tệp hệ đo"),
            what=what,
            problem=problem,
        )
    )
