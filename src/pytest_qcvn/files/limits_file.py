"""A lab's own values for named limits."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import use_one_of
from pytest_qcvn.files.fields import Decibels, KeyProblem, Model
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import Quantity, UnitError, is_level, read_quantity, symbol

_ABSURD = 250.0  # dB
_NONE_NAMED = Text("it has no limit that a lab may replace", "quy chuẩn này không có giới hạn nào cho phép thay")
_OR_A_SHIFT = Text(", or `{shift: ...}` to move it", ", hoặc dùng `{shift: ...}` để dịch giới hạn")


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
            raise KeyProblem(
                "value",
                Text(
                    "give this limit either a `value` or a `shift`",
                    "hãy ghi cho giới hạn này `value` hoặc `shift`, chỉ một trong hai",
                ),
            )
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
        raise document.error(
            (section,),
            say(
                "limits: is empty",
                "limits: đang trống",
                remedy=("add one `name: value` on each line", "hãy viết mỗi dòng một `tên: giá trị`"),
            ),
        )
    for name, own in file.limits.items():
        place = (section, name)
        if name not in known:
            advice = use_one_of(known) if known else _NONE_NAMED
            raise document.error(
                place,
                say(
                    "{name!r} is not a named limit of {edition}",
                    "{name!r} không phải tên giới hạn của {edition}",
                    name=name,
                    edition=edition,
                    remedy=advice,
                ),
            )
        unit = known[name]
        if own.value is None:
            if not is_level(unit) and unit != "W":
                raise document.error(
                    place,
                    say(
                        "{name} is in {unit}, which no shift in dB moves",
                        "{name} tính theo {unit}, không dịch theo dB được",
                        remedy=("give a `value`", "hãy ghi `value`"),
                        name=name,
                        unit=symbol(unit),
                    ),
                )
            continue
        try:
            value = own.value.to(unit)
        except UnitError:
            moved = _OR_A_SHIFT if own.value.unit == "dB" and is_level(unit) else NOTHING
            raise document.error(
                place,
                say(
                    "{name}: {value} will not do",
                    "{name}: {value} không hợp lệ",
                    remedy=("write it in {unit}{moved}", "hãy ghi theo {unit}{moved}"),
                    name=name,
                    value=own.value,
                    unit=symbol(unit),
                    moved=moved,
                ),
            ) from None
        if (abs(value) > _ABSURD) if is_level(unit) else value <= 0:
            raise document.error(
                place,
                say(
                    "{name}: {value} makes no sense",
                    "{name}: {value} không hợp lý",
                    remedy=("check the figure", "hãy kiểm tra con số"),
                    name=name,
                    value=own.value,
                ),
            )
