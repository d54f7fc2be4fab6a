"""What a bench file and a data sheet both say about the laboratory."""

from __future__ import annotations

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator

from pytest_qcvn.files.fields import (
    Celsius,
    Decibels,
    Hertz,
    Model,
    Pascals,
    Percent,
    Volts,
)
from pytest_qcvn.files.lab.budgets import StatedUncertainty
from pytest_qcvn.files.lab.report_details import ReportDetails
from pytest_qcvn.files.lab.signal_paths import SignalPath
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


def _at_least(given: object) -> object:
    """A load's return loss is often known only as `> 30 dB`, and is then judged at that figure."""
    return re.sub(r"^\s*[>≥]=?", "", given) if isinstance(given, str) else given


class Conditions(Model):
    """The room, the supply and the load, as the lab read them."""

    temperature: Celsius | None = None
    humidity: Percent | None = None
    pressure: Pascals | None = None
    supply_voltage: Volts | None = None
    mains_frequency: Hertz | None = None
    load_return_loss: Annotated[Decibels, BeforeValidator(_at_least)] | None = None

    def stated(self) -> dict[str, Quantity]:
        return {key: Quantity(value, CONDITION_UNITS[key]) for key, value in self if value is not None}


class Laboratory(Model):
    purpose: Literal["compliance", "pre-compliance"] = "compliance"
    operator: str = ""
    conditions: Conditions = Conditions()
    paths: dict[str, SignalPath] = {}
    uncertainty: dict[str, StatedUncertainty] = {}
    report: ReportDetails = ReportDetails()

    def uncertainty_of(self, measurand: str) -> Uncertainty | None:
        stated = self.uncertainty.get(measurand)
        return stated.expanded() if stated else None
