"""2.1.5: the level of spurious emissions, by Table 2-2b or, for old transmitters, Table 2-2a."""

from __future__ import annotations

import datetime
import math
from dataclasses import dataclass
from typing import Annotated, Literal

from pytest_qcvn.api import (
    NOTHING,
    Basis,
    Inconclusive,
    Limit,
    Quantity,
    Text,
    join,
    one_of,
    say,
    table,
    watts_to_dbm,
    words,
)
from pytest_qcvn.regulations.qcvn47.station import MOBILE, Station

LOW_POWER = 0.1  # watts: note 13
LAST_OLD_INSTALLATION, END_OF_TABLE_2_2A = datetime.date(2003, 1, 1), datetime.date(2012, 1, 1)
EMERGENCY = ("epirb", "survival-craft", "ship-emergency")  # B.4 and note 18


@dataclass(frozen=True)
class Row:
    """The attenuation is `base` + 10 log(power), and need not be more than `most`."""

    name: Text
    base: float | None
    most: float
    power: Literal["mean", "pep", "pep-if-ssb"] = "mean"
    caps: tuple[tuple[float, float, float], ...] = ()  # for carriers above one frequency and up to another, in watts
    interpretations: tuple[str, ...] = ()


TABLE_2_2B = {
    "general": Row(Text("all other services", "tất cả các dịch vụ khác"), 43, 70),
    "earth": Row(Text("space services, earth stations", "dịch vụ không gian, đài trái đất"), 43, 60),
    "space": Row(
        Text("space services, space stations", "dịch vụ không gian, đài không gian"), 43, 60, "pep", (), ("47-pep",)
    ),
    "radiodetermination": Row(Text("radiodetermination", "vô tuyến xác định"), 43, 60, "mean", (), ("47-pep",)),
    "television": Row(
        Text("television broadcasting", "truyền hình quảng bá"), 46, 60, caps=((30e6, 300e6, 1e-3), (300e6, 3e9, 12e-3))
    ),
    "fm-broadcasting": Row(Text("FM broadcasting", "phát thanh FM"), 46, 70, interpretations=("47-fm-cap",)),
    "mf-hf-broadcasting": Row(
        Text("MF and HF broadcasting", "phát thanh ở băng MF/HF"), None, 50, caps=((0, math.inf, 50e-3),)
    ),
    "ssb-mobile": Row(Text("SSB from mobile stations", "SSB từ các trạm di động"), None, 43, "pep"),
    "amateur-below-30mhz": Row(Text("amateur, below 30 MHz", "nghiệp dư, dưới 30 MHz"), 43, 50, "pep"),
    "below-30mhz": Row(Text("other services below 30 MHz", "các dịch vụ khác dưới 30 MHz"), 43, 60, "pep-if-ssb"),
    "low-power": Row(Text("low-power devices", "thiết bị vô tuyến công suất thấp"), 56, 40),
}
Service = Annotated[
    str, one_of(Text("a service of Table 2-2b", "một nghiệp vụ của Bảng 2-2b"), (*TABLE_2_2B, "emergency"))
]
FM_ADVICE = 0.0  # dBm: the 1 mW that FM broadcasting should not exceed

# Table 2-2a: up to this carrier and this mean power, this attenuation and these watts.
TABLE_2_2A = (
    (30e6, math.inf, 40, 50e-3),
    (235e6, 25, 40, 25e-6),
    (235e6, math.inf, 60, 1e-3),
    (960e6, 25, 40, 25e-6),
    (960e6, math.inf, 60, 20e-3),
    (17.7e9, 10, 0, 100e-6),
    (17.7e9, math.inf, 50, 100e-3),
)


def services(station: Station) -> list[str]:
    """The rows of Table 2-2b that such a station can belong to."""
    kind, emission, low = station.kind, station.emission, station.frequency < 30e6
    amateur = (
        ["amateur-below-30mhz"] if low and kind in ("fixed", "base", "land", "land-mobile", "mobile", "earth") else []
    )
    if kind in EMERGENCY:
        return ["emergency"]
    if kind in ("earth", "space"):
        return [kind, *amateur]
    if kind == "radiodetermination":
        own = kind
    elif kind == "television" or (kind == "broadcasting" and emission.information == "F"):
        own = "television"
    elif kind == "broadcasting" and low and station.frequency > 300e3:
        own = "mf-hf-broadcasting"
    elif kind == "broadcasting":
        own = "fm-broadcasting" if emission.modulation == "F" else "general"
    elif kind in MOBILE and emission.is_ssb:
        own = "ssb-mobile"
    else:
        own = "below-30mhz" if low else "general"
    return [own, *amateur, *(["low-power"] if station.power < LOW_POWER else [])]


def is_old(station: Station) -> bool:
    """Whether Table 2-2a applies: B.1, and the date on which that table ran out."""
    assessed = station.facts.get("assessed")
    return assessed is not None and assessed < END_OF_TABLE_2_2A and station.installed_by(LAST_OLD_INSTALLATION)


def exemption(station: Station) -> Text:
    service = station.fact("service")
    if service == "emergency":
        return Text(
            "Table 2-2, B.4 and note 18: emergency transmitters have no limit",
            "Bảng 2-2, B.4 và chú thích 18: máy phát cứu hộ, cứu nạn không bị giới hạn",
        )
    if not is_old(station):
        if service == "space" and station.has("deep_space"):
            return Text(
                "Table 2-2b, note 17: the text gives no limit for deep-space stations",
                "Bảng 2-2b, chú thích 17: quy chuẩn không nêu giới hạn cho đài không gian xa",
            )
        return NOTHING
    above_960 = station.frequency > 960e6
    reasons = {
        Text("B.6, radars", "B.6, radar"): service == "radiodetermination" and bool(station.facts.get("radar")),
        Text("above 17.7 GHz", "trên 17,7 GHz"): station.frequency > TABLE_2_2A[-1][0],
        Text("note 8, digital modulation", "chú thích 8, điều chế số"): above_960 and station.emission.is_digital,
        Text("note 9, space services", "chú thích 9, dịch vụ không gian"): above_960 and service in ("earth", "space"),
    }
    why = join(reason for reason, holds in reasons.items() if holds)
    return why and say("Table 2-2a sets no limit: {w}", "Bảng 2-2a không quy định giới hạn: {w}", w=why)


def uses_pep(station: Station) -> bool:
    power = "mean" if is_old(station) else TABLE_2_2B[station.fact("service")].power
    return power == "pep" or (power == "pep-if-ssb" and station.emission.is_ssb)


def uses_carrier(station: Station) -> bool:
    """Decibels below the carrier differ from those below the mean power only where modulation adds to it."""
    return station.emission.modulation in "AH" and not uses_pep(station) and not is_old(station)


def level(station: Station, watts: float, carrier: float | None = None) -> Limit:
    """For this mean or peak envelope power, as the row says; `carrier` is the unmodulated carrier's, in watts."""
    if is_old(station):
        return _old_level(station, watts)
    service = station.fact("service")
    if service == "low-power" and watts >= LOW_POWER:
        raise Inconclusive(
            say(
                "{p} is not low power, which is under 100 mW (Table 2-2b, note 13)",
                "{p} không phải công suất thấp, tức dưới 100 mW (Bảng 2-2b, chú thích 13)",
                remedy=("declare another service", "hãy khai báo dịch vụ khác"),
                p=Quantity(watts, "W"),
            )
        )
    row = TABLE_2_2B[service]
    dbm, rule = watts_to_dbm(carrier or watts) - row.most, say("{a} dBc", "{a} dBc", a=row.most)
    symbol = "PEP" if uses_pep(station) else "P"
    if symbol == "PEP":
        rule = say("{a} dB below PEP", "{a} dB dưới PEP", a=row.most)
    if row.base is not None and 30 - row.base > dbm:  # the power cancels
        dbm, rule = 30 - row.base, say("{a} + 10 log {p}", "{a} + 10 log {p}", a=row.base, p=symbol)
    for low, high, cap in row.caps:
        if low < station.frequency <= high and watts_to_dbm(cap) < dbm:
            dbm, rule = watts_to_dbm(cap), say("at most {c}", "không quá {c}", c=Quantity(cap, "W"))
    source = join([join([table("2-2b"), row.name], ", "), rule], ": ")
    return Limit(words.SPURIOUS_EMISSION, float(dbm), "dBm", Basis(source, row.interpretations))


def _old_level(station: Station, watts: float) -> Limit:
    top, _, attenuation, cap = next(r for r in TABLE_2_2A if station.frequency <= r[0] and watts <= r[1])
    notes = []
    if top == 30e6:
        if station.kind in MOBILE:
            notes, cap = [2], 0.2
        if watts > 50e3 and station.has("octave_range"):
            notes, attenuation, cap = [3], 60, math.inf
        if watts < 5 and station.has("portable"):
            notes, attenuation = [*notes, 4], 30
    source = join([table("2-2a"), *(say("note {n}", "chú thích {n}", n=n) for n in notes)], ", ")
    # Note 5 lets an administration accept 10 mW in place of 1 mW: a lab supplies that under this name.
    basis = Basis(source, ("47-microwatts",) if cap < 1e-3 else (), "47-note-5" if cap == 1e-3 else "")
    return Limit(words.SPURIOUS_EMISSION, min(watts_to_dbm(watts) - attenuation, watts_to_dbm(cap)), "dBm", basis)
