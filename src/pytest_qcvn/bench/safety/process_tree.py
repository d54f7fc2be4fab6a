"""A process that can be ended together with everything that it started."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import os
import subprocess
import sys
import time
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import psutil

_MARK = "QCVN_PROCESS_TREE"  # an environment variable, which descendants inherit
_PATIENCE, _POLL = 5.0, 0.01  # seconds
_PR_SET_CHILD_SUBREAPER = 36  # of Linux's prctl
# Elsewhere, an orphan that has left both its session and its environment cannot be found.
FINDS_EVERY_ORPHAN = sys.platform in ("linux", "win32")


@dataclass(frozen=True)
class Root:
    """What finds a tree on POSIX, also from another process."""

    pid: int
    created: float
    mark: str


class ProcessTree:
    """Takes Popen's arguments. Leaving its `with` block ends nothing: a command may start a daemon on purpose."""

    def __init__(self, arguments: Sequence[str], *, outlives_us: bool = False, **options: Any) -> None:
        """On Windows, the tree ends if this process dies inside the `with` block, unless it `outlives_us`."""
        mark = uuid.uuid4().hex
        options["env"] = {**options.get("env", os.environ), _MARK: mark}
        if sys.platform == "win32":
            from pytest_qcvn.bench.safety.windows_job import CREATE_SUSPENDED, WindowsJob

            self._job = WindowsJob()
            self._job.end_with_this_process(not outlives_us)
            # Suspended, so that it starts nothing before it is in the job.
            options["creationflags"] = options.get("creationflags", 0) | CREATE_SUSPENDED
        elif sys.platform == "linux":
            # While it lives, the first process adopts every orphan among its descendants, however it has detached.
            arguments_of_prctl = map(ctypes.c_ulong, (1, 0, 0, 0))
            options["preexec_fn"] = functools.partial(
                ctypes.CDLL(None).prctl, _PR_SET_CHILD_SUBREAPER, *arguments_of_prctl
            )
        self.process = subprocess.Popen(arguments, **options)
        try:
            started = psutil.Process(self.process.pid)
            self.root = Root(started.pid, started.create_time(), mark)
            if sys.platform == "win32":
                self._job.add(started.pid)
                started.resume()
        except BaseException:
            self.process.kill()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if sys.platform == "win32":
            self._job.release()

    def ends_within(self, seconds: float) -> bool:
        """Whether the first process does."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(seconds)
        return self.process.returncode is not None

    def end(self) -> bool:
        """False if a process is left, such as one that runs as another user."""
        if sys.platform == "win32":
            ended = self._job.end()
        else:
            ended = end_posix_tree(self.root)
        return ended and self.ends_within(_PATIENCE)


def end_posix_tree(root: Root) -> bool:
    """False if a process is left. It looks again after each round, since one may have forked meanwhile.

    The first process is only stopped until the others have ended, so that it still adopts their orphans.
    """
    deadline = time.monotonic() + _PATIENCE
    while members := _members(root):
        is_overdue = time.monotonic() > deadline
        for member in members:
            with contextlib.suppress(psutil.Error):
                if member.pid == root.pid and len(members) > 1 and not is_overdue:
                    member.suspend()
                else:
                    member.kill()
        if is_overdue:
            return False
        time.sleep(_POLL)
    return True


def _members(root: Root) -> list[psutil.Process]:
    """Oldest first: a shell that outlived its child would go on to its next line."""
    found: set[psutil.Process] = set()
    for pid in psutil.pids():
        with contextlib.suppress(psutil.Error, OSError):
            if _belongs(process := psutil.Process(pid), root):
                found.add(process)
                found.update(process.children(recursive=True))
    living = []
    for process in found:
        with contextlib.suppress(psutil.Error):
            if process.status() != psutil.STATUS_ZOMBIE:
                living.append((process.create_time(), process.pid, process))
    return [process for _, _, process in sorted(living)]


def _belongs(process: psutil.Process, root: Root) -> bool:
    """An orphan is known by its session, or by its environment if it has made a session of its own."""
    if process.create_time() < root.created:
        return False
    return root.pid in (process.pid, os.getsid(process.pid)) or process.environ().get(_MARK) == root.mark
