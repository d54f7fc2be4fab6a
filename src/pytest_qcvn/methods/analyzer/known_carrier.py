"""What a method has learnt of the carrier so far."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass

from pytest_qcvn.methods.analyzer.timing import Burst
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import NOTHING, Text


@dataclass
class Carrier:
    """What is known of the carrier of the state under test. A chain shares it with its copies."""

    burst: Burst | None = None
    given: Burst | None = None  # stands in where the state declares none
    remark: Text = NOTHING  # where the bursts are not as declared
    frequency: float = 0.0  # none until it is found
    bandwidth: float = 0.0
    arriving: float = -math.inf  # dBm at the analyser's input
    near: Span | None = None  # where it was found over all positions, so that no other line is taken for it

    def expect(self, state: State, memo: dict[Hashable, tuple[Burst | None, Text]]) -> None:
        burst = state.burst or self.given
        declared = burst if burst and burst[0] < burst[1] else None
        self.burst, self.remark = memo.get(timing_key(state), (declared, NOTHING))
        self.near = None
        if state.mode != "operating":
            self.burst, self.remark, self.frequency = None, NOTHING, 0.0


def timing_key(state: State) -> Hashable:
    """Under which the bench remembers a state's bursts."""
    return "timing", state.id, state.burst
