"""1.1: what the regulation covers, and what a declaration must say to find its row of Table 5."""

from __future__ import annotations

from pytest_qcvn.api import NOTHING, Text, hz, say
from pytest_qcvn.regulations.qcvn55 import bands
from pytest_qcvn.regulations.qcvn55.parts import OperatingRange

LOWEST, HIGHEST, HIGHEST_GENERAL = 9e3, 30e6, 25e6


def outside(declared: OperatingRange, application: str) -> Text:
    """Why a range lies wholly outside 1.1. One that is partly inside is assessed, and fails 2.4.5."""
    low, high = declared.edges
    general = application == "general"
    top = HIGHEST_GENERAL if general else HIGHEST
    if high >= LOWEST and low <= top:
        return NOTHING
    return say(
        "{clause} covers {kind} only from {lowest} to {top}, and the declared range is {low} to {high}",
        "mục {clause} chỉ áp dụng cho {kind} từ {lowest} đến {top}, còn dải tần khai báo là {low} đến {high}",
        clause="1.1 a)" if general else "1.1",
        kind=Text("general-purpose devices", "thiết bị dùng cho mục đích chung")
        if general
        else Text("such devices", "loại thiết bị này"),
        lowest=hz(LOWEST),
        top=hz(top),
        low=hz(low),
        high=hz(high),
    )


def ambiguity(declared: OperatingRange, application: str | None, transfers_power: bool) -> Text:
    """RFID equipment that also transfers power must say which of the two a low-frequency range is for."""
    low, high = declared.edges
    in_both = low < bands.LF_RFID.stop and high > bands.LF_RFID.start
    if declared.application or not (application == "rfid" and transfers_power and in_both):
        return NOTHING
    return say(
        "the range {low} to {high} may be for RFID or for wireless power, and Table 5 limits them differently",
        "dải tần {low} đến {high} có thể dùng cho RFID hoặc cho truyền năng lượng không dây, và Bảng 5 quy định "
        "giới hạn khác nhau",
        remedy=(
            "give this range its own `application`, which is `inductive` for a charger",
            "hãy khai báo `application` riêng cho dải này, là `inductive` đối với bộ sạc",
        ),
        low=hz(low),
        high=hz(high),
    )
