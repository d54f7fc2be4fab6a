"""Reading a limit line for `limit()`, and cutting its segments."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.limits import Limit, LimitLine, Segment
from pytest_qcvn.rf.scan import Span, subtract
from pytest_qcvn.rf.text import join, say
from pytest_qcvn.rf.units import Quantity


def outside_range(x: Quantity, *ranges: Span) -> BadValue:
    """The error of `limit()` for a frequency or an angle that the clause does not cover."""
    spans = (
        say("{low} to {high}", "từ {low} đến {high}", low=Quantity(low, x.unit), high=Quantity(high, x.unit))
        for low, high in ranges
    )
    return BadValue(
        say(
            "{x} is outside the clause's range, {ranges}",
            "{x} nằm ngoài dải của điều khoản, {ranges}",
            x=x,
            ranges=join(spans, ", "),
        )
    )


def limit_on(line: LimitLine, x: float, unit: str = "Hz") -> Limit | None:
    """A line's limit at x. Beyond its ends is an error; a hole in it has no limit."""
    low, *_, high = line.edges()
    if not low <= x <= high:
        raise outside_range(Quantity(x, unit), (low, high))
    return line.at(x)


def without(segment: Segment, *holes: Span) -> list[Segment]:
    """What is left of a segment."""
    return [
        replace(
            segment,
            start=start,
            stop=stop,
            level=segment.level_at(start),
            stop_level=None if segment.stop_level is None else segment.level_at(stop),
        )
        for start, stop in subtract((segment.start, segment.stop), holes)
    ]
