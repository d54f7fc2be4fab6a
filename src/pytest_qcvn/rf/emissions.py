"""From traces to emissions: levels in the reference bandwidth, and the peaks nearest to the limit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band, Piece, Scan, subtract
from pytest_qcvn.rf.units import Array

# A Gaussian filter's noise bandwidth over its 3 dB bandwidth.
NOISE_BANDWIDTH = math.sqrt(math.pi / math.log(16))
# In bandwidths: where a Gaussian filter is 27 dB down, and where it no longer sees even a carrier.
SKIRT = 1.5
CARRIER_SKIRT = 3.0


@dataclass(frozen=True)
class Stretch:
    """The bins of one trace that stand for part of a piece."""

    trace: Trace
    piece: Piece
    first: int  # index in the trace
    x: Array
    levels: Array  # in the reference bandwidth and the limit's unit


@dataclass(frozen=True)
class Emission:
    trace: Trace
    piece: Piece
    index: int
    frequency: float
    level: float  # in the reference bandwidth
    line: float  # as the trace shows it, before any integration
    limit: float

    @property
    def margin(self) -> float:
        return self.limit - self.level


def is_narrow(trace: Trace, band: Band) -> bool:
    return trace.rbw < band.rbw * 0.99


def is_wide(trace: Trace, band: Band) -> bool:
    return trace.rbw > (band.widest_rbw or band.rbw) * 1.01


def integrate(x: Array, levels: Array, rbw: float, bandwidth: float, *, peak: bool = False) -> Array:
    """The power within a bandwidth about each bin, and never less than the bin itself."""
    if len(x) < 2:
        return levels
    width = np.gradient(x)
    # A peak detector widens a line by one bin.
    noise_bandwidth = NOISE_BANDWIDTH * rbw + (np.where(width <= rbw / 2, width, 0.0) if peak else 0.0)
    total = np.concatenate(([0.0], np.cumsum(10 ** (levels / 10) * np.minimum(width, bandwidth) / noise_bandwidth)))
    power = total[np.searchsorted(x, x + bandwidth / 2)] - total[np.searchsorted(x, x - bandwidth / 2)]
    return np.asarray(np.maximum(10 * np.log10(np.maximum(power, 1e-300)), levels))


def channel_power(x: Array, levels: Array, rbw: float) -> float:
    """The power of a whole r.m.s. trace."""
    return 10 * math.log10(float(np.sum(10 ** (levels / 10) * np.gradient(x))) / (NOISE_BANDWIDTH * rbw))


def _bins(x: Array, start: float, stop: float) -> tuple[int, int]:
    return int(np.searchsorted(x, start, "left")), int(np.searchsorted(x, stop, "right"))


def stretches(traces: Sequence[Trace], scan: Scan) -> Iterator[Stretch]:
    """What counts of each trace: inside the scan, and not replaced by a later final."""
    for position, trace in enumerate(traces):
        if trace.stage == "background":
            continue
        # A coarse bin stands for all that lies between its neighbours: it counts in each piece that it
        # touches, and only a final that covers all of it replaces it.
        overhang = max(trace.spacing - trace.rbw / 2, 0.0) / 2 if trace.spacing > trace.rbw * 0.505 else 0.0
        later = [t.span for t in traces[position + 1 :] if t.stage == "final"]
        for piece in scan.pieces:
            start, stop = max(piece.start, trace.span[0]), min(piece.stop, trace.span[1])
            first, last = _bins(trace.x, piece.start - overhang, piece.stop + overhang)
            if start >= stop or first == last:
                continue
            x, levels = trace.x[first:last], trace.y[first:last]
            if is_narrow(trace, piece.band):
                levels = integrate(x, levels, trace.rbw, piece.band.rbw, peak=trace.detector == "peak")
            if x[0] < piece.start or x[-1] > piece.stop:
                x = np.clip(x, math.nextafter(piece.start, math.inf), math.nextafter(piece.stop, -math.inf))
            if scan.reference is not None:
                levels = levels - scan.reference
            for low, high in subtract((start, stop), later):
                a, b = _bins(x, low - overhang, high + overhang)
                if a < b:
                    yield Stretch(trace, piece, first + a, x[a:b], levels[a:b])


def highest(stretch: Stretch, scan: Scan, count: int) -> list[Emission]:
    """Up to `count` separate emissions of a stretch, nearest to the limit first."""
    trace, x = stretch.trace, stretch.x
    excess = scan.limit.levels(x)
    np.subtract(stretch.levels, excess, out=excess)
    reach = SKIRT * max(trace.rbw, stretch.piece.band.rbw) + trace.spacing / 2
    found = []
    for _ in range(count):
        at = int(np.argmax(excess))
        if excess[at] == -np.inf:
            break
        index = stretch.first + at
        if is_narrow(trace, stretch.piece.band):  # the emission is the highest line in that window
            half = stretch.piece.band.rbw / 2
            low, high = max(x[at] - half, stretch.piece.start), min(x[at] + half, stretch.piece.stop)
            first, last = _bins(trace.x, low, high)
            index = first + int(np.argmax(trace.y[first:last])) if first < last else index
        frequency = float(x[at] if index == stretch.first + at else trace.x[index])
        limit = scan.limit.at(frequency) or scan.limit.at(float(x[at]))
        assert limit is not None
        line = float(trace.y[index]) - (scan.reference or 0.0)
        found.append(Emission(trace, stretch.piece, index, frequency, float(stretch.levels[at]), line, limit.value))
        excess[slice(*_bins(x, x[at] - reach, x[at] + reach))] = -np.inf
    return found


def emissions(traces: Sequence[Trace], scan: Scan, per_stretch: int) -> list[Emission]:
    """The highest emissions of all traces, worst first."""
    found = (e for stretch in stretches(traces, scan) for e in highest(stretch, scan, per_stretch))
    return sorted(found, key=lambda emission: emission.margin)


def step_beside(emission: Emission, scan: Scan, reach: float) -> float | None:
    return next((step for step in scan.steps if abs(emission.frequency - step) <= reach), None)


def beside_exclusion(emission: Emission, scan: Scan, reach: float) -> bool:
    return any(low - reach <= emission.frequency <= high + reach for low, high in scan.excluded)


def is_skirt(emission: Emission, scan: Scan) -> bool:
    """Whether it is only where the excluded carrier's slope enters the scan, and no peak of its own."""
    trace = emission.trace
    if not beside_exclusion(emission, scan, CARRIER_SKIRT * trace.rbw + trace.spacing):
        return False
    neighbours = trace.y[max(emission.index - 1, 0) : emission.index + 2]
    return len(neighbours) < 3 or bool(neighbours.max() > trace.y[emission.index])


def noise_floor(trace: Trace, index: int, bins: int = 500) -> float:
    """A trace's own estimate of its noise near one bin."""
    near = trace.y[max(0, index - bins) : index + bins]
    return float(np.partition(near, len(near) // 4)[len(near) // 4])
