"""A receiver's spurious responses against the rejection that each must have."""

from __future__ import annotations

from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.responses import EachResponse
from pytest_qcvn.verdict.judge import Judge


def judge_responses(judge: Judge, found: Waveform, limit: Limit, channel: float, beyond: float) -> None:
    judge(found, EachResponse(limit, channel, beyond))
