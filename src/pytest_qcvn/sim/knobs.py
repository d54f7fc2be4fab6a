"""A bench file's `simulate:` block: how the equipment and the bench truly behave."""

from __future__ import annotations

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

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
    measured_in,
)
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity
from pytest_qcvn.sim.instruments.fault_settings import InstrumentFault, InstrumentKnobs
from pytest_qcvn.sim.instruments.physics import AnalyzerFigures, GeneratorFigures

_NO_SENSE = say("makes no sense", "không hợp lý", remedy=("check the figure", "hãy kiểm tra con số"))

Site = Literal["semi-anechoic", "open-area", "fully-anechoic"]
_Time = Annotated[Seconds, Field(gt=0)]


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
            raise KeyProblem(
                "width",
                say(
                    "leaves no gap between the pulses",
                    "không để lại khoảng nghỉ giữa các xung",
                    remedy=("shorten it, or lower the rate", "hãy rút ngắn hoặc giảm tần số lặp"),
                ),
            )
        return self


class Burst(Model):
    """On for `duration` in each `period`."""

    duration: _Time
    period: _Time
    start: Seconds | None = None  # of the first, after the equipment enters its mode

    @model_validator(mode="after")
    def _has_gaps(self) -> Self:
        if self.duration >= self.period:
            raise KeyProblem(
                "duration",
                say(
                    "leaves no pause",
                    "không để lại khoảng nghỉ",
                    remedy=("make it shorter than the period", "hãy đặt ngắn hơn chu kỳ"),
                ),
            )
        return self


class ToAndFro(Model):
    """A frequency that moves over `span` and back in each `period`."""

    span: Hertz
    period: _Time


class WarmUp(Model):
    """The change from the moment that the equipment enters its mode until it is warm."""

    frequency: Offset = 0.0
    level: Decibels = 0.0
    time_constant: _Time = 120.0

    def share(self, seconds: float) -> float:
        return -math.expm1(-seconds / self.time_constant)


class Ambient(Model):
    """Somebody else's signal, as its field at the measuring antenna."""

    frequency: Hertz
    level: Annotated[Quantity, in_any_of("dBuV/m", "dBuA/m")]
    bandwidth: Hertz | None = None  # makes it noise-like
    intermittent: Burst | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if abs(self.level.value) > 250:
            raise KeyProblem("level", _NO_SENSE)
        return self


class Spur(Conditional):
    """An emission, at the level that a perfect lab would report while it is on."""

    port: Literal["antenna", "radiated"] = "antenna"
    frequency: Hertz | None = None
    offset: Offset | None = None  # from the carrier, in place of a frequency
    level: Annotated[Quantity, in_any_of("dBm", "dBc", "dBuV/m", "dBuA/m", "dBuA")]
    state: Literal["operating", "standby", "receive"] = "operating"
    azimuth: Degrees | None = None  # makes it a narrow beam
    height: Metres | None = None
    polarisation: Literal["horizontal", "vertical"] | None = None
    beamwidth: Annotated[float, measured_in("deg", 1, 360)] | None = None
    source_height: Metres | None = None  # over the ground plane; the table's, if left out
    pulse: Pulse | None = None
    intermittent: Burst | None = None
    wander: ToAndFro | None = None
    warm_up: WarmUp | None = None
    bandwidth: Hertz | None = None  # makes it flat noise, of which `level` is the whole power
    continuous: Flag = False  # it goes on between the equipment's bursts

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if (self.frequency is None) == (self.offset is None):
            raise KeyProblem(
                "level",
                Text(
                    "give this spur either a `frequency` or an `offset`",
                    "hãy ghi cho phát xạ giả này hoặc `frequency` hoặc `offset`",
                ),
            )
        if self.port == "antenna" and self.level.unit.endswith("/m"):
            raise KeyProblem(
                "level", Text("a field strength needs `port: radiated`", "cường độ trường cần `port: radiated`")
            )
        if abs(self.level.value) > 250:
            raise KeyProblem("level", _NO_SENSE)
        return self


def _burst_or_no(given: object) -> object:
    """Not left to the union, whose errors would name its branches."""
    if str(given).lower() in ("no", "false"):
        return False
    return given if given is None else Burst.model_validate(given)


class Knobs(InstrumentKnobs):
    """What is left out is healthy. Each model of equipment adds its own."""

    seed: Annotated[int, Field(ge=0)] = 1
    power: Watts | None = None  # mean, at the antenna port
    frequency_error: Offset | None = None
    spurs: tuple[Spur, ...] = ()
    drift: tuple[Drift, ...] = ()
    ambient: tuple[Ambient, ...] = ()
    burst: Annotated[Burst | Literal[False] | None, BeforeValidator(_burst_or_no)] = None  # left out, as declared
    sweep: ToAndFro | None = None  # of the carrier, with its harmonics
    warm_up: WarmUp | None = None
    shielding: Decibels = 0.0  # of the cabinet, beyond the usual
    size: Metres = 0.5  # the cabinet's largest dimension
    site: Site = "semi-anechoic"
    table_height: Metres = 1.0
    ground_reflection: Decibels | None = None  # states how far above free space the site reads any e.r.p.
    analyzer_figures: AnalyzerFigures | None = None
    generator_figures: GeneratorFigures | None = None
    fixture_loss: Decibels = 20.0  # between an integral antenna and the test fixture's connector
    without: tuple[Literal["generator", "generator_3"], ...] = ()  # instruments that the bench lacks
    inspections: dict[str, Flag] = {}  # the simulated operator says yes to any other
    faults: tuple[Literal["cable-off", "overload", "noise-floor-high", InstrumentFault], ...] = ()
