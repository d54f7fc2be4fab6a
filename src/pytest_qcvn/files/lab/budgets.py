"""Uncertainties as a laboratory states them: one figure, or a budget."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from pytest_qcvn.files.fields import Help, KeyProblem, Model, Number, in_any_of
from pytest_qcvn.rf.observation import Uncertainty
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.uncertainty import Contribution, Distribution, combined
from pytest_qcvn.rf.units import Quantity, symbol

_UNITS = ("dB", "Hz", "ppm", "%", "degC", "s")
_UNSIGNED = BeforeValidator(lambda given: given.lstrip("± ") if isinstance(given, str) else given)


class StatedContribution(Model):
    name: str
    value: Annotated[Quantity, in_any_of(*_UNITS, "V", "A", "m", "deg", "Pa"), _UNSIGNED]
    distribution: Distribution
    coverage: Number | None = None
    sensitivity: Number | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.value.value < 0:
            raise KeyProblem(
                "value", say("is a half-width", "là nửa độ rộng", remedy=("remove the minus sign", "hãy bỏ dấu trừ"))
            )
        if self.distribution == "normal" and not (self.coverage or 0) > 0:
            advice = Text(
                "add `coverage: 2` for a certificate's figure at k = 2, or `coverage: 1` for a standard deviation",
                "hãy thêm `coverage: 2` cho số liệu của giấy chứng nhận ở k = 2, hoặc `coverage: 1` cho độ lệch chuẩn",
            )
            raise KeyProblem(
                "distribution",
                say("a normal distribution needs its coverage factor", "phân bố chuẩn cần có hệ số phủ", remedy=advice),
            )
        if self.distribution != "normal" and self.coverage is not None:
            raise KeyProblem(
                "coverage",
                say(
                    "a {distribution} distribution has a divisor of its own",
                    "phân bố `{distribution}` có ước số riêng",
                    remedy=("remove it", "hãy bỏ mục này"),
                    distribution=self.distribution,
                ),
            )
        return self


class StatedUncertainty(Model):
    """An expanded uncertainty: `1.4 dB`, `{value: 1.4 dB, coverage: 1.96}`, or `{budget: [...]}`."""

    value: Annotated[Quantity, in_any_of(*_UNITS), _UNSIGNED] | None = None
    coverage: Number = 2.0
    budget: tuple[StatedContribution, ...] = ()
    unit: Annotated[
        Literal["dB", "Hz", "ppm", "%", "degC", "°C", "s"] | None,
        Help("of a budget's result", "của kết quả tính từ bảng thành phần"),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        return {"value": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if (self.value is None) == (not self.budget):
            raise KeyProblem(
                "value",
                Text("give exactly one of `value` and `budget`", "hãy ghi đúng một trong hai mục `value` và `budget`"),
            )
        if self.value and self.unit:
            raise KeyProblem(
                "unit",
                say("belongs to a budget", "chỉ dùng cho bảng thành phần", remedy=("remove it", "hãy bỏ mục này")),
            )
        unit = self._unit
        if unit not in _UNITS or (not self.unit and len({each.value.unit for each in self.budget}) > 1):
            raise KeyProblem(
                "budget",
                Text(
                    "say in which unit its result is, as in `unit: dB`", "hãy nêu đơn vị của kết quả, ví dụ `unit: dB`"
                ),
            )
        for each in self.budget:
            if each.value.unit != unit and each.sensitivity is None:
                per = say("{a} for each {b}", "{a} trên mỗi {b}", a=symbol(unit), b=symbol(each.value.unit))
                raise KeyProblem(
                    "budget",
                    say(
                        "{name!r} is not in {unit}",
                        "{name!r} không tính theo {unit}",
                        remedy=("add its `sensitivity`, in {per}", "hãy thêm `sensitivity`, theo {per}"),
                        name=each.name,
                        unit=symbol(unit),
                        per=per,
                    ),
                )
        if self.expanded().value <= 0 or self.coverage <= 0:
            raise KeyProblem(
                "budget" if self.budget else "value",
                Text(
                    "an uncertainty and its coverage factor are above zero",
                    "độ không đảm bảo đo và hệ số phủ phải lớn hơn 0",
                ),
            )
        return self

    @property
    def _unit(self) -> str:
        return self.value.unit if self.value else (self.unit or self.budget[0].value.unit).replace("°C", "degC")

    def contributions(self) -> tuple[Contribution, ...]:
        return tuple(
            Contribution(
                each.name,
                each.value.value,
                each.value.unit,
                each.distribution,
                each.coverage or 1.0,
                1.0 if each.sensitivity is None else each.sensitivity,
            )
            for each in self.budget
        )

    def expanded(self) -> Uncertainty:
        value = self.value.value if self.value else self.coverage * combined(self.contributions())
        return Uncertainty(value, self._unit, self.coverage)
