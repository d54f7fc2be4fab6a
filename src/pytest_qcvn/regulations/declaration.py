"""What every declaration holds. Each regulation's model adds the keys that it needs."""

from __future__ import annotations

from typing import Literal

from pytest_qcvn.files.fields import Model, Volts


class Supply(Model):
    kind: Literal["mains", "dc", "lead-acid", "gel-cell", "leclanche", "lithium", "mercury", "nickel-cadmium", "other"]
    nominal: Volts


class Declaration(Model):
    regulation: str
    manufacturer: str
    model: str
    serial: str
    supply: Supply
    description: str = ""
    firmware: str = ""

    @property
    def nominal_voltage(self) -> float:
        return self.supply.nominal
