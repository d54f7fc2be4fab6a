"""Table 2-1, row by row. A band excludes its lower edge, and the first row that fits a station is its own."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from pytest_qcvn.api import Quantity, Text, hz
from pytest_qcvn.regulations.qcvn47.designator import Designator
from pytest_qcvn.regulations.qcvn47.station import LAND, MOBILE


def ppm(value: float) -> Quantity:
    return Quantity(value, "ppm")


@dataclass(frozen=True)
class Group:
    name: Text
    classes: tuple[str, ...]
    emits: Callable[[Designator], bool] = lambda _: True


@dataclass(frozen=True)
class Row:
    group: Group
    tolerance: Quantity
    notes: tuple[int, ...] = ()
    watts: tuple[float, float] = (0, math.inf)  # above the first, up to the second
    band: tuple[float, float] | None = None


def up_to(watts: float) -> tuple[float, float]:
    return 0, watts


def above(watts: float) -> tuple[float, float]:
    return watts, math.inf


_SHIPS = ("ship", "ship-emergency")
FIXED = Group(Text("fixed stations", "đài cố định"), ("fixed",))
FIXED_SIDEBAND = Group(
    Text("fixed stations, single or independent sideband", "đài cố định, đơn biên và biên tần độc lập"),
    ("fixed",),
    lambda emission: emission.modulation in "HRJB",
)
FIXED_F1B = Group(Text("fixed stations, F1B", "đài cố định, F1B"), ("fixed",), lambda e: e.basic == "F1B")
FIXED_OTHER = Group(Text("fixed stations, other classes", "đài cố định, các loại phát xạ khác"), ("fixed",))
ANY_LAND = Group(Text("land stations", "đài mặt đất"), LAND)
COAST = Group(Text("coast stations", "đài duyên hải"), ("coast",))
AERONAUTICAL = Group(Text("aeronautical stations", "đài hàng không"), ("aeronautical",))
BASE = Group(Text("base stations", "đài gốc"), ("base",))
ANY_MOBILE = Group(Text("mobile stations", "đài lưu động"), MOBILE)
SHIP = Group(Text("ship stations", "đài tàu"), _SHIPS)
SHIP_A1A = Group(Text("ship stations, A1A", "đài tàu, A1A"), _SHIPS, lambda e: e.basic == "A1A")
SHIP_OTHER = Group(Text("ship stations, other than A1A", "đài tàu, phát xạ khác A1A"), _SHIPS)
SHIP_EMERGENCY = Group(Text("ships' emergency transmitters", "máy phát dự phòng trên tàu"), ("ship-emergency",))
AFLOAT = Group(Text("ship and survival craft stations", "đài tàu và đài cứu nạn"), (*_SHIPS, "survival-craft"))
AFLOAT_ELSEWHERE = Group(
    Text("ship and survival craft stations outside 156 to 174 MHz", "đài tàu và đài cứu nạn ngoài băng 156 ÷ 174 MHz"),
    AFLOAT.classes,
)
SURVIVAL = Group(Text("survival craft stations", "đài cứu nạn"), ("survival-craft",))
EPIRB = Group(Text("emergency position-indicating radiobeacons", "phao vô tuyến báo vị trí khẩn cấp"), ("epirb",))
AIRCRAFT = Group(Text("aircraft stations", "đài máy bay"), ("aircraft",))
LAND_MOBILE = Group(Text("land mobile stations", "đài lưu động mặt đất"), ("land-mobile",))
RADIODETERMINATION = Group(Text("radiodetermination stations", "đài vô tuyến xác định"), ("radiodetermination",))
BROADCASTING = Group(Text("broadcasting stations", "đài quảng bá"), ("broadcasting", "television"))
SOUND = Group(
    Text("broadcasting stations other than television", "đài quảng bá không kể truyền hình"),
    ("broadcasting",),
    lambda emission: emission.information != "F",
)
TELEVISION = Group(Text("television stations", "đài truyền hình"), ("broadcasting", "television"))
SPACE = Group(Text("space stations", "đài không gian"), ("space",))
EARTH = Group(Text("earth stations", "đài trái đất"), ("earth",))

TABLE_2_1: dict[tuple[float, float], tuple[Row, ...]] = {
    (9e3, 535e3): (
        Row(FIXED, ppm(100), band=(9e3, 50e3)),
        Row(FIXED, ppm(50), band=(50e3, 535e3)),
        Row(COAST, ppm(100), (1, 2)),
        Row(AERONAUTICAL, ppm(100)),
        Row(SHIP_EMERGENCY, ppm(500), (5,)),
        Row(SHIP, ppm(200), (3, 4)),
        Row(SURVIVAL, ppm(500)),
        Row(AIRCRAFT, ppm(100)),
        Row(RADIODETERMINATION, ppm(100)),
        Row(BROADCASTING, hz(10)),
    ),
    (535e3, 1606.5e3): (Row(BROADCASTING, hz(10), (6,)),),
    (1606.5e3, 4e6): (
        Row(FIXED, ppm(100), (7, 8), up_to(200)),
        Row(FIXED, ppm(50), (7, 8), above(200)),
        Row(ANY_LAND, ppm(100), (1, 2, 7, 9, 10), up_to(200)),
        Row(ANY_LAND, ppm(50), (1, 2, 7, 9, 10), above(200)),
        Row(SHIP, hz(40), (3, 4, 12)),
        Row(SURVIVAL, ppm(100)),
        Row(EPIRB, ppm(100)),
        Row(AIRCRAFT, ppm(100), (10,)),
        Row(LAND_MOBILE, ppm(50), (13,)),
        Row(RADIODETERMINATION, ppm(20), (14,), up_to(200)),
        Row(RADIODETERMINATION, ppm(10), (14,), above(200)),
        Row(BROADCASTING, hz(10), (15,)),
    ),
    (4e6, 29.7e6): (
        Row(FIXED_SIDEBAND, hz(50), (), up_to(500)),
        Row(FIXED_SIDEBAND, hz(20), (), above(500)),
        Row(FIXED_F1B, hz(10)),
        Row(FIXED_OTHER, ppm(20), (), up_to(500)),
        Row(FIXED_OTHER, ppm(10), (), above(500)),
        Row(COAST, hz(20), (1, 2, 16)),
        Row(AERONAUTICAL, ppm(100), (10,), up_to(500)),
        Row(AERONAUTICAL, ppm(50), (10,), above(500)),
        Row(BASE, ppm(20), (7,)),
        Row(SHIP_A1A, ppm(10)),
        Row(SHIP_OTHER, hz(50), (3, 4, 19)),
        Row(SURVIVAL, ppm(50)),
        Row(AIRCRAFT, ppm(100), (10,)),
        Row(LAND_MOBILE, ppm(40), (20,)),
        Row(BROADCASTING, hz(10), (15, 21)),
        Row(SPACE, ppm(20)),
        Row(EARTH, ppm(20)),
    ),
    (29.7e6, 100e6): (
        Row(FIXED, ppm(30), (), up_to(50)),
        Row(FIXED, ppm(20), (), above(50)),
        Row(ANY_LAND, ppm(20)),
        Row(ANY_MOBILE, ppm(20), (22,)),
        Row(RADIODETERMINATION, ppm(50), (33,)),
        Row(SOUND, hz(2000), (23,)),
        Row(TELEVISION, hz(500), (24, 25)),
        Row(SPACE, ppm(20)),
        Row(EARTH, ppm(20)),
    ),
    (100e6, 470e6): (
        Row(FIXED, ppm(20), (26,), up_to(50)),
        Row(FIXED, ppm(10), (), above(50)),
        Row(COAST, ppm(10)),
        Row(AERONAUTICAL, ppm(20), (28,)),
        Row(BASE, ppm(15), (29,), band=(100e6, 235e6)),
        Row(BASE, ppm(7), (29,), band=(235e6, 401e6)),
        Row(BASE, ppm(5), (29,), band=(401e6, 470e6)),
        Row(AFLOAT, ppm(10), band=(156e6, 174e6)),
        Row(AFLOAT_ELSEWHERE, ppm(50), (31,)),
        Row(AIRCRAFT, ppm(30), (28,)),
        Row(LAND_MOBILE, ppm(15), (29,), band=(100e6, 235e6)),
        Row(LAND_MOBILE, ppm(7), (29, 32), band=(235e6, 401e6)),
        Row(LAND_MOBILE, ppm(5), (29, 32), band=(401e6, 470e6)),
        Row(RADIODETERMINATION, ppm(50), (33,)),
        Row(SOUND, hz(2000), (23,)),
        Row(TELEVISION, hz(500), (24, 25)),
        Row(SPACE, ppm(20)),
        Row(EARTH, ppm(20)),
    ),
    (470e6, 2450e6): (
        Row(FIXED, ppm(100), (), up_to(100)),
        Row(FIXED, ppm(50), (), above(100)),
        Row(ANY_LAND, ppm(20), (36,)),
        Row(ANY_MOBILE, ppm(20), (36,)),
        Row(RADIODETERMINATION, ppm(500), (33,)),
        Row(SOUND, ppm(100)),
        Row(TELEVISION, hz(500), (24, 25)),
        Row(SPACE, ppm(20)),
        Row(EARTH, ppm(20)),
    ),
    (2450e6, 10.5e9): (
        Row(FIXED, ppm(200), (), up_to(100)),
        Row(FIXED, ppm(50), (), above(100)),
        Row(ANY_LAND, ppm(100)),
        Row(ANY_MOBILE, ppm(100)),
        Row(RADIODETERMINATION, ppm(1250), (33,)),
        Row(SPACE, ppm(50)),
        Row(EARTH, ppm(50)),
    ),
    (10.5e9, 40e9): (
        Row(FIXED, ppm(300)),
        Row(RADIODETERMINATION, ppm(5000), (33,)),
        Row(BROADCASTING, ppm(100)),
        Row(SPACE, ppm(100)),
        Row(EARTH, ppm(100)),
    ),
}
