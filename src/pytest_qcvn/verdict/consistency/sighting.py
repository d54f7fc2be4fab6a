"""What one trace shows of the carrier."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.rf.filters import NOISE_BANDWIDTH
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.state import UNMODULATED, ColouredNoise, State
from pytest_qcvn.rf.television import TelevisionSignal
from pytest_qcvn.rf.tolerances import CARRIER_CLEAR, CREST, OFF_FREQUENCY, SAME_SETTING, STEADY_LINE, UNDER_THERMAL

_FEWEST_POINTS = 5  # a top and two on each side; fewer are single readings, which show no floor


@dataclass(frozen=True)
class Sighting:
    trace: Trace
    top: int  # the highest bin near the carrier's frequency
    whole: bool  # the trace spans all of the emission, and cannot have missed it
    state: State

    @property
    def level(self) -> float:
        return float(self.trace.y[self.top])

    @property
    def is_clear(self) -> bool:
        return bool(self.trace.raw[self.top] > np.percentile(self.trace.raw, 25) + CARRIER_CLEAR)

    @property
    def is_on_frequency(self) -> bool:
        """Where a shielded cabinet leaks no carrier, the highest bin near it may be another line."""
        trace, state = self.trace, self.state
        reach = state.bandwidth + OFF_FREQUENCY * state.frequency + trace.rbw + trace.spacing
        return bool(abs(trace.x[self.top] - state.frequency) <= reach)

    @property
    def _is_line(self) -> bool:
        return self.state.modulation == UNMODULATED or isinstance(self.state.modulation, TelevisionSignal)

    @property
    def _summed(self) -> float:
        trace, half = self.trace, self.state.bandwidth + 2 * self.trace.rbw + self.trace.spacing
        near = np.abs(trace.x - trace.x[self.top]) <= half
        power = 10 ** ((trace.y[near] - self.level) / 10) * np.gradient(trace.x)[near]
        return self.level + 10 * math.log10(max(float(power.sum()) / (NOISE_BANDWIDTH * trace.rbw), 1.0))

    @property
    def at_least(self) -> float:
        """The lowest mean level of a carrier that could give this trace."""
        if not self.is_clear:
            return -math.inf
        if self.trace.detector == "rms":
            return self._summed - STEADY_LINE if not self.trace.is_coarse else self.level
        steady = self.state.modulation == UNMODULATED or isinstance(self.state.modulation, ColouredNoise)
        return self.level - (0.0 if steady and not self.state.burst else CREST)

    @property
    def at_most(self) -> float:
        """The highest. A filter narrower than the emission sees a part of it."""
        trace = self.trace
        if not self.whole:
            return math.inf
        spread = 0.0 if self._is_line else 10 * math.log10(max(self.state.bandwidth / trace.rbw, 1.0))
        level = self._summed if trace.detector == "rms" else min(self.level + spread, self._summed)
        lost = 0.0 if trace.detector == "peak" and not trace.stepped else STEADY_LINE
        if self.state.burst and trace.detector == "rms":  # each bin averages over the pauses too
            lost += 10 * math.log10(self.state.burst[1] / self.state.burst[0])
        return level + lost + (UNDER_THERMAL if trace.detector in ("average", "sample") else 0.0)

    @property
    def shown(self) -> float:
        """The level to quote."""
        return self._summed if self.trace.detector == "rms" and self.whole else self.level

    def width(self, down: float) -> float:
        """From the first to the last bin that is within so many decibels of the top."""
        trace = self.trace
        near = np.abs(trace.x - trace.x[self.top]) <= self.state.bandwidth + 5 * trace.rbw
        return float(np.ptp(trace.x[near & (trace.y >= self.level - down)]))


def sightings(traces: Iterable[Trace], state: State) -> list[Sighting]:
    """In each trace that spans the carrier. A sweep that was saved in parts counts as one."""
    joined: list[Trace] = []
    for trace in sorted(traces, key=lambda trace: trace.swept):
        meets_in_the_emission = abs(trace.swept[0] - state.frequency) <= state.bandwidth + trace.rbw
        before = next((each for each in joined if meets_in_the_emission and _goes_on(each, trace)), None)
        if before is None:
            joined.append(trace)
            continue
        new = trace.x > before.x[-1]
        x, raw = np.concatenate((before.x, trace.x[new])), np.concatenate((before.raw, trace.raw[new]))
        taken = before.acquisition
        if taken.sweep_time:
            taken = replace(taken, sweep_time=taken.sweep_time * len(x) / len(before.x))
        joined[joined.index(before)] = replace(before, x=x, raw=raw, covers=None, acquisition=taken)
    return [found for trace in joined if (found := _sight(trace, state))]


def _goes_on(first: Trace, second: Trace) -> bool:
    def settings(trace: Trace) -> tuple[object, ...]:
        return trace.rbw, trace.detector, trace.stage, trace.raw_unit, trace.corrections, trace.acquisition.polarisation

    abuts = len(first.x) > 1 and abs(second.x[0] - first.x[-1]) <= first.spacing * SAME_SETTING
    return bool(abuts) and settings(first) == settings(second)


def _sight(trace: Trace, state: State) -> Sighting | None:
    """None for a trace that does not span the carrier's frequency."""
    low, high, carrier = float(trace.x[0]), float(trace.x[-1]), state.frequency
    if trace.stage in ("background", "check") or len(trace.x) < _FEWEST_POINTS or not low < carrier < high:
        return None
    near = np.flatnonzero(np.abs(trace.x - carrier) <= state.search_width + trace.rbw + trace.spacing)
    top = int(near[np.argmax(trace.y[near])])
    peaks = trace.detector == "peak" and not trace.stepped
    each_bin = (trace.acquisition.sweep_time or 0.0) / len(trace.x)
    catches_bursts = not state.burst or (
        trace.rbw * state.burst[0] >= 1 and (peaks or (trace.detector == "rms" and each_bin >= 2 * state.burst[1]))
    )
    spans = low <= carrier - state.bandwidth / 2 and carrier + state.bandwidth / 2 <= high
    return Sighting(trace, top, spans and (peaks or not trace.is_coarse) and catches_bursts, state)
