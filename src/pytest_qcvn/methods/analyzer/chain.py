"""The measuring chain: the analyser, its signal path, and the carrier that proves them."""

from __future__ import annotations

from pytest_qcvn.methods.analyzer.carrier_search import find_carrier, search_sweep
from pytest_qcvn.methods.analyzer.sweeper import Sweeper
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.state import State


class Chain(Sweeper):
    def expect(self, state: State) -> None:
        """Set the attenuation for the declared power, and the dwell for the bursts, before anything is keyed."""
        self.seen.expect(state, self.bench.memo)
        if state.mode != "operating":
            self.attenuation = self.can.min_attenuation
        elif state.power is not None and self.unit == "dBm":
            self.suit(state.power - self.loss(state.frequency))

    def look_for_carrier(self, state: State) -> Trace:
        return self.trace(search_sweep(self, state))

    def carrier(self, state: State) -> float:
        """The frequency of the carrier that must be there. Finding it proves the path."""
        find_carrier(self, state)
        return self.seen.frequency
