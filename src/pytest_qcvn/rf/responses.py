"""A receiver's spurious responses against the rejection that each must have."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.criterion import Criterion, Judging
from pytest_qcvn.rf.derived import reading_of, series_of
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Accuracy, Waveform
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.tones import BOUND, REJECTION, SIGNS
from pytest_qcvn.rf.units import hz

_ACCURACY: dict[float, Accuracy] = {sign: accuracy for accuracy, sign in SIGNS.items()}


@dataclass(frozen=True)
class EachResponse(Criterion[Waveform]):
    """Every response more than `beyond` from the channel is rejected as the limit demands."""

    limit: Limit
    channel: float
    beyond: float

    def apply(self, subject: Waveform, judge: Judging) -> None:
        """Worst first. A data sheet may list responses that lie too near the channel to count."""
        rejections = series_of(subject, REJECTION, "dB", "Hz")
        bounds = subject.series.get(BOUND, np.zeros(len(rejections)))
        counted = [i for i in np.argsort(rejections, kind="stable") if abs(subject.x[i] - self.channel) > self.beyond]
        if not counted:
            judge.missing(
                say(
                    "no response more than {b} from the channel is listed",
                    "không có đáp ứng nào cách kênh quá {b}",
                    remedy=("add the least rejected one", "hãy thêm đáp ứng có độ triệt nhỏ nhất"),
                    b=hz(self.beyond),
                )
            )
        for index in counted:
            value, accuracy = float(rejections[index]), _ACCURACY.get(float(bounds[index]), "exact")
            at = float(subject.x[index])
            judge(reading_of(subject, value=value, unit="dB", frequency=at, accuracy=accuracy), self.limit)
