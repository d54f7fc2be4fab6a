"""What every declaration holds. Each regulation's model adds the keys that it needs."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pytest_qcvn.files.fields import KeyProblem, Model, Seconds, Volts, measured_in
from pytest_qcvn.rf.text import NOTHING, Text

_Duration = Annotated[float, measured_in("s", 1e-10, 10)]


class Supply(Model):
    kind: Literal["mains", "dc", "lead-acid", "gel-cell", "leclanche", "lithium", "mercury", "nickel-cadmium", "other"]
    nominal: Volts
    # The extreme test voltages, where the regulation leaves them to be declared.
    lowest: Volts | None = None
    highest: Volts | None = None

    @model_validator(mode="after")
    def _extremes_lie_about_the_nominal(self) -> Self:
        if self.lowest is not None and self.lowest > self.nominal:
            raise KeyProblem("lowest", "is above the nominal voltage: check the figures")
        if self.highest is not None and self.highest < self.nominal:
            raise KeyProblem("highest", "is below the nominal voltage: check the figures")
        return self


class Keying(Model):
    """For equipment that may not transmit continuously: the bench rests it."""

    transmit: Annotated[Seconds, Field(gt=0)]  # at most
    rest: Seconds  # then at least


class Burst(Model):
    """For equipment that transmits only in bursts, or that polls."""

    duration: _Duration
    period: _Duration

    @model_validator(mode="after")
    def _has_a_pause(self) -> Self:
        if self.duration >= self.period:
            raise KeyProblem("duration", "is not shorter than the period: correct it, or remove `burst`")
        return self


class Declaration(Model):
    regulation: str
    manufacturer: str
    model: str
    serial: str
    supply: Supply
    description: str = ""
    firmware: str = ""
    keying: Keying | None = None
    burst: Burst | None = None

    @property
    def bursts(self) -> tuple[float, float] | None:
        """The duration and the period of the bursts, in seconds."""
        return (self.burst.duration, self.burst.period) if self.burst else None

    @property
    def out_of_scope(self) -> Text:
        """Why the regulation does not apply to this equipment; empty if it does."""
        return NOTHING

    @property
    def nominal_voltage(self) -> float:
        return self.supply.nominal
