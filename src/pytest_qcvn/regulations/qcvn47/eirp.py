"""E.i.r.p. in a direction: a level measured at the antenna port, with the declared feeder and antenna."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.api import Criterion, Inconclusive, Judging, Limit, LimitLine, Quantity, Reading, Step, Text, join, say
from pytest_qcvn.regulations.qcvn47 import sharing
from pytest_qcvn.regulations.qcvn47.declaration import Transmitter
from pytest_qcvn.rf.plot import Mark, Plot, limit_series, series, thin

NO_PATTERN = say(
    "the antenna's gain off its main beam is needed",
    "cần độ tăng ích lệch trục của anten",
    remedy=("name a pattern file as `antenna_pattern`", "hãy khai báo tệp đồ thị bức xạ ở `antenna_pattern`"),
)
_ANGLE = Text("Angle from the main beam", "Góc lệch trục")


def _degrees(angle: float) -> Quantity:
    return Quantity(round(angle, 2), "deg")


def _plus(level: Reading, step: Step, unit: str = "dBm") -> Reading:
    steps = level.steps or (Step("reading", level.to("dBm"), "dBm", "reading"),)
    return replace(level, value=level.to("dBm") + step.value, unit=unit, steps=(*steps, step))


def transmitter_power(eut: Transmitter, level: Reading) -> Reading:
    """A level as it would be at an antenna port. That of an integral antenna was measured as e.i.r.p."""
    if not eut.has_integral_antenna:
        return level
    return _plus(level, Step("antenna gain", -(eut.antenna_gain or 0.0), "dBi"))


def into_antenna(eut: Transmitter, level: Reading) -> Reading:
    if eut.has_integral_antenna:
        return transmitter_power(eut, level)
    return _plus(level, Step("feeder loss", -eut.feeder_loss, "dB"))


def _radiated(eut: Transmitter, level: Reading, gain: float) -> Reading:
    radiated = _plus(into_antenna(eut, level), Step("antenna gain", gain, "dBi"))
    return _plus(radiated, Step("dBm to dBW", -30.0, "dB"), "dBW")


def main_beam(eut: Transmitter, level: Reading) -> Reading:
    return _radiated(eut, level, eut.gain)


def calls_for_angle(radiated: Reading, bandwidth: float | None) -> Text:
    return say(
        "the {q} is {level}, above the level from which Table 4-1 sets an angle",
        "{q} là {level}, cao hơn mức mà Bảng 4-1 bắt đầu yêu cầu góc lệch",
        q=sharing.in_bandwidth(sharing.EIRP, bandwidth),
        level=Quantity(radiated.highest, radiated.unit),
    )


def beyond(eut: Transmitter, level: Reading, angle: float) -> Reading:
    """The highest e.i.r.p. at this angle from the main beam or more. With no pattern, the main beam's bounds it."""
    gain = eut.pattern.highest_beyond(angle) if eut.pattern and angle > 0 else None
    if gain is not None:
        return _radiated(eut, level, gain)
    return replace(main_beam(eut, level), accuracy="at-most" if angle > 0 else level.accuracy)


@dataclass(frozen=True)
class OffTheBeam(Criterion[Reading]):
    """A limit in a direction for which the main beam's gain may have stood in."""

    limit: Limit

    def apply(self, subject: Reading, judge: Judging) -> None:
        judge(subject, self.limit)
        if subject.accuracy == "at-most" and subject.highest > self.limit.value:
            judge.missing(NO_PATTERN)


def towards_horizon(eut: Transmitter, level: Reading) -> Reading:
    assert eut.elevation is not None
    assert eut.horizon is not None
    return beyond(eut, level, eut.elevation - eut.horizon)


def towards_orbit(eut: Transmitter, level: Reading) -> list[tuple[Reading, Limit]]:
    """4.4: the main beam if it lies within 1.5° of the orbit, and the worst direction between the two."""
    separation, line = eut.orbit_separation, sharing.TOWARDS_ORBIT
    assert separation is not None
    found = []
    for angle in np.linspace(0, min(separation, line.edges()[-1]), 31).tolist():
        limit = line.at(angle)
        assert limit is not None
        where = say("{q}, {a} from it", "{q}, cách quỹ đạo {a}", q=line.quantity, a=_degrees(angle))
        found.append((beyond(eut, level, separation - angle), replace(limit, quantity=where)))
    worst = max(found, key=lambda pair: pair[0].value - pair[1].value)
    return [worst] if worst is found[-1] else [worst, found[-1]]


@dataclass(frozen=True)
class OffAxis:
    worst: list[tuple[Reading, Limit]]  # for each row of the table
    gaps: list[Text]
    remark: Text
    plot: Plot


def off_axis(eut: Transmitter, level: Reading, line: LimitLine) -> OffAxis:
    pattern = eut.pattern
    if pattern is None:
        raise Inconclusive(NO_PATTERN)
    isotropic, worst, marks = _radiated(eut, level, 0.0).value, [], []
    for row in line.segments:
        angles = pattern.angles(math.nextafter(row.start, math.inf) if row.open_start else row.start, row.stop)
        gains = pattern.gains(angles)
        at = int(np.argmax(gains - row.levels(angles)))
        if math.isfinite(gains[at]):
            angle = float(angles[at])
            quantity = join([line.quantity, say("φ = {a}", "φ = {a}", a=_degrees(angle))], ", ")
            reading = _radiated(eut, level, float(gains[at]))
            worst.append((reading, Limit(quantity, row.level_at(angle), line.unit, row.basis)))
            marks.append(Mark(angle, reading.value, str(len(worst))))
    first, *_, last = line.edges()
    gaps = [
        say(
            "the antenna pattern does not cover {a} to {b}",
            "đồ thị bức xạ của anten không có các góc từ {a} đến {b}",
            remedy=("extend it", "hãy bổ sung"),
            a=_degrees(start),
            b=_degrees(stop),
        )
        for start, stop in pattern.missing(first, last)
    ]
    x_range = (1.0, last)
    angles = pattern.angles(*x_range)
    levels = pattern.gains(angles) + isotropic
    known = np.isfinite(levels)
    drawn = [series("trace", *thin(angles[known], levels[known], x_range, log_x=True))] if known.any() else []
    curves = (*drawn, *limit_series(line, x_range))
    remark = say(
        "the antenna pattern is declared, not measured in this run; its rows are up to {s} apart",
        "đồ thị bức xạ của anten là số liệu công bố, không đo trong lần này; các điểm cách nhau tới {s}",
        s=_degrees(pattern.widest_step),
    )
    plot = Plot(line.quantity, _ANGLE, "deg", line.unit, x_range, curves, log_x=True, marks=tuple(marks))
    return OffAxis(worst, gaps, remark, plot)


@dataclass(frozen=True)
class OffAxisMask(Criterion[Reading]):
    """A table of 5.1, for a measured level that is radiated through the declared pattern."""

    eut: Transmitter
    line: LimitLine

    def apply(self, subject: Reading, judge: Judging) -> None:
        found = off_axis(self.eut, subject, self.line)
        for reading, limit in found.worst:
            judge(reading, limit)
        for gap in found.gaps:
            judge.missing(gap)
        judge.remark(found.remark)
        judge.plot(found.plot)
