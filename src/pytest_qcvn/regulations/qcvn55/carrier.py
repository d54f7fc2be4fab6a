"""The carrier's level: 2.4.2 to 2.4.4, and Annex H."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from pytest_qcvn.api import (
    Basis,
    Criterion,
    Judging,
    Limit,
    LimitLine,
    Quantity,
    Reading,
    Segment,
    State,
    Text,
    clause,
    say,
    table,
)
from pytest_qcvn.regulations.qcvn55 import bands, quantities
from pytest_qcvn.regulations.qcvn55.declaration import Device, with_control
from pytest_qcvn.regulations.qcvn55.parts import Variant

NEAR_FIELD_ENDS = 4.78e6  # 2.4.4.3
DENSITY_BANDWIDTH = 10e3
QUASI_PEAK_BANDWIDTH = 9e3  # the quasi-peak filter that Table 3 pairs with 10 kHz
TABLE_6_SPOTS = ((60e3, 250.0), (75e3, 250.0), (77.5e3, 250.0), (129.1e3, 500.0))

# Tables H.1 and H.2.
_H1 = Basis(table("H.1"), ("55-annex-h",))
_H2 = Basis(table("H.2"), ("55-annex-h",))
TOTAL = Limit(quantities.TOTAL_FIELD, -5, "dBuA/m", replace(_H1, name="55-h1-total"))
DENSITY = Limit(quantities.FIELD_DENSITY, -15, "dBuA/m", replace(_H1, name="55-h1-density"))
RFID_TOTAL = Limit(quantities.TOTAL_FIELD, -5, "dBuA/m", replace(_H2, name="55-h2-total"))
RFID_DENSITY = Limit(quantities.FIELD_DENSITY, -8, "dBuA/m", replace(_H2, name="55-h2-density"))
RFID_BANDWIDTH = Limit(quantities.OCCUPIED_BANDWIDTH, 30e3, "Hz", _H2, "min")
H2_BAND, ASK_ALLOWANCE = (400e3, 600e3), 3.0
H2_WIDTH = 160e3  # three times this takes in the band and what spills out of it, but no harmonic
_SWEPT = Text(
    "the carrier's sweep cannot be stopped, so it was measured while it swept (2.4.2.2, 2.4.3.2)",
    "không tắt được chế độ quét của sóng mang, nên phép đo được thực hiện khi đang quét (mục 2.4.2.2, 2.4.3.2)",
)


def for_e_field(limit: Limit, frequency: float) -> Limit:
    correction = 20 * math.log10(min(frequency / NEAR_FIELD_ENDS, 1.0))
    source = Text("Table 5 and clause 2.4.4.3", "Bảng 5 và mục 2.4.4.3")
    name = "55-e-field" if correction else limit.basis.name
    return replace(limit, value=limit.value + correction, basis=replace(limit.basis, source=source, name=name))


def table_5_line(eut: Device, frequency: float, variant: Variant | None) -> LimitLine:
    """Table 5 for this carrier's application and antenna, before the correction for class 4."""
    area = eut.antenna_of(variant).area if eut.product_class != 4 else None
    application = eut.application_of(frequency)
    return bands.carrier_line(application, loop_area=area, wireless_power=eut.transfers_power(frequency))


def table_5(eut: Device, frequency: float, variant: Variant | None, at: float | None = None) -> Limit | None:
    """For a declared carrier, or for where it is really `at`. None outside the permitted bands."""
    at = at or frequency
    limit = table_5_line(eut, frequency, variant).at(at)
    if limit and eut.product_class == 4:
        return for_e_field(limit, at)
    return replace(limit, quantity=quantities.FIELD_DENSITY) if limit and is_density(eut, frequency, at) else limit


def field_limit(eut: Device, frequency: float, variant: Variant | None, found: Reading) -> Limit:
    """The limit where the carrier was found. One that has left Table 1 keeps its declared row, and fails 2.4.6."""
    limit = table_5(eut, frequency, variant, found.frequency) or table_5(eut, frequency, variant)
    assert limit is not None
    return limit


def has_other_rows(eut: Device, frequency: float) -> bool:
    """Whether the limit changes anywhere in this carrier's band, so that drift matters."""
    application = eut.application_of(frequency)
    low, high = bands.permitted_band(application, frequency) or (0.0, 0.0)
    return sum(low <= row.start < high for row in bands.rows(application)) > 1


def is_density(eut: Device, frequency: float, at: float | None = None) -> bool:
    """Whether Table 5's limit is the one in 10 kHz."""
    limit = bands.carrier_line(eut.application_of(frequency)).at(at or frequency)
    in_row = limit is not None and limit.basis.name == f"55-{bands.DENSITY_ROW.name}"
    return in_row and not eut.transfers_power(frequency)


def small_loop_remarks(eut: Device, frequency: float, variant: Variant | None, field: Reading) -> list[Text]:
    """For an RFID reader that Note 1 would fail if it bound the RFID row too."""
    correction = bands.area_correction(eut.antenna_of(variant).area)
    limit = table_5(eut, frequency, variant)
    in_row = bands.SLOPED.start < frequency < bands.SLOPED.stop
    applies = eut.application_of(frequency) == "rfid" and in_row and correction
    if not (applies and limit and limit.value > bands.SPOT_LEVEL and field.value > limit.value + correction):
        return []
    remark = say(
        "if Note 1 of Table 5 bound RFID too, this loop's limit would be {limit}, which it exceeds",
        "nếu Chú thích 1 của Bảng 5 áp dụng cả cho RFID thì giới hạn của vòng này là {limit} và bị vượt",
        limit=Quantity(limit.value + correction, limit.unit),
    )
    return [remark]


def current_line() -> LimitLine:
    """The limit on the carrier's current, from Table 6."""
    basis = Basis(table("6"), ("55-ampere-area", "55-octave"), "55-table-6")
    sloped = Segment(30e3, 135e3, 40, basis, 40 - 3 * math.log2(135 / 30), log=True, open_stop=True)
    spot = Basis(table("6"), ("55-ampere-area",), "55-table-6-spots")
    spots = [Segment(centre - half, centre + half, 10, spot) for centre, half in TABLE_6_SPOTS]
    return LimitLine(quantities.CURRENT_AREA, "dBAm2", (Segment(9e3, 30e3, 40, basis), sloped, *spots))


def current_limit(frequency: float, found: Reading) -> Limit:
    limit = current_line().at(found.frequency or frequency) or current_line().at(frequency)
    assert limit is not None
    return limit


def times_area(current: Reading, eut: Device, variant: Variant | None) -> Reading:
    area = eut.antenna_of(variant).area or 0.0
    return current.less("dBµA to dBA", 120.0).less(f"loop area of {area:g} m²", -20 * math.log10(area), "dBAm2")


@dataclass(frozen=True)
class Table5(Criterion[Reading]):
    """A carrier's field at 10 m, against the limit where it was found."""

    eut: Device
    frequency: float
    variant: Variant | None

    def apply(self, subject: Reading, judge: Judging) -> None:
        point = (self.eut, self.frequency, self.variant)
        judge(subject, field_limit(*point, subject))
        judge.relies_on("55-modulated")
        _note_sweep(self.eut, self.frequency, judge)
        for remark in small_loop_remarks(*point, subject) if self.eut.product_class != 4 else ():
            judge.remark(remark)


@dataclass(frozen=True)
class Table6(Criterion[Reading]):
    """A carrier's current times the loop's area, against the limit where it was found."""

    eut: Device
    frequency: float
    variant: Variant | None

    def apply(self, subject: Reading, judge: Judging) -> None:
        judge(times_area(subject, self.eut, self.variant), current_limit(self.frequency, subject))
        _note_sweep(self.eut, self.frequency, judge)


def _note_sweep(eut: Device, frequency: float, judge: Judging) -> None:
    if (sweep := eut.range_of(frequency).sweep) and not sweep.can_stop:
        judge.remark(_SWEPT)


def is_h2(eut: Device, frequency: float) -> bool:
    return eut.application_of(frequency) == "rfid" and H2_BAND[0] <= frequency <= H2_BAND[1]


def density_limit(eut: Device, frequency: float, variant: Variant | None) -> Limit | None:
    """The limit in 10 kHz, for equipment that has one."""
    if eut.low_level:
        return RFID_DENSITY if is_h2(eut, frequency) else DENSITY
    return table_5(eut, frequency, variant) if is_density(eut, frequency) else None


def radiated_limit(eut: Device, frequency: float, variant: Variant | None) -> Limit | None:
    """The limit at 10 m, for equipment whose carrier is measured on the site."""
    if not eut.transmitter or eut.product_class == 3:
        return None
    return density_limit(eut, frequency, variant) or table_5(eut, frequency, variant)


def with_allowance(density: Reading, eut: Device, frequency: float) -> Reading:
    """H.2.1 b): ASK that cannot be switched off, from 400 to 600 kHz."""
    loop = eut.low_level
    if loop and loop.ask and not loop.can_be_unmodulated and H2_BAND[0] <= frequency <= H2_BAND[1]:
        return density.less(f"allowance for ASK, {clause('H.2.1')}", ASK_ALLOWANCE)
    return density


def unmodulated(state: State) -> State:
    return with_control(state, "modulation", "unmodulated")
