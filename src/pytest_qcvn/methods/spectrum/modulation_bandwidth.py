"""The outermost frequencies at which a modulated emission is within so many decibels of its carrier."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Reading, Step
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import db

REACH = 0.15  # of the carrier's frequency
_CLEAR_OF_NOISE = 10.0  # dB, between the threshold and the trace's median
_MOST_BINS = 5000


@dataclass(frozen=True)
class ModulationEdge(Method[Reading]):
    state: State
    side: Literal["lower", "upper"]
    drop: float
    rbw: float
    path: str = "fixture"

    def need(self) -> Need:
        what = say(
            "{side} frequency at which the modulated emission is within {drop} of its carrier",
            "tần số {side} mà tại đó phát xạ có điều chế thấp hơn sóng mang không quá {drop}",
            side=Text("lowest", "thấp nhất") if self.side == "lower" else Text("highest", "cao nhất"),
            drop=db(self.drop),
        )
        name = named(f"modulation-{self.side}-edge", self.state.id)
        return Need(name, Reading, what, "Hz", "occupied_bandwidth", self.path, self.state.frequency)

    def run(self, bench: Bench) -> Reading:
        chain, frequency = Chain(bench, self.path), self.state.frequency
        drive = key(chain, self.state)
        chain.carrier(self.state)
        span = chain.usable(frequency * (1 - REACH), frequency * (1 + REACH))[0]
        wide = chain.trace(chain.plan(span, self.rbw, "peak", max(self.rbw / 2, (span[1] - span[0]) / _MOST_BINS)))
        threshold = float(wide.y.max()) - self.drop
        if float(np.median(wide.y)) > threshold - _CLEAR_OF_NOISE:
            raise Inconclusive(
                say(
                    "the noise hides what is {drop} below the carrier: couple more closely, or lower the noise floor",
                    "tạp âm che mất mức thấp hơn sóng mang {drop}: hãy ghép chặt hơn hoặc giảm nền tạp âm",
                    drop=db(self.drop),
                )
            )
        outermost = 0 if self.side == "lower" else -1
        edge, reach = float(wide.x[wide.y >= threshold][outermost]), wide.spacing + wide.rbw
        close = chain.trace(chain.plan(chain.usable(edge - reach, edge + reach)[0], self.rbw, "peak", reach / 100))
        above = close.x[close.y >= threshold]
        reading = Reading(
            value=float(above[outermost]) if len(above) else edge,
            unit="Hz",
            frequency=frequency,
            steps=(Step("carrier", float(wide.y.max()), chain.unit), Step("below the carrier", -self.drop, "dB")),
            settings=close.settings,
        )
        return drive.noted_in(reading)
