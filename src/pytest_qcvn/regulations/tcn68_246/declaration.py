"""The declaration of an analogue television transmitter."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pytest_qcvn.api import (
    BadValue,
    Celsius,
    Declaration,
    Flag,
    FrequencyRange,
    Help,
    Hertz,
    KeyProblem,
    Model,
    Percent,
    Seconds,
    Simulation,
    State,
    Text,
    Volts,
    Watts,
    broadcast,
    join,
    no_more_than,
    say,
    watts_to_dbm,
)
from pytest_qcvn.files.fields import LOWER_END_FIRST
from pytest_qcvn.regulations.tcn68_246 import channels as annex_b
from pytest_qcvn.regulations.tcn68_246.signals import DEVIATION, HIGHEST_POWER, MEAN_BELOW_SYNC, TONE, Signal
from pytest_qcvn.rf.television import CHANNEL_WIDTH, SOUND_OFFSET, SOUND_OFFSETS, Channel, TelevisionSignal

_LONGEST_RETUNE = 600.0  # seconds
BAND = (47e6, 862e6)  # Table A.1
_NOT_8_MHZ = Text("clause 1 covers only channels of 8 MHz", "mục 1 chỉ áp dụng cho kênh rộng 8 MHz")
_NOT_NEGATIVE = Text("clause 1 covers only negative modulation", "mục 1 chỉ áp dụng cho điều chế âm")


def _channel_range(given: object) -> tuple[int, int]:
    ends = list(given) if isinstance(given, list | tuple) else [given]
    if len(ends) not in (1, 2):
        raise BadValue(
            Text(
                "expected one channel, or the lowest and the highest in brackets, as in [21, 45]",
                "cần một kênh, hoặc kênh thấp nhất và cao nhất trong ngoặc vuông, ví dụ [21, 45]",
            )
        )
    known = {str(number): number for number in annex_b.CHANNELS}
    for end in ends:
        if str(end) not in known:
            raise BadValue(
                say(
                    "{end} is not a channel of Annex B",
                    "{end} không phải kênh của Phụ lục B",
                    remedy=(
                        "use {numbers}, or give `frequency_range`",
                        "hãy dùng {numbers}, hoặc ghi `frequency_range`",
                    ),
                    end=repr(end),
                    numbers=annex_b.NUMBERS,
                )
            )
    low, high = known[str(ends[0])], known[str(ends[-1])]
    if low > high:
        raise BadValue(
            say(
                "the lower channel comes first",
                "kênh thấp phải đứng trước",
                remedy=("swap the two", "hãy đổi chỗ hai giá trị"),
            )
        )
    return low, high


def _two_ends(given: object) -> object:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise BadValue(
            Text(
                "expected the lowest and the highest in brackets, each with its unit",
                "cần giá trị thấp nhất và cao nhất trong ngoặc vuông, mỗi giá trị kèm đơn vị",
            )
        )
    return given


class OperatingEnvironment(Model):
    """What the supplier declares under 4.1."""

    temperature: Annotated[tuple[Celsius, Celsius], BeforeValidator(_two_ends)]
    humidity: Annotated[tuple[Percent, Percent], BeforeValidator(_two_ends)] | None = None
    supply_voltage: Annotated[tuple[Volts, Volts], BeforeValidator(_two_ends)] | None = None

    @model_validator(mode="after")
    def _ascending(self) -> Self:
        for name, ends in self:
            if ends and ends[0] > ends[1]:
                raise KeyProblem(name, LOWER_END_FIRST)
        return self


class Transmitter(Declaration):
    channels: Annotated[tuple[int, int], BeforeValidator(_channel_range)] | None = None
    frequency_range: Annotated[
        FrequencyRange | None,
        Help(
            "of the vision carrier, for channels that Annex B lacks",
            "của sóng mang hình, cho các kênh không có trong Phụ lục B",
        ),
    ] = None
    rated_power: Annotated[Watts, Help("at peak sync", "tại đỉnh xung đồng bộ")]
    environment: OperatingEnvironment
    channel_width: Hertz = CHANNEL_WIDTH
    vision_modulation: Literal["negative", "positive"] = "negative"
    retune_time: Seconds = 2.0
    can_provoke_unlock: Flag = False
    sound_offset: Annotated[Hertz, Help("above the vision carrier", "phía trên sóng mang hình")] = SOUND_OFFSET
    chosen_frequencies: Annotated[tuple[Hertz, ...], no_more_than(broadcast.MOST_FREQUENCIES)] = Field(
        (), alias="test_frequencies"
    )

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.channels and self.frequency_range:
            raise KeyProblem(
                "frequency_range",
                Text(
                    "give either `channels` or `frequency_range`, not both",
                    "hãy ghi `channels` hoặc `frequency_range`, chỉ một trong hai",
                ),
            )
        if not self.channels and not self.frequency_range:
            raise KeyProblem(
                "channels",
                say(
                    "is missing",
                    "còn thiếu",
                    remedy=(
                        "give the lowest and the highest of {numbers}, or the vision carrier's `frequency_range`",
                        "hãy ghi kênh thấp nhất và cao nhất trong {numbers}, hoặc `frequency_range` của sóng mang hình",
                    ),
                    numbers=annex_b.NUMBERS,
                ),
            )
        # Near the bands, it fails clause 1 or is out of scope; far from them, a unit was mistyped.
        if not all(30e6 <= end <= 1e9 for end in self.frequency_range or ()):
            raise KeyProblem(
                "frequency_range",
                say(
                    "is far from this standard's 47 to 862 MHz",
                    "quá xa dải 47 đến 862 MHz của tiêu chuẩn này",
                    remedy=("check the units", "hãy kiểm tra đơn vị"),
                ),
            )
        if not 0 < self.retune_time <= _LONGEST_RETUNE:
            raise KeyProblem(
                "retune_time",
                say(
                    "give a time above zero, and at most {most} s",
                    "hãy ghi thời gian lớn hơn 0 và không quá {most} s",
                    most=_LONGEST_RETUNE,
                ),
            )
        if self.sound_offset not in SOUND_OFFSETS and not self.out_of_scope:
            raise KeyProblem(
                "sound_offset",
                say(
                    "is that of no 8 MHz system",
                    "không thuộc hệ 8 MHz nào",
                    remedy=("give 5.5 MHz, 6.0 MHz or 6.5 MHz", "hãy ghi 5,5 MHz, 6,0 MHz hoặc 6,5 MHz"),
                ),
            )
        broadcast.check_test_frequencies(self.chosen_frequencies, self.vision_range)
        return self

    @property
    def vision_range(self) -> tuple[float, float]:
        if self.channels:
            return annex_b.CHANNELS[self.channels[0]].vision, annex_b.CHANNELS[self.channels[1]].vision
        assert self.frequency_range is not None
        return self.frequency_range

    @property
    def out_of_scope(self) -> Text:
        reasons = [broadcast.outside_band("1", self.vision_range, BAND)]
        if self.channel_width != CHANNEL_WIDTH:
            reasons.append(_NOT_8_MHZ)
        if self.vision_modulation != "negative":
            reasons.append(_NOT_NEGATIVE)
        return join(reasons)

    @property
    def test_channels(self) -> list[Channel]:
        """Those declared, or else the lowest, the middle and the highest; without repeats."""
        low, high = self.vision_range
        visions = sorted(set(self.chosen_frequencies or (low, annex_b.middle(low, high).vision, high)))
        return [replace(annex_b.at(vision), sound_offset=self.sound_offset) for vision in visions]

    def transmitting(self, channel: Channel | float | str, signal: Signal = HIGHEST_POWER, **controls: str) -> State:
        """The transmitting state on a channel, or on a vision carrier's frequency."""
        vision = (
            channel.vision if isinstance(channel, Channel) else self._declared_frequency(channel, [self.vision_range])
        )
        name, tone, deviation = ("tone", TONE, DEVIATION) if signal.tone else ("silent", 0.0, 0.0)
        modulation = TelevisionSignal(name, signal.picture, self.retune_time, tone, deviation, self.sound_offset)
        settings = (("picture", signal.picture.id), *controls.items())
        usual: tuple[str, ...] = ()
        if self.can_provoke_unlock and "frequency_control" not in controls:
            settings, usual = (*settings, ("frequency_control", "locked")), ("frequency_control",)
        power = watts_to_dbm(self.rated_power)
        return State("operating", vision, power, CHANNEL_WIDTH, modulation, settings, burst=self.bursts, usual=usual)

    def simulation(self) -> Simulation:
        facts = {
            "power": self.rated_power / 10 ** (MEAN_BELOW_SYNC / 10),
            "peak_power": self.rated_power,
            "tuning_range": (self.test_channels[0].vision, self.test_channels[-1].vision),
            "sound_offset": self.sound_offset,
            "voltage": self.supply.nominal,
            "mains": self.supply.kind == "mains",
            "burst": self.bursts,
        }
        return Simulation("pytest_qcvn.sim.equipment.television:TelevisionTransmitter", facts)
