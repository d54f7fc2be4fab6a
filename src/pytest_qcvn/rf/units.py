"""Quantities that know their unit: reading them as people type them, converting and printing them."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import Text, either, say

Array = NDArray[np.float64]

SPEED_OF_LIGHT = 299_792_458.0  # m/s
FREE_SPACE_IMPEDANCE = 20 * math.log10(376.730)  # dBΩ: a plane wave's dBµV/m less its dBµA/m
DBM_TO_DBUV = 10 * math.log10(50) + 90  # across 50 Ω
DBM_TO_DBUV_EMF = DBM_TO_DBUV + 20 * math.log10(2)  # a matched load takes half of the e.m.f.

# Each spelling's base unit and factor.
_SCALED: dict[str, tuple[str, float]] = {
    **{p + "Hz": ("Hz", k) for p, k in {"": 1, "k": 1e3, "M": 1e6, "G": 1e9}.items()},
    **{p + "W": ("W", k) for p, k in {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1, "k": 1e3}.items()},
    **{p + "V": ("V", k) for p, k in {"u": 1e-6, "m": 1e-3, "": 1, "k": 1e3}.items()},
    **{p + "A": ("A", k) for p, k in {"u": 1e-6, "m": 1e-3, "": 1}.items()},
    **{p + "s": ("s", k) for p, k in {"n": 1e-9, "u": 1e-6, "m": 1e-3, "": 1}.items()},
    **{p + "m": ("m", k) for p, k in {"m": 1e-3, "c": 1e-2, "": 1, "k": 1e3}.items()},
    **{p + "m2": ("m2", k) for p, k in {"m": 1e-6, "c": 1e-4, "": 1}.items()},
    **{p + "Pa": ("Pa", k) for p, k in {"": 1, "h": 1e2, "k": 1e3}.items()},
    "min": ("s", 60),
    "h": ("s", 3600),
    "°": ("deg", 1),
    "°C": ("degC", 1),
    "C": ("degC", 1),
    "VAC": ("V", 1),
    "VDC": ("V", 1),
    "V~": ("V", 1),
    "V=": ("V", 1),
    "dB(1/m)": ("dB/m", 1),
    "oC": ("degC", 1),
    "độC": ("degC", 1),
    "doC": ("degC", 1),
    "độ": ("deg", 1),
    "%RH": ("%", 1),
    "mbar": ("Pa", 1e2),
    "mmHg": ("Pa", 133.322),
    "giây": ("s", 1),
    "phút": ("s", 60),
    "giờ": ("s", 3600),
}
_PLAIN = "dB dBc dBi dBm dBW dBmV dBuV dBuVemf dBuA dBuV/m dBuA/m dBAm2 Am2 dB/m dBS/m dBA dBc/Hz dBm/Hz % ppm deg degC"
_SCALED.update({unit: (unit, 1.0) for unit in _PLAIN.split()})
_BY_LOWER_CASE = {spelling.lower(): meaning for spelling, meaning in _SCALED.items()}
_SCALED["MW"] = ("W", 1e6)  # the one spelling in which letter case decides

# dB to add to reach dBm.
_POWER_LEVELS = {"dBm": 0.0, "dBW": 30.0, "dBmV": 60 - DBM_TO_DBUV, "dBuV": -DBM_TO_DBUV, "dBuVemf": -DBM_TO_DBUV_EMF}
_SYMBOLS = {"degC": "°C", "deg": "°", "m2": "m²", "Am2": "A·m²", "dBAm2": "dBA·m²", "dBuVemf": "dBµV e.m.f."}

_TYPED = re.compile(r"([+-]?(?:\d[\d., ]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
_SPACE = re.compile(r"\s")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")

_PLAIN_NUMBER = Text("a plain number", "một số không có đơn vị")
_DIGITS = Text("digits alone", "chữ số, không kèm đơn vị")
_USUAL_UNITS = {"Hz": ("Hz", "kHz", "MHz", "GHz"), "W": ("W", "mW", "dBm"), "dBm": ("dBm", "dBW", "W")}


class UnitError(BadValue):
    """A quantity that cannot be read, or is of the wrong kind."""


@dataclass(frozen=True)
class Quantity:
    """A number in a base unit (Hz, W, V, m…) or a decibel unit."""

    value: float
    unit: str

    def to(self, unit: str) -> float:
        return convert(self.value, self.unit, unit)

    def __str__(self) -> str:
        return show(self.value, self.unit)


def hz(value: float) -> Quantity:
    return Quantity(value, "Hz")


def db(value: float) -> Quantity:
    return Quantity(value, "dB")


def watts_to_dbm(watts: float) -> float:
    return 10 * math.log10(watts) + 30


def dbm_to_watts(dbm: float) -> float:
    return math.pow(10, (dbm - 30) / 10)


def is_level(unit: str) -> bool:
    return unit.startswith("dB")


def convert(value: float, unit: str, to: str) -> float:
    """Convert within one kind of quantity; dBm to dBµV/m is an error, not a number."""
    if unit == to:
        return value
    if unit == "W" and to in _POWER_LEVELS:
        if value <= 0:
            raise UnitError(
                say(
                    "{value} W has no level in {to}: a power is above zero",
                    "{value} W không có mức theo {to}: công suất phải lớn hơn 0",
                    value=value,
                    to=symbol(to),
                )
            )
        return watts_to_dbm(value) - _POWER_LEVELS[to]
    if unit in _POWER_LEVELS and to == "W":
        if abs(value) > 1000:
            raise UnitError(
                say(
                    "{value} {unit} is no real power",
                    "{value} {unit} không phải công suất có thật",
                    value=value,
                    unit=symbol(unit),
                )
            )
        return dbm_to_watts(value + _POWER_LEVELS[unit])
    if unit in _POWER_LEVELS and to in _POWER_LEVELS:
        return value + _POWER_LEVELS[unit] - _POWER_LEVELS[to]
    raise UnitError(
        say(
            "{unit} cannot be compared with {to}",
            "không so sánh được {unit} với {to}",
            unit=symbol(unit) or _PLAIN_NUMBER,
            to=symbol(to) or _PLAIN_NUMBER,
        )
    )


@lru_cache(maxsize=256)
def read_unit(spelling: str) -> tuple[str, float]:
    """The base unit and factor of a unit as typed: any letter case, µ or u, m² or m2."""
    plain = (
        unicodedata.normalize("NFKC", spelling.replace("º", "°").replace("⁰", "°")).replace("μ", "u").replace("Μ", "u")
    )
    plain = re.sub(r"[\s.·^]", "", plain)
    bare = re.sub(r"[()]", "", plain)  # as in dB(µA/m)
    meaning = _SCALED.get(plain) or _BY_LOWER_CASE.get(plain.lower()) or _BY_LOWER_CASE.get(bare.lower())
    if meaning is None:
        raise UnitError(say("{unit!r} is not a known unit", "{unit!r} không phải đơn vị đã biết", unit=spelling))
    return meaning


def read_number(text: str) -> float:
    """A finite number whose lone dot or comma is a decimal mark."""
    plain = text.strip().replace("−", "-")
    grouped = _GROUPED.fullmatch(plain)
    if grouped and (grouped[2] == " " or grouped[3] or plain.count(grouped[2]) > 1):
        plain = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    try:
        value = float(plain.replace(",", ".")) if "_" not in plain else math.nan
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise UnitError(say("{text!r} is not a number", "{text!r} không phải là một số", text=text))
    return value


@lru_cache(maxsize=4096)
def read_quantity(text: str) -> Quantity:
    """Read ``13,56 MHz`` or ``-28dBm``. A number with no unit has the unit ``""``."""
    typed = _TYPED.fullmatch(_SPACE.sub(" ", text.replace("−", "-").replace("–", "-")).strip())
    if not typed:
        raise UnitError(
            say("{text!r} is not a number with a unit", "{text!r} không phải là một số kèm đơn vị", text=text)
        )
    number = typed[1].strip()
    unit, factor = read_unit(typed[2]) if typed[2] else ("", 1.0)
    if unit in ("Hz", "W", "Pa") and factor == 1 and _MAYBE_THOUSANDS.fullmatch(number):
        whole, decimal = re.sub("[.,]", "", number), number.replace(",", ".")
        small = f"{float(decimal):g}" if decimal.endswith("0") else decimal + "0"
        raise UnitError(
            say(
                "{text!r} may mean thousands or a decimal",
                "{text!r} có thể là hàng nghìn hoặc số thập phân",
                remedy=("write {whole} {unit} or {small} {unit}", "hãy ghi {whole} {unit} hoặc {small} {unit}"),
                text=text,
                whole=whole,
                small=small,
                unit=unit,
            )
        )
    # Rounding to 15 digits keeps 13.56 MHz equal to 13560000 Hz.
    value = float(f"{read_number(number) * factor:.15g}")
    if not math.isfinite(value):
        raise UnitError(say("{text!r} is too large", "{text!r} quá lớn", text=text))
    return Quantity(value, unit)


def read_as(given: object, unit: str) -> float:
    """Text with its unit, or a Python number that is already in ``unit``, as a number in ``unit``."""
    if isinstance(given, int | float) and not isinstance(given, bool):
        if not math.isfinite(given):
            raise UnitError(say("{given} is not a number", "{given} không phải là một số", given=given))
        return float(given)
    if not isinstance(given, str | Quantity):
        raise UnitError(
            say("expected one value in {unit}", "cần một giá trị theo {unit}", unit=symbol(unit) or _DIGITS)
        )
    quantity = given if isinstance(given, Quantity) else read_quantity(given)
    if unit and not quantity.unit:
        raise UnitError(
            say("{given!r} has no unit", "{given!r} không có đơn vị", remedy=_write_in(unit), given=str(given))
        )
    try:
        return quantity.to(unit)
    except UnitError as error:
        raise UnitError(
            say(
                "{given!r} will not do ({why})",
                "{given!r} không hợp lệ ({why})",
                remedy=_write_in(unit),
                given=str(given),
                why=error.reason,
            )
        ) from None


def _write_in(unit: str) -> Text:
    units = either(_USUAL_UNITS.get(unit, [symbol(unit)])) if unit else _DIGITS
    return say("write it in {units}", "hãy ghi theo {units}", units=units)


def symbol(unit: str) -> str:
    """A unit as it is printed."""
    return _SYMBOLS.get(unit, unit.replace("dBu", "dBµ"))


def scale(value: float, unit: str) -> tuple[float, str]:
    """The factor and the prefixed unit that suit a value."""
    prefixes = {"Hz": "GMk", "W": "Mk mµnp", "V": "k mµ", "s": " mµn", "Pa": "k", "A": " mµ"}.get(unit, "")
    factors = {"G": 1e9, "M": 1e6, "k": 1e3, " ": 1.0, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12}
    for prefix in prefixes:
        if abs(value) >= factors[prefix]:
            return factors[prefix], prefix.strip() + unit
    return 1.0, symbol(unit)


def show(value: float, unit: str) -> str:
    """A value for people: levels to 0.1 dB, frequencies to seven digits."""
    if is_level(unit):
        return f"{value:.1f} {symbol(unit)}"
    factor, prefixed = scale(value, unit)
    shown = round(value, 1) if unit == "Hz" and abs(value) >= 1 else value
    number = f"{shown / factor:.{7 if unit == 'Hz' else 4}g}"
    return f"{number}{'' if unit == 'deg' else ' '}{prefixed}".strip()


def frequency_id(frequency: float) -> str:
    """A frequency in a test's id: ``61MHz``."""
    factor, unit = scale(frequency, "Hz")
    return f"{frequency / factor:.10g}{unit}"
