"""What a bench file and a data sheet both say about the laboratory."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from pytest_qcvn.files.fields import (
    Celsius,
    Decibels,
    Hertz,
    KeyProblem,
    Model,
    Number,
    Pascals,
    Percent,
    Volts,
    in_any_of,
)
from pytest_qcvn.files.paths import SignalPath
from pytest_qcvn.rf.observation import Uncertainty
from pytest_qcvn.rf.units import Quantity

CONDITION_UNITS = {
    "temperature": "degC",
    "humidity": "%",
    "pressure": "Pa",
    "supply_voltage": "V",
    "mains_frequency": "Hz",
    "load_return_loss": "dB",
}


class Conditions(Model):
    """The room, the supply and the load, as the lab read them."""

    temperature: Celsius | None = None
    humidity: Percent | None = None
    pressure: Pascals | None = None
    supply_voltage: Volts | None = None
    mains_frequency: Hertz | None = None
    load_return_loss: Decibels | None = None

    def stated(self) -> dict[str, Quantity]:
        return {key: Quantity(value, CONDITION_UNITS[key]) for key, value in self if value is not None}


class StatedUncertainty(Model):
    """An expanded uncertainty: `1.4 dB`, or `{value: 1.4 dB, coverage: 1.96}`."""

    value: Annotated[Quantity, in_any_of("dB", "Hz", "ppm", "%", "degC", "s")]
    coverage: Number = 2.0

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        return {"value": data.lstrip("± ")} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _positive(self) -> Self:
        if self.value.value <= 0 or self.coverage <= 0:
            raise KeyProblem("value", "an uncertainty and its coverage factor are above zero")
        return self

    def expanded(self) -> Uncertainty:
        return Uncertainty(self.value.value, self.value.unit, self.coverage)


class Laboratory(Model):
    purpose: Literal["compliance", "pre-compliance"] = "compliance"
    operator: str = ""
    conditions: Conditions = Conditions()
    paths: dict[str, SignalPath] = {}
    uncertainty: dict[str, StatedUncertainty] = {}

    def uncertainty_of(self, measurand: str) -> Uncertainty | None:
        stated = self.uncertainty.get(measurand)
        return stated.expanded() if stated else None
