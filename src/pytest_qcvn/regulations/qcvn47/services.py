"""Annex 5, 5.2 to 5.9: power caps, forbidden classes and required frequencies."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pytest_qcvn.api import Basis, Criterion, Judging, Limit, Span, Text, hz, say, table, words
from pytest_qcvn.regulations.qcvn47.sharing import annex
from pytest_qcvn.regulations.qcvn47.station import Station

Claim = tuple[bool, Text, Basis]

TROPICAL_BANDS = ((2300e3, 2495e3), (3200e3, 3400e3), (4750e3, 4995e3), (5005e3, 5060e3))  # 5.2.3, Region 3
TROPICAL_POWER = Limit(Text("carrier power", "công suất sóng mang"), 50e3, "W", annex("5.2.4"))
INTERSHIP = (2635e3, 2636.4e3, 2638e3, 2639.4e3)  # 5.9.3: each carrier, and its assigned frequency
COAST_BAND = (4000e3, 27_500e3)
TABLE_5_5 = ((8e6, 5e3), (12e6, 10e3), (float("inf"), 15e3))  # below this frequency, these watts
LOCATING_BAND = (9200e6, 9500e6)  # 5.7.4
_MF, _HF, _VHF = (1605e3, 2850e3), (4000e3, 27_500e3), (156e6, 174e6)
_MARITIME = ("coast", "ship", "ship-emergency", "survival-craft")

# By clause: equipment that works in this band must work on these frequencies.
REQUIRED: dict[str, dict[Span, tuple[float, ...]]] = {
    "5.5.1": {(405e3, 535e3): (410e3, 500e3)},
    "5.5.2": {_MF: (2182e3,)},
    "5.5.3": {_VHF: (156.8e6, 156.525e6)},
    "5.7.3": {_VHF: (156.8e6,)},
    "5.7.5": {_MF: (2187.5e3,), _HF: (8414.5e3,), _VHF: (156.525e6,)},
}
_READINGS = {
    "5.5.1": ("47-direction-finding",),
    "5.5.2": ("47-frequencies",),
    "5.7.3": ("47-survival-craft",),
    "5.7.5": ("47-frequencies", "47-survival-craft"),
}


def coast_power(frequency: float) -> Limit:
    watts = next(watts for below, watts in TABLE_5_5 if frequency < below)
    return Limit(words.MEAN_POWER, watts, "W", annex("5.9.5", "47-frequencies", source=table("5-5")))


def _works_in(s: Station, band: Span) -> bool:
    return any(low <= band[1] and band[0] <= high for low, high in s.fact("covers"))


def _bands(number: str, s: Station) -> list[Span]:
    return [band for band in REQUIRED[number] if _works_in(s, band)]


def required_frequencies(number: str, s: Station) -> Iterator[Claim]:
    for band in _bands(number, s):
        for frequency in REQUIRED[number][band]:
            claim = say("works on {f}", "làm việc được ở tần số {f}", f=hz(frequency))
            yield _works_in(s, (frequency, frequency)), claim, annex(number, *_READINGS.get(number, ()))


@dataclass(frozen=True)
class WorksOnRequiredFrequencies(Criterion[Station]):
    number: str  # of the clause in Annex 5

    def apply(self, subject: Station, judge: Judging) -> None:
        for claim in required_frequencies(self.number, subject):
            judge.holds(*claim)


def not_dsb_telephony(s: Station) -> Claim:
    claim = Text("is not double-sideband telephony", "không phải thoại song biên")
    return not (s.emission.modulation == "A" and s.emission.is_telephony), claim, annex("5.3.1")


def not_angle_telephony(s: Station) -> Claim:
    claim = Text("is neither F3E nor G3E", "không phải F3E hay G3E")
    return s.emission.basic not in ("F3E", "G3E"), claim, annex("5.3.2")


def locates_in_band(s: Station) -> Claim:
    claim = Text("works within 9200 to 9500 MHz", "làm việc được trong băng 9200 ÷ 9500 MHz")
    return _works_in(s, LOCATING_BAND), claim, annex("5.7.4", "47-survival-craft")


def is_j3e(s: Station) -> Claim:
    return s.emission.basic == "J3E", Text("is J3E", "là phát xạ J3E"), annex("5.9.3")


def upper_sideband(s: Station) -> Claim:
    return s.fact("carrier_offset") < 0, Text("uses the upper sideband", "dùng biên tần trên"), annex("5.9.4")


def _is_fixed_service(s: Station) -> bool:
    return s.kind == "fixed" and not s.has("amateur", likely=False)


def _finds_direction(number: str) -> Callable[[Station], bool]:
    return lambda s: s.kind == "radiodetermination" and bool(_bands(number, s)) and s.has("direction_finder")


def _direction_finders(low: str, high: str) -> Text:
    return say("direction-finding stations from {a} to {b}", "trạm định hướng trong dải {a} ÷ {b}", a=low, b=high)


# Whom each clause covers.
SCOPES: dict[str, tuple[Callable[[Station], bool], Text]] = {
    "5.2.4": (
        lambda s: s.kind == "broadcasting" and s.within(*TROPICAL_BANDS),
        Text("broadcasting in the tropical bands of 5.2.3", "quảng bá trong các băng nhiệt đới ở mục 5.2.3"),
    ),
    "5.3.1": (_is_fixed_service, Text("the fixed service", "nghiệp vụ cố định")),
    "5.3.2": (
        lambda s: _is_fixed_service(s) and s.frequency < 30e6,
        Text("the fixed service below 30 MHz", "nghiệp vụ cố định dưới 30 MHz"),
    ),
    "5.5.1": (_finds_direction("5.5.1"), _direction_finders("405", "535 kHz")),
    "5.5.2": (_finds_direction("5.5.2"), _direction_finders("1605", "2850 kHz")),
    "5.5.3": (_finds_direction("5.5.3"), _direction_finders("156", "174 MHz")),
    "5.7.3": (
        lambda s: s.kind == "survival-craft" and s.emission.is_telephony and bool(_bands("5.7.3", s)),
        Text("survival craft radiotelephones from 156 to 174 MHz", "máy thoại cứu nạn trong dải 156 ÷ 174 MHz"),
    ),
    "5.7.4": (
        lambda s: (
            s.kind in ("survival-craft", "aircraft")
            and s.has("locating_signals", likely=s.emission.information in "NX")
        ),
        Text("locating signals from survival craft and aircraft", "tín hiệu định vị từ đài cứu nạn và máy bay"),
    ),
    "5.7.5": (
        lambda s: s.kind == "survival-craft" and bool(_bands("5.7.5", s)) and s.calls_selectively,
        Text(
            "survival craft with digital selective calling at MF, HF or VHF",
            "đài cứu nạn có gọi chọn số ở băng MF, HF hoặc VHF",
        ),
    ),
    "5.9.3": (
        lambda s: s.kind in _MARITIME and s.frequency in INTERSHIP,
        Text("maritime stations on 2635 and 2638 kHz", "đài hàng hải ở tần số 2635 và 2638 kHz"),
    ),
    "5.9.4": (
        lambda s: (
            s.kind in _MARITIME and s.emission.is_ssb and (s.emission.information == "A" or s.emission.basic == "H2B")
        ),
        Text("maritime single-sideband Morse telegraphy", "điện báo Morse đơn biên hàng hải"),
    ),
    "5.9.5": (
        lambda s: (
            s.kind == "coast" and s.within(COAST_BAND) and (s.emission.basic in ("A1A", "F1B") or s.calls_selectively)
        ),
        Text(
            "coast stations with A1A, F1B or selective calling from 4000 to 27500 kHz",
            "đài duyên hải dùng A1A, F1B hoặc gọi chọn số trong dải 4000 ÷ 27500 kHz",
        ),
    ),
}
