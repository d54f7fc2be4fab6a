"""The name under which suites copied from release 0.1 judge a transient."""

from __future__ import annotations

from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.transients import Switching
from pytest_qcvn.verdict.judge import Judge


def judge_transient(judge: Judge, waveform: Waveform, switching: Switching) -> None:
    judge(waveform, switching)
