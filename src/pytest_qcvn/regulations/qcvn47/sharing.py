"""Annex 4: terrestrial and earth stations in the bands that they share above 1 GHz."""

from __future__ import annotations

from collections.abc import Callable

from pytest_qcvn.api import NOTHING, Basis, Limit, LimitLine, Segment, Text, hz, say, table
from pytest_qcvn.regulations.qcvn47.station import LAND, MOBILE, Station

EIRP = Text("e.i.r.p.", "e.i.r.p.")
ANTENNA_POWER = Text("power into the antenna", "công suất cấp cho anten")
SEPARATION = Text("angle from the geostationary orbit", "góc lệch so với quỹ đạo địa tĩnh")
AGREED = Text(
    "Has every country that the coordination area reaches agreed to the excess, or does it reach none?",
    "Mọi nước mà vùng phối hợp mở rộng tới đã đồng ý mức vượt, hoặc vùng này không sang nước nào?",
)
RELAY_BANDS = ((1700e6, 1710e6), (1970e6, 2010e6), (2025e6, 2110e6), (2200e6, 2290e6))  # 4.6
RADIODETERMINATION_BAND = (1610e6, 1626.5e6)  # 4.11
HIGHEST_HORIZON = 5.0  # degrees: 4.8

# Table 4-1: from, to, above this many dBW, in this bandwidth if any, at least so many degrees.
TABLE_4_1 = ((1e9, 10e9, 35, None, 2.0), (10e9, 15e9, 45, None, 1.5), (25.25e9, 27.5e9, 24, 1e6, 1.5))


def annex(number: str, *interpretations: str, source: Text = NOTHING) -> Basis:
    """A limit of Annex 4 or 5."""
    cited = source or say("Annex {a}, {n}", "Phụ lục {a}, mục {n}", a=number[0], n=number)
    return Basis(cited, ("47-annexes", *interpretations))


def only(number: str, whom: Text) -> Text:
    return say("{c} applies only to {w}", "{c} chỉ áp dụng cho {w}", c=annex(number).source, w=whom)


def in_bandwidth(quantity: Text, bandwidth: float | None) -> Text:
    return say("{q} in {b}", "{q} trong {b}", q=quantity, b=hz(bandwidth)) if bandwidth else quantity


MOST_EIRP = Limit(EIRP, 55, "dBW", annex("4.3"))
MOST_EXCESS = Limit(Text("excess towards the horizon", "mức vượt theo hướng chân trời"), 10, "dB", annex("4.10"))
RADIODETERMINATION_BANDWIDTH = 4e3
RADIODETERMINATION_EIRP = Limit(in_bandwidth(EIRP, RADIODETERMINATION_BANDWIDTH), -3, "dBW", annex("4.11"))
_4_4 = annex("4.4", "47-degrees", "47-pointing")
TOWARDS_ORBIT = LimitLine(
    Text("e.i.r.p. towards the geostationary orbit", "e.i.r.p. về phía quỹ đạo địa tĩnh"),
    "dBW",
    (Segment(0, 0.5, 47, _4_4), Segment(0.5, 1.5, 47, _4_4, 55)),
)


def _table_4_1(frequency: float) -> tuple[float, float, float, float | None, float] | None:
    return next((row for row in TABLE_4_1 if row[0] <= frequency <= row[1]), None)


def pointing_bandwidth(frequency: float) -> float | None:
    row = _table_4_1(frequency)
    return row[3] if row else None


def pointing_threshold(frequency: float) -> Limit:
    """The e.i.r.p. up to which a station may point anywhere."""
    row = _table_4_1(frequency)
    assert row is not None
    free = Text("e.i.r.p. of a station that may point anywhere", "e.i.r.p. của đài không bị hạn chế hướng")
    return Limit(in_bandwidth(free, row[3]), row[2], "dBW", annex("4.2", source=table("4-1")))


def least_separation(frequency: float, eirp: float) -> Limit | None:
    """Up to 10 GHz a station that cannot keep this angle is held to 4.4 instead."""
    row = _table_4_1(frequency)
    if row is None or eirp <= row[2]:
        return None
    fallback = frequency <= 10e9
    basis = Basis(table("4-1"), ("47-annexes", *(("47-pointing",) if fallback else ())), advisory=fallback)
    return Limit(SEPARATION, row[4], "deg", basis, "min")


def most_antenna_power(frequency: float) -> Limit:
    return Limit(ANTENNA_POWER, 13 if frequency <= 10e9 else 10, "dBW", annex("4.5"))


def horizon_bandwidth(frequency: float) -> float:
    return 4e3 if frequency <= 15e9 else 1e6


def horizon_quantity(frequency: float) -> Text:
    towards = Text("e.i.r.p. towards the horizon", "e.i.r.p. theo hướng chân trời")
    return in_bandwidth(towards, horizon_bandwidth(frequency))


def horizon_limit(frequency: float, elevation: float, excess: float = 0.0, *, research: bool = False) -> Limit | None:
    """4.7, or 4.9 for space research, with the excess of 4.10. `elevation` is the horizon's."""
    if elevation > HIGHEST_HORIZON:
        return None
    level = (40 if frequency <= 15e9 else 64) + (15 if research else 3 * max(elevation, 0.0))
    basis = annex("4.9" if research else "4.7", "47-degrees", "47-horizon")
    return Limit(horizon_quantity(frequency), level + min(excess, MOST_EXCESS.value), "dBW", basis)


def _is_terrestrial(s: Station) -> bool:
    return s.kind in ("fixed", *LAND, *MOBILE) and s.frequency > 1e9 and s.has("shared_band")


def _is_earth(s: Station) -> bool:
    return s.kind == "earth" and s.frequency > 1e9 and s.has("shared_band")


def _is_relay(s: Station) -> bool:
    return _is_terrestrial(s) and s.within(*RELAY_BANDS) and s.has("relay_system")


def _has_low_horizon(s: Station) -> bool:
    return _is_earth(s) and s.fact("horizon") <= HIGHEST_HORIZON


_TERRESTRIAL = Text(
    "fixed and mobile stations in shared bands above 1 GHz, but for the relay systems of 4.6",
    "đài cố định và di động trong băng dùng chung trên 1 GHz, trừ hệ thống chuyển tiếp ở mục 4.6",
)

# Whom each clause covers.
SCOPES: dict[str, tuple[Callable[[Station], bool], Text]] = {
    "4.2": (
        lambda s: _is_terrestrial(s) and _table_4_1(s.frequency) is not None,
        Text(
            "fixed and mobile stations in shared bands from 1 to 15 GHz and 25.25 to 27.5 GHz",
            "đài cố định và di động trong băng dùng chung 1 ÷ 15 GHz và 25,25 ÷ 27,5 GHz",
        ),
    ),
    "4.3": (lambda s: _is_terrestrial(s) and not _is_relay(s), _TERRESTRIAL),
    "4.4": (
        lambda s: _is_terrestrial(s) and s.frequency <= 10e9 and s.fact("orbit_separation") < TABLE_4_1[0][4],
        Text(
            "fixed and mobile stations in shared bands from 1 to 10 GHz that point within 2° of the orbit",
            "đài cố định và di động trong băng dùng chung 1 ÷ 10 GHz có hướng cách quỹ đạo dưới 2°",
        ),
    ),
    "4.5": (lambda s: _is_terrestrial(s) and not _is_relay(s), _TERRESTRIAL),
    "4.6": (
        _is_relay,
        Text(
            "relay systems in its four shared bands between 1700 and 2290 MHz",
            "hệ thống chuyển tiếp trong bốn băng dùng chung từ 1700 đến 2290 MHz",
        ),
    ),
    "4.7": (
        lambda s: _has_low_horizon(s) and not s.has("space_research"),
        Text(
            "earth stations in shared bands above 1 GHz with a horizon of 5° or less, but for space research",
            "đài trái đất trong băng dùng chung trên 1 GHz có góc chân trời đến 5°, trừ nghiên cứu vũ trụ",
        ),
    ),
    "4.8": (
        lambda s: _is_earth(s) and not _has_low_horizon(s),
        Text(
            "earth stations in shared bands above 1 GHz with a horizon above 5°",
            "đài trái đất trong băng dùng chung trên 1 GHz có góc chân trời trên 5°",
        ),
    ),
    "4.9": (
        lambda s: _has_low_horizon(s) and s.has("space_research"),
        Text(
            "space research earth stations in shared bands above 1 GHz with a horizon of 5° or less",
            "đài trái đất nghiên cứu vũ trụ trong băng dùng chung trên 1 GHz có góc chân trời đến 5°",
        ),
    ),
    "4.10": (
        lambda s: _has_low_horizon(s) and s.has("horizon_excess", likely=False),
        Text("earth stations that are allowed to exceed 4.7 or 4.9", "đài trái đất được phép vượt mục 4.7 hoặc 4.9"),
    ),
    "4.11": (
        lambda s: s.kind == "earth" and s.within(RADIODETERMINATION_BAND) and s.has("radiodetermination_satellite"),
        Text(
            "radiodetermination-satellite earth stations from 1610 to 1626.5 MHz",
            "đài trái đất vô tuyến xác định qua vệ tinh trong băng 1610 ÷ 1626,5 MHz",
        ),
    ),
}
