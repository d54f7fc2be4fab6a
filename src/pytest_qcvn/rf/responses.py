"""A receiver's spurious responses against the rejection that each must have."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.criterion import Criterion, Judging
from pytest_qcvn.rf.derived import reading_of, series_of
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Accuracy, Waveform
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.text import Text, advised, say
from pytest_qcvn.rf.tones import BOUND, REJECTION, SIGNS
from pytest_qcvn.rf.units import hz

_ACCURACY: dict[float, Accuracy] = {sign: accuracy for accuracy, sign in SIGNS.items()}


@dataclass(frozen=True)
class EachResponse(Criterion[Waveform]):
    """Every response more than `beyond` from the channel is rejected as the limit demands."""

    limit: Limit
    channel: float
    beyond: float
    span: Span  # to be searched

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
        else:
            self._check_the_range(subject, judge)
        for index in counted:
            value, accuracy = float(rejections[index]), _ACCURACY.get(float(bounds[index]), "exact")
            at = float(subject.x[index])
            judge(reading_of(subject, value=value, unit="dB", frequency=at, accuracy=accuracy), self.limit)

    def _check_the_range(self, subject: Waveform, judge: Judging) -> None:
        """The first and last points are the ends of the search. Less than the whole needs a stated departure."""
        first, last, (low, high) = float(subject.x.min()), float(subject.x.max()), self.span
        if first <= low and last >= high:
            return
        shown = say(
            "the search is shown only from {first} to {last}, and the clause asks for {low} to {high}",
            "chỉ có số liệu dò từ {first} đến {last}, trong khi quy chuẩn yêu cầu từ {low} đến {high}",
            first=hz(first),
            last=hz(last),
            low=hz(low),
            high=hz(high),
        )
        if subject.deviations:
            judge.remark(shown)
            return
        remedy = Text(
            "add a row for each end of the search, with the rejection that it would have found; or accept the lesser "
            "search in the entry's `deviation`",
            "hãy thêm một dòng cho mỗi đầu dải đã dò, ghi độ triệt mà phép dò phát hiện được; hoặc chấp nhận dải dò "
            "hẹp hơn bằng khóa `deviation` của mục này",
        )
        judge.missing(advised(shown, remedy))
