"""Tables 1 and 5: the permitted bands, and the carrier's limit in each."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from pytest_qcvn.api import Basis, LimitLine, Segment, Span, subtract, table, watts_to_dbm, without
from pytest_qcvn.regulations.qcvn55 import quantities
from pytest_qcvn.regulations.qcvn55.parts import WAVE_IMPEDANCE

# From e.r.p. in dBm to its far field in dBµA/m at 10 m.
ERP_TO_H_FIELD = 2.15 + 10 * math.log10(30) + 70 - WAVE_IMPEDANCE


@dataclass(frozen=True)
class Row:
    start: float
    stop: float
    application: str
    level: float  # dBµA/m at 10 m
    name: str
    cites_mask: bool = False  # Note 2
    interpretations: tuple[str, ...] = ()


# Table 1 has the same bands and applications.
TABLE_5 = (
    Row(9e3, 100e3, "inductive", 42, "9-100khz"),
    Row(100e3, 119e3, "inductive", 42, "100-119khz"),
    Row(119e3, 135e3, "inductive", 66, "119-135khz", True, ("55-loop-area",)),  # falling 10 dB a decade
    Row(135e3, 140e3, "inductive", 42, "135-140khz"),
    Row(140e3, 148.5e3, "inductive", 37.7, "140-148khz"),
    Row(148.5e3, 190e3, "inductive", -15, "148-190khz", False, ("55-148-190",)),  # in 10 kHz
    Row(115e3, 150e3, "rfid", 66, "rfid-115-150khz"),
    Row(3.155e6, 3.4e6, "inductive", 13.5, "3mhz"),
    Row(3.234e6, 5.234e6, "transport", 9, "transport-4mhz"),
    Row(6.765e6, 6.795e6, "inductive", 42, "6mhz", True),
    Row(10.2e6, 11e6, "inductive", 9, "10mhz"),
    Row(13.553e6, 13.567e6, "inductive", 42, "13mhz", True),
    Row(13.553e6, 13.567e6, "rfid", 60, "rfid-13mhz", True),
    Row(13.553e6, 13.567e6, "general", watts_to_dbm(4.5e-3) + ERP_TO_H_FIELD, "general-13mhz", False, ("55-erp",)),
    Row(26.957e6, 27.283e6, "transport", 42, "transport-27mhz", True),
)
WIRELESS_POWER = 30.0  # the other limit from 148.5 to 190 kHz
SLOPED, DENSITY_ROW, LF_RFID = TABLE_5[2], TABLE_5[5], TABLE_5[6]
# Note 3: centre and half-width. The other spot frequencies lie in rows that have 42 anyway.
SPOT, SPOT_LEVEL = (129.1e3, 500.0), 42.0


@cache
def rows(application: str) -> tuple[Row, ...]:
    """RFID takes the inductive rows wherever it has none of its own."""
    own = [row for row in TABLE_5 if row.application == application]
    if application != "rfid":
        return tuple(own)
    taken = [(row.start, row.stop) for row in own]
    left = (
        replace(row, start=start, stop=stop)
        for row in rows("inductive")
        for start, stop in subtract((row.start, row.stop), taken)
    )
    return tuple(sorted([*own, *left], key=lambda row: row.start))


def permitted_band(application: str, frequency: float) -> Span | None:
    """The band of Table 1 that holds a frequency, with its adjoining rows."""
    bands: list[Span] = []
    for row in rows(application):
        joins = bands and bands[-1][1] == row.start
        bands.append((bands.pop()[0] if joins else row.start, row.stop))
    return next((band for band in bands if band[0] <= frequency <= band[1]), None)


def area_correction(area: float | None) -> float:
    """The correction for a small loop's area, by Note 1 of Table 5."""
    if area is None or area >= 0.16:
        return 0.0
    return 10 * math.log10(area / 0.16) if area >= 0.05 else -10.0


@lru_cache(maxsize=256)
def carrier_line(application: str, *, loop_area: float | None = None, wireless_power: bool = False) -> LimitLine:
    segments = []
    for row in rows(application):
        basis = Basis(table("5"), ("55-application", *row.interpretations), f"55-{row.name}")
        segment = Segment(row.start, row.stop, row.level, basis)
        if row.name == SLOPED.name:
            level = row.level + area_correction(loop_area)
            segment = replace(segment, level=level, stop_level=level - 10 * math.log10(row.stop / row.start), log=True)
        elif row.name == DENSITY_ROW.name and wireless_power:
            segment = replace(segment, level=WIRELESS_POWER)
        segments.append(segment)
    if application in ("inductive", "rfid"):
        readings = ("55-application", "55-spot") if application == "rfid" else ("55-application",)
        basis = Basis(table("5"), readings, "55-spot")
        low, high = SPOT[0] - SPOT[1], SPOT[0] + SPOT[1]
        # A hole for the spot frequency, so that a lab's own level for it holds even if that is higher.
        segments = [part for s in segments for part in without(s, (low, high))]
        segments.append(Segment(low, high, SPOT_LEVEL, basis))
    return LimitLine(quantities.H_FIELD, "dBuA/m", tuple(segments))
