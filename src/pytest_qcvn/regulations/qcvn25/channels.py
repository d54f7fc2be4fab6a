"""The channel plan of Table 1, and channels as a declaration lists them."""

from __future__ import annotations

import re
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer

from pytest_qcvn.api import BadValue, Text, no_more_than, read_as, reason_of, say
from pytest_qcvn.rf.units import show

BAND = (26.960e6, 27.410e6)  # 2.1.1.1
SPACING = 10e3  # 2.1.1.3

# Table 1, in kHz. Channels 23, 24 and 25 are out of order.
_TABLE_1 = {
    1: 26965, 2: 26975, 3: 26985, 4: 27005, 5: 27015, 6: 27025, 7: 27035, 8: 27055, 9: 27065, 10: 27075,
    11: 27085, 12: 27105, 13: 27115, 14: 27125, 15: 27135, 16: 27155, 17: 27165, 18: 27175, 19: 27185, 20: 27205,
    21: 27215, 22: 27225, 23: 27255, 24: 27235, 25: 27245, 26: 27265, 27: 27275, 28: 27285, 29: 27295, 30: 27305,
    31: 27315, 32: 27325, 33: 27335, 34: 27345, 35: 27355, 36: 27365, 37: 27375, 38: 27385, 39: 27395, 40: 27405,
}  # fmt: skip
CHANNELS = {number: kilohertz * 1e3 for number, kilohertz in _TABLE_1.items()}

_NUMBERS = re.compile(r"(\d{1,9})(?:\s*(?:-|–|to)\s*(\d{1,9}))?")
_FORMS = Text(
    "write channel numbers, ranges or frequencies, as in [1-22, 40, 27.405 MHz]",
    "hãy ghi số kênh, dải kênh hoặc tần số, ví dụ [1-22, 40, 27.405 MHz]",
)


def _frequencies(entry: object) -> list[float]:
    if not isinstance(entry, str | int):
        raise BadValue(_FORMS)
    if numbers := _NUMBERS.fullmatch(str(entry).strip()):
        first, last = int(numbers[1]), int(numbers[2] or numbers[1])
        if first not in CHANNELS or last not in CHANNELS or last < first:
            raise BadValue(
                say(
                    "{entry} is not among Table 1's channels 1 to 40",
                    "{entry} không thuộc các kênh 1 đến 40 của Bảng 1",
                    remedy=("give any other by its frequency", "hãy ghi tần số của kênh đó"),
                    entry=repr(entry),
                )
            )
        return [CHANNELS[number] for number in range(first, last + 1)]
    try:
        frequency = read_as(entry, "Hz")
    except ValueError as error:
        raise BadValue(
            say("{error}; or {forms}", "{error}; hoặc {forms}", error=reason_of(error), forms=_FORMS)
        ) from None
    # Near the band, it is measured and fails 2.1.1; far from it, a unit was mistyped.
    if not 25e6 < frequency < 30e6:
        raise BadValue(
            say(
                "{entry} is far from this regulation's 27 MHz",
                "{entry} quá xa băng 27 MHz của quy chuẩn này",
                remedy=("check the unit", "hãy kiểm tra đơn vị"),
                entry=repr(entry),
            )
        )
    return [frequency]


def _read(given: object) -> tuple[float, ...]:
    entries = given if isinstance(given, list | tuple) else [given]
    if not entries:
        raise BadValue(say("is empty", "đang trống", remedy=_FORMS))
    return tuple(sorted({frequency for entry in entries for frequency in _frequencies(entry)}))


Channels = Annotated[
    tuple[float, ...],
    BeforeValidator(_read),
    PlainSerializer(lambda frequencies: [show(f, "Hz") for f in frequencies], when_used="json"),
    no_more_than(1000),
]
