"""The one exception to unkeying a transmitter before anything is changed."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.rf.state import State


@dataclass(frozen=True)
class OnAir(State):
    """A state that a keyed transmitter enters without being unkeyed, because the change itself is under test."""

    @classmethod
    def of(cls, state: State) -> OnAir:
        return cls(**vars(state))
