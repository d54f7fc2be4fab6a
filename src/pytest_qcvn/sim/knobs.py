"""A bench file's `simulate:` block: how the equipment and the bench truly behave."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pytest_qcvn.files.fields import Degrees, Flag, Hertz, KeyProblem, Metres, Model, Offset, Watts, in_any_of
from pytest_qcvn.rf.units import Quantity


class Spur(Model):
    """A steady line, at the level that a perfect lab would report."""

    port: Literal["antenna", "radiated"] = "antenna"
    frequency: Hertz | None = None
    offset: Offset | None = None  # from the carrier, in place of a frequency
    level: Annotated[Quantity, in_any_of("dBm", "dBc", "dBuV/m", "dBuA/m", "dBuA")]
    state: Literal["operating", "standby", "receive"] = "operating"
    azimuth: Degrees | None = None  # makes it a narrow beam
    height: Metres | None = None
    polarisation: Literal["horizontal", "vertical"] | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if (self.frequency is None) == (self.offset is None):
            raise KeyProblem("level", "give this spur either a `frequency` or an `offset`")
        if self.port == "antenna" and self.level.unit.endswith("/m"):
            raise KeyProblem("level", "a field strength needs `port: radiated`")
        if abs(self.level.value) > 250:
            raise KeyProblem("level", "makes no sense: check the figure")
        return self


class Knobs(Model):
    """What is left out is healthy. Each model of equipment adds its own."""

    seed: Annotated[int, Field(ge=0)] = 1
    power: Watts | None = None  # mean, at the antenna port
    frequency_error: Offset | None = None
    spurs: tuple[Spur, ...] = ()
    inspections: dict[str, Flag] = {}  # the simulated operator says yes to any other
    faults: tuple[Literal["cable-off", "overload", "noise-floor-high", "analyzer-hangs"], ...] = ()
