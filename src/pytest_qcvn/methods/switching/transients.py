"""Power and frequency while a transmitter is switched: a detector and a discriminator on a storage oscilloscope."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.oscilloscope import OSCILLOSCOPE, Acquisition, Edge, Input
from pytest_qcvn.instruments.roles import GENERATOR, TestSignal
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.rf.arguments import HERTZ
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Waveform
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.transients import FREQUENCY_ERROR, POWER, Switching
from pytest_qcvn.rf.units import Array, Quantity, hz, show

DETECTOR, DISCRIMINATOR = 1, 2  # the oscilloscope's channels
_LEVELS = np.array([-20.0, -10.0, -3.0, 0.0, 3.0, 7.0, 10.0, 13.0])  # dB from the threshold
_OFFSETS = np.array([-2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0])  # times the widest limit
_WHOLE_SCREEN = 10.0  # volts on each side of zero
_SMALLEST_SWING = 0.02  # volts: less cannot be told from an oscilloscope's noise
_AROUND = 5e-3  # seconds captured before and after the periods
_POINTS = 5000  # in one capture, so that the shortest period has many samples
_STEADY = 0.2  # seconds on the air before switching off


@dataclass(frozen=True, eq=False)
class Scale:
    """A channel's voltage at known values of what it shows, both ascending."""

    screen: Input
    volts: Array
    values: Array
    sign: float  # -1 where the voltage falls as the value rises

    def read(self, volts: Array) -> Array:
        return np.interp(self.sign * volts, self.volts, self.values)

    def voltage(self, value: float) -> float:
        return self.sign * float(np.interp(value, self.values, self.volts))


@dataclass(frozen=True)
class Transient(Method[Waveform]):
    state: State
    nominal: float = field(metadata=HERTZ)  # the frequency that should be on the air
    switching: Switching
    path: str = "transient"
    generator_path: str = "transient-generator"  # into the same detector and discriminator

    def need(self) -> Need:
        what = say(
            "series `{p}` (dBm) and `{f}` (Hz from {n}) against time, as the transmitter is switched {how}",
            "dãy `{p}` (dBm) và `{f}` (Hz so với {n}) theo thời gian, khi {how} máy phát",
            p=POWER,
            f=FREQUENCY_ERROR,
            n=hz(self.nominal),
            how=Text("on", "bật") if self.switching.rising else Text("off", "tắt"),
        )
        name = named(f"transient-{self.switching.id}", self.state.id)
        return Need(
            name, Waveform, what, "Hz", "transient_frequency", self.path, self.state.frequency, method="transient"
        )

    def run(self, bench: Bench) -> Waveform:
        switching, standby = self.switching, self.state.in_mode("standby")
        bench.set_up(self.path)
        scope = bench.use(OSCILLOSCOPE)
        bench.operate(standby)
        power, frequency = self._calibrate(bench)
        drive = key(Chain(bench, self.path), self.state)  # the tone then stays at the input, keyed or not
        bench.clock.wait(_STEADY, "dwells")
        if switching.rising:
            bench.operate(standby)
        start, stop = switching.periods[0].start - _AROUND, switching.periods[-1].stop + _AROUND
        edge = Edge(DETECTOR, power.voltage(switching.threshold), switching.rising == (power.sign > 0))
        scope.arm(Acquisition((power.screen, frequency.screen), start, stop, _POINTS), edge)
        bench.operate(self.state if switching.rising else standby)
        captured = scope.fetch()
        if captured is None:
            raise Inconclusive(
                say(
                    "the power never crossed {level} to trigger the oscilloscope",
                    "công suất không đi qua mức {level} để kích hoạt máy hiện sóng",
                    remedy=("check the cables and the keying", "hãy kiểm tra cáp và việc bật phát"),
                    level=Quantity(switching.threshold, "dBm"),
                )
            )
        levels, errors = power.read(captured.volts[DETECTOR]), frequency.read(captured.volts[DISCRIMINATOR])
        end = float(frequency.values[-1])
        beyond = say(
            "the frequency left the calibrated range: an error shown as {end} is at least that",
            "tần số vượt ra ngoài dải đã hiệu chuẩn: sai số ghi là {end} thì thực tế không nhỏ hơn mức đó",
            end=hz(end),
        )
        waveform = Waveform(
            x=captured.x,
            x_unit="s",
            series={POWER: levels, FREQUENCY_ERROR: errors},
            units={POWER: "dBm", FREQUENCY_ERROR: "Hz"},
            settings={"trigger level": show(edge.level, "V"), "points": str(len(captured.x))},
            remarks=(beyond,) if (np.abs(errors[levels > switching.threshold]) >= end).any() else (),
        )
        return drive.noted_in(waveform)

    def _calibrate(self, bench: Bench) -> tuple[Scale, Scale]:
        """The generator stands in for the transmitter, at known levels and at known offsets."""
        generator, threshold = bench.use(GENERATOR), self.switching.threshold
        own, its = (
            sum(correction.at(self.nominal) for correction in bench.path(name).corrections())
            for name in (self.path, self.generator_path)
        )
        offsets = _OFFSETS * max(period.limit.value for period in self.switching.periods)
        known = (Transient, self.path, self.nominal, threshold, offsets[-1])
        if known not in bench.memo:
            levels = threshold + _LEVELS
            by_level = [TestSignal(self.nominal, round(level - own + its, 2)) for level in levels.tolist()]
            by_offset = [TestSignal(self.nominal + offset, by_level[-2].level) for offset in offsets.tolist()]
            try:
                scales = _scale(bench, DETECTOR, by_level, levels), _scale(bench, DISCRIMINATOR, by_offset, offsets)
            finally:
                generator.off()
            bench.memo[known] = scales
        found: tuple[Scale, Scale] = bench.memo[known]
        return found


def _scale(bench: Bench, channel: int, signals: list[TestSignal], values: Array) -> Scale:
    """The ends choose the screen; every point is then read on the screen that the capture will use."""
    generator, scope = bench.use(GENERATOR), bench.use(OSCILLOSCOPE)

    def volts(signal: TestSignal, screen: Input) -> float:
        generator.send(signal)
        captured = scope.capture(Acquisition((screen,), 0.0, 0.01, 500))
        return np.nan if captured.clipped else float(captured.volts[channel].mean())

    first, last = (volts(signal, Input(channel, -_WHOLE_SCREEN, _WHOLE_SCREEN)) for signal in (signals[0], signals[-1]))
    if (swing := abs(last - first)) >= _SMALLEST_SWING:
        screen, sign = Input(channel, min(first, last) - swing / 4, max(first, last) + swing / 4), np.sign(last - first)
        found = sign * np.array([volts(signal, screen) for signal in signals])
        if (np.diff(found) > 0).all():
            return Scale(screen, found, values, float(sign))
    raise Inconclusive(
        say(
            "the {device} on the oscilloscope's channel {n} does not follow the generator",
            "{device} ở kênh {n} của máy hiện sóng không theo bộ tạo tín hiệu",
            remedy=("check its cables and tuning", "hãy kiểm tra cáp và điều hưởng"),
            device=Text("detector", "bộ tách sóng") if channel == DETECTOR else Text("discriminator", "bộ phân biệt"),
            n=channel,
        )
    )
