"""What every declaration holds. Each regulation's model adds the keys that it needs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pytest_qcvn.files.fields import Help, KeyProblem, Model, Seconds, Volts, measured_in, plain_key
from pytest_qcvn.rf.arguments import read_frequency
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.state import LONGEST_BURST_PERIOD
from pytest_qcvn.rf.text import NOTHING, Text, join, say
from pytest_qcvn.rf.units import hz, read_as

_Duration = Annotated[float, measured_in("s", 1e-10, LONGEST_BURST_PERIOD)]
MAINS_VOLTAGE = 220.0  # in Vietnam
_VOLTS = r"V\s*(?:AC|DC|~|=)?"
_VOLTAGE_RANGE = re.compile(
    rf"([\d.,]+)\s*(?:{_VOLTS})?\s*(?:-|–|~|÷|to|đến|\.\.\.|…)\s*([\d.,]+)\s*{_VOLTS}", re.IGNORECASE
)
_EXTREME = Help(
    "an extreme test voltage, where the regulation leaves it to be declared",
    "điện áp đo tới hạn, khi quy chuẩn để nhà sản xuất công bố",
)


def _voltage_range(given: object) -> object:
    """`100-240 V`, as on a rating plate, or the two ends in brackets."""
    if isinstance(given, str) and (ends := _VOLTAGE_RANGE.fullmatch(given.strip())):
        return [f"{ends[1]} V", f"{ends[2]} V"]
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise BadValue(
            Text(
                "expected the two ends, as in 100-240 V or [100 V, 240 V]",
                "cần hai đầu dải, ví dụ 100-240 V hoặc [100 V, 240 V]",
            )
        )
    return given


class Supply(Model):
    kind: Literal["mains", "dc", "lead-acid", "gel-cell", "leclanche", "lithium", "mercury", "nickel-cadmium", "other"]
    nominal: Volts
    lowest: Annotated[Volts | None, _EXTREME] = None
    highest: Annotated[Volts | None, _EXTREME] = None
    range: Annotated[
        Annotated[tuple[Volts, Volts], BeforeValidator(_voltage_range)] | None, Help("as rated", "theo danh định")
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _range_for_nominal(cls, data: Any) -> Any:
        """A range may stand in place of the nominal voltage, if it holds the mains voltage."""
        if not isinstance(data, dict):
            return data
        keys = {plain_key(str(typed)): typed for typed in data}
        key = keys.get("nominal") or keys.get("range")
        if key is None or len(keys.keys() & {"nominal", "range"}) == 2:
            return data
        try:
            ends = _voltage_range(data[key])
            assert isinstance(ends, list | tuple)
            low, high = sorted(read_as(end, "V") for end in ends)
        except ValueError:
            return data
        if str(data.get(keys.get("kind"))).lower() != "mains" or not low <= MAINS_VOLTAGE <= high:
            raise KeyProblem(
                key,
                Text(
                    "give the normal test voltage as `nominal`, and the two ends as `range`",
                    "hãy ghi điện áp đo bình thường vào `nominal`, và hai đầu dải vào `range`",
                ),
            )
        rest = {typed: value for typed, value in data.items() if typed != key}
        return {**rest, "nominal": f"{MAINS_VOLTAGE:g} V", "range": ends}

    @model_validator(mode="after")
    def _extremes_lie_about_the_nominal(self) -> Self:
        if self.lowest is not None and self.lowest > self.nominal:
            raise KeyProblem(
                "lowest",
                say(
                    "is above the nominal voltage",
                    "cao hơn điện áp danh định",
                    remedy=("check the figures", "hãy kiểm tra các con số"),
                ),
            )
        if self.highest is not None and self.highest < self.nominal:
            raise KeyProblem(
                "highest",
                say(
                    "is below the nominal voltage",
                    "thấp hơn điện áp danh định",
                    remedy=("check the figures", "hãy kiểm tra các con số"),
                ),
            )
        if self.range and not self.range[0] <= self.nominal <= self.range[1]:
            raise KeyProblem(
                "range",
                say(
                    "does not hold the nominal voltage",
                    "không chứa điện áp danh định",
                    remedy=("check the figures, the lower end first", "hãy kiểm tra các con số, đầu dưới ghi trước"),
                ),
            )
        if self.range and self.lowest is not None and self.lowest > self.range[0]:
            raise KeyProblem(
                "lowest",
                say(
                    "lies inside `range`",
                    "nằm trong `range`",
                    remedy=(
                        "give a voltage at or below its lower end",
                        "hãy ghi điện áp không cao hơn đầu dưới của dải",
                    ),
                ),
            )
        if self.range and self.highest is not None and self.highest < self.range[1]:
            raise KeyProblem(
                "highest",
                say(
                    "lies inside `range`",
                    "nằm trong `range`",
                    remedy=(
                        "give a voltage at or above its upper end",
                        "hãy ghi điện áp không thấp hơn đầu trên của dải",
                    ),
                ),
            )
        return self


class Keying(Model):
    """For equipment that may not transmit continuously: the bench rests it."""

    transmit: Annotated[Seconds, Field(gt=0), Help("at most", "tối đa")]
    rest: Annotated[Seconds, Help("then at least", "sau đó tối thiểu")]


class Burst(Model):
    """For equipment that transmits only in bursts, or that polls."""

    duration: _Duration
    period: _Duration

    @model_validator(mode="after")
    def _has_a_pause(self) -> Self:
        if self.duration >= self.period:
            raise KeyProblem(
                "duration",
                say(
                    "is not shorter than the period",
                    "không ngắn hơn chu kỳ",
                    remedy=("correct it, or remove `burst`", "hãy sửa lại, hoặc bỏ `burst`"),
                ),
            )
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

    def _declared_frequency(self, given: float | str, spans: Sequence[tuple[float, float]]) -> float:
        """In hertz. Raises BadValue outside the spans, where the equipment must not be keyed."""
        frequency = read_frequency(given)
        if any(low - 1 <= frequency <= high + 1 for low, high in spans):
            return frequency
        nearest = sorted(set(spans), key=lambda ends: min(abs(end - frequency) for end in ends))[:3]
        declared = [
            say("{f}", "{f}", f=hz(low))
            if low == high
            else say("{low} to {high}", "{low} đến {high}", low=hz(low), high=hz(high))
            for low, high in sorted(nearest)
        ]
        raise BadValue(
            say(
                "frequency: the equipment is not declared for {frequency}",
                "frequency: thiết bị không được khai báo cho tần số {frequency}",
                remedy=(
                    "use a declared one ({declared}), or add it to the declaration",
                    "hãy dùng tần số đã khai báo ({declared}), hoặc bổ sung vào bản khai báo",
                ),
                frequency=hz(frequency),
                declared=join(declared, ", "),
            )
        )

    @property
    def out_of_scope(self) -> Text:
        """Why the regulation does not apply to this equipment; empty if it does."""
        return NOTHING

    @property
    def nominal_voltage(self) -> float:
        return self.supply.nominal
