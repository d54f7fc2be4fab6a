"""The limits that the campaign judges by, written from the regulations' tables and apart from the product."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

Span = tuple[float, float]
_BROADCAST = ((47e6, 74e6), (87.5e6, 118e6), (174e6, 230e6))


def dbm(watts: float) -> float:
    return 10 * math.log10(watts) + 30


def within(frequency: float, spans: Sequence[Span]) -> bool:
    return any(low <= frequency <= high for low, high in spans)


def fm_spurious(frequency: float, power: float) -> float:
    """QCVN 70, Tables 1 and 2. Powers and limits are in dBm, here and below."""
    knee, below = (39, 75) if 87e6 <= frequency <= 137e6 else (34, 70)
    return -36.0 if power < knee else power - below


def fm_mask(offset: float) -> float:
    """QCVN 70, Table 3, in dBc."""
    return float(np.interp(abs(offset), (50e3, 100e3, 150e3), (0, -80, -85)))


def cabinet(frequency: float, power: float) -> float:
    """QCVN 70's Table 4 and TCN 68-246's Table 4.4, in dBµV/m at 10 m."""
    up_to_230_mhz = min(max(60 + power - dbm(2000), 30), 70)
    return up_to_230_mhz + 7 if frequency > 230e6 else up_to_230_mhz


def television_spurious(frequency: float, power: float) -> float:
    """TCN 68-246, Table 4.1."""
    level = float(np.interp(power - 30, (9, 29, 39, 50), (-36, -16, -16, -5)))
    return min(level, -16) if 108e6 <= frequency <= 137e6 else level


def television_mask(offset: float, power: float) -> float:
    """TCN 68-246, Tables 4.2 and 4.3, outside the channel: dB from peak sync, against hertz from the centre."""
    dbw = power - 30
    end = min(-80.5 - min(dbw - 9, 0) - min(max(dbw - 29, 0), 10) - max(dbw - 50, 0), -65.5)
    megahertz = (-20, -12, -9.25, -8.75, -4, 3.815, 4.052, 4.19, 10.25, 12, 20)
    return float(np.interp(offset / 1e6, megahertz, (end, -65.5, -56, -36, -36, -10, -25, -50, -56, -65.5, end)))


def cb_spurious(frequency: float, state: str) -> float:
    """QCVN 25, Tables 3, 4, 6 and 7."""
    if state != "operating":
        return dbm(2e-9 if frequency <= 1e9 else 20e-9)
    if within(frequency, (*_BROADCAST, (470e6, 862e6))):
        return dbm(4e-9)
    return dbm(0.25e-6 if frequency <= 1e9 else 1e-6)


def loop_spurious(frequency: float, state: str) -> float:
    """QCVN 55, Tables 7 and 11, in dBµA/m at 10 m."""
    level = 27 - 3 * math.log2(frequency / 9e3) if frequency < 10e6 else -3.5
    return level if state == "operating" else level - 21.5


def erp_spurious(frequency: float, state: str) -> float:
    """QCVN 55, Table 8 and 2.5.3."""
    if state != "operating":
        return dbm(2e-9)
    return dbm(4e-9 if within(frequency, (*_BROADCAST, (470e6, 790e6))) else 250e-9)


def loop_field(frequency: float, application: str, area: float, wireless_power: bool = False) -> float:
    """The rows of QCVN 55's Table 5 that the campaign uses, in dBµA/m at 10 m."""
    is_spot = 128.6e3 <= frequency <= 129.6e3
    if application == "rfid" and 115e3 < frequency < 150e3 and not is_spot:
        return 66.0
    if is_spot or frequency <= 119e3 or 135e3 <= frequency <= 140e3:
        return 42.0
    if frequency < 135e3:
        small = -10 if area < 0.05 else 10 * math.log10(min(area / 0.16, 1))
        return 66 - 10 * math.log10(frequency / 119e3) + small
    if frequency <= 190e3:
        return 37.7 if frequency <= 148.5e3 else 30.0 if wireless_power else -15.0
    rows = {
        (3.155e6, 3.4e6): 13.5,
        (4.233e6, 4.235e6): 9.0,
        (6.765e6, 6.795e6): 42.0,
        (10.2e6, 11e6): 9.0,
        (13.553e6, 13.567e6): 60.0 if application == "rfid" else 42.0,
        (26.957e6, 27.283e6): 42.0,
    }
    return next(level for span, level in rows.items() if within(frequency, [span]))


def e_field(frequency: float) -> float:
    """QCVN 55, 2.4.4."""
    return loop_field(frequency, "inductive", 1.0) + 20 * math.log10(min(frequency / 4.78e6, 1))


def loop_moment(frequency: float) -> float:
    """QCVN 55, Table 6, away from the spot frequencies, in dB from 1 A·m²."""
    return 40 - 3 * math.log2(max(frequency / 30e3, 1))


def blocking(frequency: float, bandwidths: int) -> float:
    """QCVN 55, Table 10, for a wanted frequency, and an offset in receiver bandwidths."""
    reference = 30 + 10 * math.log10(frequency / 9e3)
    return reference * {2: 1 / 2, 4: 2 / 3, 8: 5 / 6, 20: 1}[bandwidths]


def station_spurious(service: str, power: float) -> float:
    """The rows of QCVN 47's Table 2-2b that the campaign uses: the less strict of a level and a ratio."""
    if service == "ssb-mobile":
        return power - 43
    level, ratio = {"general": (-13, 70), "fm-broadcasting": (-16, 70), "low-power": (-26, 40)}.get(service, (-13, 60))
    return max(level, power - ratio)


def horizon(frequency: float, elevation: float) -> float:
    """QCVN 47, A4.7, in dBW, up to 5°."""
    return (40 if frequency <= 15e9 else 64) + 3 * max(elevation, 0)


def off_axis(clause: str, angle: float) -> float:
    """QCVN 47, Tables 5-1 to 5-4, in dBW, from 3°."""
    near, shelf, far, back = {
        "A5.1.1": (42, 21, 42, 3),
        "A5.1.2": (56, 35, 59, 14),
        "A5.1.3": (56, 35, 59, 17),
        "A5.1.5": (28, 7, 31, -1),
    }[clause]
    if angle <= 9.2:
        return near - 25 * math.log10(angle) if angle <= 7 else shelf
    return far - 25 * math.log10(angle) if angle <= 48 else back
