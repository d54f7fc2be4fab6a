"""Analyser settings that cover a scan at the first try, on an instrument with few points."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pytest_qcvn.methods.analyzer.sweeper import SAMPLES_PER_BIN
from pytest_qcvn.rf.observation import Detector
from pytest_qcvn.rf.scan import Band, Scan, Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import NOTHING, Text

POINTS = 691  # the fewest of the usual analysers; more do no harm
_MOST_FINE_SWEEPS = 6  # for one band of a mask; more are too many to take by hand
_CLEARS = 2.5  # bandwidths from a carrier, where a Gaussian filter is 75 dB down
_BESIDE = Text("zoom beside the carrier", "quét hẹp cạnh sóng mang")
ON_THE_HARMONIC = Text(
    "zoom on the second harmonic, with more input attenuation for as long as its level falls",
    "quét hẹp tại hài bậc hai, tăng suy hao đầu vào cho đến khi mức của nó không giảm nữa",
)


@dataclass(frozen=True)
class Suggested:
    start: float
    stop: float
    rbw: float
    detector: Detector
    zoom: Text = NOTHING  # what it is for

    @property
    def spacing(self) -> float:
        return _spacing(self.stop - self.start)

    @property
    def seconds(self) -> float | None:
        """The least sweep time, where the analyser's own is too short."""
        return math.ceil(POINTS * SAMPLES_PER_BIN / self.rbw) if self.detector == "rms" else None


def suggested_sweeps(scan: Scan, state: State | None) -> list[Suggested]:
    sweeps = [sweep for band in scan.bands for sweep in _over(band, scan)]
    if state is None or state.mode != "operating":
        return sweeps
    zooms = [
        zoom
        for excluded in scan.excluded
        for wide in sweeps
        if wide.start < sum(excluded) / 2 <= wide.stop and wide.spacing > wide.rbw / 2
        for zoom in _zooms(wide, excluded, scan, state)
    ]
    further = (*_over_the_carrier(sweeps, scan, state), *_over_the_harmonic(sweeps, scan, state))
    return [*sweeps, *dict.fromkeys(zooms), *further]


def _over_the_harmonic(sweeps: list[Suggested], scan: Scan, state: State) -> Iterator[Suggested]:
    """The second is usually the highest emission, and its peak may be over a limit that its mean meets."""
    if scan.detector != "rms" or scan.centre is not None:
        return
    at = 2 * state.frequency
    for wide in sweeps:
        half = _rounded(2 * wide.spacing + _CLEARS * wide.rbw + state.bandwidth, math.ceil)
        if wide.start <= at - half and at + half <= wide.stop and _spacing(2 * half) <= wide.rbw / 2:
            yield Suggested(at - half, at + half, wide.rbw, "rms", ON_THE_HARMONIC)


def _over_the_carrier(sweeps: list[Suggested], scan: Scan, state: State) -> Iterator[Suggested]:
    """A mask with a band on each side leaves the carrier out, which alone shows that its levels are right."""
    low, high = state.frequency - state.bandwidth / 2, state.frequency + state.bandwidth / 2
    if scan.centre is not None and not any(sweep.start <= low and high <= sweep.stop for sweep in sweeps):
        start, stop = next(((a, b) for a, b in scan.excluded if a < state.frequency < b), (low, high))
        fine = _spacing(max(stop, high) - min(start, low)) <= sweeps[0].rbw / 2
        yield Suggested(min(start, low), max(stop, high), sweeps[0].rbw, sweeps[0].detector if fine else "peak")


def _own_detector(scan: Scan) -> Detector:
    """A quasi-peak sweep would take hours: its finals follow a peak one."""
    return "peak" if scan.detector == "quasi-peak" else scan.detector


def _over(band: Band, scan: Scan) -> Iterator[Suggested]:
    """One peak sweep; but a mask is too near its limit for that, and is swept finely, in parts that overlap."""
    width = _rounded((POINTS - 1) * band.rbw / 2, math.floor)
    count = math.ceil((band.stop - band.start) / width)
    if scan.centre is None or count > _MOST_FINE_SWEEPS:
        yield Suggested(band.start, band.stop, band.rbw, "peak")
        return
    for part in range(count):
        start = band.start + round(part * (band.stop - band.start - width) / max(count - 1, 1))
        yield Suggested(start, band.stop if part == count - 1 else start + width, band.rbw, _own_detector(scan))


def _zooms(wide: Suggested, excluded: Span, scan: Scan, state: State) -> Iterator[Suggested]:
    """Each one covers the bins of the one before that hold the carrier, until none outside the exclusion does."""
    centre, half_width = sum(excluded) / 2, (excluded[1] - excluded[0]) / 2
    room = max(half_width - state.bandwidth / 2, half_width / 4)
    clears = scan.impulsive or _CLEARS * wide.rbw <= room  # a narrower filter cannot pass pulses
    last_rbw = wide.rbw if clears else _usual_rbw(min(wide.rbw / 10, room / _CLEARS))
    low, high = scan.span
    sweep = wide
    while True:
        resolved = sweep.rbw == last_rbw and sweep.spacing <= max(room - _CLEARS * last_rbw, last_rbw / 2)
        if resolved and (last_rbw == wide.rbw or sweep.detector == _own_detector(scan)):
            return
        half = _rounded(sweep.spacing + max(_CLEARS * sweep.rbw + state.bandwidth / 2, 1.1 * half_width), math.ceil)
        span = max(centre - half, low), min(centre + half, high)
        if span[1] - span[0] > (sweep.stop - sweep.start) / 2:  # it would gain too little
            return
        spacing = _spacing(2 * half)
        if spacing <= last_rbw / 2:
            sweep = Suggested(*span, last_rbw, _own_detector(scan) if last_rbw < wide.rbw else "peak", _BESIDE)
        else:
            sweep = Suggested(*span, min(max(_usual_rbw(spacing), last_rbw), sweep.rbw), "peak", _BESIDE)
        yield sweep


def _spacing(width: float) -> float:
    return width / (POINTS - 1)


def _usual_rbw(at_most: float) -> float:
    """Of the steps 1, 3, 10 that every analyser has."""
    decade = math.pow(10, math.floor(math.log10(at_most) + 1e-9))
    return 3 * decade if 3 * decade <= at_most else decade


def _rounded(value: float, towards: Callable[[float], int]) -> float:
    """To three digits."""
    step = math.pow(10, math.floor(math.log10(value)) - 2)
    return towards(value / step) * step
