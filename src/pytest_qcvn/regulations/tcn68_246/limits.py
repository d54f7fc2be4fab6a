"""The limits and tables of TCN 68-246."""

from __future__ import annotations

import math

from pytest_qcvn.api import (
    Basis,
    Environment,
    Limit,
    LimitLine,
    Segment,
    Text,
    between,
    broadcast,
    clause,
    table,
    words,
)
from pytest_qcvn.regulations.tcn68_246 import declaration
from pytest_qcvn.regulations.tcn68_246.declaration import Transmitter

SCOPE = Basis(clause("1"))
BAND = between(words.OPERATING_FREQUENCY, *declaration.BAND, "Hz", Basis(table("A.1")))
EIGHT_MHZ = Text("uses 8 MHz channels", "dùng kênh rộng 8 MHz")
NEGATIVE = Text("uses negative modulation", "dùng điều chế âm")

LOWEST, HIGHEST = 9e3, 4.5e9  # Table A.1

# Table 4.1: up to this mean power in dBW, this limit. The rows meet at their ends.
TABLE_4_1 = ((9, -36, "dBm"), (29, 75, "dBc"), (39, -16, "dBm"), (50, 85, "dBc"), (math.inf, -5, "dBm"))
AERONAUTICAL_BAND, AERONAUTICAL_CAP = (108e6, 137e6), -16  # its note, in dBm

# Table 4.2 without its two end points: MHz from the channel's centre, and dB from peak sync in 50 kHz.
TABLE_4_2 = (
    (-12, -65.5),
    (-9.25, -56),
    (-8.75, -36),
    (-5.75, -36),
    (-4, -36),
    (-3.5, -16),
    (-2.93, -16),
    (-2.75, 0),
    (-2.57, -16),
    (2.25, -16),
    (2.685, -10),
    (3.815, -10),
    (4.052, -25),
    (4.19, -50),
    (10.25, -56),
    (12, -65.5),
)
MASK_END, MASK_BANDWIDTH = 20e6, 50e3  # 4.2.2.3

# Table 4.3: up to this mean power P in dBW, the end point is this many dB, less (P - this) where one is given.
TABLE_4_3 = ((9, -80.5, 9), (29, -80.5, None), (39, -80.5, 29), (50, -90.5, None), (math.inf, -90.5, 50))
HIGHEST_END_POINT = -65.5  # its note

CABINET_EXCLUSION = 24e6  # Table 4.4, note 2

MUTING = Basis(clause("4.2.3.3"))
MUTES_UNLOCKED = Text(
    "Does the transmitter mute its output, to within Table 4.1, when it loses control of its carrier frequency?",
    "Khi mất điều khiển tần số sóng mang, máy phát có làm câm đầu ra trong giới hạn của Bảng 4.1 không?",
)


def _table_4_1(watts: float) -> tuple[float, str]:
    return next((figure, unit) for top, figure, unit in TABLE_4_1 if 10 * math.log10(watts) <= top)


def spurious_level(watts: float) -> float:
    """Table 4.1 in dBm, without its note."""
    figure, unit = _table_4_1(watts)
    return figure if unit == "dBm" else 10 * math.log10(watts) + 30 - figure


def spurious_line(watts: float) -> LimitLine:
    level = spurious_level(watts)
    figure, unit = _table_4_1(watts)
    source = table("4.1") if unit == "dBm" else broadcast.below_mean_power(table("4.1"), figure, watts)
    segments = [Segment(LOWEST, HIGHEST, level, Basis(source, ("tv-power",)))]
    if level > AERONAUTICAL_CAP:
        note = Basis(Text("Table 4.1, note", "Bảng 4.1, chú ý"), ("tv-power",))
        segments.append(Segment(*AERONAUTICAL_BAND, AERONAUTICAL_CAP, note))
    return LimitLine(words.SPURIOUS_EMISSION, "dBm", tuple(segments))


def end_point(watts: float) -> float:
    dbw = 10 * math.log10(watts)
    level, knee = next((level, knee) for top, level, knee in TABLE_4_3 if dbw <= top)
    return min(level if knee is None else level - (dbw - knee), HIGHEST_END_POINT)


def mask_line(watts: float) -> LimitLine:
    """Against the offset from the channel's centre."""
    points = [(round(megahertz * 1e6), level) for megahertz, level in TABLE_4_2]
    ends = Basis(Text("Tables 4.2 and 4.3", "Bảng 4.2 và Bảng 4.3"), ("tv-end-point", "tv-power"))
    segments = (
        *broadcast.joined([(-MASK_END, end_point(watts)), points[0]], ends),
        *broadcast.joined(points, Basis(table("4.2"))),
        *broadcast.joined([points[-1], (MASK_END, end_point(watts))], ends),
    )
    return LimitLine(words.OUT_OF_BAND_EMISSION, "dB", segments)


def radiation_line(watts: float, distance: float) -> LimitLine:
    return broadcast.cabinet_line(watts, distance, HIGHEST, Basis(table("4.4"), ("tv-cabinet", "tv-power")))


def room(eut: Transmitter) -> dict[str, tuple[Limit, ...]]:
    """The declared environment, within which everything is measured."""
    basis = Basis(Text("declared under clause 4.1", "công bố theo mục 4.1"), ("tv-environment",))
    declared = {
        "temperature": (words.TEMPERATURE, eut.environment.temperature, "degC"),
        "humidity": (words.HUMIDITY, eut.environment.humidity, "%"),
        "supply_voltage": (words.SUPPLY_VOLTAGE, eut.environment.supply_voltage, "V"),
    }
    return {key: between(name, *ends, unit, basis) for key, (name, ends, unit) in declared.items() if ends}


def conditions(eut: Transmitter, environment: Environment) -> dict[str, tuple[Limit, ...]]:
    return room(eut)
