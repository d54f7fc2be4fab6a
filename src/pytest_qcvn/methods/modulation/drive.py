"""Putting the equipment in a state, with its test signal."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import singledispatch
from typing import TypeVar

from pytest_qcvn.instruments.roles import AUDIO_GENERATOR
from pytest_qcvn.methods.analyzer.chain import Chain
from pytest_qcvn.methods.analyzer.known_carrier import Carrier
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.state import Modulation, State
from pytest_qcvn.rf.text import Text

Seen = TypeVar("Seen", bound=Observation)


@dataclass(frozen=True)
class Drive:
    """How a test signal was set, for the observation that it serves."""

    settings: dict[str, str] = field(default_factory=dict)
    problems: tuple[Text, ...] = ()
    remarks: tuple[Text, ...] = ()
    interpretations: tuple[str, ...] = ()
    carrier: Carrier = field(default_factory=Carrier, compare=False)  # which the method goes on to find

    def noted_in(self, observation: Seen) -> Seen:
        return replace(
            observation,
            settings={**observation.settings, **self.settings},
            problems=observation.problems + self.problems,
            remarks=(*observation.remarks, *self.remarks, *filter(None, [self.carrier.remark])),
            interpretations=observation.interpretations + self.interpretations,
        )


@singledispatch
def modulate(modulation: Modulation | None, chain: Chain, state: State) -> Drive:
    """Apply a test signal to equipment that is already transmitting. A plain `Modulation` is silence."""
    if modulation is not None and type(modulation) is not Modulation:
        raise TypeError(f"no method applies a {type(modulation).__name__}")
    if AUDIO_GENERATOR.key in chain.bench.rack.drivers:
        chain.bench.rack.drivers[AUDIO_GENERATOR.key].off()
    return Drive()


def key(chain: Chain, state: State) -> Drive:
    chain.expect(state)
    chain.bench.operate(state)
    drive = modulate(state.modulation if state.mode == "operating" else None, chain, state)
    return replace(drive, carrier=chain.seen)
