"""The types of values in users' files, and the model that all those files build on."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, PlainSerializer, model_validator

from pytest_qcvn.files.errors import suggest, use_one_of
from pytest_qcvn.files.text import fold
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import Text, either, say
from pytest_qcvn.rf.units import Quantity, read_as, read_quantity, show, symbol

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Without Vietnamese marks, as `fold` leaves them.
_YES = ("yes", "y", "true", "co", "c", "dat")
_NO = ("no", "n", "false", "khong", "k", "ko", "khong dat")
LOWER_END_FIRST = say(
    "the lower end comes first", "đầu dưới phải đứng trước", remedy=("swap the two", "hãy đổi chỗ hai giá trị")
)


class KeyProblem(BadValue):
    """Raised by a model's validator to put the error on one key's line."""

    def __init__(self, key: str, message: Text | str) -> None:
        super().__init__(message)
        self.key = key


class Help(Text):
    """What a form says beside a key. It goes in `Annotated`, after the key's type."""


@dataclass(frozen=True)
class Reader(BeforeValidator):
    """Reads a value as it was typed, and tells a form which units or words it takes."""

    units: tuple[str, ...] = field(default=(), kw_only=True)
    words: tuple[str, ...] = field(default=(), kw_only=True)


def will_not_do(given: object, remedy: Text) -> BadValue:
    return BadValue(say("{given} will not do", "{given} không hợp lệ", given=repr(given), remedy=remedy))


class Model(BaseModel):
    """Frozen, with no unknown key. Keys and fixed words may be in any letter case; a blank is absent."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        fields = _fixed_words(cls)
        known: dict[str, Any] = {}
        for typed, value in data.items():
            key = plain_key(typed)
            if key not in fields:
                raise KeyProblem(
                    typed, say("is not a known key", "không phải khóa hợp lệ", remedy=suggest(key, fields))
                )
            if key in known:
                raise KeyProblem(typed, say("is given twice", "được ghi hai lần", remedy=("keep one", "hãy giữ một")))
            known[key] = fields[key].get(value.lower(), value) if fields[key] and isinstance(value, str) else value
        return {key: value for key, value in known.items() if not (isinstance(value, str) and not value)}


def plain_key(typed: str) -> str:
    return typed.strip().lower().replace("-", "_").replace(" ", "_")


@cache
def _fixed_words(model: type[Model]) -> dict[str, dict[str, Any]]:
    """For each key, the fixed words that it takes, by their lower case."""
    found = {}
    for name, info in model.model_fields.items():
        literals = (option for option in (info.annotation, *get_args(info.annotation)) if get_origin(option) is Literal)
        found[info.alias or name] = {str(word).lower(): word for word in get_args(next(literals, None))}
    return found


def measured_in(unit: str, low: float, high: float) -> Reader:
    """A quantity typed with any unit of its kind, which makes sense only from `low` to `high`."""

    def read(given: object) -> float:
        value = read_as(given, unit)
        if not low <= value <= high:
            raise BadValue(
                say(
                    "{given!r} makes no sense here",
                    "{given!r} không hợp lý ở đây",
                    remedy=("give {low} to {high}", "hãy ghi từ {low} đến {high}"),
                    given=str(given),
                    low=Quantity(low, unit),
                    high=Quantity(high, unit),
                )
            )
        return value

    return Reader(read, units=(unit,) if unit else ())


def in_any_of(*units: str) -> Reader:
    """A quantity that keeps its unit. Watts become dBm where that is offered."""

    def read(given: object) -> Quantity:
        quantity = given if isinstance(given, Quantity) else read_quantity(str(given))
        if quantity.unit in ("W", "dBW") and quantity.unit not in units and "dBm" in units:
            return Quantity(quantity.to("dBm"), "dBm")
        if quantity.unit not in units:
            raise will_not_do(
                given, say("write it in {units}", "hãy ghi theo {units}", units=either(map(symbol, units)))
            )
        return quantity

    return Reader(read, units=units)


def one_of(what: Text, words: tuple[str, ...]) -> Reader:
    """One of these words, in any letter case, with spaces or underscores for its dashes."""

    def read(given: object) -> str:
        word = str(given).strip().lower().replace("_", "-").replace(" ", "-")
        if word not in words:
            raise BadValue(
                say(
                    "{given} is not {what}",
                    "{given} không phải {what}",
                    remedy=use_one_of(words),
                    given=repr(given),
                    what=what,
                )
            )
        return word

    return Reader(read, words=words)


def no_more_than(most: int) -> BeforeValidator:
    """Refuses a longer list before its entries are read. Put it after the other validators, so that it runs first."""

    def check(given: object) -> object:
        if isinstance(given, list | tuple) and len(given) > most:
            raise BadValue(
                say(
                    "lists {count} entries, and a declaration takes {most}",
                    "liệt kê {count} mục, trong khi một bản khai báo chỉ nhận {most}",
                    remedy=("split it into several", "hãy tách thành nhiều bản"),
                    count=len(given),
                    most=most,
                )
            )
        return given

    return BeforeValidator(check)


def _shown(unit: str) -> PlainSerializer:
    return PlainSerializer(lambda value: show(value, unit), when_used="json")


def _date(given: object) -> object:
    """2026-12-21, or day first as in Vietnam."""
    if not isinstance(given, str):
        return given
    digits = given.strip()
    if (named := re.fullmatch(r"(\d\d?)[ -]([a-z]{3})[a-z]*,?[ -](\d{4})", digits.lower())) and named[2] in _MONTHS:
        digits = f"{named[1]}/{_MONTHS.index(named[2]) + 1}/{named[3]}"
    parts = re.fullmatch(r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})", digits)
    try:
        if parts and 4 in (len(parts[1]), len(parts[3])):
            order = (1, 2, 3) if len(parts[1]) == 4 else (3, 2, 1)
            return datetime.date(*(int(parts[index]) for index in order))
    except ValueError:
        pass
    raise BadValue(
        say(
            "{given!r} is not a date",
            "{given!r} không phải ngày tháng",
            remedy=("write 2026-12-21 or 21/12/2026", "hãy ghi 2026-12-21 hoặc 21/12/2026"),
            given=given,
        )
    )


def read_flag(given: object) -> bool:
    word = fold(str(given))
    if word not in (*_YES, *_NO):
        raise will_not_do(given, Text("write yes or no", "hãy ghi có hoặc không"))
    return word in _YES


def _ascending(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise BadValue(LOWER_END_FIRST)
    return ends


def _two(given: object) -> object:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise BadValue(
            Text(
                "expected the two ends in brackets, as in [54 MHz, 68 MHz]",
                "cần hai đầu dải trong ngoặc vuông, ví dụ [54 MHz, 68 MHz]",
            )
        )
    return given


Hertz = Annotated[float, measured_in("Hz", 1e-3, 1e12), _shown("Hz")]
Offset = Annotated[float, measured_in("Hz", -1e12, 1e12), _shown("Hz")]
Watts = Annotated[float, measured_in("W", 1e-18, 1e9), _shown("W")]
Dbm = Annotated[float, measured_in("dBm", -200, 120), _shown("dBm")]
Decibels = Annotated[float, measured_in("dB", -250, 250), _shown("dB")]
Volts = Annotated[float, measured_in("V", 1e-6, 1e5), _shown("V")]
Amperes = Annotated[float, measured_in("A", 1e-9, 1e4), _shown("A")]
Metres = Annotated[float, measured_in("m", 1e-3, 1e5), _shown("m")]
SquareMetres = Annotated[float, measured_in("m2", 1e-8, 1e5), _shown("m2")]
Seconds = Annotated[float, measured_in("s", 0, 1e6), _shown("s")]
Degrees = Annotated[float, measured_in("deg", -360, 360), _shown("deg")]
Celsius = Annotated[float, measured_in("degC", -80, 200), _shown("degC")]
Percent = Annotated[float, measured_in("%", 0, 100), _shown("%")]
Pascals = Annotated[float, measured_in("Pa", 1e3, 2e5), _shown("Pa")]
Number = Annotated[float, measured_in("", -1e12, 1e12)]
Date = Annotated[datetime.date, BeforeValidator(_date)]
Flag = Annotated[bool, BeforeValidator(read_flag)]
FrequencyRange = Annotated[tuple[Hertz, Hertz], BeforeValidator(_two), AfterValidator(_ascending)]
