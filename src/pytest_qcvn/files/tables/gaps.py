"""The stretches of a correction table over which its rows do not say what the value is.

They never make a file unreadable: a result that needs one of these frequencies is inconclusive.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise

from pytest_qcvn.files.tables.wording import span
from pytest_qcvn.rf.corrections import Gap, PartKind
from pytest_qcvn.rf.text import Text, about, say
from pytest_qcvn.rf.units import hz

Row = tuple[float, float]  # a frequency and its decibels
_Found = tuple[float, float, float, Text]  # from, to, the frequency of the row at fault, and why
Place = Callable[[float], Text]  # where the row of a frequency was written

_TRANSDUCERS = ("antenna", "loop", "probe")
_MOST = 20  # gaps told apart in one table
_MOST_DOUBT = 3.0  # dB, a factor of two in power
_FLAT = 0.5  # dB
# Above this an antenna is comparable to the wavelength, and its factor turns within an octave or two.
_RESONANT_FROM = 30e6
_WIDEST_ANTENNA_STEP = 4.0  # as a ratio; real certificates step by a tenth or so
_HOLE = 5.0  # times the steps on both sides
_ADD_ROWS = ("add the rows between them from the certificate", "hãy bổ sung các dòng ở giữa theo giấy chứng nhận")


def gaps_in(
    rows: Sequence[Row],
    kind: PartKind | None,
    place: Place,
    *,
    blanks: Sequence[float] = (),
    short: Sequence[float] = (),
    numbered: bool = False,
    in_dbi: bool = False,
) -> tuple[Gap, ...]:
    """`blanks`, `short` and `numbered` are as in a `CorrectionTable`. A table `in_dbi` holds an antenna's gain."""
    lost = {
        **dict.fromkeys(_false_zeros(rows, kind), _false_zero),
        **dict.fromkeys(short, _short_row),
        **dict.fromkeys(blanks, _blank),
    }
    by_start: dict[float, _Found] = {}  # one reason for each gap: the first is the most telling
    for gap in (*_at_lost_rows(rows, lost), *_at_zero(rows, kind, numbered), *_between_far_rows(rows, kind, in_dbi)):
        by_start.setdefault(gap[0], gap)
    found = [by_start[start] for start in sorted(by_start)]
    if len(found) > _MOST:
        start, _, at, reason = found[_MOST - 1]
        found[_MOST - 1 :] = [(start, max(gap[1] for gap in found), at, reason)]
    return tuple(Gap(start, stop, about(place(at), reason)) for start, stop, at, reason in found)


def _at_lost_rows(rows: Sequence[Row], lost: Mapping[float, Callable[[float, Text], Text]]) -> Iterator[_Found]:
    """`lost` has what explains each row whose value is not known. Blanks beyond the last value only end a column."""
    known = [frequency for frequency, _ in rows if frequency not in lost]
    reported = set()
    for frequency in sorted(lost):
        above = bisect.bisect(known, frequency)
        if above in reported or not rows[0][0] <= frequency <= rows[-1][0]:
            continue
        reported.add(above)
        start = known[above - 1] if above else 0.0
        stop = known[above] if above < len(known) else math.nextafter(rows[-1][0], math.inf)
        yield start, stop, frequency, lost[frequency](frequency, span(start, stop))


def _blank(frequency: float, unknown: Text) -> Text:
    return say(
        "the table has no value at {blank}, so none is known from {span}",
        "bảng không có giá trị tại {blank}, nên không biết giá trị từ {span}",
        remedy=(
            "fill it in, or delete the row if the certificate has no such point",
            "hãy điền giá trị, hoặc xóa dòng này nếu giấy chứng nhận không có điểm đó",
        ),
        blank=hz(frequency),
        span=unknown,
    )


def _short_row(frequency: float, unknown: Text) -> Text:
    return say(
        "the row at {frequency} has fewer cells than the others, so no value is known from {span}",
        "dòng tại {frequency} có ít ô hơn các dòng khác, nên không biết giá trị từ {span}",
        remedy=("complete it, with - in a cell that has no value", "hãy bổ sung, và ghi - vào ô không có giá trị"),
        frequency=hz(frequency),
        span=unknown,
    )


def _false_zero(frequency: float, unknown: Text) -> Text:
    return say(
        "the 0 at {frequency} does not fit the rows beside it and may be a blank, so no value is known from {span}",
        "số 0 tại {frequency} không khớp với các dòng bên cạnh, có thể là ô trống, nên không biết giá trị từ {span}",
        remedy=(
            "enter the certificate's value, or 0.01 if that is truly 0",
            "hãy ghi giá trị theo giấy chứng nhận, hoặc 0,01 nếu giá trị đó đúng là 0",
        ),
        frequency=hz(frequency),
        span=unknown,
    )


def _false_zeros(rows: Sequence[Row], kind: PartKind | None) -> Iterator[float]:
    """The frequencies of zeros that the rows beside them rule out. A spreadsheet gives 0 for a blank cell."""
    if kind is None:
        return
    tolerance = _MOST_DOUBT if kind in _TRANSDUCERS else _FLAT
    runs = [list(run) for _, run in groupby(rows, key=lambda row: row[1] == 0)]
    for number, run in enumerate(runs):
        below = runs[number - 1][-1] if number > 0 else None
        above = runs[number + 1][0] if number + 1 < len(runs) else None
        if run[0][1] == 0 and _least_in_place_of(run, below, above, kind) > tolerance:
            yield from (frequency for frequency, _ in run)


def _least_in_place_of(zeros: Sequence[Row], below: Row | None, above: Row | None, kind: PartKind) -> float:
    """How far from 0 dB the rows on each side say that the part is, at least, where the table has these zeros."""
    if kind == "filter" and not (below and above and len(zeros) == 1):
        return 0.0  # a passband
    if below and above:
        crosses_zero = below[1] * above[1] < 0
        return 0.0 if crosses_zero else min(abs(below[1]), abs(above[1]))
    if above and kind == "cable":  # its loss falls to nothing with the root of the frequency
        return abs(above[1]) * math.sqrt(zeros[-1][0] / above[0])
    if below and below[0] > 0 and kind == "probe":  # its factor falls by up to 20 dB a decade, often to 0 dB
        return abs(below[1]) - 20 * math.log10(zeros[0][0] / below[0])
    beside = below or above
    return abs(beside[1]) if beside else 0.0


def _at_zero(rows: Sequence[Row], kind: PartKind | None, numbered: bool) -> Iterator[_Found]:
    """No antenna, loop or probe responds at 0 Hz. A line `0,1` is a real row only if the next is near 1 dB."""
    (first, value), (second, next_value) = rows[:2]
    is_heading = numbered and abs(next_value - value) > _FLAT
    if first == 0 and (is_heading or kind in _TRANSDUCERS):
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


def _between_far_rows(rows: Sequence[Row], kind: PartKind | None, in_dbi: bool) -> Iterator[_Found]:
    """A filter's table is its corners, and a table of one value is a constant with a range."""
    if kind in (None, "filter") or len({value for _, value in rows}) == 1:
        return
    frequencies = [frequency for frequency, _ in rows]
    for number, ((start, first), (stop, last)) in enumerate(pairwise(rows)):
        change = abs(last - first)
        has_level_gain = in_dbi and change <= _MOST_DOUBT  # as a broadband antenna has within its band
        too_wide = kind == "antenna" and (
            _is_a_hole(frequencies, number) or (_step(start, stop) > _WIDEST_ANTENNA_STEP and not has_level_gain)
        )
        has_cables_curve = kind in ("cable", "attenuator") or (kind == "amplifier" and abs(last) < abs(first))
        doubt = _doubt_of_root(start, stop) if has_cables_curve else _doubt_of_slope(start, stop)
        if too_wide or doubt * change > _MOST_DOUBT:
            reason = say(
                "the rows at {start} and {stop} are too far apart to interpolate between",
                "hai dòng tại {start} và {stop} cách nhau quá xa, không nội suy được",
                remedy=_ADD_ROWS,
                start=hz(start),
                stop=hz(stop),
            )
            yield start, stop, stop, reason


def _doubt_of_root(start: float, stop: float) -> float:
    """By what share of the change between two rows a straight line misses a curve of the root of the frequency.

    Skin effect makes a cable's loss grow so, and an amplifier's gain droops no sooner than that.
    """
    low, high = math.sqrt(start), math.sqrt(stop)
    return (high - low) / (4 * (high + low))


def _doubt_of_slope(start: float, stop: float) -> float:
    """The same for a slope of so many decibels per octave."""
    if start == 0:
        return 1.0
    # The two curves are furthest apart at the logarithmic mean.
    width = math.log1p((stop - start) / start)
    mean = (stop - start) / width
    return math.log(mean / start) / width - (mean - start) / (stop - start)


def _step(start: float, stop: float) -> float:
    """Between two rows of an antenna's table, as a ratio."""
    return stop / max(start, _RESONANT_FROM)


def _is_a_hole(frequencies: Sequence[float], number: int) -> bool:
    """True for a step of more than an octave in an antenna's table that is dense on both sides."""
    start, stop = frequencies[number : number + 2]
    ratio = _step(start, stop)
    if ratio <= 2 or not 0 < number < len(frequencies) - 2:
        return False
    below, above = 1 - frequencies[number - 1] / start, frequencies[number + 2] / stop - 1
    return math.log(ratio) > _HOLE * max(below, above)
