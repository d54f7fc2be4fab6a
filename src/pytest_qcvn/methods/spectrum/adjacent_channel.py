"""Adjacent-channel power: a narrow-band trace, summed through a measuring receiver's filter."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.rf.channel_filter import ChannelFilter
from pytest_qcvn.rf.observation import Reading, Step
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text

_FILTERS = 300  # of the analyser's bandwidths within the filter's reach, so that they barely round its corners
_CLEAR_OF_NOISE = 6.0  # dB


@dataclass(frozen=True)
class AdjacentChannelPower(Method[Reading]):
    state: State
    offset: float  # of the adjacent channel's centre from the nominal frequency
    filter: ChannelFilter
    path: str = "conducted"

    def need(self) -> Need:
        side, what = (
            ("upper", Text("power in the upper adjacent channel", "công suất kênh lân cận trên"))
            if self.offset > 0
            else ("lower", Text("power in the lower adjacent channel", "công suất kênh lân cận dưới"))
        )
        name = named(f"{side}-adjacent-power", self.state.id)
        return Need(name, Reading, what, "dBm", "adjacent_channel_power", self.path, self.state.frequency + self.offset)

    def run(self, bench: Bench) -> Reading:
        chain, centre = Chain(bench, self.path), self.state.frequency + self.offset
        drive = key(chain, self.state)
        chain.carrier(self.state)
        # As far as the other side of the carrier, which the filter's floor still lets through.
        half = max(self.filter.reach, abs(self.offset) + self.state.bandwidth)
        rbw = chain.can.bandwidth_at_most(self.filter.reach / _FILTERS)
        trace = chain.trace(chain.plan((centre - half, centre + half), rbw, "rms", rbw / 3))
        chain.carrier(self.state)  # still there
        value = self.filter.power(trace.x - centre, trace.y, trace.rbw)
        _, *corrections = trace.steps_at(len(trace.x) // 2)
        noise = chain.noise_density + 10 * math.log10(self.filter.noise_bandwidth)
        reading = Reading(
            value=value,
            unit=chain.unit,
            frequency=centre,
            steps=(Step("summed reading", value - sum(c.value for c in corrections), "dBm"), *corrections),
            accuracy="exact" if value >= noise + _CLEAR_OF_NOISE else "at-most",
            settings=trace.settings,
            interpretations=self.filter.interpretations,
        )
        return drive.noted_in(reading)
