"""The outermost frequencies at which a modulated emission is within so many decibels of its carrier."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.gauges import CentreGauge
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.spectrum.sweeps import blanked, dwelling, for_plot, hear_carrier
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.arguments import DECIBELS, HERTZ, SECONDS
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Reading, Role, Step, Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.tolerances import NOISE_UNFELT
from pytest_qcvn.rf.units import db

REACH = 0.15  # of the carrier's frequency on each side, within which the edge is looked for
_MOST_BINS = 5000  # in the wide sweep, which only finds the edges roughly
_HELD, _PACE, _LONGEST_HOLD = 8, 0.3, 10.0  # sweeps under max hold; the least seconds of each, and the most of all
_OUT_OF_STEP = 1.207  # with any round period


@dataclass(frozen=True)
class ModulationEdge(Method[Reading]):
    state: State
    side: Literal["lower", "upper"]
    drop: float = field(metadata=DECIBELS)
    rbw: float = field(metadata=HERTZ)
    path: str = "fixture"
    ignored: tuple[Span, ...] = field(default=(), metadata=HERTZ)  # where the equipment's other carriers are
    sweep_period: float = field(default=0.0, metadata=SECONDS)  # of a swept carrier, for which each bin waits

    def need(self) -> Need:
        what = say(
            "{side} frequency at which the modulated emission is within {drop} of its carrier",
            "tần số {side} mà tại đó phát xạ có điều chế thấp hơn sóng mang không quá {drop}",
            side=Text("lowest", "thấp nhất") if self.side == "lower" else Text("highest", "cao nhất"),
            drop=db(self.drop),
        )
        name = named(f"modulation-{self.side}-edge", self.state.id)
        role: Role = "lower-edge" if self.side == "lower" else "upper-edge"
        return Need(
            name,
            Reading,
            what,
            "Hz",
            "occupied_bandwidth",
            self.path,
            self.state.frequency,
            method="modulation-edge",
            role=role,
        )

    def run(self, bench: Bench) -> Reading:
        chain = Chain(bench, self.path)
        drive = key(chain, self.state)
        hear_carrier(chain, self.state)
        if self.sweep_period:  # a swept carrier has no one frequency that could settle
            return drive.noted_in(self._read(chain))
        return drive.noted_in(once_settled(CentreGauge(chain, self.state), lambda: self._read(chain)))

    def _read(self, chain: Chain) -> Reading:
        frequency = self.state.frequency
        half = max(frequency * REACH, min(self.state.bandwidth, frequency / 2) if self.sweep_period else 0.0)
        span = chain.usable(frequency - half, frequency + half)[0]
        wide = self._trace(chain, span, max(self.rbw / 2, (span[1] - span[0]) / _MOST_BINS))
        threshold = float(wide.y.max()) - self.drop
        if float(np.median(wide.y)) > threshold - NOISE_UNFELT:
            raise Inconclusive(
                say(
                    "the noise hides what is {drop} below the carrier",
                    "tạp âm che mất mức thấp hơn sóng mang {drop}",
                    remedy=("couple more closely, or lower the noise floor", "hãy ghép chặt hơn hoặc giảm nền tạp âm"),
                    drop=db(self.drop),
                )
            )
        outermost = 0 if self.side == "lower" else -1
        edge, reach = float(wide.x[wide.y >= threshold][outermost]), wide.spacing + wide.rbw
        close = self._trace(chain, chain.usable(edge - reach, edge + reach)[0], reach / 100)
        above = close.x[close.y >= threshold]
        return Reading(
            value=float(above[outermost]) if len(above) else edge,
            unit="Hz",
            frequency=frequency,
            steps=(Step("carrier", float(wide.y.max()), chain.unit), Step("below the carrier", -self.drop, "dB")),
            settings=close.settings,
            traces=(for_plot(wide),),
        )

    def _trace(self, chain: Chain, span: Span, spacing: float) -> Trace:
        sweep = dwelling(chain.plan(span, self.rbw, "peak", spacing), self.sweep_period)
        trace = chain.trace(sweep)
        if not (chain.burst or chain.by_hand or self.sweep_period):  # held, for a sideband that pauses
            seconds = max(trace.acquisition.sweep_time or 0.0, _PACE) * _OUT_OF_STEP
            if count := min(_HELD, int(_LONGEST_HOLD / seconds)):
                trace = replace(
                    trace, raw=np.maximum(trace.raw, chain.trace(replace(sweep, time=seconds, count=count)).raw)
                )
        return blanked(trace, self.ignored)
