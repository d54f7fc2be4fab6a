"""The wall clock, and what happens when a person is needed and none is there."""

from __future__ import annotations

import time

from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Answer
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say


class WallClock:
    def __init__(self) -> None:
        self._spent: dict[str, float] = {}

    def wait(self, seconds: float, kind: str) -> None:
        time.sleep(seconds)
        self._spent[kind] = self._spent.get(kind, 0.0) + seconds

    def spent(self) -> dict[str, float]:
        return dict(self._spent)


class Unattended:
    def _nobody(self, task: Text) -> Inconclusive:
        return Inconclusive(say("a person is needed: {task}", "cần có người vận hành: {task}", task=task))

    def connect(self, setup: str, instruction: Text) -> None:
        raise self._nobody(instruction)

    def ask(self, key: str, question: Text) -> Answer:
        raise self._nobody(question)

    def enter(self, state: State) -> None:
        if state.mode != "off":
            raise self._nobody(say("set the equipment to {s}", "đặt thiết bị ở trạng thái {s}", s=state.id))
