"""Quick readings that follow a carrier's level or frequency. Only their changes count."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from pytest_qcvn.methods.analyzer.burst_average import AVERAGING
from pytest_qcvn.methods.analyzer.carrier_search import find_carrier
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.tolerances import CLEAR_OF_NOISE, NEGLIGIBLE, SETTLED_BAND, SETTLED_FREQUENCY


def centre_of(trace: Trace) -> tuple[float, float]:
    """The centre of a spectrum's power and its width, both of what lies within 20 dB of its top."""
    power = np.maximum(10 ** ((trace.y - trace.y.max()) / 10) - 0.01, 0.0)
    return float(np.sum(trace.x * power) / np.sum(power)), float(np.ptp(trace.x[power > 0]))


class Gauge(ABC):
    unit = "Hz"
    resolution = 0.0  # the step of its readings; none, but for a counter
    settled_within: float  # a carrier that can move no further than this has settled

    def __init__(self, chain: Chain, state: State) -> None:
        self.chain, self.state = chain, state
        self.centre = state.frequency
        self.width = max(state.bandwidth, state.frequency * 1e-4)  # of the emission, or of the filter that finds it

    def tune(self) -> None:
        """Find the carrier again, since it may have moved."""
        look = find_carrier(self.chain, self.state)
        near = np.abs(look.x - self.chain.seen.frequency) <= self.width
        self.centre, _ = centre_of(replace(look, x=look.x[near], raw=look.raw[near]))

    @abstractmethod
    def read(self, seconds: float) -> float:
        """Averaged over so many seconds, where the instrument can."""

    @property
    def whole_filter(self) -> float:
        """A bandwidth that holds the whole emission, or else the widest that can be used."""
        can = self.chain.can
        return min(can.bandwidth_at_least(3 * self.width), can.bandwidth_at_most(self.centre / 4))

    def level_at(self, frequency: float, seconds: float) -> float:
        """In zero span, in dBm at the analyser. Of bursts, only the bursts count."""
        chain, at = self.chain, (frequency, frequency)
        if chain.burst or "rms" not in chain.can.detectors:
            # Peaks grow with the time that they are held, so a longer reading is the mean of several short ones.
            each = max(2 * AVERAGING, chain.burst[1] if chain.burst else 0.0)
            sweep = replace(chain.plan(at, self.whole_filter, "peak"), time=each)
            looks = [chain.sweep(sweep).levels for _ in range(math.ceil(math.sqrt(seconds / each)))]
            return float(np.mean([np.median(peaks[peaks >= peaks.max() - CLEAR_OF_NOISE]) for peaks in looks]))
        sweep = replace(chain.plan(at, self.whole_filter, "rms"), time=seconds)
        return float(chain.corrected(sweep, chain.sweep(sweep)).raw[0])


class LevelGauge(Gauge):
    unit, settled_within = "dB", NEGLIGIBLE

    def read(self, seconds: float) -> float:
        return self.level_at(self.centre, seconds)


class CounterGauge(Gauge):
    """The analyser's counter, on a steady line."""

    def __init__(self, chain: Chain, state: State) -> None:
        super().__init__(chain, state)
        self.resolution = chain.can.counter_resolution
        self.settled_within = SETTLED_FREQUENCY * state.frequency / 1e6

    def read(self, seconds: float) -> float:
        half = max(self.state.bandwidth / 2, self.state.frequency * 2e-4)
        return self.chain.analyzer.count(self.chain.plan((self.centre - half, self.centre + half), half / 10, "peak"))


class CentreGauge(Gauge):
    """The centre of the spectrum, for what no counter can follow: bursts, and wide modulation."""

    def __init__(self, chain: Chain, state: State) -> None:
        super().__init__(chain, state)
        self.settled_within = SETTLED_BAND / 100 * self.width

    def read(self, seconds: float) -> float:
        chain = self.chain
        if chain.burst and self.whole_filter >= 2 * self.width:
            return self._on_the_slopes(seconds)
        span = chain.usable(max(self.centre - 1.5 * self.width, self.centre / 2), self.centre + 1.5 * self.width)[0]
        rbw = min(chain.can.bandwidth_at_least(self.width / 4), chain.can.bandwidth_at_most(self.centre / 10))
        detector: Detector = "peak" if chain.burst or "rms" not in chain.can.detectors else "rms"
        return centre_of(chain.trace(replace(chain.plan(span, rbw, detector), time=seconds)))[0]

    def _on_the_slopes(self, seconds: float) -> float:
        """A sweep meets bursts unevenly, so the filter is tuned half its width to each side instead.

        A Gaussian filter loses 12 (offset / width)² dB: the two levels differ by 24 dB for each width off centre.
        """
        rbw = self.whole_filter
        below, above = (self.level_at(self.centre + side * rbw / 2, seconds / 2) for side in (-1, 1))
        return self.centre + rbw * (above - below) / 24
