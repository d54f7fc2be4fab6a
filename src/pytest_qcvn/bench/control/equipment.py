"""Bringing the equipment to a state: by the operator, or step by step through its remote control."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from pytest_qcvn.bench.control.failure import SAFE
from pytest_qcvn.bench.operator.person import Person, exact_hz
from pytest_qcvn.bench.safety.transmitter import Transmitter
from pytest_qcvn.instruments.roles import Equipment
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.on_air import OnAir
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import Text, join, say

HALTED = Text("the run is ending", "lần chạy đang kết thúc")
_TASKS = {
    "transmit": Text("key the transmitter", "hãy bật phát"),
    "standby": Text("unkey the transmitter, and leave it in standby", "hãy ngừng phát, để thiết bị ở chế độ chờ"),
    "receive": Text("set the equipment to receive", "hãy đặt thiết bị ở chế độ thu"),
    "on": Text("switch the equipment on", "hãy bật thiết bị"),
    "off": Text("switch the equipment off", "hãy tắt thiết bị"),
}


def _task(action: str, *arguments: float | str) -> Text:
    if action == "tune":
        return say("tune the equipment to {f}", "hãy chỉnh thiết bị về {f}", f=exact_hz(float(arguments[0])))
    if action == "set":
        return say("set its {name} to {value}", "hãy đặt {name} là {value}", name=arguments[0], value=arguments[1])
    return _TASKS[action]


def _stays_keyed(state: State, last: State | None) -> bool:
    """True if the change is made on the air, which happens only where a clause tests the change itself."""
    return isinstance(state, OnAir) and last is not None and last.mode == state.mode == "operating"


class BySimulator:
    """The simulated laboratory's own equipment."""

    def __init__(self, laboratory: Equipment) -> None:
        self.laboratory, self.transmitter = laboratory, Transmitter()

    def forget(self) -> None:
        """Nothing to forget: every state is sent whole."""

    def enter(self, state: State) -> None:
        if state.mode == "operating":
            self.transmitter.may_be_keyed()
            self.laboratory.enter(state)
            self.transmitter.confirm_keyed()
        else:
            self.transmitter.unkeying()
            self.laboratory.enter(state)
            self.transmitter.confirm_off()


class ByOperator:
    def __init__(self, person: Person) -> None:
        self.person, self.transmitter = person, Transmitter()
        self._last: State | None = OFF  # None while an instruction is not confirmed

    def forget(self) -> None:
        """Take nothing for granted: the next state is asked for in full."""
        self._last = None

    def enter(self, state: State) -> None:
        last = self._last
        if state == last:
            return
        only_unkeys = last is not None and last.mode == "operating" and state == last.in_mode("standby")
        if state.mode == "off" or only_unkeys or (state.mode == "standby" and self.person.leaving):
            self._make_safe(state)
        else:
            self._instruct(state, last)

    def _make_safe(self, state: State) -> None:
        self._last = None
        self.transmitter.unkeying()
        self.person.make_safe(_TASKS[state.mode], lambda: self._confirmed(state))

    def _instruct(self, state: State, last: State | None) -> None:
        steps = []
        if _stays_keyed(state, last):
            steps.append(Text("do not unkey the transmitter", "không ngừng phát"))
        elif last is None or last.mode == "operating":
            steps.append(_TASKS["standby"])
        if state.frequency:
            steps.append(_task("tune", state.frequency))
        steps += [_task("set", *setting) for setting in state.settings]
        task = join([*steps, _TASKS["transmit" if state.mode == "operating" else state.mode]])
        self.person.require(task)
        self._last = None
        if state.mode == "operating":
            self.transmitter.may_be_keyed()
        else:
            self.transmitter.unkeying()
        self.person.instruct(task)
        self._confirmed(state)

    def _confirmed(self, state: State) -> None:
        self._last = state
        if state.mode == "operating":
            self.transmitter.confirm_keyed()
        else:
            self.transmitter.confirm_off()


class Remote(Protocol):
    """The equipment's remote control."""

    @property
    def may_yet_key(self) -> bool:
        """True while something that was given up still runs, and could key the transmitter."""

    def offers(self, action: str, control: str = "") -> bool: ...
    def is_manual(self, action: str, control: str = "") -> bool: ...
    def do(self, action: str, *arguments: float | str) -> None: ...
    def close(self) -> None: ...


class ByRemote:
    """Unkeys before it changes anything, and asks the operator for what the remote control cannot do."""

    def __init__(self, remote: Remote, person: Person, settle: Callable[[], None], follower: Equipment | None) -> None:
        self.remote, self.person, self.settle, self.follower = remote, person, settle, follower
        self._last: State | None = None  # None while it is not known
        self.transmitter = Transmitter()
        self.halted = False  # the run is being ended from another thread, and must key nothing more

    @property
    def switches_off(self) -> bool:
        return self.remote.offers("off")

    def forget(self) -> None:
        self._last = None

    def enter(self, state: State) -> None:
        last, self._last = self._last, None
        if state.mode == "off":
            self._switch_off(last)
        else:
            self._switch_to(state, last)
        self._last = state
        if self.follower:
            self.follower.enter(state if state.mode != "off" or self.switches_off else state.in_mode("standby"))
        if state.mode in ("operating", "receive"):
            self.settle()

    def _switch_off(self, last: State | None) -> None:
        try:
            if last is None or last.mode == "operating":
                self._do("standby")
        except Inconclusive:
            if not self.switches_off:  # otherwise, switching off unkeys it too
                raise
        if self.switches_off:
            self._do("off")

    def _switch_to(self, state: State, last: State | None) -> None:
        fresh = last is None or last.mode == "off"
        if fresh and (self.remote.offers("on") or self.remote.is_manual("off")):
            self._do("on")
        keyed, was = _stays_keyed(state, last), last.mode if last else "off"
        if not keyed and (was in ("operating", "off") or (was, state.mode) == ("receive", "standby")):
            self._do("standby")
        known = OFF if last is None or fresh else last
        if state.frequency and state.frequency != known.frequency:
            self._do("tune", state.frequency)
        for setting in state.settings:
            if setting not in known.settings:
                self._do("set", *setting)
        if state.mode == "operating" and not keyed:
            self._do("transmit")
        elif state.mode == "receive" and self.remote.offers("receive"):
            self._do("receive")

    def _do(self, action: str, *arguments: float | str) -> None:
        if self.halted and action not in SAFE:
            raise Inconclusive(HALTED)
        control = str(arguments[0]) if action == "set" else ""
        by_remote = self.remote.offers(action, control) and not self.remote.is_manual(action, control)
        if action in SAFE:
            self._unkey(action, by_remote=by_remote)
            return
        if action == "transmit":
            self.transmitter.may_be_keyed()
        if by_remote:
            self.remote.do(action, *arguments)
        else:
            self.person.instruct(_task(action, *arguments))
        if action == "transmit":
            self.transmitter.confirm_keyed()

    def _unkey(self, action: str, *, by_remote: bool) -> None:
        self.transmitter.unkeying()
        if not by_remote:
            self.person.make_safe(_task(action), self._unkeyed)
            return
        self.remote.do(action)
        self._unkeyed()

    def _unkeyed(self) -> None:
        if not self.remote.may_yet_key:
            self.transmitter.confirm_off()
