"""Signals that end a run, and holding them off while the bench is made safe."""

from __future__ import annotations

import contextlib
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from types import FrameType

# SIGHUP is a closed terminal, and SIGBREAK is Ctrl-Break on Windows.
_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


@contextlib.contextmanager
def _handled(numbers: Iterable[int], handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    with contextlib.ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                if (before := signal.getsignal(number)) not in (signal.SIG_IGN, None):  # as under nohup
                    signal.signal(number, handler)
                    restore.callback(signal.signal, number, before)
        yield


def ending_as_ctrl_c() -> contextlib.AbstractContextManager[None]:
    def interrupt(number: int, frame: FrameType | None) -> None:
        raise KeyboardInterrupt(f"stopped by {signal.Signals(number).name}")

    return _handled(_ENDING, interrupt)


def uninterrupted() -> contextlib.AbstractContextManager[None]:
    """For a run that is ending anyway. Each step inside has a time-out of its own."""
    return _handled([signal.SIGINT, *_ENDING], lambda number, frame: None)
