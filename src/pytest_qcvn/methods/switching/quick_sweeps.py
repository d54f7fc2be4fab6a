"""The fewest quick sweeps that cover a scan. Each needs its own run of changes, so they set the bench time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.rf.emissions import stretches
from pytest_qcvn.rf.filters import CARRIER_SKIRT
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Piece, Scan, Span
from pytest_qcvn.rf.tolerances import REPEATABILITY, STEADY_LINE

QUICK = 0.125  # seconds for one sweep: a leak that lasts as long is sure to be passed
_MOST_PARTS = 10  # of a band, however slow the analyser is
_WIDEST = 300e3  # hertz, unless the reference is wider: this sweeps gigahertz quickly enough, and still places a leak
_ROOM = STEADY_LINE + REPEATABILITY  # dB: noise grows by the first in a long hold, and must leave a margin to report


@dataclass(frozen=True)
class _Filter:
    rbw: float
    reach: float  # hertz that it sweeps quickly


def quick_sweeps(chain: Chain, scan: Scan, span: Span, settled: Sequence[Trace]) -> Iterator[Sweep]:
    """From the top of a span down, each in the filter that reaches furthest.

    A filter other than the reference is used only where the `settled` transmitter's traces leave it room.
    """
    references = {chain.can.bandwidth_at_most(band.rbw) for band in scan.bands}
    wider = {chain.can.bandwidth_at_most(min(times * rbw, _widest(scan))) for rbw in references for times in (1, 3)}
    filters = [_timed(chain, rbw, span[1]) for rbw in sorted(references | wider if settled else references)]
    pieces = [piece for piece in scan.pieces if piece.start < span[1] and span[0] < piece.stop]
    top = span[1]
    while pieces := [piece for piece in pieces if max(piece.start, span[0]) < top]:
        band, top = pieces[-1].band, min(top, pieces[-1].stop)
        bottom, own = max(pieces[0].start, span[0]), chain.can.bandwidth_at_most(band.rbw)
        lowest = {each.rbw: max(top - each.reach, _lowest(each.rbw, top, scan, settled), bottom) for each in filters}
        own_reach = max(next(each.reach for each in filters if each.rbw == own), (band.stop - band.start) / _MOST_PARTS)
        lowest[own] = min(lowest[own], max(top - own_reach, band.start, bottom))
        rbw = min(lowest, key=lambda rbw: (_needed_from(lowest[rbw], pieces), abs(math.log(rbw / own))))
        start = _first_judged(lowest[rbw], pieces)
        yield chain.plan((start, top), rbw, "peak", rbw / 2)
        top = start


def _widest(scan: Scan) -> float:
    """The widest filter that keeps the carriers out, which lie in the middle of what the scan excludes."""
    return min([_WIDEST, *((high - low) / 2 / CARRIER_SKIRT for low, high in scan.excluded)])


def _timed(chain: Chain, rbw: float, top: float) -> _Filter:
    """The analyser tells how long a short sweep takes."""
    start, stop = chain.usable(max(top - 1000 * rbw, top / 2), top)[0]
    seconds = chain.sweep(chain.plan((start, stop), rbw, "peak", rbw / 2)).time
    return _Filter(rbw, (stop - start) * QUICK / seconds)


def _lowest(rbw: float, top: float, scan: Scan, settled: Sequence[Trace]) -> float:
    """Down to where this filter will do: its noise must stay under the limit, however long it is held."""
    if not settled:
        return top
    unfit = [CARRIER_SKIRT * rbw]  # below that, it sees the analyser's own oscillator at 0 Hz
    for stretch in (stretch for trace in settled for stretch in stretches(trace, scan, (0.0, top))):
        reference = stretch.piece.band.rbw
        excess = stretch.excess + 10 * math.log10(max(rbw / reference, 1.0)) + _ROOM
        if rbw > max(reference, _widest(scan)):
            unfit.append(stretch.span[1])
        elif rbw != stretch.trace.rbw and np.any(excess > 0):
            unfit.append(min(float(stretch.x[excess > 0][-1]) + CARRIER_SKIRT * rbw, stretch.span[1]))
    return min(max(unfit), top)


def _needed_from(frequency: float, pieces: list[Piece]) -> float:
    """The highest judged frequency that is left below this one."""
    return max((min(piece.stop, frequency) for piece in pieces if piece.start < frequency), default=0.0)


def _first_judged(frequency: float, pieces: list[Piece]) -> float:
    return min((max(piece.start, frequency) for piece in pieces if piece.stop > frequency), default=frequency)
