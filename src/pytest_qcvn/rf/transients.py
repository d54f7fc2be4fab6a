"""The periods about a transmitter's switching in which its frequency is limited."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.criterion import Criterion, Judging
from pytest_qcvn.rf.derived import reading_of, series_of
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.limits import Limit, LimitLine, Segment
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.plot import Mark, Plot, Shade, limit_series, series, thin
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.rf.tolerances import ROUNDING
from pytest_qcvn.rf.units import Array, Quantity

POWER, FREQUENCY_ERROR = "power", "frequency_error"  # the series of a transient's waveform
_FEWEST_SAMPLES = 20  # in a period
_MAGNITUDE = Text("magnitude of the frequency error", "độ lớn sai số tần số")
_POWER = Text("output power", "công suất đầu ra")
_SINCE = {
    True: Text("Time from switching on", "Thời gian tính từ thời điểm bật"),
    False: Text("Time from switching off", "Thời gian tính từ thời điểm tắt"),
}


@dataclass(frozen=True)
class Period:
    name: str
    start: float  # seconds from the switching instant
    stop: float
    limit: Limit


@dataclass(frozen=True)
class Switching(Criterion[Waveform]):
    id: str
    rising: bool
    threshold: float  # dBm, whose crossing is the switching instant
    periods: tuple[Period, ...]

    def apply(self, subject: Waveform, judge: Judging) -> None:
        _judge_periods(subject, self, judge)


def switching_instant(times: Array, power: Array, switching: Switching) -> float | None:
    """The first instant above the threshold when switching on, and the last when switching off."""
    on = np.flatnonzero(power > switching.threshold)
    if not len(on) or (on[0] == 0 if switching.rising else on[-1] == len(times) - 1):
        return None
    return float(times[on[0] if switching.rising else on[-1]])


def _judge_periods(waveform: Waveform, switching: Switching, judge: Judging) -> None:
    """The largest error in each period. Where the power is under its threshold, a frequency means nothing."""
    power, error = series_of(waveform, POWER, "dBm", "s"), series_of(waveform, FREQUENCY_ERROR, "Hz", "s")
    instant = switching_instant(waveform.x, power, switching)
    if instant is None:
        raise Inconclusive(
            say(
                "the captured power does not cross {level}",
                "công suất thu được không đi qua mức {level}",
                remedy=(
                    "capture from before the switching until after it",
                    "hãy thu từ trước đến sau thời điểm chuyển mạch",
                ),
                level=Quantity(switching.threshold, "dBm"),
            )
        )
    times, powered = waveform.x - instant, power > switching.threshold
    marks: list[Mark] = []
    for period in switching.periods:
        inside = np.flatnonzero(powered & (times >= period.start - ROUNDING) & (times <= period.stop + ROUNDING))
        gaps = np.diff([period.start, *times[inside].tolist(), period.stop])
        if gaps.max() > (period.stop - period.start) / _FEWEST_SAMPLES + ROUNDING:
            judge.missing(
                say(
                    "{period} has a gap of {gap} with no sample of the carrier",
                    "{period} có khoảng {gap} không có mẫu sóng mang",
                    remedy=("capture all of it, more finely", "hãy thu đủ, với bước mịn hơn"),
                    period=period.name,
                    gap=Quantity(float(gaps.max()), "s"),
                )
            )
        if len(inside):
            worst = inside[np.argmax(np.abs(error[inside]))]
            judge(reading_of(waveform, value=float(error[worst]), unit="Hz"), period.limit)
            marks.append(Mark(float(times[worst]), abs(float(error[worst])), str(len(marks) + 1)))
    span, label = (float(times[0]), float(times[-1])), _SINCE[switching.rising]
    shades = tuple(Shade(period.start, period.stop, as_text(period.name)) for period in switching.periods)
    line = LimitLine(
        _MAGNITUDE, "Hz", tuple(Segment(p.start, p.stop, p.limit.value, p.limit.basis) for p in switching.periods)
    )
    drawn = (series("trace", *thin(times[powered], np.abs(error[powered]), span)), *limit_series(line, span))
    judge.plot(Plot(_MAGNITUDE, label, "s", "Hz", span, drawn, shades=shades, marks=tuple(marks)))
    judge.plot(Plot(_POWER, label, "s", "dBm", span, (series("trace", *thin(times, power, span)),), shades=shades))
