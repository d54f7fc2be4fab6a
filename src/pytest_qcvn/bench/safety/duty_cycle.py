"""Keeping a transmitter within its declared time on the air."""

from __future__ import annotations

import contextlib
import math
import threading
from collections.abc import Callable, Hashable
from typing import TypeVar

from pytest_qcvn.bench.clock import BenchClock, WallClock
from pytest_qcvn.instruments.roles import Equipment
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Quantity

T = TypeVar("T")
_SLACK = 1.0  # seconds by which the timer may cut a wait short
_PLANNED = 0.9  # of the allowed time; the rest is for a step that takes longer than any before it


class Duty:
    """Rests the transmitter between steps. Time on the air adds up until a whole rest has passed.

    On a real clock a timer unkeys it even in the middle of a step, which is then taken again.
    """

    def __init__(self, equipment: Equipment, clock: BenchClock, transmit: float, rest: float, settle: float) -> None:
        self.equipment, self.clock, self.transmit, self.rest, self.settle = equipment, clock, transmit, rest, settle
        self._wanted: State | None = None  # while the bench takes it to be transmitting
        self._keyed_at: float | None = None
        self._unkeyed_at = -math.inf
        self._earlier = 0.0  # on the air before this keying
        self._longest: dict[Hashable, float] = {}
        self._lock = threading.RLock()
        self._timer: threading.Timer | None = None
        self._cut = False

    @property
    def longest_step(self) -> float:
        """The seconds that one step, such as a sweep, should be planned to take at most."""
        return max(_PLANNED * self.transmit - self.settle, 0.0)

    def enter(self, state: State) -> None:
        with self._lock:
            if state.mode == "operating":
                self._key(state, 0.0)
            else:
                self._wanted = None
                self._unkey(state)

    def step(self, kind: Hashable, seconds: float, action: Callable[[], T]) -> T:
        """Do one thing that cannot be paused, and that takes at least so many seconds."""
        if (state := self._wanted) is None:
            return action()
        if seconds + self.settle > self.transmit:
            raise self._too_long(seconds)
        for needed in (max(seconds, self._longest.get(kind, 0.0)), math.inf):
            with self._lock:
                if self._cut or self.on_air() + needed > _PLANNED * self.transmit:
                    self._key(state, needed)
            began = self.clock.now()
            result = action()
            took = self.clock.now() - began
            self._longest[kind] = max(self._longest.get(kind, 0.0), min(took, self.transmit / 2))
            with self._lock:
                # No timer runs on a virtual clock, where the time used tells that it would have.
                self._cut = self._cut or self.on_air() > self.transmit
                if not self._cut and took <= self.transmit:
                    return result
        raise self._too_long(took)

    def hold(self, seconds: float, kind: str) -> None:
        """Stay as it is for a time. More than is allowed at once, such as a warm-up, is made up by keying again."""
        if (state := self._wanted) is None:
            return self.clock.wait(seconds, kind)
        keyings = 1 if seconds <= self.transmit else math.ceil(seconds / (_PLANNED * self.transmit))
        for _ in range(keyings):
            with self._lock:
                slack = self.settle + _SLACK if keyings == 1 else 0.0
                if self._cut or self.on_air() + seconds / keyings > self.transmit + slack:
                    self._key(state, math.inf)
            self.clock.wait(seconds / keyings, kind)
        return None

    def make_room(self, seconds: float) -> None:
        """Rest now unless so many seconds are left, for short steps that must follow one another."""
        with self._lock:
            self._longest.clear()
            if self._wanted and self.on_air() + seconds > _PLANNED * self.transmit:
                self._key(self._wanted, math.inf)

    def on_air(self) -> float:
        """Seconds since the last whole rest."""
        return self._earlier + (0.0 if self._keyed_at is None else self.clock.now() - self._keyed_at)

    def _key(self, state: State, needed: float) -> None:
        if self._keyed_at is not None and self.on_air() + self.settle + needed <= _PLANNED * self.transmit:
            self._wanted = state
            self.equipment.enter(state)  # a change with no rest: it stays on the same count
            return
        if self._keyed_at is not None:
            self._unkey((self._wanted or state).in_mode("standby"))
            needed = math.inf
        short = self.rest - (self.clock.now() - self._unkeyed_at)
        if short <= 0 or self._earlier + self.settle + needed > _PLANNED * self.transmit:
            self.clock.wait(max(short, 0.0), "rests")
            self._earlier = 0.0
        self._wanted, self._cut = state, False
        self.equipment.enter(state)
        self._keyed_at = self.clock.now() - self.settle
        if isinstance(self.clock, WallClock):
            self._timer = threading.Timer(self.transmit - self.on_air(), self._time_is_up)
            self._timer.daemon = True
            self._timer.start()

    def _unkey(self, state: State) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        self.equipment.enter(state)
        if self._keyed_at is not None:
            self._earlier, self._keyed_at, self._unkeyed_at = self.on_air(), None, self.clock.now()

    def _time_is_up(self) -> None:
        with self._lock, contextlib.suppress(Inconclusive):  # the next step tries again, and reports it
            if self._timer is threading.current_thread() and self._wanted:
                self._cut = True
                self._unkey(self._wanted.in_mode("standby"))

    def _too_long(self, seconds: float) -> Inconclusive:
        return Inconclusive(
            say(
                "one step needs {needed} on the air, and the declaration's `keying` allows {allowed}",
                "một bước đo cần phát liên tục {needed}, nhưng mục `keying` của bản khai chỉ cho phép {allowed}",
                needed=Quantity(seconds, "s"),
                allowed=Quantity(self.transmit, "s"),
            )
        )
