"""A bench file's `simulate:` block: how the equipment and the bench truly behave."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pytest_qcvn.files.fields import (
    Celsius,
    Decibels,
    Degrees,
    Flag,
    Hertz,
    KeyProblem,
    Metres,
    Model,
    Offset,
    Seconds,
    Volts,
    Watts,
    in_any_of,
)
from pytest_qcvn.rf.units import Quantity
from pytest_qcvn.sim.instruments.fault_settings import InstrumentFault, InstrumentKnobs


class Conditional(Model):
    """Something that happens only where all the conditions given hold."""

    hotter_than: Celsius | None = None
    colder_than: Celsius | None = None
    voltage_above: Volts | None = None
    voltage_below: Volts | None = None

    def applies(self, temperature: float, voltage: float) -> bool:
        return (
            (self.hotter_than is None or temperature > self.hotter_than)
            and (self.colder_than is None or temperature < self.colder_than)
            and (self.voltage_above is None or voltage > self.voltage_above)
            and (self.voltage_below is None or voltage < self.voltage_below)
        )


class Drift(Conditional):
    """A change in the transmitter's frequency and level."""

    frequency: Offset = 0.0
    level: Decibels = 0.0


class Pulse(Model):
    width: Annotated[Seconds, Field(gt=0)]
    rate: Hertz

    @model_validator(mode="after")
    def _has_gaps(self) -> Self:
        if self.width * self.rate >= 1:
            raise KeyProblem("width", "leaves no gap between the pulses: shorten it, or lower the rate")
        return self


class Ambient(Model):
    """Somebody else's signal, as its field at the measuring antenna."""

    frequency: Hertz
    level: Annotated[Quantity, in_any_of("dBuV/m", "dBuA/m")]

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if abs(self.level.value) > 250:
            raise KeyProblem("level", "makes no sense: check the figure")
        return self


class Spur(Conditional):
    """A steady line, at the level that a perfect lab would report; or pulses that reach this level."""

    port: Literal["antenna", "radiated"] = "antenna"
    frequency: Hertz | None = None
    offset: Offset | None = None  # from the carrier, in place of a frequency
    level: Annotated[Quantity, in_any_of("dBm", "dBc", "dBuV/m", "dBuA/m", "dBuA")]
    state: Literal["operating", "standby", "receive"] = "operating"
    azimuth: Degrees | None = None  # makes it a narrow beam
    height: Metres | None = None
    polarisation: Literal["horizontal", "vertical"] | None = None
    pulse: Pulse | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if (self.frequency is None) == (self.offset is None):
            raise KeyProblem("level", "give this spur either a `frequency` or an `offset`")
        if self.port == "antenna" and self.level.unit.endswith("/m"):
            raise KeyProblem("level", "a field strength needs `port: radiated`")
        if abs(self.level.value) > 250:
            raise KeyProblem("level", "makes no sense: check the figure")
        return self


class Knobs(InstrumentKnobs):
    """What is left out is healthy. Each model of equipment adds its own."""

    seed: Annotated[int, Field(ge=0)] = 1
    power: Watts | None = None  # mean, at the antenna port
    frequency_error: Offset | None = None
    spurs: tuple[Spur, ...] = ()
    drift: tuple[Drift, ...] = ()
    ambient: tuple[Ambient, ...] = ()
    ground_reflection: Decibels = 0.0  # by which the site raises the field of any e.r.p. over free space
    fixture_loss: Decibels = 20.0  # between an integral antenna and the test fixture's connector
    inspections: dict[str, Flag] = {}  # the simulated operator says yes to any other
    faults: tuple[Literal["cable-off", "overload", "noise-floor-high", InstrumentFault], ...] = ()
