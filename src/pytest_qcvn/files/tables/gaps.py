"""The stretches of a correction table over which its rows do not say what the value is.

They never make a file unreadable: a result that needs one of these frequencies is inconclusive.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from pytest_qcvn.files.tables.wording import span
from pytest_qcvn.rf.corrections import Gap, PartKind
from pytest_qcvn.rf.text import Text, about, say
from pytest_qcvn.rf.units import hz

Row = tuple[float, float]  # a frequency and its decibels
_Found = tuple[float, float, float, Text]  # from, to, the frequency of the row at fault, and why
Place = Callable[[float], Text]  # where the row of a frequency was written

_MOST = 20  # gaps told apart in one table
_MOST_DOUBT = 3.0  # dB, a factor of two in power
_FLAT = 0.5  # dB
# Above this an antenna is comparable to the wavelength, and its factor turns within an octave or two.
_RESONANT_FROM = 30e6
_WIDEST_ANTENNA_STEP = 4.0  # as a ratio; real certificates step by a tenth or so
_HOLE = 5.0  # times the steps on both sides
_ADD_ROWS = ("add the rows between them from the certificate", "hãy bổ sung các dòng ở giữa theo giấy chứng nhận")


def gaps_in(
    rows: Sequence[Row], blanks: Sequence[float], kind: PartKind | None, place: Place, *, numbered: bool = False
) -> tuple[Gap, ...]:
    """`blanks` are frequencies whose rows have no value. A `numbered` table begins with the line `0,1`."""
    by_start: dict[float, _Found] = {}  # one reason for each gap: the first is the most telling
    for gap in (*_at_blanks(rows, blanks), *_at_zero(rows, kind, numbered), *_between_far_rows(rows, kind)):
        by_start.setdefault(gap[0], gap)
    found = [by_start[start] for start in sorted(by_start)]
    if len(found) > _MOST:
        start, _, at, reason = found[_MOST - 1]
        found[_MOST - 1 :] = [(start, max(gap[1] for gap in found), at, reason)]
    return tuple(Gap(start, stop, about(place(at), reason)) for start, stop, at, reason in found)


def _at_blanks(rows: Sequence[Row], blanks: Sequence[float]) -> Iterator[_Found]:
    """A blank between two rows is a lost value. Blanks beyond the last value only end a column."""
    missing = set(blanks)
    known = [frequency for frequency, _ in rows if frequency not in missing]
    reported = set()
    for blank in sorted(missing):
        above = bisect.bisect(known, blank)
        if above in reported or not rows[0][0] <= blank <= rows[-1][0]:
            continue
        reported.add(above)
        start = known[above - 1] if above else 0.0
        stop = known[above] if above < len(known) else math.nextafter(rows[-1][0], math.inf)
        reason = say(
            "the table has no value at {blank}, so none is known from {span}",
            "bảng không có giá trị tại {blank}, nên không biết giá trị từ {span}",
            remedy=(
                "fill it in, or delete the row if the certificate has no such point",
                "hãy điền giá trị, hoặc xóa dòng này nếu giấy chứng nhận không có điểm đó",
            ),
            blank=hz(blank),
            span=span(start, stop),
        )
        yield start, stop, blank, reason


def _at_zero(rows: Sequence[Row], kind: PartKind | None, numbered: bool) -> Iterator[_Found]:
    """No antenna, loop or probe responds at 0 Hz. A line `0,1` is a real row only if the next is near 1 dB."""
    (first, value), (second, next_value) = rows[:2]
    is_heading = numbered and abs(next_value - value) > _FLAT
    if first == 0 and (is_heading or kind in ("antenna", "loop", "probe")):
        reason = say(
            "the row at 0 Hz is no calibration, so the table begins at {second}",
            "dòng tại 0 Hz không phải số liệu hiệu chuẩn, nên bảng chỉ bắt đầu từ {second}",
            remedy=(
                "delete the row, which may be a heading, and extend the table downwards",
                "hãy xóa dòng này, có thể đó là dòng tiêu đề, và bổ sung bảng về phía tần số thấp",
            ),
            second=hz(second),
        )
        yield 0.0, second, 0.0, reason


def _between_far_rows(rows: Sequence[Row], kind: PartKind | None) -> Iterator[_Found]:
    """A filter's table is its corners, and a table of one value is a constant with a range."""
    if kind in (None, "filter") or len({value for _, value in rows}) == 1:
        return
    frequencies = [frequency for frequency, _ in rows]
    for number, ((start, first), (stop, last)) in enumerate(pairwise(rows)):
        too_wide = kind == "antenna" and _is_too_wide_for_an_antenna(frequencies, number)
        if too_wide or _doubt(kind, start, stop) * abs(last - first) > _MOST_DOUBT:
            reason = say(
                "the rows at {start} and {stop} are too far apart to interpolate between",
                "hai dòng tại {start} và {stop} cách nhau quá xa, không nội suy được",
                remedy=_ADD_ROWS,
                start=hz(start),
                stop=hz(stop),
            )
            yield start, stop, stop, reason


def _doubt(kind: PartKind | None, start: float, stop: float) -> float:
    """By what share of the change between two rows a straight line can miss the part's natural curve."""
    if kind in ("cable", "attenuator"):  # skin effect: the loss grows with the root of the frequency
        low, high = math.sqrt(start), math.sqrt(stop)
        return (high - low) / (4 * (high + low))
    if start == 0:
        return 1.0
    # Any other part slopes by so many decibels per octave. The two curves are furthest apart at the logarithmic mean.
    width = math.log1p((stop - start) / start)
    mean = (stop - start) / width
    return math.log(mean / start) / width - (mean - start) / (stop - start)


def _is_too_wide_for_an_antenna(frequencies: Sequence[float], number: int) -> bool:
    """True for a step of more than two octaves, or of more than one in a table that is dense on both sides."""
    start, stop = frequencies[number : number + 2]
    ratio = stop / max(start, _RESONANT_FROM)
    if ratio <= 2 or not 0 < number < len(frequencies) - 2:
        return ratio > _WIDEST_ANTENNA_STEP
    below, above = 1 - frequencies[number - 1] / start, frequencies[number + 2] / stop - 1
    return ratio > _WIDEST_ANTENNA_STEP or math.log(ratio) > _HOLE * max(below, above)
