"""The share of an emission's power that lies outside its necessary bandwidth."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.power.bursts import Bursts, chain_for
from pytest_qcvn.methods.spectrum.sweeps import shape_detector, whole_sweep
from pytest_qcvn.rf.arguments import HERTZ, SECONDS
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import NOISE_UNFELT
from pytest_qcvn.rf.units import hz

_IN_NOISE = Text(
    "the out-of-band power is near the bench's noise, and may be lower than it reads",
    "công suất ngoài băng gần mức tạp âm của hệ đo, nên có thể thấp hơn số đo",
)


@dataclass(frozen=True)
class OutOfBandPower(Method[Reading]):
    """The mean power in `span` but outside the necessary bandwidth, relative to all of it."""

    state: State
    span: Span = field(metadata=HERTZ)
    bursts: Bursts | None = field(default=None, metadata=SECONDS)
    path: str = "conducted"

    def need(self) -> Need:
        what = say(
            "mean power from {a} to {b} outside the necessary bandwidth, relative to the whole emission",
            "công suất trung bình từ {a} đến {b} nằm ngoài băng thông cần thiết, so với toàn bộ phát xạ",
            a=hz(self.span[0]),
            b=hz(self.span[1]),
        )
        name = named("out-of-band-power", self.state.id)
        return Need(name, Reading, what, "dBc", "conducted_emission", self.path, self.state.frequency, method="mask")

    def run(self, bench: Bench) -> Reading:
        chain, state = chain_for(bench, self.path, self.bursts), self.state
        drive = key(chain, state)
        chain.carrier(state)
        rbw = chain.can.bandwidth_at_most(state.bandwidth / 100)
        trace = whole_sweep(
            chain, (max(self.span[0], state.frequency / 10), self.span[1]), rbw, rbw / 2, shape_detector(chain)
        )
        power = 10 ** (trace.y / 10)
        outside = power[np.abs(trace.x - state.frequency) > state.bandwidth / 2]
        noise = chain.noise_density + 10 * math.log10(trace.rbw)
        in_noise = 10 * math.log10(outside.mean()) < noise + NOISE_UNFELT
        reading = Reading(
            value=10 * math.log10(outside.sum() / power.sum()),
            unit="dBc",
            frequency=state.frequency,
            accuracy="at-most" if in_noise else "exact",
            settings=trace.settings,
            remarks=(_IN_NOISE,) if in_noise else (),
        )
        return drive.noted_in(reading)
