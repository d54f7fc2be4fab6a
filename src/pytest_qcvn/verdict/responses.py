"""A receiver's spurious responses against the rejection that each must have."""

from __future__ import annotations

import numpy as np

from pytest_qcvn.rf.derived import reading_of, series_of
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Accuracy, Waveform
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.tones import BOUND, REJECTION, SIGNS
from pytest_qcvn.rf.units import hz
from pytest_qcvn.verdict.judge import Judge

_ACCURACY: dict[float, Accuracy] = {sign: accuracy for accuracy, sign in SIGNS.items()}


def judge_responses(judge: Judge, found: Waveform, limit: Limit, channel: float, beyond: float) -> None:
    """Worst first. A data sheet may list responses that lie too near the channel to count."""
    rejections = series_of(found, REJECTION, "dB", "Hz")
    bounds = found.series.get(BOUND, np.zeros(len(rejections)))
    counted = [index for index in np.argsort(rejections, kind="stable") if abs(found.x[index] - channel) > beyond]
    if not counted:
        judge.missing(
            say(
                "no response more than {b} from the channel is listed: add the least rejected one",
                "không có đáp ứng nào cách kênh quá {b}: hãy thêm đáp ứng có độ triệt nhỏ nhất",
                b=hz(beyond),
            )
        )
    for index in counted:
        value, accuracy = float(rejections[index]), _ACCURACY.get(float(bounds[index]), "exact")
        judge(reading_of(found, value=value, unit="dB", frequency=float(found.x[index]), accuracy=accuracy), limit)
