"""The declaration of a citizens' band radio, and the states in which it is tested."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from pytest_qcvn.api import (
    NOTHING,
    UNMODULATED,
    BadValue,
    Declaration,
    Flag,
    Help,
    Hertz,
    Keying,
    KeyProblem,
    Model,
    Seconds,
    Simulation,
    State,
    Text,
    Watts,
    extremes,
    hz,
    measured_in,
    no_more_than,
    read_frequency,
    say,
    watts_to_dbm,
)
from pytest_qcvn.files.fields import Reader, will_not_do
from pytest_qcvn.regulations.qcvn25 import modes as modulation
from pytest_qcvn.regulations.qcvn25.channels import SPACING, Channels
from pytest_qcvn.regulations.qcvn25.modes import FM, Mode, Modes
from pytest_qcvn.rf.superheterodyne import Conversion
from pytest_qcvn.rf.tones import Tones
from pytest_qcvn.rf.units import read_number

# 2.1.2.3.2 and 2.1.2.4.2. For a battery, no upper extreme applies.
SUPPLIES = {
    "mains": extremes.Factors(0.9, 1.1),
    "lead-acid": extremes.Factors(0.9, 1.3, normal=1.1),
    **dict.fromkeys(("leclanche", "lithium"), extremes.Factors(0.85, 1.0)),
    **dict.fromkeys(("mercury", "nickel-cadmium"), extremes.Factors(0.9, 1.0)),
}
_KINDS = {"am": "dsb", "a3e": "dsb", "j3e": "ssb", "f3e": "fm"}  # other names under `rated_power`
MOST_TEST_CHANNELS = 80
REKEYING = 1.0  # seconds for which the switch is released, to restart the time-out
_NO_SOCKET = Text(
    "clause 1.1 covers base and mobile stations only if they have an antenna socket, and this one has none",
    "mục 1.1 chỉ áp dụng cho trạm gốc và thiết bị di động có ổ cắm ăng ten, còn thiết bị này không có",
)
_ONLY_FM = Text(
    "clause 1.1 covers DSB and SSB equipment, and this has only angle modulation",
    "mục 1.1 áp dụng cho thiết bị điều chế song biên và đơn biên, còn thiết bị này chỉ có điều chế góc",
)


def _ohms(given: object) -> float:
    typed = re.fullmatch(r"(?i)\s*([\d.,]+)\s*(?:ohms?|Ω|Ω)\s*", str(given))
    if not typed or not 0.1 <= (ohms := read_number(typed[1])) <= 1e5:
        raise will_not_do(given, Text("write a resistance, as in 8 ohm", "hãy ghi một điện trở, ví dụ 8 ohm"))
    return ohms


class RatedPower(Model):
    dsb: Annotated[Watts | None, Help("the carrier", "sóng mang")] = None
    ssb: Annotated[Watts | None, Help("PEP", "công suất đường bao đỉnh (PEP)")] = None
    fm: Annotated[Watts | None, Help("for the report", "để ghi vào báo cáo")] = None

    @model_validator(mode="before")
    @classmethod
    def _named_as_in_modes(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        renamed = {_KINDS.get(str(key).lower(), key): value for key, value in given.items()}
        if len(renamed) < len(given):
            raise BadValue(
                say(
                    "gives one kind of modulation twice",
                    "nêu một kiểu điều chế hai lần",
                    remedy=("keep one `dsb`, `ssb` and `fm`", "hãy giữ một mục `dsb`, `ssb` và `fm`"),
                )
            )
        return renamed


class Audio(Model):
    rated_power: Watts
    load: Annotated[float, Reader(_ohms, units=("ohm",))]


class Mixer(Model):
    intermediate_frequency: Annotated[float, measured_in("Hz", 1e3, 500e6)]
    oscillator: Literal["above", "below"]


def _switched(state: State, control: str, position: str) -> State:
    """The state with one control moved from its usual position, which its id then shows."""
    settings = tuple({**dict(state.settings), control: position}.items())
    return replace(state, settings=settings, usual=tuple(name for name in state.usual if name != control))


class Radio(Declaration):
    station: Literal["base", "mobile", "hand-portable"]
    antenna: Literal["connector", "integral", "both"]
    all_modes: Modes = Field(alias="modes")
    rated_power: RatedPower
    channels: Channels
    microphone_socket: Flag
    test_channels: Channels | None = None
    channel_spacing: Hertz = SPACING
    audio: Audio | None = None
    mixers: Annotated[tuple[Mixer, ...], no_more_than(5)] = ()
    voice_switch: Flag = False
    latching: Flag = False
    timeout: Seconds | None = None
    selective_calling: Flag = False

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        extremes.extreme_voltages(self.supply, SUPPLIES)
        for kind in ("dsb", "ssb"):
            if (getattr(self.rated_power, kind) is None) == any(mode.kind == kind for mode in self.modes):
                raise KeyProblem(
                    "rated_power",
                    say(
                        "give `{kind}` here if, and only if, `modes` has such a mode",
                        "hãy ghi `{kind}` ở đây khi và chỉ khi `modes` có chế độ đó",
                        kind=kind,
                    ),
                )
        if strangers := set(self.test_channels or ()) - set(self.channels):
            raise KeyProblem(
                "test_channels",
                say(
                    "{channel} is not among `channels`",
                    "{channel} không có trong `channels`",
                    remedy=("add or remove it", "hãy thêm vào hoặc bỏ đi"),
                    channel=hz(min(strangers)),
                ),
            )
        if len(self.test_channels or ()) > MOST_TEST_CHANNELS:
            raise KeyProblem(
                "test_channels",
                say(
                    "lists more than {most} channels",
                    "liệt kê hơn {most} kênh",
                    remedy=("choose fewer", "hãy chọn ít hơn"),
                    most=MOST_TEST_CHANNELS,
                ),
            )
        if self.modes and self.has_connector and (self.audio is None or not self.mixers):
            key, example = (
                ("audio", "{rated_power: 2 W, load: 8 ohm}")
                if self.audio is None
                else ("mixers", "[{intermediate_frequency: 10.695 MHz, oscillator: below}]")
            )
            raise KeyProblem(
                "antenna",
                say(
                    "a receiver with a connector is measured",
                    "máy thu có đầu nối thì phải đo",
                    remedy=("add `{key}: {example}`", "hãy thêm `{key}: {example}`"),
                    key=key,
                    example=example,
                ),
            )
        signal = self.channels[0]
        for conversion in self.conversions:
            if conversion.oscillator(signal) < 100e3:
                raise KeyProblem(
                    "mixers",
                    say(
                        "an oscillator below its signal needs a lower IF",
                        "dao động nội thấp hơn tín hiệu thì trung tần phải thấp hơn",
                        remedy=("list the first mixer first", "hãy ghi bộ trộn thứ nhất trước"),
                    ),
                )
            signal = conversion.intermediate
        return self

    @model_validator(mode="after")
    def _keyed_within_the_time_out(self) -> Self:
        """The transmitter stops by itself, so the bench must key it again before it does."""
        if self.timeout and (self.keying is None or self.keying.transmit > self.timeout):
            rest = self.keying.rest if self.keying else REKEYING
            object.__setattr__(self, "keying", Keying.model_construct(transmit=self.timeout, rest=rest))
        return self

    @property
    def modes(self) -> tuple[Mode, ...]:
        """The declared modes that this regulation tests: all but FM."""
        return tuple(mode for mode in self.all_modes if mode != FM)

    @property
    def angle_modulation(self) -> bool:
        return FM in self.all_modes

    @property
    def out_of_scope(self) -> Text:
        if not self.modes:
            return _ONLY_FM
        return NOTHING if self.has_connector or self.station == "hand-portable" else _NO_SOCKET

    @property
    def has_connector(self) -> bool:
        return self.antenna != "integral"

    @property
    def has_integral_antenna(self) -> bool:
        return self.antenna != "connector"

    @property
    def port(self) -> str:
        """The signal path to the transmitter's output."""
        return "conducted" if self.has_connector else "fixture"

    @property
    def nominal_voltage(self) -> float:
        return extremes.normal_voltage(self.supply, SUPPLIES)

    @property
    def conversions(self) -> list[Conversion]:
        return [Conversion(mixer.intermediate_frequency, mixer.oscillator == "above") for mixer in self.mixers]

    @property
    def test_frequencies(self) -> list[float]:
        low, high = self.channels[0], self.channels[-1]
        middle = min(self.channels, key=lambda frequency: abs(frequency - (low + high) / 2))
        return sorted(self.test_channels or {low, middle, high})

    def rated(self, mode: Mode) -> float:
        """The rated power in this mode, in dBm."""
        return watts_to_dbm(getattr(self.rated_power, mode.kind))

    def _usual_controls(self) -> dict[str, str]:
        """A control stays where it was put, so every state sets these too."""
        return {
            **({"antenna": "connector"} if self.antenna == "both" else {}),
            **({"selective calling": "off"} if self.selective_calling else {}),
        }

    def _settings(self, mode: Mode) -> tuple[tuple[str, str], ...]:
        return (("mode", mode.id), *self._usual_controls().items())

    def _tone(self, mode: Mode) -> Tones:
        tone = modulation.one_tone(mode, self.rated(mode) if self.has_connector else None, self.port)
        return replace(tone, controls=self._settings(mode))

    def with_one_tone(self, frequency: float | str, mode: Mode) -> State:
        """Transmitting with the one test tone of 2.1.3.5.1 a) or 2.1.3.5.2 b)."""
        frequency = read_frequency(frequency)
        state = State("operating", frequency, self.rated(mode), mode.bandwidth, self._tone(mode), self._settings(mode))
        return replace(state, burst=self.bursts, usual=tuple(self._usual_controls()))

    def transmitting(self, frequency: float | str, mode: Mode | None = None) -> State:
        """With the normal test modulation, in this mode or the first declared."""
        frequency = self._declared_frequency(frequency, [(self.channels[0], self.channels[-1])])
        return self.modulated(frequency, mode or self.modes[0])

    def modulated(self, frequency: float | str, mode: Mode) -> State:
        """Transmitting with the tone of 2.1.3.5.1 a), or for SSB the two tones of 2.1.3.5.2 a)."""
        state = self.with_one_tone(frequency, mode)
        return replace(state, modulation=modulation.two_tones(self._tone(mode))) if mode.sideband else state

    def overdriven(self, frequency: float | str, mode: Mode) -> State:
        """As `modulated`, with 1.5 V at the microphone socket."""
        state = self.modulated(frequency, mode)
        assert isinstance(state.modulation, Tones)
        return replace(state, modulation=modulation.at_microphone_limit(state.modulation))

    def steady(self, frequency: float | str, mode: Mode) -> State:
        """One line on the air: the bare carrier, or a sideband's one tone."""
        state = self.with_one_tone(frequency, mode)
        return state if mode.sideband else replace(state, modulation=UNMODULATED)

    def for_counting(self, frequency: float | str, mode: Mode) -> State:
        state = self.steady(frequency, mode)
        return replace(state, modulation=modulation.at_rated_power(self._tone(mode))) if mode.sideband else state

    def radiating(self, frequency: float | str, mode: Mode) -> State:
        """Steady, on the integral antenna."""
        state = self.steady(frequency, mode)
        return _switched(state, "antenna", "integral") if self.has_connector else state

    def calling(self, state: State) -> State:
        """2.1.1.7: with any selective calling at work."""
        if not self.selective_calling:
            return state
        if isinstance(tones := state.modulation, Tones):
            state = replace(state, modulation=modulation.while_calling(tones))
        return _switched(state, "selective calling", "calling")

    def standby(self, frequency: float | str, mode: Mode) -> State:
        return self.steady(frequency, mode).in_mode("standby")

    def receiving(self, frequency: float | str, mode: Mode) -> State:
        return self.steady(frequency, mode).in_mode("receive")

    def simulation(self) -> Simulation:
        rated = self.rated_power
        facts = {
            "power": rated.dsb or rated.ssb or rated.fm or 1.0,
            "peak_power": rated.ssb or rated.dsb or rated.fm or 1.0,
            "voltage": self.nominal_voltage,
            "mains": self.supply.kind == "mains",
            "connector": self.has_connector,
            "integral_antenna": self.has_integral_antenna,
            "mixers": [(conversion.intermediate, conversion.above) for conversion in self.conversions],
            "audio_power": self.audio.rated_power if self.audio else 0.5,
            "audio_load": self.audio.load if self.audio else 8.0,
            "burst": self.bursts,
            "timeout": self.timeout,
        }
        return Simulation("pytest_qcvn.sim.equipment.citizens_band:CitizensBandRadio", facts)
