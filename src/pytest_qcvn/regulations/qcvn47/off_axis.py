"""Annex 5, 5.1: an earth station's e.i.r.p. away from its main beam."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from pytest_qcvn.api import LimitLine, Segment, Text, table
from pytest_qcvn.regulations.qcvn47.sharing import annex, in_bandwidth
from pytest_qcvn.regulations.qcvn47.station import Station

KU_BANDS = ((12.75e9, 13.25e9), (13.75e9, 14.5e9))  # 5.1.4
KA_BANDS = ((29.5e9, 30e9),)
DISPERSAL_ALLOWANCE = 3.0  # dB on Table 5-1: 5.1.2
ALWAYS_MODULATED = Text(
    "Is the carrier modulated at all times, by a programme or a suitable test pattern?",
    "Sóng mang có luôn được điều chế bằng chương trình hoặc mẫu thử phù hợp không?",
)
_OFF_AXIS = Text("off-axis e.i.r.p.", "e.i.r.p. lệch trục")


@dataclass(frozen=True)
class Table:
    """In dBW: `near` − 25 log φ from 3° to 7°, `shelf` to 9.2°, `far` − 25 log φ to 48°, then `back`."""

    number: str
    bands: tuple[tuple[float, float], ...]
    bandwidth: float | None  # None for the whole carrier
    near: float
    shelf: float
    far: float
    back: float
    interpretations: tuple[str, ...] = ()

    def line(self, allowance: float = 0.0) -> LimitLine:
        readings = ("47-degrees", *self.interpretations, *(("47-fm-tv",) if allowance else ()))
        basis = annex("5.1", *readings, source=table(self.number))

        def sloping(start: float, stop: float, level: float) -> Segment:
            first, last = (level - 25 * math.log10(angle) for angle in (start, stop))
            return Segment(start, stop, first, basis, last, log=True, open_start=start > 3)

        segments = (
            sloping(3, 7, self.near),
            Segment(7, 9.2, self.shelf, basis, open_start=True),
            sloping(9.2, 48, self.far),
            Segment(48, 180, self.back, basis, open_start=True),
        )
        return LimitLine(in_bandwidth(_OFF_AXIS, self.bandwidth), "dBW", segments).shifted(level=allowance)


TABLE_5_1 = Table("5-1", KU_BANDS, 40e3, 42, 21, 42, 3, ("47-off-axis",))
TABLE_5_2 = Table("5-2", KU_BANDS, None, 56, 35, 59, 14, ("47-off-axis",))
TABLE_5_3 = Table("5-3", KU_BANDS, None, 56, 35, 59, 17, ("47-fm-tv",))
TABLE_5_4 = Table("5-4", KA_BANDS, 40e3, 28, 7, 31, -1)


def _is_ku(s: Station) -> bool:
    return s.kind == "earth" and s.within(*KU_BANDS) and s.has("fixed_satellite")


def is_fm_television(s: Station) -> bool:
    return s.emission.modulation == "F" and s.emission.information == "F" and not s.emission.is_digital


def allowance(s: Station) -> float:
    return DISPERSAL_ALLOWANCE if is_fm_television(s) else 0.0


def _ku(carriers: Text) -> Text:
    return Text(
        f"fixed-satellite earth stations in the bands of 5.1.4 (12.75 to 13.25, 13.75 to 14.5 GHz), {carriers.en}",
        f"đài trái đất vệ tinh cố định trong các băng ở mục 5.1.4 (12,75 ÷ 13,25; 13,75 ÷ 14,5 GHz), {carriers.vi}",
    )


# Whom each clause covers.
SCOPES: dict[str, tuple[Callable[[Station], bool], Text]] = {
    "5.1.1": (
        lambda s: _is_ku(s) and (not is_fm_television(s) or s.has("energy_dispersal")),
        _ku(Text("but for FM television without energy dispersal", "trừ FM-TV không phân tán năng lượng")),
    ),
    "5.1.2": (
        lambda s: _is_ku(s) and is_fm_television(s) and s.has("energy_dispersal"),
        _ku(Text("sending FM television with energy dispersal", "phát FM-TV có phân tán năng lượng")),
    ),
    "5.1.3": (
        lambda s: _is_ku(s) and is_fm_television(s) and not s.has("energy_dispersal"),
        _ku(Text("sending FM television without energy dispersal", "phát FM-TV không phân tán năng lượng")),
    ),
    "5.1.5": (
        lambda s: s.kind == "earth" and s.within(*KA_BANDS) and s.has("geostationary"),
        Text(
            "earth stations of geostationary networks from 29.5 to 30 GHz",
            "đài trái đất trong mạng vệ tinh địa tĩnh ở dải 29,5 ÷ 30 GHz",
        ),
    ),
}
