"""The parts of a declaration: operating ranges, antennas, the receiver, and their combinations."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from pytest_qcvn.files.fields import (
    Flag,
    FrequencyRange,
    Hertz,
    KeyProblem,
    Metres,
    Model,
    Offset,
    SquareMetres,
    measured_in,
)
from pytest_qcvn.regulations.counts import no_more_than
from pytest_qcvn.regulations.declaration import Burst
from pytest_qcvn.regulations.extremes import Factors

Application = Literal["inductive", "rfid", "transport", "general"]
Criterion = Literal["sinad", "bit-errors", "messages", "declared"]
Settings = tuple[tuple[str, str], ...]
Figure = Literal["G.1", "G.2", "G.3", "G.4"]
FieldStrength = Annotated[float, measured_in("dBuA/m", -60, 120)]

# The longest lists that a declaration may hold. Every combination is a full set of tests, and takes hours.
MOST_RANGES, MOST_CARRIERS, MOST_ANTENNAS, MOST_STAGES, MOST_RESPONSES = 16, 128, 16, 16, 100
MOST_COMBINATIONS = 512

# 2.2.3.2 and 2.2.4.2. Any other supply's extremes are declared.
FACTORS = {
    "mains": Factors(0.9, 1.1),
    "lead-acid": Factors(0.9, 1.3, normal=1.1),
    "gel-cell": Factors(0.85, 1.15, normal=1.1),
    "leclanche": Factors(0.85, 1.0, end_point=True),
    "lithium": Factors(0.85, 1.0, end_point=True),
    "nickel-cadmium": Factors(0.9, 1.0, end_point=True),
    "mercury": Factors(None, 1.0),
}
CATEGORIES = {"I": (-20.0, 55.0), "II": (-10.0, 55.0), "III": (0.0, 35.0)}  # 2.2.4.1.4
# Where the carrier must lie for each figure of Annex G.
FIGURES = {
    "G.1": ((100e3, 150e3),),
    "G.2": ((6.765e6, 6.795e6), (13.553e6, 13.567e6)),
    "G.3": ((13.553e6, 13.567e6),),
    "G.4": ((13.553e6, 13.567e6),),
}


def _word(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.]{0,23}", name):
        raise ValueError(f"{name!r} goes into the tests' ids: use up to 24 letters and digits without accents")
    return name


def _not_empty(items: tuple[Any, ...]) -> tuple[Any, ...]:
    if not items:
        raise ValueError("is empty: list one or more")
    return items


Name = Annotated[str, AfterValidator(_word)]
SOME = AfterValidator(_not_empty)


def require(model: Model, why: str, *keys: str) -> None:
    for key in keys:
        if getattr(model, key) in (None, "", ()):
            raise KeyProblem(key, f"is missing, and {why}: add it")


class CarrierSweep(Model):
    """A carrier that is swept continuously (2.3.5)."""

    period: Annotated[float, measured_in("s", 1e-6, 10)]  # of one sweep, there and back
    can_stop: Flag
    span: FrequencyRange | None = None  # left out, it is the whole range


class OperatingRange(Model):
    edges: FrequencyRange
    carriers: Annotated[tuple[Hertz, ...], SOME, no_more_than(MOST_CARRIERS, "carriers")]
    mask: Figure | None = None
    bandwidth: Hertz | None = None  # of an emission that is wider than usual
    sweep: CarrierSweep | None = None
    # Each of these replaces the declaration's own key, for this range.
    application: Application | None = None
    antennas: Annotated[tuple[Name, ...], no_more_than(MOST_ANTENNAS, "antennas")] = ()
    rated_field: FieldStrength | None = None
    wireless_power: Flag | None = None
    burst: Burst | None = None

    @field_validator("carriers", "antennas", mode="before")
    @classmethod
    def _one_or_more(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        # Near the scope, it is measured and fails 2.4.5; far from it, a unit was mistyped.
        if not all(5e3 <= edge <= 50e6 for edge in self.edges):
            raise KeyProblem("edges", "is far from this regulation's 9 kHz to 30 MHz: check the units")
        for carrier in self.carriers:
            if not self.edges[0] <= carrier <= self.edges[1]:
                raise KeyProblem("carriers", "holds a frequency outside `edges`: correct one of them")
            if self.mask and not any(low <= carrier <= high for low, high in FIGURES[self.mask]):
                raise KeyProblem("mask", f"Figure {self.mask} is for another band: name another, or leave it out")
        if self.wireless_power and self.application not in (None, "inductive"):
            raise KeyProblem("application", "wireless power transfer is an inductive device: write `inductive`")
        if span := self.swept_span:
            if not (self.edges[0] <= span[0] < span[1] <= self.edges[1]):
                raise KeyProblem("sweep", "its `span` must lie within `edges`, and have a width: correct one of them")
            if not all(span[0] <= carrier <= span[1] for carrier in self.carriers):
                raise KeyProblem("carriers", "holds a frequency outside the sweep's `span`: correct one of them")
        return self

    @property
    def swept_span(self) -> tuple[float, float] | None:
        return (self.sweep.span or self.edges) if self.sweep else None


class Antenna(Model):
    name: Name = "main"
    kind: Literal["loop", "e-field"]
    area: SquareMetres | None = None
    size: Metres | None = None  # the largest dimension
    turns: Annotated[int, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _loop_is_described(self) -> Self:
        if self.kind == "loop":
            require(self, "2.4.1 needs it of a loop", "area", "size", "turns")
        return self


class Receiver(Model):
    transmitter_stays_on: Flag = False  # co-located, and never off while it receives
    duplex_spacing: Offset = 0.0  # from each carrier
    bandwidth: Hertz | None = None  # at 3 dB
    criterion: Criterion | None = None
    declared_criterion: str = ""
    modulation: Literal["am", "fm"] = "am"  # of speech
    spurious_responses: Annotated[tuple[Hertz, ...], no_more_than(MOST_RESPONSES, "responses")] = ()


class LowLevel(Model):
    """What Annex H asks about a generic low-level loop."""

    can_be_unmodulated: Flag
    ask: Flag = False


@dataclass(frozen=True)
class Variant:
    """An antenna, a power stage and a source of power. `settings` holds only those of which there is a choice."""

    antenna: Antenna
    settings: Settings = ()
    named: bool = False  # the antenna is one of several, and its range leaves no choice

    @property
    def id(self) -> str:
        return "-".join([self.antenna.name] * self.named + [value for _, value in self.settings])

    @property
    def on_battery(self) -> bool:
        return ("supply", "battery") in self.settings
