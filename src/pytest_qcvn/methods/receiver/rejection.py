"""By how much an unwanted carrier may exceed the wanted signal before a receiver misses its criterion."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.error_counter import ERROR_COUNTER
from pytest_qcvn.instruments.roles import GENERATOR, GENERATOR_2, TestSignal
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.receiver.generator_purity import harmonic_ceiling, harmonic_order, in_doubt, noise_ceiling
from pytest_qcvn.methods.receiver.level_search import Feed
from pytest_qcvn.methods.receiver.setup import DETUNING
from pytest_qcvn.methods.receiver.sinad import SinadMeter
from pytest_qcvn.rf.arguments import DECIBELS, HERTZ
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Reading, Step
from pytest_qcvn.rf.reception import Reception
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import frequency_id, hz

BITS = 5 * 511  # whole sequences of ITU-T O.153
MESSAGES = 50  # at each level, so that the share accepted is known to 2 %
_SWAMPING = 20.0  # dB: a carrier this much stronger in the wanted channel stops any receiver


def criterion(bench: Bench, reception: Reception) -> Callable[[], bool]:
    """One reading, and whether it meets the criterion."""
    if reception.criterion == "sinad":
        meter = SinadMeter(bench)
        return lambda: meter.read() >= reception.threshold
    counter = bench.use(ERROR_COUNTER)
    if reception.criterion == "bit-errors":
        return lambda: counter.bit_error_ratio(BITS) <= reception.threshold
    if reception.criterion == "messages":
        return lambda: counter.accepted(MESSAGES) >= reception.threshold
    return counter.performs


@dataclass(frozen=True)
class Rejection(Method[Reading]):
    state: State
    reception: Reception
    unwanted: float = field(metadata=HERTZ)
    path: str = "receiver"
    # dB; a ratio well over it needs no check of the generator
    required: float = field(default=math.inf, kw_only=True, metadata=DECIBELS)

    def need(self) -> Need:
        what = say(
            "ratio of an unwanted carrier at {f} to the wanted signal, at which the criterion is just met",
            "tỉ số giữa sóng mang không mong muốn tại {f} và tín hiệu mong muốn, khi máy thu vừa đạt tiêu chí",
            f=hz(self.unwanted),
        )
        name = named("rejection", self.state.id, frequency_id(self.unwanted))
        return Need(name, Reading, what, "dB", "rejection", self.path, self.unwanted, method="two-signal")

    def run(self, bench: Bench) -> Reading:
        a, b = Feed(bench, self.path, GENERATOR), Feed(bench, self.path, GENERATOR_2)
        meets = criterion(bench, self.reception)
        bench.operate(self.state)
        b.off()
        key = ("wanted signal", self.state, self.reception, self.path)
        if key not in bench.memo:
            bench.memo[key] = self._wanted(a, b, meets)
        wanted: TestSignal = bench.memo[key]
        a.send(wanted)
        found = b.search(TestSignal(self.unwanted, 0.0), meets, rising=False)
        if found.accuracy == "at-least":
            self._prove_unwanted(b, wanted, meets)
        b.off()
        if not meets():  # then it was not the unwanted signal that stopped it
            raise Inconclusive(_LOST)
        ratio = Reading(
            value=found.level - wanted.level,
            unit="dB",
            frequency=self.unwanted,
            accuracy=found.accuracy,
            steps=(Step("unwanted signal", found.level, "dBm"), Step("wanted signal", -wanted.level, "dBm")),
            settings={"criterion": self.reception.criterion, "readings": str(found.readings)},
        )
        co_channel = self._co_channel(bench, b, wanted, meets) if in_doubt(ratio, self.required) else None
        a.off()
        return ratio if co_channel is None else self._beside_generator(bench, ratio, co_channel)

    def _beside_generator(self, bench: Bench, ratio: Reading, co_channel: float) -> Reading:
        """Noise in the receiver's bandwidth is taken to harm as much as a carrier of its power in the channel."""
        channel, bandwidth = self.reception.frequency, self.reception.bandwidth
        offsets, tolerance = {GENERATOR_2: self.unwanted - channel}, co_channel - 10 * math.log10(bandwidth)
        ceilings = [noise_ceiling(bench, offsets, channel, tolerance)]
        if harmonic_order(self.unwanted, channel, bandwidth / 2):
            ceilings.append(harmonic_ceiling(bench, self.unwanted, channel, co_channel))
        return min(ceilings, key=lambda ceiling: ceiling.ratio).bounding(ratio, self.required)

    def _co_channel(self, bench: Bench, b: Feed, wanted: TestSignal, meets: Callable[[], bool]) -> float:
        """The ratio for an unwanted carrier in the channel itself."""
        key = ("co-channel rejection", self.state, self.reception, self.path)
        if key not in bench.memo:
            bench.memo[key] = b.search(TestSignal(wanted.frequency + DETUNING, 0.0), meets, rising=False).level
            b.off()
        return float(bench.memo[key] - wanted.level)

    def _wanted(self, a: Feed, b: Feed, meets: Callable[[], bool]) -> TestSignal:
        reception = self.reception
        signal = TestSignal(reception.frequency, 0.0, reception.am_depth, reception.fm_deviation)
        found = a.search(signal, meets, rising=True)
        level = found.level + reception.above_sensitivity
        if found.accuracy == "at-most":
            raise Inconclusive(_TOO_EASY)
        if found.accuracy == "at-least" or level + _SWAMPING > b.level_range(signal.frequency)[1]:
            raise Inconclusive(_DEAF)
        return replace(signal, level=level)

    def _prove_unwanted(self, b: Feed, wanted: TestSignal, meets: Callable[[], bool]) -> None:
        """An unplugged generator blocks nothing."""
        b.send(TestSignal(wanted.frequency + DETUNING, wanted.level + _SWAMPING))
        if meets():
            raise Inconclusive(_UNPLUGGED)


_TOO_EASY = say(
    "the receiver meets its criterion at the generator's lowest level",
    "máy thu đạt tiêu chí ngay ở mức thấp nhất của máy tạo tín hiệu",
    remedy=("add an attenuator, and check for leakage", "hãy thêm bộ suy hao và kiểm tra rò rỉ"),
)
_DEAF = say(
    "the receiver does not meet its criterion within the generator's reach",
    "máy thu không đạt tiêu chí trong dải mức của máy tạo tín hiệu",
    remedy=("check the cables and the test signal", "hãy kiểm tra cáp và tín hiệu đo"),
)
_LOST = say(
    "the receiver no longer meets its criterion with the wanted signal alone",
    "máy thu không còn đạt tiêu chí khi chỉ có tín hiệu mong muốn",
    remedy=("check the cables", "hãy kiểm tra cáp"),
)
_UNPLUGGED = say(
    "generator 2 does not disturb the receiver even in its own channel",
    "máy tạo tín hiệu 2 không gây nhiễu cho máy thu ngay cả trong kênh của nó",
    remedy=("check that generator's cable", "hãy kiểm tra cáp của máy phát này"),
)
