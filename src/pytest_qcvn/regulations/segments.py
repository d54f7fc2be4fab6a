"""Cutting a limit line's segments."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.rf.limits import Segment
from pytest_qcvn.rf.scan import Span, subtract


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
