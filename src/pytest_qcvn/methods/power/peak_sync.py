"""The power of a television transmitter at the tip of its sync pulses."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.gauges import LevelGauge
from pytest_qcvn.methods.method import Method, Need, power_need
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.power.vision_carrier import find_vision_carrier, vision_level
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text


@dataclass(frozen=True)
class PeakSync(Method[Reading]):
    state: State
    path: str = "conducted"

    def need(self) -> Need:
        what = Text("peak sync power at the antenna port", "công suất đồng bộ đỉnh tại cổng ăng ten")
        return power_need("peak-sync", what, self.state, self.path, "carrier-peak")

    def run(self, bench: Bench) -> Reading:
        chain = Chain(bench, self.path)
        drive = key(chain, self.state)
        # It only sets the limits of what is measured afterwards, and keying again would restart the transmitter.
        reading = once_settled(LevelGauge(chain, self.state), lambda: self._read(chain), from_keying=False)
        return drive.noted_in(reading)

    def _read(self, chain: Chain) -> Reading:
        find_vision_carrier(chain, self.state)
        trace = vision_level(chain, self.state, "peak")
        return Reading(
            value=float(trace.y[0]),
            unit=chain.unit,
            frequency=self.state.frequency,
            steps=trace.steps_at(0),
            settings=trace.settings,
        )
