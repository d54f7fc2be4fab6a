"""What the regulations for sound and television transmitters word alike."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise

from pytest_qcvn.regulations import words
from pytest_qcvn.rf.limits import Basis, LimitLine, Segment
from pytest_qcvn.rf.scan import Band

# Reference bandwidths for spurious emissions: up to this frequency, this bandwidth.
REFERENCE_BANDWIDTHS = ((150e3, 1e3), (30e6, 10e3), (1e9, 100e3), (math.inf, 1e6))


def reference_bands(start: float, stop: float) -> tuple[Band, ...]:
    bands = []
    for top, rbw in REFERENCE_BANDWIDTHS:
        if start < min(top, stop):
            bands.append(Band(start, min(top, stop), rbw))
            start = top
    return tuple(bands)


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
