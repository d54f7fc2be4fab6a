"""Table 3's bandwidths, and the scans of 2.4.8 to 2.4.10, 2.5.3 and Annex G."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from pytest_qcvn.api import (
    Band,
    Basis,
    Criterion,
    Judging,
    Limit,
    LimitLine,
    Reading,
    Scan,
    Segment,
    Span,
    Spectrum,
    Text,
    clause,
    table,
    watts_to_dbm,
    words,
    worst_emission,
)
from pytest_qcvn.regulations.qcvn55 import carrier, in_band, masks, quantities
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.distance import line_at
from pytest_qcvn.regulations.qcvn55.parts import Variant

LOWEST, SPLIT, HIGHEST = 9e3, 30e6, 1e9
_CARRIER_ITSELF = 0.5  # dB

# Table 3 with its note: a measuring receiver's bandwidth, and an analyser's where that is wider. All are quasi-peak.
TABLE_3 = (
    Band(LOWEST, 150e3, 200, 300),
    Band(150e3, 6.765e6, 9e3, 10e3),
    Band(6.765e6, 6.795e6, 200, 300),
    Band(6.795e6, 11.81e6, 9e3, 10e3),
    Band(11.81e6, 15.31e6, 200, 300),
    Band(15.31e6, SPLIT, 9e3, 10e3),
    Band(SPLIT, HIGHEST, 120e3),
)
# Tables 7 and 11 in dBµA/m at 10 m: at 9 kHz, falling 3 dB an octave; and from 10 MHz.
H_FIELD = {"operating": ("7", 27.0, -3.5), "standby": ("7", 5.5, -25.0), "receive": ("11", 5.5, -25.0)}
# Table 8 and 2.5.3.3.2 in watts: within the protected bands, and elsewhere.
PROTECTED = ((47e6, 74e6), (87.5e6, 118e6), (174e6, 230e6), (470e6, 790e6))
ERP = {"operating": (4e-9, 250e-9), "standby": (2e-9, 2e-9), "receive": (2e-9, 2e-9)}


def bandwidth(frequency: float) -> float:
    """The measuring bandwidth for a reading at one frequency."""
    noted = (band for band in TABLE_3[2:5:2] if band.start <= frequency <= band.stop)
    return next(noted, next((band for band in TABLE_3 if frequency < band.stop), TABLE_3[-1])).rbw


def carrier_bandwidth(eut: Device, frequency: float) -> float:
    return carrier.QUASI_PEAK_BANDWIDTH if carrier.is_density(eut, frequency) else bandwidth(frequency)


def _bands(start: float, stop: float) -> tuple[Band, ...]:
    cut = (replace(band, start=max(band.start, start), stop=min(band.stop, stop)) for band in TABLE_3)
    return tuple(band for band in cut if band.start < band.stop)


def _quantity(mode: str) -> Text:
    return quantities.RECEIVER_SPURIOUS if mode == "receive" else words.SPURIOUS_EMISSION


def h_field_line(mode: str) -> LimitLine:
    number, start, flat = H_FIELD[mode]
    basis = Basis(table(number), ("55-octave",), f"55-{mode}-below-10mhz")
    sloped = Segment(LOWEST, 10e6, start, basis, start - 3 * math.log2(10e6 / LOWEST), log=True, open_stop=True)
    upper = Segment(10e6, SPLIT, flat, Basis(table(number), name=f"55-{mode}-10-30mhz"))
    return LimitLine(_quantity(mode), "dBuA/m", (sloped, upper))


def level_at(frequency: float) -> Limit:
    """Table 7 while transmitting, at the nearest frequency that it covers."""
    limit = h_field_line("operating").at(min(max(frequency, LOWEST), SPLIT))
    assert limit is not None
    return limit


def erp_line(mode: str) -> LimitLine:
    protected, elsewhere = map(watts_to_dbm, ERP[mode])
    basis = Basis(clause("2.5.3.3.2") if mode == "receive" else table("8"), name=f"55-{mode}-above-30mhz")
    if protected == elsewhere:
        return LimitLine(_quantity(mode), "dBm", (Segment(SPLIT, HIGHEST, elsewhere, basis),))
    edges = [SPLIT, *(edge for band in PROTECTED for edge in band), HIGHEST]
    segments = (
        Segment(*span, protected, replace(basis, name="55-operating-protected"))
        if span in PROTECTED
        else Segment(*span, elsewhere, basis)
        for span in pairwise(edges)
    )
    return LimitLine(_quantity(mode), "dBm", tuple(segments))


def h_field_scan(eut: Device, frequency: float, mode: str, distance: float) -> Scan:
    scan = Scan("spurious-h-field", _bands(LOWEST, SPLIT), line_at(h_field_line(mode), distance), "quasi-peak")
    if mode != "operating":
        return scan
    notes = ("55-masks",) if masks.figure_of(eut, frequency) else ("55-exclusion",)
    return replace(scan, excluded=in_band.excluded(eut, frequency), interpretations=notes)


def erp_scan(mode: str) -> Scan:
    return Scan("spurious-erp", _bands(SPLIT, HIGHEST), erp_line(mode), "quasi-peak")


def conducted_scan() -> Scan:
    """The conducted scan of 2.4.8.3."""
    line = erp_line("operating")
    basis = Basis(table("8"), ("55-class-3-vhf",))
    named = (replace(s, basis=replace(basis, name=s.basis.name.replace("operating", "class-3"))) for s in line.segments)
    return Scan("spurious-conducted", _bands(SPLIT, HIGHEST), replace(line, segments=tuple(named)), "quasi-peak")


def current_scan(eut: Device, frequency: float, current: Reading, carrier_limit: Limit) -> Scan:
    """2.4.8.4: the spurious current is as far below the carrier's as Table 7 is below Table 5."""
    relative = h_field_line("operating").shifted(level=-carrier_limit.value)
    basis = Basis(clause("2.4.8.4"), ("55-octave", *carrier_limit.basis.interpretations))
    return Scan(
        "spurious-current",
        _bands(LOWEST, SPLIT),
        LimitLine(quantities.SPURIOUS_CURRENT, "dBc", tuple(replace(s, basis=basis) for s in relative.segments)),
        "quasi-peak",
        excluded=in_band.excluded(eut, frequency),
        reference=current.to("dBuA"),
        reference_unit="dBuA",
        interpretations=("55-exclusion",),
    )


def mask_scan(eut: Device, frequency: float, distance: float) -> Scan:
    line = masks.mask_line(masks.figure_of(eut, frequency) or "", eut.application_of(frequency), frequency)
    low, *_, high = line.edges()
    # Beside 6.78 MHz, Table 3's 9 kHz would see the carrier across the mask's first step.
    bands = (replace(TABLE_3[0], start=low, stop=high),)
    notes = ("55-mask-bandwidth",) if len(_bands(low, high)) > 1 else ()
    return Scan("mask", bands, line_at(line, distance), "quasi-peak", centre=(low + high) / 2, interpretations=notes)


def beyond_doubt(spectrum: Spectrum, mask: Scan) -> list[Scan]:
    """The bound that no recalled step of this mask can be above, if an emission exceeds even that."""
    if (line := masks.confirmed_bound(mask.limit)) is None:
        return []
    below, above = line.segments
    scan = replace(mask, limit=line, excluded=((below.stop, above.start),))
    worst = worst_emission(spectrum, scan)
    return [scan] if worst and worst.margin < 0 else []


@dataclass(frozen=True)
class Mask(Criterion[Spectrum]):
    """A mask of Annex G. Beyond a recalled step is inconclusive, and beyond every possible step is a fail."""

    scan: Scan

    def apply(self, subject: Spectrum, judge: Judging) -> None:
        judge(subject, self.scan, *beyond_doubt(subject, judge.in_force(self.scan)))


def operating_range_filter(band: Span) -> float:
    """2.4.6.2.2: Table 3's bandwidth for an analyser. Where the band has two, the narrower."""
    return min(each.widest_rbw or each.rbw for each in _bands(*band))


def modulation_drop(frequency: float, field: float) -> float:
    """2.4.7.1: dB below a carrier of this field at 10 m. One at or below the spurious limit is itself the bandwidth."""
    return min(23.0 if frequency < 135e3 else 15.0, max(field - level_at(frequency).value, _CARRIER_ITSELF))


def modulation_filter(eut: Device, frequency: float) -> float:
    """Table 3's, or a narrower one where that would itself reach a limit (Annex I)."""
    low, high = masks.modulation_limits(eut, frequency)
    room = min(frequency - low.value, high.value - frequency)
    return max(min(bandwidth(frequency), room / 10), 10.0)


def class_3_field(eut: Device, frequency: float, variant: Variant | None, current: Reading) -> Reading:
    """2.4.8.2 takes the carrier's current to stand for Table 5's limit."""
    limit = carrier.table_5(eut, frequency, variant)
    return replace(current, value=limit.value if limit else math.inf, unit="dBuA/m", steps=())


def as_field(eut: Device, frequency: float, variant: Variant | None, level: Reading) -> Reading:
    """The carrier's field at 10 m, from its level as this class of product has it measured."""
    return class_3_field(eut, frequency, variant, level) if eut.product_class == 3 else level
