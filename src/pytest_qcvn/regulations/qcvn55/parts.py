"""The parts of a declaration: operating ranges, antennas, the receiver, and their combinations."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from pytest_qcvn.api import (
    BadValue,
    Burst,
    Flag,
    FrequencyRange,
    Help,
    Hertz,
    KeyProblem,
    Metres,
    Model,
    Offset,
    SquareMetres,
    Text,
    extremes,
    measured_in,
    no_more_than,
    say,
)

Application = Literal["inductive", "rfid", "transport", "general"]
Criterion = Literal["sinad", "bit-errors", "messages", "declared"]
Settings = tuple[tuple[str, str], ...]
Figure = Literal["G.1", "G.2", "G.3", "G.4"]
FieldStrength = Annotated[float, measured_in("dBuA/m", -60, 120)]

STANDARD_DISTANCE = 10.0  # metres, at which the fields are limited and declared
WAVE_IMPEDANCE = 51.5  # dB that 2.4.2.2 takes from a reading in dBµV/m

# The longest lists that a declaration may hold. Every combination is a full set of tests, and takes hours.
MOST_RANGES, MOST_CARRIERS, MOST_ANTENNAS, MOST_STAGES, MOST_RESPONSES = 16, 128, 16, 16, 100
MOST_COMBINATIONS = 512

# 2.2.3.2 and 2.2.4.2. Any other supply's extremes are declared.
FACTORS = {
    "mains": extremes.Factors(0.9, 1.1),
    "lead-acid": extremes.Factors(0.9, 1.3, normal=1.1),
    "gel-cell": extremes.Factors(0.85, 1.15, normal=1.1),
    "leclanche": extremes.Factors(0.85, 1.0, end_point=True),
    "lithium": extremes.Factors(0.85, 1.0, end_point=True),
    "nickel-cadmium": extremes.Factors(0.9, 1.0, end_point=True),
    "mercury": extremes.Factors(None, 1.0),
}
CATEGORIES = {"I": (-20.0, 55.0), "II": (-10.0, 55.0), "III": (0.0, 35.0)}  # 2.2.4.1.4
# Where the carrier must lie for each figure of Annex G.
FIGURES = {
    "G.1": ((100e3, 150e3),),
    "G.2": ((6.765e6, 6.795e6), (13.553e6, 13.567e6)),
    "G.3": ((13.553e6, 13.567e6),),
    "G.4": ((13.553e6, 13.567e6),),
}
_FOR_THIS_RANGE = Help(
    "in place of the declaration's own, for this range", "dùng cho dải này, thay cho giá trị chung của bản khai báo"
)


def _word(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.]{0,23}", name):
        raise BadValue(
            say(
                "{name} goes into the tests' ids",
                "{name} được dùng trong mã bài đo",
                remedy=(
                    "use up to 24 letters and digits without accents",
                    "hãy dùng tối đa 24 chữ cái không dấu và chữ số",
                ),
                name=repr(name),
            )
        )
    return name


def _not_empty(items: tuple[Any, ...]) -> tuple[Any, ...]:
    if not items:
        raise BadValue(say("is empty", "đang trống", remedy=("list one or more", "hãy liệt kê ít nhất một mục")))
    return items


Name = Annotated[str, AfterValidator(_word)]
SOME = AfterValidator(_not_empty)


def require(model: Model, why: tuple[str, str], *keys: str) -> None:
    """Refuse a declaration that lacks one of these keys. `why` names what needs it, in English and in Vietnamese."""
    for key in keys:
        if getattr(model, key) in (None, "", ()):
            raise KeyProblem(
                key,
                say(
                    "is missing, and {why}",
                    "còn thiếu, trong khi {why}",
                    remedy=("add it", "hãy bổ sung"),
                    why=Text(*why),
                ),
            )


class CarrierSweep(Model):
    """A carrier that is swept continuously (2.3.5)."""

    period: Annotated[
        float, measured_in("s", 1e-6, 10), Help("of one sweep, there and back", "của một lần quét, cả đi và về")
    ]
    can_stop: Flag
    span: Annotated[FrequencyRange | None, Help("left out, it is the whole range", "nếu để trống thì là cả dải")] = None


class OperatingRange(Model):
    edges: FrequencyRange
    carriers: Annotated[tuple[Hertz, ...], SOME, no_more_than(MOST_CARRIERS)]
    mask: Figure | None = None
    bandwidth: Annotated[
        Hertz | None, Help("of an emission that is wider than usual", "của phát xạ rộng hơn thông thường")
    ] = None
    sweep: CarrierSweep | None = None
    application: Annotated[Application | None, _FOR_THIS_RANGE] = None
    antennas: Annotated[tuple[Name, ...], no_more_than(MOST_ANTENNAS), _FOR_THIS_RANGE] = ()
    rated_field: Annotated[FieldStrength | None, _FOR_THIS_RANGE] = None
    wireless_power: Annotated[Flag | None, _FOR_THIS_RANGE] = None
    burst: Annotated[Burst | None, _FOR_THIS_RANGE] = None

    @field_validator("carriers", "antennas", mode="before")
    @classmethod
    def _one_or_more(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        # Near the scope, it is measured and fails 2.4.5; far from it, a unit was mistyped.
        if not all(5e3 <= edge <= 50e6 for edge in self.edges):
            raise KeyProblem(
                "edges",
                say(
                    "is far from this regulation's 9 kHz to 30 MHz",
                    "quá xa dải 9 kHz đến 30 MHz của quy chuẩn này",
                    remedy=("check the units", "hãy kiểm tra đơn vị"),
                ),
            )
        for carrier in self.carriers:
            if not self.edges[0] <= carrier <= self.edges[1]:
                raise KeyProblem(
                    "carriers",
                    say(
                        "holds a frequency outside `edges`",
                        "có tần số nằm ngoài `edges`",
                        remedy=("correct one of them", "hãy sửa một trong hai"),
                    ),
                )
            if self.mask and not any(low <= carrier <= high for low, high in FIGURES[self.mask]):
                raise KeyProblem(
                    "mask",
                    say(
                        "Figure {figure} is for another band",
                        "Hình {figure} dành cho băng khác",
                        remedy=("name another, or leave it out", "hãy chọn hình khác, hoặc bỏ mục này"),
                        figure=self.mask,
                    ),
                )
        if self.wireless_power and self.application not in (None, "inductive"):
            raise KeyProblem(
                "application",
                say(
                    "wireless power transfer is an inductive device",
                    "sạc không dây là thiết bị cảm ứng",
                    remedy=("write `inductive`", "hãy ghi `inductive`"),
                ),
            )
        if span := self.swept_span:
            if not (self.edges[0] <= span[0] < span[1] <= self.edges[1]):
                raise KeyProblem(
                    "sweep",
                    say(
                        "its `span` must lie within `edges`, and have a width",
                        "`span` phải nằm trong `edges` và có độ rộng",
                        remedy=("correct one of them", "hãy sửa một trong hai"),
                    ),
                )
            if not all(span[0] <= carrier <= span[1] for carrier in self.carriers):
                raise KeyProblem(
                    "carriers",
                    say(
                        "holds a frequency outside the sweep's `span`",
                        "có tần số nằm ngoài `span` của dải quét",
                        remedy=("correct one of them", "hãy sửa một trong hai"),
                    ),
                )
        return self

    @property
    def swept_span(self) -> tuple[float, float] | None:
        return (self.sweep.span or self.edges) if self.sweep else None


class Antenna(Model):
    name: Name = "main"
    kind: Literal["loop", "e-field"]
    area: SquareMetres | None = None
    size: Annotated[Metres | None, Help("the largest dimension", "kích thước lớn nhất")] = None
    turns: Annotated[int, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _loop_is_described(self) -> Self:
        if self.kind == "loop":
            require(
                self,
                ("2.4.1 needs it of a loop", "mục 2.4.1 cần thông tin này đối với ăng ten vòng"),
                "area",
                "size",
                "turns",
            )
        return self


class Receiver(Model):
    transmitter_stays_on: Annotated[
        Flag, Help("co-located, and never off while it receives", "đặt cùng chỗ, và không tắt khi đang thu")
    ] = False
    duplex_spacing: Annotated[Offset, Help("from each carrier", "tính từ mỗi sóng mang")] = 0.0
    bandwidth: Annotated[Hertz | None, Help("at 3 dB", "tại mức 3 dB")] = None
    criterion: Criterion | None = None
    declared_criterion: str = ""
    modulation: Annotated[Literal["am", "fm"], Help("of speech", "của tiếng nói")] = "am"
    spurious_responses: Annotated[tuple[Hertz, ...], no_more_than(MOST_RESPONSES)] = ()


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
        parts = [value for _, value in self.settings]
        return "-".join([self.antenna.name, *parts] if self.named else parts)

    @property
    def on_battery(self) -> bool:
        return ("supply", "battery") in self.settings
