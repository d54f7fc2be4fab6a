"""The power and the frequency of a carrier."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.probe import Probe
from pytest_qcvn.rf.emissions import channel_power
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Reading, Step
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import db

_AVERAGING = 0.1  # seconds: long against the lowest audio frequency
_CLEAR_OF_NOISE = 15.0  # dB, where noise adds 0.14 dB
_SURPRISING = 3.0  # dB from the declared power


def mean_level(probe: Probe, state: State) -> Reading:
    """The whole emission's mean level: in one filter if the analyser has one wide enough, or else summed."""
    found = probe.carrier(state)
    wide = max(10 * state.bandwidth, state.frequency * 1e-3)
    rbw = probe.can.bandwidth_at_most(min(wide, state.frequency / 4))
    if rbw >= 8 * state.bandwidth:
        trace = probe.trace(replace(probe.plan((found, found), rbw, "rms"), time=_AVERAGING))
        value, steps = float(trace.y[0]), trace.steps_at(0)
    else:
        span, _ = probe.usable(found - 1.5 * state.bandwidth, found + 1.5 * state.bandwidth)
        trace = probe.trace(probe.plan(span, state.bandwidth / 50, "rms", state.bandwidth / 200))
        value = channel_power(trace.x, trace.y, trace.rbw)
        _, *corrections = trace.steps_at(len(trace.x) // 2)
        steps = (Step("summed reading", value - sum(c.value for c in corrections), "dBm"), *corrections)
    noise = probe.noise_density + 10 * math.log10(max(trace.rbw, 3 * state.bandwidth))
    if value - noise < _CLEAR_OF_NOISE:
        raise Inconclusive(
            say(
                "the carrier is only {gap} above the bench's noise: lower the noise floor",
                "sóng mang chỉ cao hơn tạp âm của hệ đo {gap}: hãy giảm nền tạp âm",
                gap=db(value - noise),
            )
        )
    return Reading(value=value, unit=probe.unit, frequency=state.frequency, steps=steps, settings=trace.settings)


@dataclass(frozen=True)
class MeanPower(Method[Reading]):
    state: State
    path: str = "conducted"

    def need(self) -> Need:
        what = Text("mean power at the antenna port", "công suất trung bình tại cổng ăng ten")
        return Need(named("mean-power", self.state.id), Reading, what, "dBm", "power", self.path, self.state.frequency)

    def run(self, bench: Bench) -> Reading:
        probe = Probe(bench, self.path)
        drive = key(probe, self.state)
        reading = drive.noted_in(mean_level(probe, self.state))
        if self.state.power is not None and abs(off := reading.value - self.state.power) > _SURPRISING:
            remark = say(
                "the measured power differs from the declared by {off}: check the path's losses",
                "công suất đo được lệch {off} so với công bố: hãy kiểm tra suy hao của đường tín hiệu",
                off=db(off),
            )
            return replace(reading, remarks=(*reading.remarks, remark))
        return reading


@dataclass(frozen=True)
class CarrierFrequency(Method[Reading]):
    state: State
    path: str = "conducted"

    def need(self) -> Need:
        what = Text("frequency of the carrier", "tần số sóng mang")
        return Need(
            named("frequency", self.state.id),
            Reading,
            what,
            "Hz",
            "frequency",
            self.path,
            self.state.frequency,
        )

    def run(self, bench: Bench) -> Reading:
        probe = Probe(bench, self.path)
        drive = key(probe, self.state)
        found, half = probe.carrier(self.state), max(self.state.bandwidth / 2, self.state.frequency * 2e-4)
        counted = probe.analyzer.count(probe.plan((found - half, found + half), half / 10, "peak"))
        return drive.noted_in(Reading(value=counted, unit="Hz", frequency=self.state.frequency))
