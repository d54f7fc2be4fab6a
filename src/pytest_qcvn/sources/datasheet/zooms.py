"""How much of a wide sweep a narrower sweep, or a single final reading, can stand for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from pytest_qcvn.rf import emissions as em
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Scan, Span

_ABOUT_AS_WIDE = 0.7  # of the prescan's bandwidth, as 100 kHz is of 120 kHz
_SKIRT_DB = 8.0  # a real filter is at least so far down, times the square of the offset in bandwidths
_PART, _SMALL_PART = 0.9, 0.25  # of a wide sweep's span
_RIPPLE = 1.0  # dB


def arranged(sweeps: Sequence[Trace], spots: Sequence[Trace], scan: Scan | None) -> tuple[Trace, ...]:
    """In the order in which they replace each other: prescans, final sweeps, then single readings."""
    prescans = [trace for trace in sweeps if trace.stage == "prescan"]
    stated = [trace for trace in sweeps if trace.stage == "final" and trace.covers]
    swept = sorted((t for t in sweeps if t.stage == "final" and not t.covers), key=lambda t: _coarsest_first(t, scan))
    # A second polarisation or position does not undo the first.
    again = [
        replace(trace, stage="prescan")
        for place, trace in enumerate(swept)
        if any(_repeats(later, trace) for later in swept[place + 1 :])
    ]
    # Readings with the clause's own detector come last, and the highest last of all.
    rising = sorted(spots, key=lambda spot: (scan is not None and spot.detector == scan.detector, float(spot.y[0])))
    loose = [_placed(spot, [], scan) for spot in rising if spot.stage == "prescan"]
    finals = [_placed(spot, [*prescans, *swept], scan) for spot in rising if spot.stage == "final"]
    quiet = [trace for trace in (*sweeps, *spots) if trace.stage == "background"]
    return (*prescans, *loose, *stated, *swept, *again, *finals, *quiet)


def _coarsest_first(trace: Trace, scan: Scan | None) -> tuple[float, ...]:
    """By detector. Then across the carrier the narrowest filter counts, and elsewhere the closest look."""
    start, stop = trace.span
    across = scan is not None and any(start < low and high < stop for low, high in scan.excluded)
    return _detector_order(trace), *((0, -trace.rbw, start - stop) if across else (1, start - stop, -trace.rbw))


def _repeats(later: Trace, earlier: Trace) -> bool:
    overlap = later.span[0] < earlier.span[1] and earlier.span[0] < later.span[1]
    return overlap and (later.detector, later.rbw) == (earlier.detector, earlier.rbw) and not is_zoom(later, earlier)


def is_zoom(narrow: Trace, wide: Trace) -> bool:
    """Over a part of the other, with a narrower filter, a slower detector, or far finer bins."""
    (start, stop), (low, high) = narrow.span, wide.span
    share = (stop - start) / (high - low) if high > low else 1.0
    if share > _PART or not low <= (start + stop) / 2 <= high:
        return False
    if narrow.rbw < wide.rbw * 0.99 or _detector_order(narrow) > _detector_order(wide):
        return True
    return share <= _SMALL_PART and narrow.rbw <= wide.rbw * 1.21 and narrow.spacing < wide.spacing


def _detector_order(trace: Trace) -> int:
    return get_args(Detector).index(trace.detector)


def _placed(spot: Trace, sweeps: Sequence[Trace], scan: Scan | None) -> Trace:
    """A single reading covers its own filter, and what the sweeps under it show of that line's skirts."""
    at = float(spot.x[0])
    low, high = at - spot.rbw / 2, at + spot.rbw / 2
    around = [trace for trace in sweeps if trace.x[0] <= at <= trace.x[-1]]
    resolving = [trace for trace in around if trace.spacing <= trace.rbw * 1.01 <= spot.rbw / _ABOUT_AS_WIDE]
    skirts = [_line_under(trace, at) for trace in resolving]
    if None in skirts:  # beside the peak, it says little even of its own filter's width
        low, high = at - spot.rbw / 4, at + spot.rbw / 4
    elif found := list(filter(None, skirts)):
        low, high = min(low, max(span[0] for span in found)), max(high, min(span[1] for span in found))
    piece = next((p for p in scan.pieces if p.start <= at <= p.stop), None) if scan else None
    start, stop = (piece.start, piece.stop) if piece else (at, at)
    return replace(spot, covers=(max(low, start), min(high, stop)))


def _line_under(prescan: Trace, at: float) -> Span | None:
    """What one line at this frequency explains of a prescan; None if the prescan's peak is elsewhere."""
    offsets, reach = np.abs(prescan.x - at), em.SKIRT * prescan.rbw + prescan.spacing
    near = np.flatnonzero(offsets <= reach)
    x, y = prescan.x[near], prescan.y[near]
    top = int(np.argmax(y))
    if abs(x[top] - at) > prescan.rbw / 2 + prescan.spacing:
        return None
    away = np.maximum(np.abs(x - x[top]) - prescan.spacing, 0.0) / prescan.rbw
    floor = em.noise_floor(prescan, int(near[top])) + 6 * _RIPPLE
    other = x[y > np.maximum(y[top] - _SKIRT_DB * away**2 + _RIPPLE, floor)]  # a second line, or a broad emission
    low = max(other[other < x[top]] + prescan.spacing / 2, default=at - reach)
    high = min(other[other > x[top]] - prescan.spacing / 2, default=at + reach)
    return float(low), float(high)
