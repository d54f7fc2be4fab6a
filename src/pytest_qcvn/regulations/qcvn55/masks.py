"""Annex G's masks, and the range within which an emission is wanted: 2.4.5 to 2.4.7."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pytest_qcvn.api import (
    Basis,
    Criterion,
    Judging,
    Limit,
    LimitLine,
    Reading,
    Segment,
    Span,
    Text,
    between,
    clause,
    hz,
    join,
    say,
    table,
    without,
)
from pytest_qcvn.regulations.qcvn55 import bands, quantities
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.parts import FIGURES

WIDEST = 0.075  # of the carrier, on each side: 2.4.7.3
TABLE_1 = Basis(table("1"), ("55-application", "55-adjoining"))

# Outwards from the band's edge: out to this offset, this level in dBµA/m at 10 m, reached from the one in between.
_G2 = ((150e3, 9.0, None), (450e3, -3.5, None), (900e3, -10.0, None))
STEPS: dict[str, tuple[tuple[float, float, float | None], ...]] = {
    "G.2": _G2,
    "G.3": (*_G2, (1750e3, -16.0, None)),
    "G.4": ((100e3, 27.0, None), (200e3, -3.5, 27.0), (450e3, -3.5, None), (900e3, -5.0, None)),
}
IN_BAND = {"G.3": 42.0, "G.4": 60.0}
CONFIRMED = 9.0  # the one level beside the band that is more than recalled


def step_name(figure: str, offset: float) -> str:
    return f"55-{figure.replace('.', '').lower()}-{offset / 1e3:g}khz"


def figure_of(eut: Device, frequency: float) -> str | None:
    """The declared figure, or else the one for the band; None where no mask applies."""
    rows = [row for row in bands.rows(eut.application_of(frequency)) if row.start <= frequency <= row.stop]
    if not rows or not (eut.application_of(frequency) == "rfid" or eut.eas or any(row.cites_mask for row in rows)):
        return None
    usual = (name for name in ("G.1", "G.2") if any(low <= frequency <= high for low, high in FIGURES[name]))
    default = next(usual, None)
    figure = eut.range_of(frequency).mask or default
    # Figure G.1 bounds the field of a loop: class 3 is tested without one, and class 4 has none.
    return None if eut.product_class == 3 or (figure == "G.1" and eut.product_class == 4) else figure


def mask_line(figure: str, application: str, frequency: float) -> LimitLine:
    low, high = next(band for band in FIGURES[figure] if band[0] <= frequency <= band[1])
    basis = Basis(quantities.figure(figure), ("55-masks",))
    if figure == "G.1":
        stairs = bands.carrier_line(application, wireless_power=True).segments
        parts = (part for stair in stairs for part in without(stair, (0, low), (high, math.inf)))
        named = (replace(p, basis=replace(basis, name=f"55-g1-{p.basis.name.removeprefix('55-')}")) for p in parts)
        return LimitLine(quantities.MASK, "dBuA/m", tuple(named))
    in_band = bands.carrier_line(application).at(frequency)
    assert in_band is not None
    name = f"55-{figure.replace('.', '').lower()}-band" if figure in IN_BAND else in_band.basis.name
    segments = [Segment(low, high, IN_BAND.get(figure, in_band.value), replace(basis, name=name))]
    centre, inner = (low + high) / 2, (high - low) / 2
    for outer, level, falls_from in STEPS[figure]:
        own = replace(basis, name=step_name(figure, outer), recalled=level != CONFIRMED)
        rising, falling = (None, None) if falls_from is None else (falls_from, level)
        segments.append(Segment(centre - outer, centre - inner, level, own, rising))
        segments.append(Segment(centre + inner, centre + outer, level if rising is None else rising, own, falling))
        inner = outer
    return LimitLine(quantities.MASK, "dBuA/m", tuple(segments))


def confirmed_bound(line: LimitLine) -> LimitLine | None:
    """A mask never rises outwards, so beyond a confirmed step no recalled one can be above that step's level."""
    sure = [segment for segment in line.segments if not segment.basis.recalled]
    low, *_, high = line.edges()
    first, last = min(sure, key=lambda s: s.start), max(sure, key=lambda s: s.stop)
    if first.start == low:
        return None
    return replace(
        line, segments=(replace(first, start=low, stop=first.start), replace(last, start=last.stop, stop=high))
    )


def mask_span(eut: Device, frequency: float) -> Span | None:
    if (figure := figure_of(eut, frequency)) is None:
        return None
    low, *_, high = mask_line(figure, eut.application_of(frequency), frequency).edges()
    return low, high


def modulation_span(eut: Device, frequency: float) -> Span:
    """The band or ±7.5 %, whichever is less. Outside Table 1, the declared range stands for the band."""
    low, high = bands.permitted_band(eut.application_of(frequency), frequency) or eut.range_of(frequency).edges
    return max(low, frequency * (1 - WIDEST)), min(high, frequency * (1 + WIDEST))


def wanted_span(eut: Device, frequency: float) -> Span:
    """Where this carrier and its sidebands may lie."""
    return mask_span(eut, frequency) or modulation_span(eut, frequency)


def modulation_limits(eut: Device, frequency: float) -> tuple[Limit, Limit]:
    span, source = modulation_span(eut, frequency), clause("2.4.7.3")
    notes: tuple[str, ...] = ("55-bandwidth-level", "55-adjoining")
    if (eut.application_of(frequency) == "rfid" or eut.eas) and (mask := mask_span(eut, frequency)):
        span, source, notes = (
            mask,
            quantities.figure(figure_of(eut, frequency) or ""),
            ("55-bandwidth-level", "55-masks"),
        )
    return between(quantities.MODULATION_BANDWIDTH, *span, "Hz", Basis(source, notes))


def band_limits(eut: Device, frequency: float, quantity: Text) -> tuple[Limit, ...]:
    """The edges of Table 1's band; none for a carrier outside it."""
    band = bands.permitted_band(eut.application_of(frequency), frequency)
    return between(quantity, *band, "Hz", TABLE_1) if band else ()


def edges_against(lower: Reading, upper: Reading, limits: tuple[Limit, ...]) -> Iterator[tuple[Reading, Limit]]:
    """A bare carrier's edges are only bounds: that it lies wholly beyond a limit is shown by its inner edge."""
    low, high = limits
    yield upper if upper.to("Hz") < low.value and lower.accuracy != "exact" else lower, low
    yield lower if lower.to("Hz") > high.value and upper.accuracy != "exact" else upper, high


def in_table_1(eut: Device, frequency: float) -> tuple[bool, Text, Basis, Text]:
    """The arguments of `judge.holds`."""
    application = eut.application_of(frequency)
    inside = bands.permitted_band(application, frequency) is not None
    claim = say(
        "{f} lies in a band of Table 1 for the application `{a}`",
        "{f} nằm trong một băng tần của Bảng 1 dành cho ứng dụng `{a}`",
        f=hz(frequency),
        a=application,
    )
    spans = dict.fromkeys(bands.permitted_band(application, row.start) for row in bands.rows(application))
    listed = join((say("{a} to {b}", "{a} đến {b}", a=hz(span[0]), b=hz(span[1])) for span in spans if span), ", ")
    return inside, claim, TABLE_1, Text("", "") if inside else say("its bands are {b}", "các băng là {b}", b=listed)


@dataclass(frozen=True)
class WithinBand(Criterion[tuple[Reading, Reading]]):
    """2.4.6.3, for the lower and the upper edge."""

    limits: tuple[Limit, ...]

    def apply(self, subject: tuple[Reading, Reading], judge: Judging) -> None:
        judge.relies_on("55-operating-range")
        for found in edges_against(*subject, self.limits):
            judge(*found)
