"""How an emission's power is spread: its highest density, and its share outside the necessary bandwidth."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.power.bursts import Bursts, chain_for, over_the_burst
from pytest_qcvn.rf.arguments import HERTZ, SECONDS
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.filters import NOISE_BANDWIDTH
from pytest_qcvn.rf.observation import Detector, Reading, Step, Trace
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.rf.tolerances import NOISE_UNFELT
from pytest_qcvn.rf.units import Array, frequency_id, hz, show

_FILTERS = 3  # in the bandwidth summed: it then holds all of a line
_BINS = 5000  # in one sweep, so that each has time enough to average
_FINALS = 4  # the highest places of the prescan, whose scatter may have put them in the wrong order
_COMPARING, _DECIDING = 3.0, 20.0  # seconds, in which noise in 4 kHz scatters by 0.06 and 0.02 dB
_LONGEST_PULSE, _PULSE_DUTY = 1e-4, 0.05  # seconds, and the share of the time


def shape_detector(chain: Chain) -> Detector:
    """For a spectrum of which only the shape counts. A radar's mean lies in the noise, so its peaks are read."""
    duration, period = chain.burst or (1.0, 1.0)
    return "peak" if duration < min(_LONGEST_PULSE, _PULSE_DUTY * period) else "rms"


def _sweep(chain: Chain, span: Span, rbw: float, spacing: float, detector: Detector = "rms") -> Trace:
    if reasons := chain.usable(*span)[1]:
        raise Inconclusive(join(reasons))
    return chain.trace(chain.plan(span, rbw, detector, spacing))


def highest_density(chain: Chain, state: State, bandwidth: float) -> Reading:
    """The most mean power in any such bandwidth, of an emission that is on the air."""
    found, rbw = chain.carrier(state), chain.can.bandwidth_at_most(bandwidth / _FILTERS)
    # The carrier's highest point may be at either end of it, and is known only to a coarse bin.
    reach = state.bandwidth + max(5 * state.bandwidth, 0.005 * state.frequency) / 100
    edges = np.linspace(found - reach, found + reach, math.ceil(2 * reach / (_BINS * rbw / 2)) + 1).tolist()
    prescans = [_sweep(chain, (a - bandwidth, b + bandwidth), rbw, rbw / 2) for a, b in pairwise(edges)]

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
        return drive.noted_in(highest_density(chain, self.state, self.bandwidth))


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
        trace = _sweep(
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


_IN_NOISE = Text(
    "the out-of-band power is near the bench's noise, and may be lower than it reads",
    "công suất ngoài băng gần mức tạp âm của hệ đo, nên có thể thấp hơn số đo",
)
