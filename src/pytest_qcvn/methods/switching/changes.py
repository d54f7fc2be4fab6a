"""Changing a keyed transmitter's state to and fro, while the analyser holds the maximum."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.timing import MOST_SWEEPS
from pytest_qcvn.methods.power.vision_carrier import find_vision_carrier
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.on_air import OnAir
from pytest_qcvn.rf.state import State


@dataclass
class Changes:
    """From `state` to `other` and back, with the analyser sweeping throughout."""

    chain: Chain
    state: State
    other: State
    settling: float  # seconds
    on_air: tuple[State, ...]  # those of the two whose carriers reach the analyser while it sweeps

    def hold(self, sweep: Sweep, changes: int, is_enough: Callable[[Trace], bool]) -> Trace:
        """The highest levels over so many changes, or until `is_enough` says so after a round trip."""
        self.settle_in(self.state)
        after = self.while_settling(sweep)
        highest: Trace | None = None
        for made in range(2, changes + 2, 2):
            trace = self.round_trip(sweep, after)
            highest = _counted(higher(highest or trace, trace), made)
            if is_enough(highest):
                break
        assert highest is not None
        return highest

    def round_trip(self, sweep: Sweep, after: Sweep) -> Trace:
        return higher(self._change_to(self.other, sweep, after), self._change_to(self.state, sweep, after))

    def _change_to(self, state: State, sweep: Sweep, after: Sweep) -> Trace:
        chain = self.chain
        highest = chain.trace(sweep)  # so that the analyser is set up before anything changes

        def sweep_again() -> None:
            nonlocal highest
            highest = higher(highest, chain.trace(sweep))

        with chain.bench.clock.meanwhile(sweep_again):
            chain.bench.operate(OnAir.of(state))
        highest = higher(highest, chain.trace(after))
        if state in self.on_air:  # a change that was never made shows nothing
            find_vision_carrier(chain, state)
        return highest

    def while_settling(self, sweep: Sweep) -> Sweep:
        """The sweep, repeated for as long as the transmitter settles."""
        count = math.ceil(self.settling / (sweep.time or self.chain.sweep(sweep).time))
        return replace(sweep, count=min(max(count, 1), MOST_SWEEPS))

    def settle_in(self, state: State) -> None:
        """Nothing is done if the transmitter is in that state already."""
        bench, bare = self.chain.bench, replace(state, modulation=None)
        if bench.state not in (bare, OnAir.of(bare)):
            bench.operate(state)
            bench.clock.wait(self.settling, "dwells")
            find_vision_carrier(self.chain, state)


class Mutings(Changes):
    """The analyser sweeps only once the transmitter has settled in `other`."""

    def round_trip(self, sweep: Sweep, after: Sweep) -> Trace:
        bench = self.chain.bench
        bench.operate(OnAir.of(self.other))
        bench.clock.wait(self.settling, "dwells")
        trace = self.chain.trace(after)
        bench.operate(OnAir.of(self.state))
        bench.clock.wait(self.settling, "dwells")
        find_vision_carrier(self.chain, self.state)  # so the silence was the transmitter's, and not a cable's
        return trace


def higher(held: Trace, new: Trace) -> Trace:
    return replace(new, raw=np.maximum(held.raw, new.raw))


def _counted(held: Trace, changes: int) -> Trace:
    settings = {**held.settings, "changes under max hold": str(changes)}
    return replace(held, settings=settings, acquisition=replace(held.acquisition, changes=changes))
