"""Bench time: waiting, and counting by kind where the time went."""

from __future__ import annotations

import contextlib
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

from pytest_qcvn.instruments.simulated_lab import SimulatedLab

_TICK = 1.0


class WallClock:
    def __init__(self) -> None:
        self.on_wait: Callable[[str, float, float], None] = lambda kind, left, whole: None
        self._spent: defaultdict[str, float] = defaultdict(float)
        self._kind, self._since = "other", self.now()

    def now(self) -> float:
        return time.monotonic()

    def _switch(self, kind: str) -> str:
        before, now = self._kind, self.now()
        self._spent[before] += now - self._since
        self._kind, self._since = kind, now
        return before

    @contextlib.contextmanager
    def timing(self, kind: str) -> Iterator[None]:
        """Count the time inside under this kind, but for what is counted under another further in."""
        outer = self._switch(kind)
        try:
            yield
        finally:
            self._switch(outer)

    def wait(self, seconds: float, kind: str) -> None:
        end = self.now() + seconds
        with self.timing(kind):
            while (left := end - self.now()) > 0:
                self.on_wait(kind, left, seconds)
                time.sleep(min(left, _TICK))

    @contextlib.contextmanager
    def meanwhile(self, task: Callable[[], None]) -> Iterator[None]:
        """Repeat a task for as long as the block takes: in another thread, since this one may wait for a person."""
        done = threading.Event()

        def repeat() -> None:
            while not done.is_set():
                task()

        with ThreadPoolExecutor(1) as pool:
            repeating = pool.submit(repeat)
            try:
                yield
            finally:
                done.set()
            repeating.result()

    def spent(self) -> dict[str, float]:
        self._switch(self._kind)
        return {kind: round(seconds, 3) for kind, seconds in self._spent.items()}


class VirtualClock(SimulatedLab):
    """The simulator's, which counts by itself and never waits."""

    _task: Callable[[], None] | None = None

    @contextlib.contextmanager
    def meanwhile(self, task: Callable[[], None]) -> Iterator[None]:
        """Repeat a task for as long as the block takes on this clock, which is for as long as it waits."""
        self._task = task
        try:
            yield
        finally:
            self._task = None

    def wait(self, seconds: float, kind: str) -> None:
        if task := self._task:
            self._task, end = None, self.now() + seconds  # the task's own waits are plain ones
            while self.now() < end:
                task()
            self._task = task
        else:
            super().wait(seconds, kind)

    def now(self) -> float:
        return sum(self.spent().values())

    def timing(self, kind: str) -> contextlib.AbstractContextManager[None]:
        return contextlib.nullcontext()


BenchClock = WallClock | VirtualClock


def duration(seconds: float) -> str:
    """To the precision that someone waiting cares about."""
    minutes = round(seconds / 60)
    if seconds < 90:
        return f"{max(round(seconds), 1 if seconds else 0)} s"
    return f"{minutes} min" if minutes < 60 else f"{minutes // 60} h {minutes % 60:02d} min"
