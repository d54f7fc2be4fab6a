"""An emission's highest power density."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.gauges import LevelGauge
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.power.bursts import Bursts, chain_for, over_the_burst
from pytest_qcvn.methods.spectrum.sweeps import whole_sweep
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.arguments import HERTZ, SECONDS
from pytest_qcvn.rf.filters import NOISE_BANDWIDTH
from pytest_qcvn.rf.observation import Reading, Step, Trace
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Array, frequency_id, hz, show

_FILTERS = 3  # in the bandwidth summed: it then holds all of a line
_BINS = 5000  # in one sweep, so that each has time enough to average
_FINALS = 4  # the highest places of the prescan, whose scatter may have put them in the wrong order
_COMPARING, _DECIDING = 3.0, 20.0  # seconds, in which noise in 4 kHz scatters by 0.06 and 0.02 dB


def highest_density(chain: Chain, state: State, bandwidth: float) -> Reading:
    """The most mean power in any such bandwidth, of an emission that is on the air."""
    found, rbw = chain.carrier(state), chain.can.bandwidth_at_most(bandwidth / _FILTERS)
    # The carrier's highest point may be at either end of it, and is known only to a coarse bin.
    reach = state.bandwidth + state.search_width / 100
    edges = np.linspace(found - reach, found + reach, math.ceil(2 * reach / (_BINS * rbw / 2)) + 1).tolist()
    prescans = [whole_sweep(chain, (a - bandwidth, b + bandwidth), rbw, rbw / 2) for a, b in pairwise(edges)]

    def final(centre: float, seconds: float) -> Trace:
        plan = chain.plan(chain.usable(centre - bandwidth, centre + bandwidth)[0], rbw, "rms", rbw / 2)
        return chain.trace(replace(plan, time=max(seconds, plan.time or 0.0)))

    # The highest of many averages of a noise-like signal is high by chance. So the best few windows are read for
    # longer, and the best of those once more: that last reading is not chosen for its luck.
    (centre,) = _best([final(centre, _COMPARING) for centre in _best(prescans, bandwidth, _FINALS)], bandwidth, 1)
    trace = final(centre, _DECIDING)
    middle = int(np.argmin(np.abs(trace.x - centre)))
    value = 10 * math.log10(_in_windows(trace, bandwidth)[middle])
    summed = Step(f"integration over {show(bandwidth, 'Hz')}", value - float(trace.y[middle]), "dB")
    steps = (*trace.steps_at(middle), summed)
    return Reading(value=value, unit="dBm", frequency=state.frequency, steps=steps, settings=trace.settings)


def _best(traces: list[Trace], bandwidth: float, count: int) -> list[float]:
    """The centres of the highest windows that do not overlap."""
    x, power = np.concatenate([t.x for t in traces]), np.concatenate([_in_windows(t, bandwidth) for t in traces])
    centres: list[float] = []
    while len(centres) < count and power.any():
        centres.append(float(x[np.argmax(power)]))
        power = np.where(np.abs(x - centres[-1]) > bandwidth, power, 0.0)
    return centres


def _in_windows(trace: Trace, bandwidth: float) -> Array:
    """The milliwatts in this bandwidth about each bin. It is no whole number of bins, so the sum is interpolated."""
    step = trace.spacing
    total = np.concatenate(([0.0], np.cumsum(10 ** (trace.y / 10) * step / (NOISE_BANDWIDTH * trace.rbw))))
    edges = np.append(trace.x - step / 2, trace.x[-1] + step / 2)
    low, high = (np.interp(trace.x + side * bandwidth / 2, edges, total) for side in (-1, 1))
    return np.asarray(high - low)


@dataclass(frozen=True)
class PowerDensity(Method[Reading]):
    """The most mean power in any `bandwidth` within the emission."""

    state: State
    bandwidth: float = field(metadata=HERTZ)
    bursts: Bursts | None = field(default=None, metadata=SECONDS)
    path: str = "conducted"

    def need(self) -> Need:
        what = say(
            "highest mean power in any {b} at the antenna port",
            "công suất trung bình lớn nhất trong {b} bất kỳ tại cổng ăng ten",
            b=hz(self.bandwidth),
        )
        name = named(f"power-in-{frequency_id(self.bandwidth)}", self.state.id)
        need = Need(name, Reading, what, "dBm", "power", self.path, self.state.frequency)
        return over_the_burst(need) if self.bursts else need

    def run(self, bench: Bench) -> Reading:
        chain = chain_for(bench, self.path, self.bursts)
        drive = key(chain, self.state)
        gauge = LevelGauge(chain, self.state)
        return drive.noted_in(once_settled(gauge, lambda: highest_density(chain, self.state, self.bandwidth)))
