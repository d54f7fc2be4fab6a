"""Uncertainties as a laboratory states them: one figure, or a budget."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from pytest_qcvn.files.fields import KeyProblem, Model, Number, in_any_of
from pytest_qcvn.rf.observation import Uncertainty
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
            raise KeyProblem("value", "is a half-width: remove the minus sign")
        if self.distribution == "normal" and not (self.coverage or 0) > 0:
            advice = "add `coverage: 2` for a certificate's figure at k = 2, or `coverage: 1` for a standard deviation"
            raise KeyProblem("distribution", f"a normal distribution needs its coverage factor: {advice}")
        if self.distribution != "normal" and self.coverage is not None:
            raise KeyProblem("coverage", f"a {self.distribution} distribution has a divisor of its own: remove it")
        return self


class StatedUncertainty(Model):
    """An expanded uncertainty: `1.4 dB`, `{value: 1.4 dB, coverage: 1.96}`, or `{budget: [...]}`."""

    value: Annotated[Quantity, in_any_of(*_UNITS), _UNSIGNED] | None = None
    coverage: Number = 2.0
    budget: tuple[StatedContribution, ...] = ()
    unit: Literal["dB", "Hz", "ppm", "%", "degC", "°C", "s"] | None = None  # of a budget's result

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        return {"value": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if (self.value is None) == (not self.budget):
            raise KeyProblem("value", "give exactly one of `value` and `budget`")
        if self.value and self.unit:
            raise KeyProblem("unit", "belongs to a budget: remove it")
        unit = self._unit
        if unit not in _UNITS or (not self.unit and len({each.value.unit for each in self.budget}) > 1):
            raise KeyProblem("budget", "say in which unit its result is, as in `unit: dB`")
        for each in self.budget:
            if each.value.unit != unit and each.sensitivity is None:
                per = f"{symbol(unit)} for each {symbol(each.value.unit)}"
                raise KeyProblem("budget", f"{each.name!r} is not in {symbol(unit)}: add its `sensitivity`, in {per}")
        if self.expanded().value <= 0 or self.coverage <= 0:
            raise KeyProblem(
                "budget" if self.budget else "value", "an uncertainty and its coverage factor are above zero"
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
