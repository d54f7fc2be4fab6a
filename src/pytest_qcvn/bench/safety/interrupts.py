"""Signals that end a run, and holding them off while the bench is made safe."""

from __future__ import annotations

import contextlib
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from types import FrameType
from typing import Any

# SIGHUP is a closed terminal, and SIGBREAK is Ctrl-Break on Windows.
_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_GLANCE = 0.1  # seconds: on Windows, Ctrl-C does not break a wait
_HURRIED = 1.0  # seconds for each step, once Ctrl-C was pressed twice


@dataclass
class _Run:
    stops: int = 0  # how many times it was told to stop
    holding: bool = False


_run = _Run()


@contextlib.contextmanager
def _handled(numbers: Iterable[int], handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    with contextlib.ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                if (before := signal.getsignal(number)) not in (signal.SIG_IGN, None):  # as under nohup
                    signal.signal(number, handler)
                    restore.callback(signal.signal, number, before)
        yield


@contextlib.contextmanager
def ending_as_ctrl_c() -> Iterator[None]:
    def interrupt(number: int, frame: FrameType | None) -> None:
        _run.stops = 1
        if number == signal.SIGINT:
            raise KeyboardInterrupt
        raise KeyboardInterrupt(f"stopped by {signal.Signals(number).name}")

    numbers = list(_ENDING)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # a program's own handler stays
        numbers.append(signal.SIGINT)
    _run.stops = 0
    try:
        with _handled(numbers, interrupt):
            yield
    finally:
        _run.stops = 0


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """For a run that is ending anyway. Each step inside has a time-out; only a second Ctrl-C cuts one short."""

    def hold(number: int, frame: FrameType | None) -> None:
        if number != signal.SIGINT:
            _run.stops = _run.stops or 1
            return
        _run.stops += 1
        if _run.stops > 1:
            raise KeyboardInterrupt

    before, _run.holding = _run.holding, True
    try:
        with _handled([signal.SIGINT, *_ENDING], hold):
            yield
    finally:
        _run.holding = before


def was_stopped() -> bool:
    return _run.stops > 0


def is_holding() -> bool:
    return _run.holding


def wait_for(done: Callable[[float], object], seconds: float) -> bool:
    """True if `done` says so within the time. `done` waits for at most the seconds that it is given."""
    deadline = time.monotonic() + (min(seconds, _HURRIED) if _run.stops > 1 else seconds)
    while not done(min(_GLANCE, max(deadline - time.monotonic(), 0.0))):
        if time.monotonic() >= deadline:
            return False
    return True


def out_of_reach() -> dict[str, Any]:
    """Arguments of Popen for a process that the terminal's Ctrl-C must not reach."""
    if sys.platform == "win32":
        # A group escapes only Ctrl-C. Ctrl-Break, and closing the window, end every process of the console.
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}
