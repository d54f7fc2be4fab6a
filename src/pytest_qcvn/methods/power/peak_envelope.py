"""Peak envelope power: the highest reading in a filter that takes in the whole emission."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.gauges import LevelGauge
from pytest_qcvn.methods.method import Method, Need, power_need
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.arguments import SECONDS
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import db

_WIDE, _WIDE_ENOUGH = 10.0, 5.0  # filter over emission; at the latter, its edges lose about 0.1 dB
_PEAK_CLEAR = 35.0  # dB: noise adds in voltage to a peak, here by up to 0.4 dB


def peak_level(chain: Chain, state: State, dwell: float = 0.2) -> Reading:
    """Of an emission that is on the air, in the path's unit. `dwell` must span the modulation's period."""
    found = chain.carrier(state)
    wide = max(_WIDE * state.bandwidth, state.frequency * 1e-3)
    rbw = min(chain.can.bandwidth_at_least(wide), chain.can.bandwidth_at_most(state.frequency / 4))
    trace = chain.trace(replace(chain.plan((found, found), rbw, "peak"), time=dwell))
    value = float(trace.y[0])
    if (gap := value - chain.noise_density - 10 * math.log10(trace.rbw)) < _PEAK_CLEAR:
        raise Inconclusive(
            say(
                "the envelope's peak is only {gap} above the bench's noise",
                "đỉnh đường bao chỉ cao hơn tạp âm của hệ đo {gap}",
                remedy=("lower the noise floor", "hãy giảm nền tạp âm"),
                gap=db(gap),
            )
        )
    return Reading(
        value=value,
        unit=chain.unit,
        frequency=state.frequency,
        steps=trace.steps_at(0),
        settings=trace.settings,
        accuracy="exact" if trace.rbw >= _WIDE_ENOUGH * state.bandwidth else "at-least",
    )


@dataclass(frozen=True)
class PeakEnvelopePower(Method[Reading]):
    state: State
    path: str = "conducted"
    dwell: float = field(default=0.2, metadata=SECONDS)

    def need(self) -> Need:
        what = Text("peak envelope power at the antenna port", "công suất đường bao đỉnh tại cổng ăng ten")
        return power_need("peak-envelope-power", what, self.state, self.path, "carrier-peak")

    def run(self, bench: Bench) -> Reading:
        chain = Chain(bench, self.path)
        drive = key(chain, self.state)
        reading = once_settled(LevelGauge(chain, self.state), lambda: peak_level(chain, self.state, self.dwell))
        return drive.noted_in(reading)
