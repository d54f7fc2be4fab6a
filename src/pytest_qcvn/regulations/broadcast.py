"""What the regulations for sound and television transmitters word alike."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise

from pytest_qcvn.files.fields import KeyProblem
from pytest_qcvn.regulations import words
from pytest_qcvn.rf.limits import Basis, LimitLine, Segment
from pytest_qcvn.rf.scan import Band, Span
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.units import Quantity, db, hz, watts_to_dbm

__all__ = [
    "CABLES",
    "MOST_FREQUENCIES",
    "below_mean_power",
    "cabinet_line",
    "check_test_frequencies",
    "chosen_middle",
    "joined",
    "most_lenient",
    "outside_band",
    "reference_bands",
]

# Reference bandwidths for spurious emissions: up to this frequency, this bandwidth.
REFERENCE_BANDWIDTHS = ((150e3, 1e3), (30e6, 10e3), (1e9, 100e3), (math.inf, 1e6))
MOST_FREQUENCIES = 64  # under `test_frequencies`
CABLES = say(
    "Is the site calibrated, are the RF ports terminated, and have the cables been moved to give the highest emission?",
    "Vị trí đo đã được hiệu chuẩn, các cổng RF đã được kết cuối, và cáp đã được dịch chuyển để có mức phát xạ lớn "
    "nhất chưa?",
    remedy=(
        "Leave them so, and describe the configuration and the operating mode in the comment.",
        "Hãy giữ nguyên như vậy, và ghi cấu hình cùng chế độ làm việc vào phần ghi chú.",
    ),
)


def check_test_frequencies(chosen: Sequence[float], ends: Span) -> None:
    """Refuse declared test frequencies that leave the range, or lack one of its ends. Call it in a validator."""
    if any(not ends[0] <= frequency <= ends[1] for frequency in chosen):
        raise KeyProblem(
            "test_frequencies",
            say(
                "holds a frequency outside {low} to {high}",
                "có tần số nằm ngoài dải từ {low} đến {high}",
                remedy=("correct it", "hãy sửa lại"),
                low=hz(ends[0]),
                high=hz(ends[1]),
            ),
        )
    for end in ends if chosen else ():
        if not any(math.isclose(frequency, end, abs_tol=1) for frequency in chosen):
            raise KeyProblem(
                "test_frequencies",
                say(
                    "lacks {end}, and each end of the range is tested",
                    "thiếu {end}, mà mỗi đầu dải đều phải đo",
                    remedy=("add it", "hãy bổ sung"),
                    end=hz(end),
                ),
            )


def chosen_middle(chosen: Sequence[float]) -> list[Text]:
    """The sentence for the statement of conformity, if the declaration names its own test frequencies."""
    if not chosen:
        return []
    low, high = min(chosen), max(chosen)
    listed = say(
        "The test frequencies are those that the maker declared: {f}",
        "Các tần số đo là do nhà sản xuất khai báo: {f}",
        f=join((say("{f}", "{f}", f=hz(frequency)) for frequency in sorted(chosen)), "; "),
    )
    central = low == high or any(abs(frequency - (low + high) / 2) <= (high - low) / 6 for frequency in chosen)
    lacking = Text("None lies in the middle third of the range", "Không tần số nào nằm trong một phần ba giữa của dải")
    return [say("{t}.", "{t}.", t=join([listed, NOTHING if central else lacking], ". "))]


def outside_band(clause: str, declared: Span, band: Span) -> Text:
    """Why equipment that works wholly outside a text's band is out of its scope. Partly outside, it fails."""
    if declared[1] >= band[0] and declared[0] <= band[1]:
        return NOTHING
    return say(
        "clause {clause} covers only {lowest} to {highest}, and the equipment works from {low} to {high}",
        "mục {clause} chỉ áp dụng từ {lowest} đến {highest}, còn thiết bị hoạt động từ {low} đến {high}",
        clause=clause,
        lowest=hz(band[0]),
        highest=hz(band[1]),
        low=hz(declared[0]),
        high=hz(declared[1]),
    )


def reference_bands(start: float, stop: float) -> tuple[Band, ...]:
    bands = []
    for top, rbw in REFERENCE_BANDWIDTHS:
        if start < min(top, stop):
            bands.append(Band(start, min(top, stop), rbw))
            start = top
    return tuple(bands)


def below_mean_power(source: Text, decibels: float, watts: float) -> Text:
    """A citation with the working of a relative limit."""
    return say(
        "{source}: {d} below the mean power of {p}",
        "{source}: thấp hơn {d} so với công suất trung bình {p}",
        source=source,
        d=db(decibels),
        p=Quantity(watts_to_dbm(watts), "dBm"),
    )


def cabinet_line(watts: float, distance: float, stop: float, basis: Basis) -> LimitLine:
    """In dBµV/m at 10 m: 60 + 10 log(P/2000) within 30 to 70 up to 230 MHz, and 7 dB more above."""
    level = min(max(60 + 10 * math.log10(watts / 2000), 30), 70) + 20 * math.log10(10 / distance)
    lower = Segment(30e6, 230e6, level, basis)
    upper = replace(lower, start=230e6, stop=stop, level=level + 7)
    return LimitLine(words.CABINET_RADIATION, "dBuV/m", (lower, upper))


def joined(points: Sequence[tuple[float, float]], basis: Basis) -> list[Segment]:
    """A mask's break points, joined by lines that are straight in hertz and dB."""
    return [Segment(start, stop, level, basis, to) for (start, level), (stop, to) in pairwise(points)]


def most_lenient(segments: Sequence[Segment]) -> tuple[Segment, ...]:
    """The highest of these straight segments wherever they overlap: what any one of them allows."""
    edges = {edge for segment in segments for edge in (segment.start, segment.stop)}
    for one, other in combinations(segments, 2):
        low, high = max(one.start, other.start), min(one.stop, other.stop)
        if low < high:
            before, after = (one.level_at(x) - other.level_at(x) for x in (low, high))
            if before * after < 0:
                edges.add(low + (high - low) * before / (before - after))
    found = []
    for start, stop in pairwise(sorted(edges)):
        middle = (start + stop) / 2
        if holding := [segment for segment in segments if segment.holds(middle)]:
            top = max(holding, key=lambda segment: segment.level_at(middle))
            found.append(Segment(start, stop, top.level_at(start), top.basis, top.level_at(stop)))
    return tuple(found)
