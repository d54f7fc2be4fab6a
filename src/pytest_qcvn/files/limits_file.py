"""A lab's own values for named limits."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.fields import Decibels, KeyProblem, Model
from pytest_qcvn.rf.units import Quantity, UnitError, is_level, read_quantity, symbol

_ABSURD = 250.0  # dB


class OwnLimit(Model):
    """`-4 dBuA/m`, or `{value: -4 dBuA/m, source: ...}`, or `{shift: -3 dB}`."""

    value: Annotated[Quantity, BeforeValidator(lambda given: read_quantity(str(given)))] | None = None
    shift: Decibels | None = None
    source: str = ""

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        return {"value": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.value is None) == (self.shift is None):
            raise KeyProblem("value", "give this limit either a `value` or a `shift`")
        return self

    def applied_to(self, value: float, unit: str) -> float:
        if self.value is not None:
            return self.value.to(unit)
        return value * 10 ** ((self.shift or 0.0) / 10) if unit == "W" else value + (self.shift or 0.0)


class LimitsFile(Model):
    regulation: str = ""
    limits: dict[str, OwnLimit]


def check_names(file: LimitsFile, document: Document, known: Mapping[str, str], edition: str) -> None:
    """`known` gives each name's unit."""
    section = next(key for key in document.data if key.lower() == "limits")
    if not file.limits:
        raise document.error((section,), "limits: is empty: add one `name: value` on each line")
    for name, own in file.limits.items():
        place = (section, name)
        if name not in known:
            advice = f"use one of: {', '.join(known)}" if known else "it has no limit that a lab may replace"
            raise document.error(place, f"{name!r} is not a named limit of {edition}: {advice}")
        unit = known[name]
        if own.value is None:
            if not is_level(unit) and unit != "W":
                raise document.error(place, f"{name} is in {symbol(unit)}, which no shift in dB moves: give a `value`")
            continue
        try:
            value = own.value.to(unit)
        except UnitError:
            moved = ", or `{shift: ...}` to move it" * (own.value.unit == "dB" and is_level(unit))
            raise document.error(place, f"{name}: {own.value} will not do: write it in {symbol(unit)}{moved}") from None
        if (abs(value) > _ABSURD) if is_level(unit) else value <= 0:
            raise document.error(place, f"{name}: {own.value} makes no sense: check the figure")
