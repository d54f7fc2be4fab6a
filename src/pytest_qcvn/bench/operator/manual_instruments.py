"""An operator in an instrument's role: `resource: manual`."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from pytest_qcvn.bench.operator.manual_analyzer import ManualAnalyzer
from pytest_qcvn.bench.operator.manual_oscilloscope import ManualOscilloscope
from pytest_qcvn.bench.operator.names import named
from pytest_qcvn.bench.operator.person import Person, exact_hz
from pytest_qcvn.instruments.roles import TestSignal
from pytest_qcvn.instruments.simulated_lab import SimulatedLab
from pytest_qcvn.rf.acquisition import Polarisation
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.glossary import POLARISATIONS
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.units import Quantity

_FRESH = 1800.0  # seconds for which a typed condition stands


class _ByHand:
    def __init__(self, person: Person, role: str) -> None:
        self.person, self.role = person, named(role)
        self._set: dict[str, Text | None] = {}  # what each control was last set to; None if that is not known
        self._standing: tuple[float, float, Text] | None = None

    def _named(self, task: Text) -> Text:
        return say("{role}: {task}", "{role}: {task}", role=self.role, task=task)

    def _have(self, control: str, task: Text) -> None:
        if self._set.get(control) != task:
            self.person.require(self._named(task))
            self._set[control] = self._standing = None
            self.person.instruct(self._named(task))
            self._set[control] = task

    def _switch_off(self) -> None:
        if self._set:
            self.person.make_safe(self._named(Text("switch its output off", "hãy tắt đầu ra")))
            self._set.clear()

    def _read(self, what: Text, unit: str, low: float, high: float) -> float:
        return self.person.reading(self._named(what), unit, low, high)

    def _condition(self, read: Callable[[], float], steady: Callable[[float], bool]) -> float:
        """Ask for a condition, or use the last answer again while it is recent and on target."""
        now = self.person.clock.now()
        if self._standing and now - self._standing[0] < _FRESH and steady(self._standing[1]):
            self.person.notes.append(self._standing[2])
        else:
            self._standing = (now, read(), self.person.notes[-1])
        return self._standing[1]


class ManualGenerator(_ByHand):
    level_range = (-140.0, 15.0)

    def send(self, signal: TestSignal) -> None:
        parts = [exact_hz(signal.frequency), say("{v}", "{v}", v=Quantity(signal.level, "dBm"))]
        if signal.am_depth:
            parts.append(say("AM {d} %", "AM {d} %", d=signal.am_depth))
        if signal.fm_deviation:
            parts.append(say("FM ±{d}", "FM ±{d}", d=exact_hz(signal.fm_deviation)))
        tone = say("modulated by {f}", "điều chế bằng {f}", f=exact_hz(signal.tone))
        parts.append(tone if len(parts) > 2 else Text("unmodulated", "không điều chế"))
        self._have("output", say("send {s}", "hãy phát {s}", s=join(parts)))

    def off(self) -> None:
        self._switch_off()


class ManualAudioGenerator(_ByHand):
    def _send(self, what: Text, amplitude: float) -> None:
        volts = Quantity(amplitude, "V")
        self._have(
            "output", say("send {w} at {v} peak to peak", "hãy phát {w}, biên độ đỉnh-đỉnh {v}", w=what, v=volts)
        )

    def tone(self, frequency: float, amplitude: float) -> None:
        self._send(say("a sine of {f}", "sóng sin {f}", f=exact_hz(frequency)), amplitude)

    def noise(self, amplitude: float) -> None:
        self._send(Text("white noise", "tạp âm trắng"), amplitude)

    def waveform(self, samples: Sequence[float], rate: float, amplitude: float) -> None:
        problem = say(
            "a computed waveform cannot be set by hand",
            "không thể đặt bằng tay dạng sóng được tính toán",
            remedy=Text(
                "connect the generator, or for coloured noise "
                "use a filter of your own with `noise: {source: external}`",
                "hãy kết nối máy tạo tín hiệu, hoặc với tạp âm màu hãy dùng bộ lọc riêng và khai báo "
                "`noise: {source: external}`",
            ),
        )
        raise Inconclusive(self._named(problem))

    def off(self) -> None:
        self._switch_off()


class ManualAudioAnalyzer(_ByHand):
    def rms(self) -> float:
        return self._read(Text("the unweighted r.m.s. voltage", "điện áp hiệu dụng, không trọng số"), "V", 0, 300)

    def tone(self) -> float:
        return self._read(Text("the tone's frequency", "tần số của âm"), "Hz", 10, 100e3)

    def sinad(self, tone: float) -> float:
        what = say(
            "the SINAD, with psophometric weighting and the notch at {f}",
            "SINAD, có trọng số tạp âm thoại và bộ lọc chặn tại {f}",
            f=exact_hz(round(tone)),
        )
        return self._read(what, "dB", 0, 100)


class ManualPowerMeter(_ByHand):
    def power(self, frequency: float) -> float:
        what = say("the mean power shown, at {f}", "công suất trung bình hiển thị, tại {f}", f=exact_hz(frequency))
        return self._read(what, "dBm", -100, 80)


class ManualCounter(_ByHand):
    def frequency(self, near: float) -> float:
        what = Text("the frequency shown, with every digit", "tần số hiển thị, đủ mọi chữ số")
        return self._read(what, "Hz", near / 2, near * 2)


class ManualErrorCounter(_ByHand):
    def bit_error_ratio(self, bits: int) -> float:
        what = say("the share of {n} bits received in error", "tỷ lệ lỗi trong {n} bit thu được", n=str(bits))
        return self._read(what, "%", 0, 100) / 100

    def accepted(self, messages: int) -> float:
        what = say("the share of {n} messages accepted", "tỷ lệ chấp nhận trong {n} bản tin", n=str(messages))
        return self._read(what, "%", 0, 100) / 100

    def performs(self) -> bool:
        question = Text("does the receiver meet its declared criterion?", "máy thu có đạt tiêu chí đã công bố không?")
        return self.person.ask("criterion", self._named(question)).yes


class ManualSupply(_ByHand):
    _volts = math.nan

    def apply(self, volts: float) -> None:
        self._volts = volts
        self._have("output", say("set {v}, with the output on", "hãy đặt {v} và bật đầu ra", v=Quantity(volts, "V")))

    def voltage(self) -> float:
        what = Text("the voltage at the equipment's terminals", "điện áp tại đầu vào của thiết bị")
        return self._condition(lambda: self._read(what, "V", 0, 1000), lambda v: abs(v / self._volts - 1) <= 0.01)

    def off(self) -> None:
        self._switch_off()


class ManualChamber(_ByHand):
    _goal = math.nan

    def aim(self, celsius: float) -> None:
        self._goal, goal = celsius, Quantity(celsius, "degC")
        if not self.person.leaving:
            task = say("set {t}, and wait until it is reached", "hãy đặt {t} và chờ tới khi đạt", t=goal)
            self._have("set point", task)
        elif self._set:
            self.person.make_safe(self._named(say("set {t}", "hãy đặt {t}", t=goal)))

    def temperature(self) -> float:
        what = Text("the temperature inside", "nhiệt độ trong tủ")
        return self._condition(lambda: self._read(what, "degC", -80, 200), lambda t: abs(t - self._goal) <= 1)


class ManualPositioner(_ByHand):
    def turn(self, degrees: float) -> None:
        self._move("azimuth", degrees, say("turn to {a}°", "hãy quay tới {a}°", a=degrees))

    def lift(self, metres: float) -> None:
        self._move("height", metres, say("bring the antenna to {h} m", "hãy đưa ăng ten tới độ cao {h} m", h=metres))

    def polarise(self, polarisation: Polarisation) -> None:
        word = POLARISATIONS[polarisation]
        self._move("polarisation", polarisation, say("make the polarisation {p}", "hãy đặt phân cực {p}", p=word))

    def _move(self, axis: str, to: float | str, task: Text) -> None:
        self._have(axis, task)
        if isinstance(laboratory := self.person.clock, SimulatedLab):
            laboratory.move(axis, to)


# By the kind of role.
BY_HAND: dict[str, Callable[[Person, str], Any]] = {
    "analyzer": ManualAnalyzer,
    "oscilloscope": ManualOscilloscope,
    "generator": ManualGenerator,
    "audio_generator": ManualAudioGenerator,
    "audio_analyzer": ManualAudioAnalyzer,
    "power_meter": ManualPowerMeter,
    "counter": ManualCounter,
    "error_counter": ManualErrorCounter,
    "supply": ManualSupply,
    "chamber": ManualChamber,
    "turntable": ManualPositioner,
    "mast": ManualPositioner,
}
