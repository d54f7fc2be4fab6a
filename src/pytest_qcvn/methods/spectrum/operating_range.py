"""The 99 % band in a sweep that reaches beyond both edges of the permitted band."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.burst_average import whole_periods
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.gauges import CentreGauge
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.procedure import Bookkeeping, Observe, Procedure
from pytest_qcvn.methods.spectrum.occupied_bandwidth import OUTSIDE, OccupiedBandwidth, edges_of
from pytest_qcvn.methods.spectrum.sweeps import blanked, dwelling, hear_carrier
from pytest_qcvn.methods.warm_up import watch, with_drift
from pytest_qcvn.rf.arguments import HERTZ, SECONDS
from pytest_qcvn.rf.drift import Drift
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import CARRIER_SKIRT, SKIRT
from pytest_qcvn.rf.observation import Reading, Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import join, say
from pytest_qcvn.rf.units import Array, hz

_HELD_SWEEPS = 2  # the fewest that make a max hold
_SAMPLES_PER_BIN = 2  # few, since each edge is found from the sum of many bins
_SHORTEST = 5.0  # seconds for a sweep, in which the noise averages out
_NARROWINGS = 2  # each to a tenth of the bandwidth
_LOWEST = 9e3  # where most analysers begin


@dataclass(frozen=True)
class OperatingEdge(OccupiedBandwidth):
    """One edge, from an r.m.s. sweep under max hold in the given bandwidth. Both edges come from one sweep."""

    permitted: Span = field(default=(0.0, 0.0), metadata=HERTZ)
    rbw: float = field(default=300.0, metadata=HERTZ)
    ignored: tuple[Span, ...] = field(default=(), metadata=HERTZ)  # where the equipment's other carriers are
    sweep_period: float = field(default=0.0, metadata=SECONDS)  # of a swept carrier

    def run(self, bench: Bench) -> Reading:
        memo = (replace(self, part="width"), bench.climate.environment)
        chain = Chain(bench, self.path)
        drive = key(chain, self.state)
        hear_carrier(chain, self.state)
        if (found := bench.memo.pop(memo, None)) is None:
            found = bench.memo[memo] = self._watched(chain)
        (band, trace), drift = found
        reading = self._reading(band, trace, widened=self._filter_may_explain(band, trace.rbw))
        return drive.noted_in(with_drift(reading, drift) if drift else reading)

    def _watched(self, chain: Chain) -> tuple[tuple[Span, Trace], Drift | None]:
        if self.sweep_period:  # a swept carrier has no one frequency that could settle
            return self._edges(chain), None
        return watch(CentreGauge(chain, self.state), lambda: self._edges(chain))

    def _excess(self, edges: Span) -> float:
        """How far the band reaches beyond the permitted one, in hertz."""
        return max(self.permitted[0] - edges[0], edges[1] - self.permitted[1])

    def _filter_may_explain(self, edges: Span, rbw: float) -> bool:
        return 0 < self._excess(edges) <= SKIRT * rbw

    def _span(self, chain: Chain) -> Span:
        low, high = self.permitted
        beyond = max((high - low) / 2, 2.5 * min(self.state.bandwidth, high - low), 10 * self.rbw)
        span, reasons = chain.usable(max(low - beyond, low / 2), high + beyond)
        if span[0] > max(low - SKIRT * self.rbw, _LOWEST) or span[1] < high + SKIRT * self.rbw:
            must = say(
                "the sweep must reach beyond {low} and {high}",
                "phép quét phải vượt ra ngoài {low} và {high}",
                low=hz(low),
                high=hz(high),
            )
            raise Inconclusive(join([must, *reasons]))
        return span

    def _held(self, chain: Chain, span: Span, rbw: float) -> tuple[Trace, Array]:
        """The trace, and the power in each bin. Before an edge is found outside, the noise is taken away."""
        sweep = chain.plan(span, rbw, "rms", chain.can.bandwidth_at_most(rbw) / 2)
        bins = 2 * (span[1] - span[0]) / sweep.rbw
        count = 1 if chain.burst else _HELD_SWEEPS  # each bin then averages whole periods, so sweeps do not differ
        sweep = replace(sweep, time=max(bins * _SAMPLES_PER_BIN / sweep.rbw, _SHORTEST), count=count)
        sweep = dwelling(sweep, self.sweep_period)
        trace = blanked(chain.trace(sweep), self.ignored)
        power = np.asarray(10 ** (trace.y / 10))
        if self._excess(edges_of(trace.x, power)) <= 0:
            return trace, power
        chain.bench.operate(OFF)
        quiet = chain.sweep(whole_periods(sweep, chain.burst[1]) if chain.burst else sweep).levels
        key(chain, self.state)
        noise = 10 ** (blanked(replace(trace, raw=quiet), self.ignored).y / 10)
        scatter = math.sqrt(float(np.sum((noise[2:] - noise[:-2]) ** 2)) * 2)  # of the sum of both traces' noise
        if 2 * scatter > OUTSIDE * float(np.sum(power - noise)):
            raise Inconclusive(
                say(
                    "from {low} to {high} noise and ambient signals hold too much power to find 99 % of the emission's",
                    "từ {low} đến {high}, tạp âm và tín hiệu môi trường quá lớn nên không xác định được 99 % "
                    "công suất phát xạ",
                    remedy=("couple more closely, or lower the noise floor", "hãy ghép chặt hơn hoặc giảm nền tạp âm"),
                    low=hz(span[0]),
                    high=hz(span[1]),
                )
            )
        return trace, power - noise

    def _edges(self, chain: Chain) -> tuple[Span, Trace]:
        wide, power = self._held(chain, self._span(chain), self.rbw)
        edges, trace = edges_of(wide.x, power), wide
        for _ in range(_NARROWINGS):
            if not self._filter_may_explain(edges, trace.rbw) or trace.rbw <= chain.can.bandwidths[0]:
                break
            # What the closer sweep leaves out still counts, as the wide one saw it.
            skirt = CARRIER_SKIRT * wide.rbw
            start, stop = max(edges[0] - skirt, wide.span[0]), min(edges[1] + skirt, wide.span[1])
            below, above = (float(power[side].sum() / power.sum()) for side in (wide.x < start, wide.x > stop))
            inside = 1 - below - above
            trace, close = self._held(chain, (start, stop), trace.rbw / 10)
            edges = edges_of(trace.x, close, ((OUTSIDE - below) / inside, 1 - (OUTSIDE - above) / inside))
        return edges, trace


@dataclass(frozen=True)
class OperatingEdges(Procedure[tuple[Reading, Reading]]):
    """The lower and the upper edge of the 99 % band, swept beyond both edges of the `permitted` band."""

    state: State
    permitted: Span = field(metadata=HERTZ)
    rbw: float = field(metadata=HERTZ)
    path: str = "fixture"
    ignored: tuple[Span, ...] = field(default=(), metadata=HERTZ)
    sweep_period: float = field(default=0.0, metadata=SECONDS)

    def carry_out(self, measure: Observe, judge: Bookkeeping) -> tuple[Reading, Reading]:
        edge = OperatingEdge(
            self.state,
            "lower",
            self.path,
            permitted=self.permitted,
            rbw=self.rbw,
            ignored=self.ignored,
            sweep_period=self.sweep_period,
        )
        lower, upper = measure(edge), measure(replace(edge, part="upper"))
        judge.allow_bound(lower, "at-least", may_fail=True)  # an edge that is not judged sets no limit
        judge.allow_bound(upper, "at-most", may_fail=True)
        return lower, upper
