"""What a clause demands of a scan: range, bandwidths, detector and limit."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from pytest_qcvn.rf.limits import LimitLine
from pytest_qcvn.rf.observation import Detector

Span = tuple[float, float]


@dataclass(frozen=True)
class Band:
    start: float
    stop: float
    rbw: float  # the reference bandwidth
    widest_rbw: float | None = None  # where the text allows a range
    prescan_rbw: float | None = None  # wider, where the reference would take too long


@dataclass(frozen=True)
class Piece:
    """A stretch with one reference bandwidth, no limit step and nothing excluded."""

    start: float
    stop: float
    band: Band


@dataclass(frozen=True)
class Scan:
    id: str
    bands: tuple[Band, ...]
    limit: LimitLine
    detector: Detector
    excluded: tuple[Span, ...] = ()
    reference: float | None = None  # the level that a relative limit counts from
    reference_unit: str = "dBm"
    centre: float | None = None  # of a mask, which is swept with its own detector and drawn by offset
    impulsive: bool = False  # a bandwidth narrower than the reference reads it too low, by up to their ratio
    interpretations: tuple[str, ...] = ()
    cispr: bool = False  # its bandwidths are 6 dB wide, whatever its detector
    of_cabinet: bool = False  # the antenna port is terminated
    # Also swept in a site's tour, as a check: in a narrow filter, where a line far under the limit matters.
    looked_into: Band | None = None

    @property
    def unit(self) -> str:
        """The unit in which it is measured."""
        return self.limit.unit if self.reference is None else self.reference_unit

    @property
    def span(self) -> Span:
        """From the start of its lowest band to the stop of its highest."""
        return min(band.start for band in self.bands), max(band.stop for band in self.bands)

    @property
    def is_peak(self) -> bool:
        """Whether its limit is on peaks, in which lines and pulses add in voltage."""
        return self.detector in ("peak", "quasi-peak")

    @property
    def is_cispr(self) -> bool:
        return self.cispr or self.detector == "quasi-peak"

    def without(self, spans: Iterable[Span]) -> Scan:
        """With these spans excluded too."""
        more = tuple(spans)
        return replace(self, excluded=(*self.excluded, *more)) if more else self

    @cached_property
    def steps(self) -> list[float]:
        """The limit's steps inside the range."""
        low, high = self.span
        return [step for step in self.limit.steps() if low < step < high]

    @cached_property
    def pieces(self) -> list[Piece]:
        return [
            Piece(low, high, band)
            for band in self.bands
            for start, stop in subtract((band.start, band.stop), self.excluded)
            for low, high in pairwise([start, *(s for s in self.steps if start < s < stop), stop])
        ]


def subtract(span: Span, holes: Iterable[Span]) -> list[Span]:
    """What is left of a span, in ascending order."""
    left, (start, stop) = [], span
    for low, high in sorted(holes):
        if high <= start or low >= stop:
            continue
        if low > start:
            left.append((start, low))
        start = high
    return [*left, (start, stop)] if start < stop else left
