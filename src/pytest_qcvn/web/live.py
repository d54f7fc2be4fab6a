"""A job's run as the server sees it: starting it, reading its status, answering it and stopping it."""

from __future__ import annotations

import json
import re
import shutil
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from typing import Any

from pytest_qcvn.plugin import options
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.text import Text
from pytest_qcvn.web import commands
from pytest_qcvn.web.in_run import STATUS, STOP
from pytest_qcvn.web.jobs import RUNS, Job, Refused

_FOLDER, _STARTED, _PRINTED, _EXITED = ".live", "started.json", "printed.txt", "exited"
_CHECKED = "checked"
_SILENT = 30.0  # seconds without a sign of life, after which the process is taken for dead
_BUSY_SILENT = 120.0  # the same while it starts, or typesets the report
_STARTING = threading.Lock()
_BUSY = Text("this job is being run already: stop that run first", "công việc này đang chạy: hãy dừng lần đo đó trước")


@dataclass(frozen=True)
class Status:
    run: str  # its folder's name
    bench: str
    clauses: list[str]  # the options that narrowed it
    is_running: bool
    was_stopped: bool
    has_died: bool  # with no word that the bench is safe
    was_checked: bool  # since it ended, a person has found the bench safe
    state: dict[str, Any]  # what `in_run` wrote

    @property
    def is_stopping(self) -> bool:
        return self.is_running and self.was_stopped

    @property
    def keyed(self) -> bool | None:
        """None if it is not known."""
        if self.was_checked:
            return False
        return None if self.has_died and self.bench else self.state.get("keyed", False)


def start(job: Job, regulation: Regulation, arguments: list[str], *, bench: str = "", resume: str = "") -> None:
    """In a session of its own, so that neither Ctrl-C at the server nor its end reaches the run."""
    with _STARTING:
        if (earlier := status(job)) and earlier.is_running:
            raise Refused(_BUSY, 409)
        folder, name = job.path(_FOLDER), resume or options.stamp()
        shutil.rmtree(folder, ignore_errors=True)
        clauses = [argument for argument in arguments if argument.startswith("--qcvn-clause=")]
        RunFolder(folder).write(_STARTED, json.dumps({"run": name, "bench": bench, "clauses": clauses}).encode())
        place = f"--qcvn-{'resume' if resume else 'out'}={job.path(RUNS, name)}"
        with (folder / _PRINTED).open("wb") as printed:
            process = subprocess.Popen(
                commands.suite_command(regulation, "-p", "pytest_qcvn.web.in_run", "-q", place, *arguments),
                cwd=job.folder,
                env=commands.environment(QCVN_LIVE=str(folder)),
                stdin=subprocess.DEVNULL,
                stdout=printed,
                stderr=subprocess.STDOUT,
                start_new_session=sys.platform != "win32",
                creationflags=sum(getattr(subprocess, f, 0) for f in ("CREATE_NEW_PROCESS_GROUP", "CREATE_NO_WINDOW")),
            )
    threading.Thread(
        target=_note_exit, args=(process, job, (folder / _STARTED).stat().st_mtime_ns), daemon=True
    ).start()


def _note_exit(process: subprocess.Popen[bytes], job: Job, began: int) -> None:
    """A process that was killed cannot say so itself. After a restart of the server, its silence tells."""
    process.wait()
    with _STARTING:
        started = job.path(_FOLDER, _STARTED)
        if started.exists() and started.stat().st_mtime_ns == began:
            job.path(_FOLDER, _EXITED).touch()


def status(job: Job) -> Status | None:
    """Of the job's latest run from the page; None if there was none."""
    folder = job.path(_FOLDER)
    try:
        started, exited = json.loads((folder / _STARTED).read_bytes()), (folder / _EXITED).exists()
        has_spoken = (folder / STATUS).exists()
        state = json.loads((folder / STATUS).read_bytes()) if has_spoken else {}
        silence = time.time() - (folder / (STATUS if has_spoken else _STARTED)).stat().st_mtime
    except (OSError, ValueError):
        return None
    is_gone = exited or silence > (_SILENT if has_spoken and not state.get("concluded") else _BUSY_SILENT)
    is_running = not (state.get("ended") or is_gone)
    has_died = is_gone and has_spoken and not state.get("ended")
    was_stopped = (folder / STOP).exists()
    was_checked = not is_running and (folder / _CHECKED).exists()
    return Status(
        **started,
        is_running=is_running,
        was_stopped=was_stopped,
        has_died=has_died,
        was_checked=was_checked,
        state=state,
    )


def printed(job: Job) -> str:
    return job.path(_FOLDER, _PRINTED).read_text(encoding="utf-8", errors="replace")[-20_000:]


def answer(job: Job, request: str, words: str) -> None:
    """Only to the request that is open: a second click, or a stale tab, must not confirm the next one."""
    found = status(job)
    is_open = found and found.is_running and (found.state.get("request") or {}).get("id") == request
    if is_open and re.fullmatch("[0-9a-f]{32}", request) and not job.path(_FOLDER, f"answer-{request}").exists():
        RunFolder(job.path(_FOLDER)).write(f"answer-{request}", " ".join(words.split()).encode())


def is_answered(job: Job, request: str) -> bool:
    return job.path(_FOLDER, f"answer-{request}").exists()


def note_safe(job: Job) -> None:
    if (found := status(job)) and not found.is_running:
        job.path(_FOLDER, _CHECKED).touch()


def stop(job: Job) -> None:
    if (found := status(job)) and found.is_running:
        job.path(_FOLDER, STOP).touch()
