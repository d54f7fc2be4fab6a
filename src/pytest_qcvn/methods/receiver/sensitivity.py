"""A receiver's sensitivity, and its rejection of unwanted signals at given offsets, each read at a SINAD."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import GENERATOR_2, GENERATOR_3
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.receiver.generator_purity import in_doubt, noise_ceiling, speech_tolerance
from pytest_qcvn.methods.receiver.level_search import Threshold, search
from pytest_qcvn.methods.receiver.setup import DETUNING, EMF, HEARD, Listening, listening
from pytest_qcvn.rf.arguments import DECIBELS, WATTS
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Reading, Step
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tones import Reception, Stimulus
from pytest_qcvn.rf.units import Quantity, db, show

_HIGHEST = 60.0  # dB over the wanted level: beyond it a receiver may overload, and its SINAD fall again
_DETUNINGS = tuple(steps * DETUNING for steps in (0, 1, -1, 2, -2, 3, -3, 4, -4))  # across a speech channel
_UPPER, _LOWER = Text("above the channel", "phía trên kênh"), Text("below the channel", "phía dưới kênh")


@dataclass(frozen=True)
class Sensitivity(Method[Reading]):
    state: State
    reception: Reception  # the volume is set at its level
    audio_power: float = field(metadata=WATTS)  # watts, at least
    audio_load: float  # ohms
    path: str = "receiver"
    if_quiet: tuple[str, ...] = ()  # the interpretations under which the audio power joins the criterion

    def need(self) -> Need:
        what = say("e.m.f. that gives {s} SINAD", "sức điện động cho SINAD {s}", s=db(self.reception.sinad))
        name = named("sensitivity", self.state.id)
        return Need(name, Reading, what, EMF, "sensitivity", self.path, self.state.frequency, method="sensitivity")

    def run(self, bench: Bench) -> Reading:
        reception, needed = self.reception, math.sqrt(self.audio_power * self.audio_load)
        with listening(bench, self.path, self.state, reception) as receiver:
            meter, (low, high) = receiver.meter, receiver.level_range(receiver.wanted, reception.wanted)
            high = max(min(high, reception.level + _HIGHEST), low)
            receiver.want(min(max(reception.level, low), high))
            volts = _turn_up(bench, receiver, needed)

            def passes(level: float) -> bool:
                receiver.want(level)
                return meter.read() >= reception.sinad and (volts >= needed or meter.volts() >= needed)

            found = search(passes, low, high, rising=True)
            _trust_the_bound(receiver, found)
        return Reading(
            value=found.level,
            unit=EMF,
            frequency=self.state.frequency,
            accuracy=found.accuracy,
            settings={**receiver.settings(found), "audio power": show(volts**2 / self.audio_load, "W")},
            interpretations=() if volts >= needed else self.if_quiet,
        )


def _turn_up(bench: Bench, receiver: Listening, needed: float) -> float:
    """The audio voltage, once the volume is high enough or can go no higher."""
    if (volts := receiver.meter.volts()) >= needed:
        return volts
    question = say(
        "Turn the volume up until the audio load has {v}, or else to its maximum. Is that done?",
        "Hãy tăng âm lượng đến khi tải âm tần có {v}, hoặc đến mức lớn nhất. Đã thực hiện chưa?",
        v=Quantity(needed, "V"),
    )
    if not bench.operator.ask("volume", question).yes:
        raise Inconclusive(
            say("the volume was not set", "chưa đặt âm lượng", remedy=("turn it up", "hãy tăng âm lượng"))
        )
    return receiver.meter.volts()


def _trust_the_bound(receiver: Listening, found: Threshold) -> None:
    """An end of the range says something of the receiver only if its audio follows the generator."""
    if found.accuracy == "at-least" and receiver.meter.read() < HEARD:
        raise Inconclusive(
            say(
                "the receiver does not hear even {level}",
                "máy thu không thu được cả mức {level}",
                remedy=("check the cables, the channel and the mode", "hãy kiểm tra cáp, kênh và chế độ"),
                level=Quantity(found.level, EMF),
            )
        )
    if found.accuracy == "at-most":
        receiver.wanted.off()
        if receiver.meter.read() >= HEARD:
            raise Inconclusive(
                say(
                    "the tone is still there with the generator off",
                    "vẫn còn đơn âm khi đã tắt bộ tạo tín hiệu",
                    remedy=("find where it comes from", "hãy tìm nguồn gây ra"),
                )
            )


def _ratio(receiver: Listening, found: Threshold, frequency: float) -> Reading:
    wanted = receiver.reception.level
    return Reading(
        value=found.level - wanted,
        unit="dB",
        frequency=frequency,
        accuracy=found.accuracy,
        steps=(Step("unwanted level", found.level, EMF), Step("wanted level", -wanted, EMF)),
        settings=receiver.settings(found),
    )


def _beside_generators(bench: Bench, ratio: Reading, method: Selectivity | Intermodulation, *sent: Stimulus) -> Reading:
    if not in_doubt(ratio, method.required):
        return ratio
    offsets = {role: stimulus.offset for role, stimulus in zip((GENERATOR_2, GENERATOR_3), sent, strict=False)}
    ceiling = noise_ceiling(bench, offsets, method.state.frequency, speech_tolerance(method.reception.sinad))
    return ceiling.bounding(ratio, method.required)


@dataclass(frozen=True)
class Selectivity(Method[Reading]):
    """How far one unwanted signal may exceed the wanted one."""

    state: State
    reception: Reception
    unwanted: Stimulus
    path: str = "receiver"
    # dB; a ratio well over it needs no check of the generator
    required: float = field(default=math.inf, kw_only=True, metadata=DECIBELS)

    def need(self) -> Need:
        side, words = ("upper", _UPPER) if self.unwanted.offset > 0 else ("lower", _LOWER)
        what = say("adjacent-channel selectivity, {s}", "độ chọn lọc kênh lân cận, {s}", s=words)
        frequency = self.state.frequency + self.unwanted.offset
        return Need(
            named(f"{side}-selectivity", self.state.id),
            Reading,
            what,
            "dB",
            "two_signal",
            self.path,
            frequency,
            method="two-signal",
        )

    def run(self, bench: Bench) -> Reading:
        with listening(bench, self.path, self.state, self.reception, GENERATOR_2) as receiver:
            found = receiver.degraded_at([self.unwanted])
        ratio = _ratio(receiver, found, self.state.frequency + self.unwanted.offset)
        return _beside_generators(bench, ratio, self, self.unwanted)


@dataclass(frozen=True)
class Intermodulation(Method[Reading]):
    """The same for two unwanted signals of equal level, tuned until their product does the most harm."""

    state: State
    reception: Reception
    near: Stimulus
    far: Stimulus
    path: str = "receiver"
    required: float = field(default=math.inf, kw_only=True, metadata=DECIBELS)

    def need(self) -> Need:
        side, words = ("upper", _UPPER) if self.near.offset > 0 else ("lower", _LOWER)
        what = say("intermodulation rejection, {s}", "độ triệt đáp ứng xuyên điều chế, {s}", s=words)
        name, frequency = named(f"{side}-intermodulation", self.state.id), self.state.frequency + self.near.offset
        return Need(name, Reading, what, "dB", "three_signal", self.path, frequency, method="two-signal")

    def run(self, bench: Bench) -> Reading:
        with listening(bench, self.path, self.state, self.reception, GENERATOR_2, GENERATOR_3) as receiver:
            rough = receiver.degraded_at([self.near, self.far])
            tried = ([self.near, replace(self.far, offset=self.far.offset + detuning)] for detuning in _DETUNINGS)
            worst = min(tried, key=lambda pair: receiver.sinad(pair, rough.level))
            reading = _ratio(receiver, receiver.degraded_at(worst), self.state.frequency + self.near.offset)
        reading = _beside_generators(bench, reading, self, *worst)
        offsets = ", ".join(show(stimulus.offset, "Hz") for stimulus in worst)
        return replace(reading, settings={**reading.settings, "unwanted offsets": offsets})
