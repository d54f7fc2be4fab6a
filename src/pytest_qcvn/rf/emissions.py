"""From traces to emissions: levels in the reference bandwidth, and the peaks nearest to the limit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band, Piece, Scan, Span, subtract
from pytest_qcvn.rf.units import Array

# A Gaussian filter's noise bandwidth over its 3 dB bandwidth.
NOISE_BANDWIDTH = math.sqrt(math.pi / math.log(16))
# In bandwidths: where a Gaussian filter is 27 dB down, and where it no longer sees even a carrier.
SKIRT = 1.5
CARRIER_SKIRT = 3.0
NARROW = 7.9  # a filter so many times narrower than the reference tells the two sides of an edge apart
_AMPLITUDE_BANDWIDTH = math.sqrt(math.pi / math.log(4))  # the same for voltage
_REAL_FILTER = 1.1  # times as wide as a Gaussian, far down its skirts
_STANDS_OUT, _BLOCK = 5.5, 500  # dB over the median of so many bins
_FEWEST_FOR_A_FLOOR = 50  # bins
_NEAR_ZERO = 100  # bandwidths, below which an analyser's own noise rises towards 0 Hz
_DIP = 3.0  # dB between two emissions that count as two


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


def less(level: float, other: float, law: float) -> float:
    """A level without another's share in it: in power if `law` is 10, and in voltage if it is 20."""
    return level + law * math.log10(1 - 10 ** ((other - level) / law)) if other < level - 1e-9 else -math.inf


def _voltages(trace: Trace) -> Array:
    """Each bin's share of the lines and pulses that a peak trace shows. The detector widens a line by one bin."""
    width = np.gradient(trace.x)
    return np.asarray(10 ** (trace.y / 20) * width / (_AMPLITUDE_BANDWIDTH * trace.rbw + width))


def _filter_width(scan: Scan, rbw: float) -> float:
    """Between its 3 dB points."""
    return rbw / math.sqrt(2) if scan.is_cispr and rbw in (200.0, 9e3, 120e3) else rbw


def leak(narrow: Trace, scan: Scan, rbw: float, at: Array) -> Array:
    """The most that a filter of this bandwidth takes, at each frequency, from what a narrow trace shows as excluded."""
    inside = np.any([(narrow.x > low) & (narrow.x < high) for low, high in scan.excluded], axis=0)
    away = (at[:, None] - narrow.x[inside]) / (_REAL_FILTER * _filter_width(scan, rbw))
    return np.asarray(20 * np.log10(2 ** (-2 * np.minimum(away**2, 400)) @ _voltages(narrow)[inside] + 1e-30))


def _in_phase(trace: Trace, first: int, last: int, width: float) -> Array:
    """The peak that the lines among these bins reach together in a wider filter, when they are all in phase."""
    x, levels = trace.x[first:last], trace.y[first:last]
    if len(x) < 2:
        return levels
    noise = np.percentile(trace.y, 10) + 2 * _STANDS_OUT
    lines = np.where(levels > noise, _voltages(trace)[first:last], 0.0)
    step = max(float(np.median(np.diff(x))), width / 200)
    places = np.rint((x - x[0]) / step).astype(int)
    reach = math.ceil(2 * width / step)
    response = 2 ** (-2 * (np.arange(-reach, reach + 1) * step / width) ** 2)
    return np.asarray(20 * np.log10(np.convolve(np.bincount(places, lines), response)[reach + places] + 1e-30))


def _in_reference(trace: Trace, first: int, last: int, band: Band, scan: Scan) -> Array:
    """Bins of a narrow trace as levels in the reference bandwidth. Under a peak limit, the most that they can be."""
    x, levels, peak = trace.x[first:last], trace.y[first:last], trace.detector == "peak"
    if peak and scan.impulsive:
        return np.asarray(levels + 20 * math.log10(band.rbw / trace.rbw))
    summed = integrate(x, levels, trace.rbw, band.rbw, peak=peak)
    if peak and scan.is_peak:
        return np.asarray(np.maximum(summed, _in_phase(trace, first, last, _filter_width(scan, band.rbw))))
    return summed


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
                levels = _in_reference(trace, first, last, piece.band, scan)
            if x[0] < piece.start or x[-1] > piece.stop:
                x = np.clip(x, math.nextafter(piece.start, math.inf), math.nextafter(piece.stop, -math.inf))
            if scan.reference is not None:
                levels = levels - scan.reference
            for low, high in subtract((start, stop), later):
                a, b = _bins(x, low - overhang, high + overhang)
                if a < b:
                    yield Stretch(trace, piece, first + a, x[a:b], levels[a:b])


def highest(stretch: Stretch, scan: Scan, count: int, *, standing_out: bool = False) -> list[Emission]:
    """Up to `count` separate emissions of a stretch, nearest to the limit first."""
    trace, x = stretch.trace, stretch.x
    excess = scan.limit.levels(x)
    np.subtract(stretch.levels, excess, out=excess)
    if standing_out:
        excess[~stands_out(trace)[stretch.first : stretch.first + len(x)]] = -np.inf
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


def emissions(traces: Sequence[Trace], scan: Scan, per_stretch: int, *, standing_out: bool = False) -> list[Emission]:
    """The highest emissions of all traces, worst first; if asked, only those that stand out of the noise."""
    found = (e for s in stretches(traces, scan) for e in highest(s, scan, per_stretch, standing_out=standing_out))
    return sorted(found, key=lambda emission: emission.margin)


def least_margin(trace: Trace, scan: Scan) -> float:
    return min((emission.margin for emission in emissions([trace], scan, 1)), default=math.inf)


@lru_cache(maxsize=32)
def stands_out(trace: Trace) -> np.typing.NDArray[np.bool_]:
    """For each bin, whether it is more than the trace's noise. A final is too short to have a floor of its own."""
    count = len(trace.x)
    if count < _FEWEST_FOR_A_FLOOR or (trace.stage == "final" and trace.spacing < trace.rbw / 4):
        return np.ones(count, dtype=bool)
    size = count // max(count // _BLOCK, 1)
    blocks = np.sort(trace.raw[: count // size * size].reshape(-1, size), axis=1)
    low, middle = blocks[:, size // 10], blocks[:, size // 2]
    # The fewer samples a bin holds, the more its noise scatters. A wide emission may fill a block, but not the next.
    own = middle + np.maximum(_STANDS_OUT, 1.6 * (middle - low))
    beside = np.pad(own, 1, mode="edge")
    threshold = np.minimum(own, np.minimum(beside[:-2], beside[2:]) + _STANDS_OUT)
    return np.asarray(trace.raw > threshold[np.minimum(np.arange(count) // size, len(threshold) - 1)])


def _is_floor(trace: Trace, index: int) -> bool:
    """Near 0 Hz the floor is that of the octaves on either side, since a block of bins spans decades there."""
    if not stands_out(trace)[index]:
        return True
    at = trace.x[index]
    if trace.stage == "final" or at > _NEAR_ZERO * trace.rbw or trace.span[1] < 4 * at:
        return False
    around = trace.raw[slice(*_bins(trace.x, at / 2, 2 * at))]
    return len(around) > 10 and bool(trace.raw[index] < np.percentile(around, 25) + _STANDS_OUT)


def is_noise(emission: Emission, traces: Sequence[Trace]) -> bool:
    """A swept final found only noise if it is flat, and its prescan shows noise of about that level there."""
    trace, at = emission.trace, emission.frequency
    if _is_floor(trace, emission.index):
        return True
    if trace.stage != "final" or len(trace.x) < _FEWEST_FOR_A_FLOOR:
        return False
    level = trace.y[emission.index]
    prescans = [
        (t, int(np.abs(t.x - at).argmin())) for t in traces if t.stage == "prescan" and t.span[0] <= at <= t.span[1]
    ]
    if prescans and is_narrow(trace, emission.piece.band):  # as beside a carrier, whose skirt fills the prescan
        level += emission.level - emission.line
        own = np.median(trace.y) + 10 * math.log10(emission.piece.band.rbw / trace.rbw)
        return bool(level < own + _DIP and all(level < noise_floor(t, index) + _STANDS_OUT for t, index in prescans))
    quiet = all(_is_floor(t, index) and level < t.y[index] + _STANDS_OUT for t, index in prescans)
    return bool(prescans and quiet and level < np.percentile(trace.y, 10) + _STANDS_OUT)


def is_flank(emission: Emission, of: float) -> bool:
    """Whether its trace runs from it to that frequency without a dip, so that it is part of the emission there."""
    trace = emission.trace
    if not trace.span[0] - trace.rbw <= of <= trace.span[1] + trace.rbw or len(trace.x) < _FEWEST_FOR_A_FLOOR:
        return False
    between = trace.y[slice(*_bins(trace.x, *sorted((emission.frequency, of))))]
    return len(between) > 1 and bool(between.min() > trace.y[emission.index] - _DIP)


def is_top(emission: Emission, within: float = 0.0) -> bool:
    """Whether it is a peak of its trace, to within so many dB, and not the slope of another."""
    trace = emission.trace
    around = np.abs(trace.x - trace.x[emission.index]) <= trace.rbw / 2 + 1.01 * trace.spacing
    return bool(trace.y[emission.index] >= trace.y[around].max() - within)


def step_beside(emission: Emission, scan: Scan, reach: float) -> float | None:
    return next((step for step in scan.steps if abs(emission.frequency - step) <= reach), None)


def exclusion_beside(emission: Emission, scan: Scan, reach: float) -> Span | None:
    near = [span for span in scan.excluded if span[0] - reach <= emission.frequency <= span[1] + reach]
    return min(near, key=lambda span: max(span[0] - emission.frequency, emission.frequency - span[1]), default=None)


def is_skirt(emission: Emission, scan: Scan) -> bool:
    """Whether it is only where the excluded carrier's slope enters the scan, and no peak of its own."""
    trace = emission.trace
    if not exclusion_beside(emission, scan, CARRIER_SKIRT * trace.rbw + trace.spacing):
        return False
    neighbours = trace.y[max(emission.index - 1, 0) : emission.index + 2]
    return len(neighbours) < 3 or bool(neighbours.max() > trace.y[emission.index])


def noise_floor(trace: Trace, index: int, bins: int = 500) -> float:
    """A trace's own estimate of its noise near one bin."""
    near = trace.y[max(0, index - bins) : index + bins]
    return float(np.partition(near, len(near) // 4)[len(near) // 4])
