"""Mean levels of a transmitter that sends bursts, averaged over the burst and not over the pauses."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.carrier import MeanPower, mean_level
from pytest_qcvn.methods.method import Need, named
from pytest_qcvn.methods.modulation import key
from pytest_qcvn.methods.scans import ConductedScan
from pytest_qcvn.rf.corrections import Correction, constant
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Reading, Trace
from pytest_qcvn.rf.text import Text, join

Bursts = tuple[float, float]  # each one's duration, and their period

_PERIODS = 4
_BINS_IN_A_BURST, _FEWEST_BINS = 200, 10
_WINDOW = 0.8  # of a burst, which leaves out its ramps
_SETTLES, _FOLLOWS = 10.0, 3.0  # bandwidth times duration, for a filter to show a burst's shape and its peak
_STEP = "averaging over the burst"
_OVER_THE_BURST = Text("averaged over the burst", "lấy trung bình trong thời gian cụm")


class BurstChain(Chain):
    """An r.m.s. trace is taken over whole periods, and raised by the burst's share of them as seen in zero span."""

    def __init__(self, bench: Bench, path: str, bursts: Bursts) -> None:
        super().__init__(bench, path)
        self.duration, self.period = bursts

    def trace(self, sweep: Sweep) -> Trace:
        if sweep.detector != "rms":  # each bin must see a burst
            bins = 1 if sweep.start == sweep.stop else sweep.points
            return super().trace(replace(sweep, time=max(sweep.time or 0.0, bins * self.period)))
        mean = super().trace(self._whole_periods(sweep))
        if sweep.start == sweep.stop:
            correction = constant(_STEP, self._burst_over_mean(sweep.start, sweep))
        else:
            peak = self.trace(replace(sweep, detector="peak", time=None))
            gain = np.full(len(mean.x), self._burst_over_mean(float(peak.x[np.argmax(peak.raw)]), sweep))
            if mean.rbw * self.duration >= _FOLLOWS:  # a steady neighbour is no higher than its own peak
                gain = np.clip(peak.raw - mean.raw, 0.0, gain)
            correction = Correction(_STEP, tuple(np.round(gain, 2).tolist()), tuple(mean.x.tolist()))
        return replace(mean, corrections=(*mean.corrections, correction))

    def _whole_periods(self, sweep: Sweep) -> Sweep:
        least = self.period * (1 if sweep.start == sweep.stop else sweep.points)
        return replace(sweep, time=least * math.ceil((sweep.time or least) / least))

    def _burst_over_mean(self, frequency: float, like: Sweep) -> float:
        """In dB; none for a steady signal."""
        share = self.duration / self.period
        each = min(max(math.ceil(_BINS_IN_A_BURST / share), self.can.points[0]), self.can.points[1])
        periods = min(_PERIODS, self.can.points[1] // each)
        rbw = max(like.rbw, self.can.bandwidth_at_least(_SETTLES / self.duration))
        sweep = Sweep(frequency, frequency, rbw, "rms", each * periods, like.attenuation, self.period * periods)
        power = 10 ** (self.sweep(sweep).levels.astype(float) / 10)
        bins = len(power) / periods * share
        if bins < _FEWEST_BINS or rbw * self.duration < _FOLLOWS:
            raise Inconclusive(
                Text(
                    "the analyser cannot resolve bursts so short: use one with more points and wider filters",
                    "máy phân tích phổ không phân giải được cụm ngắn như vậy: hãy dùng máy có nhiều điểm và "
                    "bộ lọc rộng hơn",
                )
            )
        window = round(bins * _WINDOW)
        total = np.concatenate(([0.0], np.cumsum(np.concatenate((power, power[: window - 1])))))
        means = (total[window:] - total[:-window]) / window
        highest = np.mean([part.max() for part in np.array_split(means, periods)])
        return float(10 * np.log10(highest / power.mean()))


def chain_for(bench: Bench, path: str, bursts: Bursts | None) -> Chain:
    return BurstChain(bench, path, bursts) if bursts else Chain(bench, path)


def over_the_burst(need: Need) -> Need:
    return replace(need, name=named("burst", need.name), what=join([need.what, _OVER_THE_BURST], ", "))


@dataclass(frozen=True)
class BurstPower(MeanPower):
    bursts: Bursts = field(kw_only=True)

    def need(self) -> Need:
        return over_the_burst(super().need())

    def run(self, bench: Bench) -> Reading:
        chain = BurstChain(bench, self.path, self.bursts)
        drive = key(chain, self.state)
        return drive.noted_in(mean_level(chain, self.state))


@dataclass(frozen=True)
class BurstScan(ConductedScan):
    bursts: Bursts = field(kw_only=True)

    def need(self) -> Need:
        return over_the_burst(super().need())

    def chain(self, bench: Bench) -> Chain:
        return BurstChain(bench, self.path, self.bursts)
