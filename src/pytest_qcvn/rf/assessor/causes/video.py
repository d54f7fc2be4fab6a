"""What smooths a trace after its detector: a narrow video filter, or a trace mode that averages.

Both work on the logarithm of the level, and so take any amount from a short pulse. An r.m.s. detector averages anyway.
"""

from __future__ import annotations

from pytest_qcvn.rf.assessor.case import (
    Case,
    title,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.tolerances import (
    SAME_SETTING,
)
from pytest_qcvn.rf.units import hz


class Video(Cause):
    name = "video"

    def blinds(self, trace: Trace, band: Band, case: Case) -> Text:
        taken = trace.acquisition
        if taken.mode == "min-hold" or (taken.mode == "average" and case.scan.is_peak):
            return say(
                "{t} was taken in a trace mode that averages or holds the minimum, which reads too low",
                "{t} được đo ở chế độ vết lấy trung bình hoặc giữ cực tiểu nên đọc thấp",
                remedy=("use max hold or clear/write", "hãy dùng chế độ giữ cực đại hoặc ghi đè"),
                t=title(trace),
            )
        if taken.vbw is None or trace.detector == "rms" or taken.vbw * SAME_SETTING >= min(trace.rbw, band.rbw):
            return NOTHING
        return say(
            "{t} states a video bandwidth of {v}, which averages pulses away",
            "{t} ghi băng thông video {v}, làm mất các xung",
            remedy=("use a video bandwidth of {b} or more", "hãy dùng băng thông video từ {b} trở lên"),
            t=title(trace),
            v=hz(taken.vbw),
            b=hz(trace.rbw),
        )
