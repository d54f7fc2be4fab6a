"""A team's own limits, written as they would say them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import get_args

from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.limits import Basis, Bound, Limit, LimitLine, Segment
from pytest_qcvn.rf.observation import Detector
from pytest_qcvn.rf.scan import Band, Scan
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.rf.units import Quantity, UnitError, frequency_id, is_level, read_as, read_quantity

Frequency = str | float  # "100 MHz", or a number in Hz
_LEVEL, _VALUE = Text("level", "mức"), Text("value", "giá trị")


def at_most(value: str, source: str | Text, quantity: str | Text = "") -> Limit:
    """An upper limit. `value` has its unit; the report cites `source`, and calls what is judged `quantity`."""
    return _limit(value, source, quantity, "max")


def at_least(value: str, source: str | Text, quantity: str | Text = "") -> Limit:
    """A lower limit, with the arguments of `at_most`."""
    return _limit(value, source, quantity, "min")


def within(value: str, source: str | Text, quantity: str | Text = "") -> Limit:
    """A limit on both sides of zero, as for a frequency error, with the arguments of `at_most`."""
    return _limit(value, source, quantity, "magnitude")


def _limit(value: str, source: str | Text, quantity: str | Text, bound: Bound) -> Limit:
    found = _with_unit(value)
    name = as_text(quantity) or (_LEVEL if is_level(found.unit) or found.unit == "W" else _VALUE)
    return Limit(name, found.value, found.unit, Basis(as_text(source)), bound)


def _with_unit(value: str) -> Quantity:
    found = read_quantity(str(value))
    if not found.unit:
        raise UnitError(
            say(
                "{given} has no unit",
                "{given} không có đơn vị",
                remedy=('write a limit as text, such as "-40 dBm"', 'hãy ghi giới hạn bằng chữ, ví dụ "-40 dBm"'),
                given=repr(value),
            )
        )
    return found


def check_detector(detector: str) -> None:
    if detector not in get_args(Detector):
        raise BadValue(
            say(
                "{given} is no detector",
                "{given} không phải bộ tách sóng",
                remedy=("use one of {valid}", "hãy dùng một trong {valid}"),
                given=repr(detector),
                valid=", ".join(get_args(Detector)),
            )
        )


def own_scan(
    name: str,
    *rows: tuple[Frequency, Frequency, str],
    bandwidth: Frequency,
    detector: Detector = "peak",
    exclude: Sequence[tuple[Frequency, Frequency]] = (),
) -> Scan:
    """A scan against your own limit line. Each row is a start, a stop and the limit between them.

    Limits are in dBm or W for a conducted scan, in dBµV/m for a radiated one and in dBµA/m for a loop's. `exclude`
    lists the ranges that are not judged, such as the carrier's.
    """
    if not rows:
        raise BadValue(
            Text(
                'a scan needs at least one row, such as ("30 MHz", "1 GHz", "-40 dBm")',
                'phép quét cần ít nhất một dòng, ví dụ ("30 MHz", "1 GHz", "-40 dBm")',
            )
        )
    check_detector(detector)
    basis, levels = Basis(as_text(name)), [_with_unit(level) for _, _, level in rows]
    unit = "dBm" if levels[0].unit in ("W", "dBW", "dBuV") else levels[0].unit
    if unit not in ("dBm", "dBuV/m", "dBuA/m"):
        raise UnitError(
            say(
                "{given} is no level that a scan reads",
                "{given} không phải mức mà phép quét đọc được",
                remedy=("write it in dBm, W, dBuV/m or dBuA/m", "hãy ghi theo dBm, W, dBuV/m hoặc dBuA/m"),
                given=repr(rows[0][2]),
            )
        )
    segments = [
        Segment(*_range(row[0], row[1]), level.to(unit), basis) for row, level in zip(rows, levels, strict=True)
    ]
    segments.sort(key=lambda segment: segment.start)
    if any(after.start < before.stop for before, after in pairwise(segments)):
        raise BadValue(
            say(
                "two rows of the scan overlap",
                "hai dòng của phép quét chồng lên nhau",
                remedy=(
                    "let each begin where the one before it stops, or later",
                    "hãy cho mỗi dòng bắt đầu từ chỗ dòng trước kết thúc trở đi",
                ),
            )
        )
    rbw, start, stop = read_as(bandwidth, "Hz"), segments[0].start, segments[-1].stop
    if not 0 < rbw < stop - start:
        raise BadValue(
            say(
                "a bandwidth of {given} does not fit the range",
                "băng thông {given} không phù hợp với dải quét",
                remedy=("make it narrower, and above zero", "hãy chọn băng thông hẹp hơn, và lớn hơn 0"),
                given=bandwidth,
            )
        )
    unlisted = [(before.stop, after.start) for before, after in pairwise(segments) if before.stop < after.start]
    # The id is no suite's, so that neither is ever served the other's observation.
    words = ["own", *re.findall("[a-z0-9]+", name.lower()), *map(frequency_id, (start, stop, rbw)), detector]
    return Scan(
        id="-".join(words),
        bands=(Band(start, stop, rbw),),
        limit=LimitLine(Text("emission", "phát xạ"), unit, tuple(segments)),
        detector=detector,
        excluded=(*(_range(*span) for span in exclude), *unlisted),
    )


def _range(start: Frequency, stop: Frequency) -> tuple[float, float]:
    low, high = read_as(start, "Hz"), read_as(stop, "Hz")
    if not 0 < low < high:
        raise BadValue(
            say(
                "{start} to {stop} is no range",
                "{start} đến {stop} không phải một dải tần",
                remedy=("write the lower frequency first, and above zero", "hãy ghi tần số thấp trước, và lớn hơn 0"),
                start=start,
                stop=stop,
            )
        )
    return low, high
