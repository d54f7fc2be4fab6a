"""Where an emission's domains lie: the assigned band, the out-of-band domain and the spurious domain."""

from __future__ import annotations

import math
from dataclasses import replace

from pytest_qcvn.api import Band, Basis, Limit, Span, Text, broadcast, say
from pytest_qcvn.regulations.qcvn47.declaration import Transmitter

SPACE_BANDWIDTH = 4e3  # B.10 and note 10

# Up to this centre frequency, an emission is narrow below BL and wide above BU.
BOUNDARY_BANDWIDTHS = (
    (150e3, 250, 10e3),
    (30e6, 4e3, 100e3),
    (1e9, 25e3, 10e6),
    (3e9, 100e3, 50e6),
    (10e9, 100e3, 100e6),
    (15e9, 300e3, 250e6),
    (26e9, 500e3, 500e6),
    (math.inf, 1e6, 500e6),
)
# Up to this carrier, scan from here, to this frequency or else to this harmonic.
RANGES = (
    (100e6, 9e3, 1e9, 0),
    (300e6, 9e3, 0, 10),
    (600e6, 30e6, 3e9, 0),
    (5.2e9, 30e6, 0, 5),
    (13e9, 30e6, 26e9, 0),
    (math.inf, 30e6, 0, 2),
)

ASSIGNED_BAND = Text("assigned band", "băng tần ấn định")
OCCUPIED_BAND = Text("occupied band", "băng tần chiếm dụng")


def assigned_band(eut: Transmitter, frequency: float, tolerance: Limit | None) -> Span:
    """The assigned band, as 1.3.30 defines it."""
    half = eut.bandwidth / 2 + (tolerance.value if tolerance else 0.0) + (eut.doppler_shift or 0.0)
    return frequency - half, frequency + half


def allocated(eut: Transmitter, frequency: float, band: Text, cited: Text) -> tuple[Limit, Limit]:
    """The edges of the frequency's allocation, together with those that adjoin it."""
    own = eut.allocation_at(frequency)
    (low, high), sources = own.band, [own.source]
    for other in sorted(eut.allocation, key=lambda a: a.band[0]):
        if other.band[0] <= high < other.band[1]:
            high, sources = other.band[1], [*sources, other.source]
    for other in sorted(eut.allocation, key=lambda a: -a.band[1]):
        if other.band[0] < low <= other.band[1]:
            low, sources = other.band[0], [*sources, other.source]
    basis = Basis(
        say("{c}; allocation: {s}", "{c}; phân chia tần số: {s}", c=cited, s="; ".join(dict.fromkeys(sources)))
    )
    return (
        Limit(say("lower edge of the {b}", "biên dưới của {b}", b=band), low, "Hz", basis, "min"),
        Limit(say("upper edge of the {b}", "biên trên của {b}", b=band), high, "Hz", basis, "max"),
    )


def boundary(frequency: float, bandwidth: float) -> float:
    """The offset from the centre at which the spurious domain begins."""
    _, narrow, wide = next(row for row in BOUNDARY_BANDWIDTHS if frequency <= row[0])
    return 1.5 * bandwidth + wide if bandwidth > wide else 2.5 * max(bandwidth, narrow)


def spurious_range(frequency: float, bandwidth: float) -> Span:
    """The range that the spurious scan covers, which includes the whole of the last harmonic."""
    _, start, stop, harmonic = next(row for row in RANGES if frequency <= row[0])
    return start, stop or harmonic * (frequency + bandwidth / 2)


def bands(eut: Transmitter, frequency: float, start: float, stop: float) -> tuple[Band, ...]:
    """In the reference bandwidths of B.9 and B.10. One far narrower than usual is prescanned in the usual one."""
    usual = broadcast.reference_bands(start, stop)
    if eut.radar:
        return (Band(start, stop, eut.radar.reference_bandwidth),)
    if eut.at(frequency).fact("service") not in ("earth", "space"):
        return usual
    return tuple(
        replace(band, rbw=SPACE_BANDWIDTH, prescan_rbw=band.rbw if band.rbw > 10 * SPACE_BANDWIDTH else None)
        for band in usual
    )
