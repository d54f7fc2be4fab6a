"""Where each clause is tested, and which clause exempts the equipment where it is not."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from pytest_qcvn.api import NORMAL, NOTHING, Environment, Point, Text, say
from pytest_qcvn.regulations.qcvn55 import carrier, conditions, masks, receiver
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.parts import Variant

BELOW, ABOVE = "below-30MHz", "above-30MHz"
_WAIVED, _NO_TEMPERATURES = Environment("extremes"), Environment("extreme-temperatures")

_NO_TRANSMITTER = Text("2.4 is for transmitters, and this has none", "mục 2.4 dành cho máy phát; thiết bị này không có")
_NO_RECEIVER = Text("2.5 is for receivers, and this has none", "mục 2.5 dành cho máy thu; thiết bị này không có")
_TAGGING = Text("2.1.1.1 (Table 2) exempts tagging systems", "mục 2.1.1.1 (Bảng 2) miễn cho hệ thống gắn thẻ")
_OVERSIZED = Text(
    "2.4.2.2 requires no extreme temperatures of a loop that can be measured only on an open site",
    "mục 2.4.2.2 không yêu cầu nhiệt độ tới hạn khi ăng ten vòng chỉ đo được tại vị trí đo kiểm mở",
)
_NO_ROW = Text(
    "the table sets no limit for this carrier and antenna: see 2.4.1 and 2.4.5",
    "bảng không quy định giới hạn cho sóng mang và ăng ten này: xem mục 2.4.1 và 2.4.5",
)
_NO_MASK = Text(
    "no figure of Annex G covers this band, application and class (2.4.7.3, Table 5's Note 2)",
    "không hình nào của Phụ lục G áp dụng cho băng tần, ứng dụng và loại sản phẩm này "
    "(mục 2.4.7.3, Chú thích 2 của Bảng 5)",
)
_NO_DENSITY = Text(
    "Annex I refers a reading to another bandwidth, and this carrier has no limit in 10 kHz (Table 5, H.2.2)",
    "Phụ lục I quy đổi số đo về băng thông khác; sóng mang này không có giới hạn trong 10 kHz (Bảng 5, mục H.2.2)",
)
_NO_STANDBY = Text(
    "2.4.9.2 and 2.4.10.2 measure standby only where there is such a mode",
    "mục 2.4.9.2 và 2.4.10.2 chỉ đo chế độ chờ khi thiết bị có chế độ này",
)
_CLASSES = {"2.4.2": (1, 2), "2.4.3": (3,), "2.4.4": (4,), "2.4.8": (3,), "C": (2, 3), "A.5.1": (1, 2, 4)}


def _unless(holds: object, en: str, vi: str) -> Text:
    return NOTHING if holds else Text(en, vi)


def _transmitter_exemption(eut: Device, clause: str) -> Text:
    if not eut.transmitter:
        return _NO_TRANSMITTER
    if eut.product_class not in _CLASSES.get(clause, (1, 2, 3, 4)):
        return say(
            "{clause} applies only to product class {classes}, and this is class {n}",
            "mục {clause} chỉ áp dụng cho sản phẩm loại {classes}; thiết bị này thuộc loại {n}",
            clause={"C": "C.1", "A.5.1": "A.5.0"}.get(clause, clause),
            classes=", ".join(map(str, _CLASSES[clause])),
            n=eut.product_class or 0,
        )
    return {
        "2.4.2": _unless(
            not eut.low_level,
            "H.2.2 judges the level of a low-level loop in place of 2.4.2",
            "mức của vòng cảm ứng mức thấp được đánh giá theo mục H.2.2 thay cho mục 2.4.2",
        ),
        "2.4.11": _unless(
            eut.channelised,
            "2.4.11.1 applies only to channelised systems",
            "mục 2.4.11.1 chỉ áp dụng cho hệ thống phân kênh",
        ),
        "H": _unless(
            eut.low_level,
            "H.1 is for loops that are declared `low_level`",
            "mục H.1 dành cho vòng cảm ứng được khai báo `low_level`",
        ),
    }.get(clause, NOTHING)


def _receiver_exemption(eut: Device, clause: str) -> Text:
    if (own := eut.receiver) is None:
        return _NO_RECEIVER
    if clause == "2.5.3":
        return _unless(
            not own.transmitter_stays_on,
            "2.5.3 exempts a receiver that is co-located with a transmitter that is always on",
            "mục 2.5.3 miễn cho máy thu đặt cùng vị trí với máy phát phát liên tục",
        )
    if eut.tagging:
        return _TAGGING
    if clause != "2.5.1":
        return NOTHING
    return _unless(
        eut.channelised, "2.5.1 applies only to channelised systems", "mục 2.5.1 chỉ áp dụng cho hệ thống phân kênh"
    ) or _unless(
        not own.transmitter_stays_on or abs(own.duplex_spacing) >= 10 * (own.bandwidth or 0),
        "2.5.1 a) and b) exempt a receiver whose transmitter stays on within ten bandwidths of it",
        "mục 2.5.1 a) và b) miễn khi không thể tắt máy phát và hai tần số cách nhau dưới mười lần băng thông",
    )


def _each(
    eut: Device, setup: str, exempt: Callable[[float, Variant], Text] = lambda *_: NOTHING, **more: Any
) -> Iterator[Point]:
    """Each carrier with each variant. A lone variant is None, which keeps it out of the ids."""
    for frequency in eut.carriers:
        for variant in eut.variants_of(frequency):
            values = {"frequency": frequency, "variant": variant if variant.id else None, **more}
            yield Point(values, setup, exempt(frequency, variant))


def _on_supply(points: Iterable[Point]) -> list[Point]:
    """Only the external supply's voltage can be set."""
    return [p for p in points if not (p.values.get("variant") and p.values["variant"].on_battery)]


def _at_extremes(eut: Device, points: Iterable[Point]) -> Iterator[Point]:
    """The normal condition, then each extreme one or why there is none."""
    points = list(points)
    yield from (replace(point, values={**point.values, "environment": NORMAL}) for point in points)
    excused = []
    if eut.extremes_waived_by:
        reason = say("2.2.4 is waived by {law}", "mục 2.2.4 được miễn theo {law}", law=eut.extremes_waived_by)
        excused = [(_WAIVED, reason)]
    elif eut.oversized_loop:
        excused = [(_NO_TEMPERATURES, _OVERSIZED)]
    for environment, reason in [*((each, NOTHING) for each in conditions.extreme_environments(eut)), *excused]:
        for point in _on_supply(points):
            yield Point({**point.values, "environment": environment}, point.setup, point.exempt or reason)


def _site_and_fixture(eut: Device, exempt: Callable[[float, Variant], Text]) -> Iterator[Point]:
    """The fixture's point under the normal condition takes its reference before the chamber leaves the room."""
    yield from _each(eut, "loop", exempt, place="site", environment=NORMAL)
    for point in _at_extremes(eut, _on_supply(_each(eut, "fixture", exempt, place="fixture"))):
        if not (eut.extremes_waived_by and point.values["environment"].is_normal):
            yield point


def _transmitter_points(eut: Device, clause: str) -> Iterable[Point]:
    coupling = coupled_path(eut)

    def no_row(frequency: float, variant: Variant) -> Text:
        return NOTHING if carrier.table_5(eut, frequency, variant) else _NO_ROW

    def no_current_row(frequency: float, variant: Variant) -> Text:
        return NOTHING if variant.antenna.area and carrier.current_line().at(frequency) else _NO_ROW

    match clause:
        case "2.4.2":
            return _site_and_fixture(eut, no_row)
        case "H":
            return _site_and_fixture(eut, lambda *_: NOTHING)
        case "2.4.3":
            return _each(eut, "current", no_current_row)
        case "2.4.4":
            return _each(eut, "loop", no_row)
        case "2.4.6" | "2.4.7":
            return _at_extremes(eut, _each(eut, coupling))
        case "2.4.8":
            return [*_each(eut, "current", no_row, span=BELOW), *_each(eut, "conducted", span=ABOVE)]
        case "2.4.9" | "2.4.10":
            setup = "loop" if clause == "2.4.9" else "radiated"
            standby = _each(eut, setup, lambda *_: NOTHING if eut.standby else _NO_STANDBY, mode="standby")
            return [*_each(eut, setup, mode="operating"), *standby]
        case "2.4.11":
            return _on_supply(_each(eut, coupling))
        case "G":
            return _each(eut, "loop", lambda f, _: NOTHING if masks.figure_of(eut, f) else _NO_MASK)
        case "I":
            return _each(eut, "loop", lambda f, v: NOTHING if carrier.density_limit(eut, f, v) else _NO_DENSITY)
    return [Point({"frequency": frequency}) for frequency in eut.carriers]


def _receiver_points(eut: Device, clause: str) -> Iterable[Point]:
    if clause == "2.5.3":
        return [*_each(eut, "loop", span=BELOW), *_each(eut, "radiated", span=ABOVE)]
    if clause == "2.1.1":
        return [Point()]
    find = receiver.adjacent_channels if clause == "2.5.1" else receiver.blockers
    return [
        Point({**point.values, "interferer": interferer}, "receiver")
        for point in _each(eut, "receiver")
        for interferer in find(eut, point.values["frequency"])
    ]


def coupled_path(eut: Device) -> str:
    """Where the carrier is seen without the site: 2.4.7.2."""
    return "current" if eut.product_class == 3 else "fixture"


def points(eut: Device, clause: str) -> list[Point]:
    """A range outside the scope is not assessed, whatever the equipment's other ranges are."""
    outside = {frequency: reason for frequency in eut.carriers if (reason := eut.outside_scope(frequency))}
    found = _points(eut, clause)
    return [replace(p, exempt=outside[f]) if (f := p.values.get("frequency")) in outside else p for p in found]


def _points(eut: Device, clause: str) -> list[Point]:
    if clause.startswith("2.5") or clause == "2.1.1":
        exempt = _receiver_exemption(eut, clause)
        return [Point(exempt=exempt)] if exempt else list(_receiver_points(eut, clause))
    if clause.startswith("2.4") or clause in ("2.3", "A.5.1", "C", "G", "H", "I"):
        exempt = _transmitter_exemption(eut, clause)
        return [Point(exempt=exempt)] if exempt else list(_transmitter_points(eut, clause))
    if clause == "2.2" and eut.transmitter:
        normal, *others = _at_extremes(eut, [Point()])
        return [normal, *(replace(point, setup=coupled_path(eut)) for point in others)]
    return [replace(point, values={**point.values, "environment": NORMAL}) for point in _each(eut, "")]
