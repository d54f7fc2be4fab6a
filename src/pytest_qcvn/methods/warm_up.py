"""Watching a carrier from keying until it has settled, before its level or its frequency is read."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.gauges import Gauge
from pytest_qcvn.rf.drift import Drift, Trend, extremes, still_to_come, time_constant
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import FIRST_WATCH, LONGEST_WARM_UP
from pytest_qcvn.rf.units import Quantity, show

T = TypeVar("T")
_READINGS = 8  # in one trend: enough to tell a slope from scatter


def once_settled(gauge: Gauge, read: Callable[[], Reading], *, from_keying: bool = True) -> Reading:
    """The reading of the settled carrier, with how far it moved before."""
    return with_drift(*watch(gauge, read, from_keying=from_keying))


def watch(gauge: Gauge, read: Callable[[], T], *, from_keying: bool = True) -> tuple[T, Drift]:
    """Follow the carrier on the gauge until it has settled, and then `read`."""
    chain, duty = gauge.chain, gauge.chain.bench.clock.duty
    if chain.by_hand:
        result, moved = read(), _as_a_person_saw(gauge)
        span = min(moved, 0.0), max(moved, 0.0)
        return result, Drift(gauge.unit, span, span)
    gauge.tune()
    if duty:
        duty.make_room(FIRST_WATCH)
    if from_keying:
        _key_again(gauge)
    trends = [_trend(gauge, FIRST_WATCH)]
    if duty and not _has_settled(gauge, trends):  # the worst may come at the end of a whole transmission
        duty.make_room(math.inf)
        trends = [_trend(gauge, FIRST_WATCH)]
    while not _has_settled(gauge, trends) and (seconds := _next_watch(chain, trends)):
        gauge.tune()
        trends.append(_trend(gauge, seconds))
    if any(trend.moves for trend in trends):
        result, reference = _read_between_gauges(gauge, read, trends[-1].dwell)
        return result, _drift(gauge, trends, extremes(trends, reference), float(trends[-1].values[-1]) - reference)
    return read(), _drift(gauge, trends, (0.0, 0.0), 0.0)


def with_drift(reading: Reading, drift: Drift) -> Reading:
    settings = {"drift": show(round(drift.seen[1] - drift.seen[0], 2), drift.unit)}
    if drift.watched is not None:
        settings["watched for"] = show(drift.watched, "s")
    reservations = () if drift.bounded else (_never_settles(drift),)
    return replace(
        reading,
        drift=drift,
        settings={**reading.settings, **settings},
        reservations=(*reading.reservations, *reservations),
    )


def _key_again(gauge: Gauge) -> None:
    """Finding the carrier took time, in which it may have been at its worst.

    A person is not quick enough to gain by this. A warm-up on the air that the regulation prescribes is not broken.
    """
    bench = gauge.chain.bench
    modes = [mode for mode, _ in bench.climate.environment.warm_up]
    if bench.keys_unaided and modes[-1:] != ["operating"] and (keyed := bench.state):
        bench.unkey()
        bench.operate(keyed)
        if not gauge.chain.burst:  # searching for bursts would take as long again
            gauge.tune()


def _trend(gauge: Gauge, seconds: float) -> Trend:
    """Readings spread over so many seconds. Under a duty cycle, their times count from the last rest."""
    clock, dwell = gauge.chain.bench.clock, min(seconds, gauge.chain.longest) / _READINGS
    now = clock.duty.on_air if clock.duty else clock.clock.now
    times, values = [], []
    for _ in range(_READINGS):
        times.append(now())
        values.append(gauge.read(dwell))
        if 0 <= (took := now() - times[-1]) < dwell:
            clock.wait(dwell - took, "dwells")
    return Trend.of(times, values, dwell)


def _watched(trends: list[Trend]) -> float:
    """Seconds. A reading of bursts may take longer than its dwell."""
    return sum(max(trend.dwell, float(trend.times[1] - trend.times[0])) * _READINGS for trend in trends)


def _next_watch(chain: Chain, trends: list[Trend]) -> float:
    """Twice as long as the last, but ending well within the time on the air. Zero when that time is used up."""
    left = min(chain.longest, LONGEST_WARM_UP) - _watched(trends)
    last = trends[-1].dwell * _READINGS
    if left < last / 2:
        return 0.0
    return min(2 * last, left, LONGEST_WARM_UP / 4)


def _to_come(gauge: Gauge, trends: list[Trend]) -> tuple[float, float]:
    duty = gauge.chain.bench.clock.duty
    return still_to_come(trends, max(duty.transmit - _watched(trends), 0.0) if duty else math.inf)


def _has_settled(gauge: Gauge, trends: list[Trend]) -> bool:
    """Equal readings hide a change of up to the gauge's resolution, so its rounding counts as scatter."""
    last = trends[-1]
    hidden = replace(last, scatter=max(last.scatter, gauge.resolution / math.sqrt(12)))
    fall, rise = _to_come(gauge, [*trends[:-1], last if last.moves else hidden])
    return max(-fall, rise) <= gauge.settled_within


def _read_between_gauges(gauge: Gauge, read: Callable[[], T], dwell: float) -> tuple[T, float]:
    """The result, and what the gauge showed meanwhile. Under a duty cycle, all of it falls in a new transmission."""
    if duty := gauge.chain.bench.clock.duty:
        duty.make_room(math.inf)
        dwell = min(dwell, FIRST_WATCH / _READINGS)
    gauge.tune()
    before, result = gauge.read(dwell), read()
    return result, (before + gauge.read(dwell)) / 2


def _drift(gauge: Gauge, trends: list[Trend], seen: tuple[float, float], end: float) -> Drift:
    """`end` is the last reading of the watch, from the value that was read."""
    settled, possible = _has_settled(gauge, trends), seen
    if trends[-1].moves or not settled:
        fall, rise = _to_come(gauge, trends)
        possible = min(seen[0], end + fall), max(seen[1], end + rise)
    ends_sooner = gauge.chain.longest < LONGEST_WARM_UP
    bounded = settled or ends_sooner or time_constant(trends) <= LONGEST_WARM_UP
    return Drift(gauge.unit, seen, possible, round(_watched(trends)), settled, bounded)


def _as_a_person_saw(gauge: Gauge) -> float:
    task = say(
        "go on watching the carrier's {what} until it stops changing, or its time on the air ends: "
        "how far did it get from that reading, at any time (+ up, - down, 0 {u} if steady)?",
        "hãy tiếp tục theo dõi {what} của sóng mang đến khi ngừng thay đổi hoặc hết thời gian được phát: "
        "nó lệch khỏi số vừa đọc nhiều nhất là bao nhiêu (+ tăng, - giảm, 0 {u} nếu ổn định)?",
        what=Text("level", "mức") if gauge.unit == "dB" else Text("frequency", "tần số"),
        u=gauge.unit,
    )
    most = 60.0 if gauge.unit == "dB" else gauge.state.frequency / 10
    return gauge.chain.bench.person.reading(task, gauge.unit, -most, most)


def _never_settles(drift: Drift) -> Text:
    return say(
        "the carrier moved by {by} in {t} and shows no sign of settling, so its worst value is not known",
        "sóng mang đã trôi {by} trong {t} và chưa có dấu hiệu ổn định, nên chưa biết giá trị xấu nhất",
        remedy=(
            "declare its time on the air under `keying`, or give the worst value in a data sheet",
            "hãy khai báo thời gian phát trong mục `keying`, hoặc ghi giá trị xấu nhất vào bảng số liệu",
        ),
        by=Quantity(drift.seen[1] - drift.seen[0], drift.unit),
        t=Quantity(drift.watched or 0.0, "s"),
    )
