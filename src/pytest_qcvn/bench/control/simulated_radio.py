"""The simulated equipment, as a user's own control object drives it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pytest_qcvn.instruments.simulated_lab import SimulatedLab
from pytest_qcvn.rf.state import OFF


class SimulatedRadio:
    """What a control object receives as its `simulator` argument; on a real bench that is None."""

    def __init__(self, laboratory: SimulatedLab) -> None:
        self._laboratory, self._state = laboratory, OFF

    def _change(self, **changes: Any) -> None:
        self._state = replace(self._state, **changes)
        self._laboratory.enter(self._state)

    def tune(self, frequency: float) -> None:
        self._change(frequency=float(frequency))

    def set(self, name: str, value: str) -> None:
        self._change(settings=tuple({**dict(self._state.settings), name: value}.items()))

    def transmit(self) -> None:
        self._change(mode="operating")

    def standby(self) -> None:
        self._change(mode="standby")

    def receive(self) -> None:
        self._change(mode="receive")

    def off(self) -> None:
        self._change(mode="off")

    def behave(self, **knobs: Any) -> None:
        """Change how it truly behaves, with the keys of a `simulate:` block: `behave(power="4 W")`."""
        self._laboratory.behave(knobs)
