"""What a scan on a bench was sure to catch of emissions that are seldom there.

These classes are stored in run folders.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.tolerances import CARRIER_WATCH, PLAIN_EXCESS, RAREST_DUTY, RAREST_PERIOD, SLOWEST_PULSES
from pytest_qcvn.rf.units import Quantity, db, hz

CHOICE = "lesser_cover"  # under a bench file's `choices`


@dataclass(frozen=True)
class Shortfall:
    """A span in which only a greater excess was sure to be caught."""

    start: float
    stop: float
    over: float | None = None  # dB over the limit; None where nothing rare was sure to be caught


@dataclass(frozen=True)
class Cover:
    short: tuple[Shortfall, ...] = ()
    watched: tuple[float, ...] = ()  # the carrier and the harmonics that lie in the scan
    accepted: bool = False  # the laboratory takes what falls short as a departure


def sentence(covers: Iterable[Cover]) -> Text:
    """What all these scans were sure to catch."""
    if not (covers := list(covers)):
        return NOTHING
    text = say(
        "A scan on the bench was sure to catch 99 in 100 emissions that are {over} or more over the limit, if they are "
        "on for {duty} % of the time and recur within {period}, or pulse at {rate} or more",
        "Phép quét trên hệ đo chắc chắn bắt được 99 trên 100 phát xạ vượt giới hạn từ {over} trở lên, nếu chúng xuất "
        "hiện {duty} % thời gian và lặp lại trong vòng {period}, hoặc có dạng xung từ {rate} trở lên",
        over=f"{PLAIN_EXCESS:g} dB",
        duty=round(100 * RAREST_DUTY),
        period=Quantity(RAREST_PERIOD, "s"),
        rate=hz(SLOWEST_PULSES),
    )
    if any(cover.watched for cover in covers):
        text = say(
            "{t}; at the carrier and its first five harmonics, also whatever recurs within {period}",
            "{t}; tại sóng mang và 5 hài đầu tiên, cả mọi phát xạ lặp lại trong vòng {period}",
            t=text,
            period=Quantity(CARRIER_WATCH, "s"),
        )
    if short := [each for cover in covers for each in cover.short]:
        return say("{t}. But {s}.", "{t}. Tuy nhiên, {s}.", t=text, s=shortfall(short))
    return say("{t}.", "{t}.", t=text)


def shortfall(short: Iterable[Shortfall]) -> Text:
    """From the lowest such span to the highest, with the least that any of them was sure of."""
    short = list(short)
    ends = {"a": hz(min(each.start for each in short)), "b": hz(max(each.stop for each in short))}
    if any(each.over is None for each in short):
        return say(
            "between {a} and {b} an emission that is seldom there may have been missed",
            "trong dải từ {a} đến {b}, phát xạ ít khi xuất hiện có thể đã bị bỏ sót",
            **ends,
        )
    return say(
        "between {a} and {b} an emission that is seldom there was sure to be caught only from {over} over the limit",
        "trong dải từ {a} đến {b}, chỉ chắc chắn bắt được phát xạ ít khi xuất hiện khi nó vượt giới hạn từ {over}",
        **ends,
        over=db(max(each.over or 0.0 for each in short)),
    )


def too_slow(short: Iterable[Shortfall]) -> Text:
    return say(
        "{s}, since this bench would need too long",
        "{s}, vì hệ đo này cần quá nhiều thời gian",
        remedy=(
            "lower its noise with a preamplifier, less loss or a shorter distance, use a quicker analyser, or accept "
            "this as a departure with `{key}: accepted` under `choices`",
            "hãy giảm tạp âm bằng bộ tiền khuếch đại, giảm suy hao hoặc đo gần hơn, dùng máy phân tích phổ nhanh hơn, "
            "hoặc chấp nhận đây là sai khác bằng `{key}: accepted` trong mục `choices`",
        ),
        s=shortfall(short),
        key=CHOICE,
    )
