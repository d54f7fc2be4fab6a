"""Arguments that a test may write as text with a unit, such as "61 MHz", or as plain numbers."""

from __future__ import annotations

import math
from dataclasses import fields, is_dataclass
from numbers import Real
from typing import Any

from pytest_qcvn.rf.errors import BadValue, reason_of
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import about, say
from pytest_qcvn.rf.units import Quantity, read_as

# The `metadata` of a request's field, by the unit in which it holds its number.
HERTZ, SECONDS, DECIBELS, WATTS = ({"unit": unit} for unit in ("Hz", "s", "dB", "W"))


def read_frequency(given: float | str) -> float:
    """A carrier's frequency in hertz, from a number or from text such as "61 MHz"."""
    hertz = _read("frequency", given, "Hz")
    if not isinstance(hertz, Real) or not 0 < float(hertz) < math.inf:
        raise BadValue(
            say(
                "frequency: {given} will not do",
                "frequency: {given} không hợp lệ",
                remedy=(
                    'write one frequency above zero, such as "61 MHz"',
                    'hãy ghi một tần số lớn hơn 0, ví dụ "61 MHz"',
                ),
                given=repr(given),
            )
        )
    return float(hertz)


def read_arguments(request: object) -> None:
    """Turn the text in a frozen request's fields into numbers, as it is made."""
    for field in fields(request) if is_dataclass(request) else ():
        if "unit" in field.metadata:
            object.__setattr__(
                request, field.name, _read(field.name, getattr(request, field.name), field.metadata["unit"])
            )
        elif field.type in (State, "State") and isinstance(given := getattr(request, field.name, None), str | Real):
            raise BadValue(
                say(
                    "{name}: {given} is no state of the equipment",
                    "{name}: {given} không phải một trạng thái của thiết bị",
                    remedy=("write eut.transmitting({given})", "hãy ghi eut.transmitting({given})"),
                    name=field.name,
                    given=repr(given),
                )
            )


def _read(name: str, given: Any, unit: str) -> Any:
    """One value, or each of a range or a list of ranges."""
    if isinstance(given, list | tuple):
        return tuple(_read(name, each, unit) for each in given)
    if not isinstance(given, str | Quantity | bool):
        return given
    try:
        return read_as(given, unit)
    except ValueError as error:
        raise BadValue(about(name, reason_of(error))) from None
