"""The state of equipment that has no transmitter."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.rf.state import State


@dataclass(frozen=True)
class ReceiveOnly(State):
    """It has no carrier with which to prove a signal path, so a generator does that."""
