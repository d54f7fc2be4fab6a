"""The declaration of a short-range or inductive device."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from pytest_qcvn.files.fields import (
    Amperes,
    Celsius,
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
from pytest_qcvn.regulations import extremes
from pytest_qcvn.regulations.declaration import Declaration, Supply
from pytest_qcvn.regulations.extremes import Factors
from pytest_qcvn.regulations.regulation import Simulation
from pytest_qcvn.rf.receive_only import ReceiveOnly
from pytest_qcvn.rf.state import Mode, State

Application = Literal["inductive", "rfid", "transport", "general"]
Criterion = Literal["sinad", "bit-errors", "messages", "declared"]
Settings = tuple[tuple[str, str], ...]
Figure = Literal["G.1", "G.2", "G.3", "G.4"]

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
_SOME = AfterValidator(_not_empty)


def _require(model: Model, why: str, *keys: str) -> None:
    for key in keys:
        if getattr(model, key) in (None, "", ()):
            raise KeyProblem(key, f"is missing, and {why}: add it")


class OperatingRange(Model):
    edges: FrequencyRange
    carriers: Annotated[tuple[Hertz, ...], _SOME]
    mask: Figure | None = None
    bandwidth: Hertz | None = None  # of an emission that is wider than usual

    @field_validator("carriers", mode="before")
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
        return self


class Antenna(Model):
    name: Name = "main"
    kind: Literal["loop", "e-field"]
    area: SquareMetres | None = None
    size: Metres | None = None  # the largest dimension
    turns: Annotated[int, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _loop_is_described(self) -> Self:
        if self.kind == "loop":
            _require(self, "2.4.1 needs it of a loop", "area", "size", "turns")
        return self


class Receiver(Model):
    transmitter_stays_on: Flag = False  # co-located, and never off while it receives
    duplex_spacing: Offset = 0.0  # from each carrier
    bandwidth: Hertz | None = None  # at 3 dB
    criterion: Criterion | None = None
    declared_criterion: str = ""
    modulation: Literal["am", "fm"] = "am"  # of speech
    spurious_responses: tuple[Hertz, ...] = ()


class LowLevel(Model):
    """What Annex H asks about a generic low-level loop."""

    can_be_unmodulated: Flag
    ask: Flag = False


@dataclass(frozen=True)
class Variant:
    """An antenna, a power stage and a source of power. `settings` holds only those of which there is a choice."""

    antenna: Antenna
    settings: Settings = ()

    @property
    def id(self) -> str:
        return "-".join(value for _, value in self.settings)

    @property
    def on_battery(self) -> bool:
        return ("supply", "battery") in self.settings


class Device(Declaration):
    application: Application
    ranges: Annotated[tuple[OperatingRange, ...], _SOME]
    antennas: Annotated[tuple[Antenna, ...], _SOME]
    receiver: Receiver | None
    transmitter: Flag = True
    product_class: Annotated[int, Field(ge=1, le=4)] | None = None
    standby: Flag | None = None
    tagging: Flag | None = None
    channelised: Flag = False
    channel_spacing: Hertz | None = None
    eas: Flag = False
    wireless_power: Flag | None = None
    low_level: LowLevel | None = None
    customised: Flag = False
    max_moment: Annotated[float, measured_in("Am2", 1e-9, 1e6)] | None = None
    oversized_loop: Flag = False
    rated_field: Annotated[float, measured_in("dBuA/m", -60, 120)] | None = None
    rated_current: Amperes | None = None
    power_stages: tuple[Name, ...] = ()
    battery: Supply | None = None  # inside equipment that also takes the external `supply`
    category: Literal["I", "II", "III"] | None = None
    temperature_range: tuple[Celsius, Celsius] | None = None
    oven: Flag = False
    extremes_waived_by: str = ""
    hs_code: str = ""

    @field_validator("receiver", mode="before")
    @classmethod
    def _yes_or_no(cls, given: Any) -> Any:
        words: dict[str, Any] = {
            "no": None,
            "none": None,
            "false": None,
            "không": None,
            "yes": {},
            "true": {},
            "có": {},
        }
        return words.get(str(given).lower(), given) if isinstance(given, str | bool) else given

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        lists = {
            "antennas": [a.name for a in self.antennas],
            "power_stages": self.power_stages,
            "ranges": self.carriers,
        }
        for key, items in lists.items():
            if len(set(items)) < len(items):
                what = "carrier" if key == "ranges" else "name"
                raise KeyProblem(key, f"holds the same {what} twice: give each its own")
        return self

    @model_validator(mode="after")
    def _transmitter_is_described(self) -> Self:
        if self.channelised:
            _require(self, "2.4.11 and 2.5.1 need it of a channelised system", "channel_spacing")
        elif self.channel_spacing:
            raise KeyProblem("channel_spacing", "goes with `channelised: yes`: add that, or remove this")
        if not self.transmitter:
            if self.receiver is None:
                raise KeyProblem("receiver", "equipment with no transmitter is a receiver: describe it")
            if self.receiver.transmitter_stays_on:
                raise KeyProblem("receiver", "`transmitter_stays_on` contradicts `transmitter: no`: remove one")
            return self
        _require(self, "2.4 needs it of a transmitter", "product_class", "standby")
        _require(self, "2.1.2 has it declared", "rated_current" if self.product_class == 3 else "rated_field")
        if self.product_class == 2:
            _require(self, "Annex C needs it of class 2", "max_moment")
        if any(148.5e3 <= carrier <= 190e3 for carrier in self.carriers):
            _require(self, "Table 5's limit from 148.5 to 190 kHz depends on it", "wireless_power")
        if self.low_level and (self.product_class not in (1, 2) or min(self.carriers) < 148.5e3):
            raise KeyProblem("low_level", "Annex H is for loops of class 1 or 2 from 148.5 kHz up: remove this")
        if not self.extremes_waived_by:
            _require(self, "2.2.4.1.4 needs it for the extreme temperatures", "category")
            extremes.extreme_voltages(self.supply, FACTORS)
        if self.temperature_range and self.temperature_range[0] >= self.temperature_range[1]:
            raise KeyProblem("temperature_range", "the lower end comes first: swap the two")
        return self

    @model_validator(mode="after")
    def _receiver_is_described(self) -> Self:
        if self.receiver is None:
            return self
        _require(self, "Table 2 needs it of a receiver", "tagging")
        if min(self.carriers) + self.receiver.duplex_spacing < 5e3:
            raise KeyProblem("receiver", "`duplex_spacing` puts the receiver far below 9 kHz: check it")
        needed = [] if self.tagging else ["bandwidth", "criterion"]
        for key in needed + ["declared_criterion"] * (self.receiver.criterion == "declared"):
            if not getattr(self.receiver, key):
                raise KeyProblem("receiver", f"`{key}` is missing, and 2.5.2 needs it: add it under `receiver`")
        return self

    @property
    def nominal_voltage(self) -> float:
        return extremes.normal_voltage(self.supply, FACTORS)

    @property
    def carriers(self) -> list[float]:
        return [carrier for each in self.ranges for carrier in each.carriers]

    def range_of(self, frequency: float) -> OperatingRange:
        return min(self.ranges, key=lambda each: min(abs(carrier - frequency) for carrier in each.carriers))

    @property
    def variants(self) -> list[Variant]:
        """Every combination that 2.1.2.2, 2.2.2.1 and 2.4.1.4 have measured."""
        stages: list[Settings] = [(("power", stage),) for stage in self.power_stages] or [()]
        sources: list[Settings] = (
            [(("supply", source),) for source in ("external", "battery")] if self.battery else [()]
        )
        return [
            Variant(antenna, (("antenna", antenna.name),) * (len(self.antennas) > 1) + stage + source)
            for antenna, stage, source in product(self.antennas, stages, sources)
        ]

    def antenna_of(self, variant: Variant | None) -> Antenna:
        return variant.antenna if variant else self.antennas[0]

    def state(self, frequency: float, variant: Variant | None = None, mode: Mode = "operating") -> State:
        """With the equipment's own modulation (2.3.1.1)."""
        declared = self.range_of(frequency)
        low, high = declared.edges
        # A first guess, which only sizes the sweeps that look for the emission.
        usual = max(min(high - low, frequency / 50, 20e3), frequency / 1000)
        width = min(declared.bandwidth or self.channel_spacing or usual, frequency / 2)
        kind = State if self.transmitter else ReceiveOnly
        return kind(mode, frequency, None, width, None, variant.settings if variant else (), burst=self.bursts)

    def transmitting(self, frequency: float, variant: Variant | None = None) -> State:
        return self.state(frequency, variant)

    def simulation(self) -> Simulation:
        facts = {
            "power": 1.0,
            "voltage": self.nominal_voltage,
            "mains": self.supply.kind == "mains",
            "burst": self.bursts,
            "transmitter": self.transmitter,
            "field": self.rated_field,
            "current": self.rated_current if self.product_class == 3 else None,
            "channel_spacing": self.channel_spacing,
            "receiver_bandwidth": self.receiver and self.receiver.bandwidth,
            "duplex_spacing": self.receiver.duplex_spacing if self.receiver else 0.0,
        }
        return Simulation("pytest_qcvn.sim.equipment.inductive:InductiveDevice", facts)
