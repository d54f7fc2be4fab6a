"""What the statement of conformity must repeat from the declaration."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_qcvn.api import Quantity, Text, extremes, hz, say
from pytest_qcvn.regulations.qcvn55 import conditions
from pytest_qcvn.regulations.qcvn55.declaration import Device
from pytest_qcvn.regulations.qcvn55.parts import FACTORS

HS_CODES = ("8517.62.59", "8517.62.69", "8526.92.00", "8504.40.19", "8504.40.90")  # Annex J
_APPLICATIONS = {
    "inductive": Text("an inductive device", "thiết bị vòng từ"),
    "rfid": Text("a radio frequency identification device", "thiết bị nhận dạng vô tuyến điện"),
    "transport": Text("a short-range device for transport", "thiết bị cự ly ngắn ứng dụng trong giao thông"),
    "general": Text("a general-purpose short-range device", "thiết bị cự ly ngắn dùng cho mục đích chung"),
}


def statements(eut: Device) -> list[Text]:
    found = list(_assessed_as(eut))
    if eut.transmitter:
        found.append(_extremes(eut))
    if eut.hs_code:
        listed = eut.hs_code.replace(".", "") in (code.replace(".", "") for code in HS_CODES)
        verb = Text("lists", "có") if listed else Text("does not list", "không có")
        found.append(say("Annex J {v} the HS code {c}.", "Phụ lục J {v} mã HS {c}.", v=verb, c=eut.hs_code))
    return found


def _assessed_as(eut: Device) -> Iterator[Text]:
    applications = {eut.application_of(frequency) for frequency in eut.carriers}
    if len(applications) == 1 and not any(map(eut.outside_scope, eut.carriers)):
        yield say("Assessed as {a} (Table 1).", "Được đánh giá là {a} (Bảng 1).", a=_APPLICATIONS[applications.pop()])
        return
    for each in eut.ranges:
        if reason := eut.outside_scope(each.carriers[0]):
            yield say("Not assessed: {r}.", "Không đánh giá: {r}.", r=reason)
        else:
            yield say(
                "From {low} to {high}, assessed as {a} (Table 1).",
                "Từ {low} đến {high}, được đánh giá là {a} (Bảng 1).",
                low=hz(each.edges[0]),
                high=hz(each.edges[1]),
                a=_APPLICATIONS[eut.application_of(each.carriers[0])],
            )


def _extremes(eut: Device) -> Text:
    if eut.extremes_waived_by:
        return say(
            "Extreme conditions were not tested: the declaration cites {law} as waiving them.",
            "Không đo kiểm ở điều kiện tới hạn: bản khai viện dẫn {law} làm căn cứ miễn.",
            law=eut.extremes_waived_by,
        )
    low, high = (Quantity(volts, "V") for volts in extremes.extreme_voltages(eut.supply, FACTORS))
    cold, hot = (Quantity(celsius, "degC") for celsius in conditions.temperatures(eut))
    climate = say("{a} and {b}", "{a} và {b}", a=cold, b=hot)
    if eut.oversized_loop:
        climate = Text("the normal temperature only (2.4.2.2)", "chỉ nhiệt độ bình thường (mục 2.4.2.2)")
    return say(
        "The extreme conditions are {t}, at {low} and {high}.",
        "Điều kiện tới hạn là {t}, ở {low} và {high}.",
        t=climate,
        low=low,
        high=high,
    )
