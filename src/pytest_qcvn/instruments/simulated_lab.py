"""The simulator's stand-ins for the clock, the operator and the equipment's controls, over one link."""

from __future__ import annotations

import json
from typing import Any

from pytest_qcvn.instruments.link import InstrumentError, Link
from pytest_qcvn.rf.observation import Answer
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say

KEY = "simulator"  # under a bench file's `instruments`
MARK = "SIMULATED"  # in the identity of every simulated instrument
OPERATOR = "simulated operator"


class SimulatedLab:
    def __init__(self, link: Link) -> None:
        self.link = link

    def _call(self, action: str, **arguments: Any) -> Any:
        reply = json.loads(self.link.query(json.dumps({"action": action, **arguments})))
        if "error" in reply:
            raise InstrumentError(KEY, say("reported {e}", "báo lỗi {e}", e=reply["error"]))
        return reply["result"]

    def wait(self, seconds: float, kind: str) -> None:
        self._call("wait", seconds=seconds, kind=kind)

    def spent(self) -> dict[str, float]:
        return dict(self._call("spent"))

    def connect(self, setup: str, instruction: Text) -> None:
        self._call("connect", setup=setup)

    def ask(self, key: str, question: Text, *, described: bool = False) -> Answer:
        comment = "as the simulator models it" if described else ""
        return Answer(question=question, yes=self._call("ask", key=key), person=OPERATOR, comment=comment)

    def move(self, axis: str, to: float | str) -> None:
        """As the operator has just moved the table or the mast by hand."""
        self._call("move", axis=axis, to=to)

    def behave(self, knobs: dict[str, Any]) -> None:
        """Change these `simulate:` keys from now on."""
        self._call("behave", knobs=knobs)

    def enter(self, state: State) -> None:
        # Only what a person could set on the equipment: not what is declared of it.
        self._call("enter", mode=state.mode, frequency=state.frequency, settings=dict(state.settings))
