"""Keeping a test and its simulated instruments on one core.

They take turns, tens of thousands of times in a run, so a second core adds nothing. In a virtual machine, waking
that core for each turn takes longer than the turn itself.
"""

from __future__ import annotations

import contextlib
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

from pytest_qcvn.sim.server import THREAD_NAME


@contextlib.contextmanager
def one_core() -> Iterator[None]:
    """On the core that the system last chose for the calling thread. Does nothing off Linux."""
    if sys.platform == "linux":
        try:
            allowed = os.sched_getaffinity(0)
            core = int(Path("/proc/thread-self/stat").read_bytes().rpartition(b")")[2].split()[36])
        except (OSError, IndexError, ValueError):
            pass
        else:
            _confine({core})
            try:
                yield
            finally:
                _confine(allowed)
            return
    yield


def _confine(cores: set[int]) -> None:
    if sys.platform == "linux":
        servers = [thread.native_id for thread in threading.enumerate() if thread.name == THREAD_NAME]
        for thread in (0, *filter(None, servers)):
            with contextlib.suppress(OSError):  # it has just ended, or the system forbids this
                os.sched_setaffinity(thread, cores)
