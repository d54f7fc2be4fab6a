"""A job's run as the server sees it: starting it, reading its status, answering it and stopping it."""

from __future__ import annotations

import contextlib
import json
import subprocess
import sys
import threading
import time
import uuid
from dataclasses import dataclass
from typing import Any, Literal

from pytest_qcvn.plugin import options
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.text import Text
from pytest_qcvn.web import commands
from pytest_qcvn.web.in_run import STATUS, STOP
from pytest_qcvn.web.jobs import RUNS, Job, Refused

SIMULATOR = "sim"  # as a bench's name
KEPT_BENCH = "?"  # the copy in a resumed run's folder, when the page does not know which file that was
_FOLDER, _STARTED, _PRINTED, _EXITED = ".live", "started.json", "printed.txt", "exited"
_CHECKED = "checked"
_STALE = 5.0  # seconds without a sign of life, after which "off" is no longer believed
_SILENT = 30.0  # the same, after which the process is taken for dead
_BUSY_SILENT = 120.0  # the same while it starts, or typesets the report
_FILES = threading.RLock()  # so that no request sees the files of two runs mixed
_BUSY = Text("this job is being run already: stop that run first", "công việc này đang chạy: hãy dừng lần đo đó trước")


@dataclass(frozen=True)
class Status:
    run: str  # its folder's name
    bench: str
    clauses: list[str]  # the options that narrowed it
    id: str  # of this start: a resumed run has a new one
    left_keyed: list[str]  # benches that the job's earlier runs did not make safe
    is_running: bool
    is_stale: bool  # it should have spoken by now
    was_stopped: bool
    has_died: bool  # with no word that the bench is safe
    was_checked: bool  # since it ended, a person has found the bench safe
    state: dict[str, Any]  # what `in_run` wrote

    @property
    def is_stopping(self) -> bool:
        return self.is_running and self.was_stopped

    @property
    def still_left_keyed(self) -> list[str]:
        """Those of `left_keyed` that neither a person nor this run has since confirmed off."""
        if self.was_checked:
            return []
        has_settled_its_own = self.state.get("was_confirmed_off") and self.bench != KEPT_BENCH
        return [bench for bench in self.left_keyed if not (has_settled_its_own and bench == self.bench)]

    @property
    def unsafe_benches(self) -> list[str]:
        """Once it has ended: the benches whose transmitter may be keyed, by this run or an earlier one."""
        benches = self.still_left_keyed
        is_unsafe = self.has_died or self.state.get("unsafe")
        if is_unsafe and self._has_real_bench and not self.was_checked and self.bench not in benches:
            benches.append(self.bench)
        return benches

    @property
    def _has_real_bench(self) -> bool:
        return self.bench not in ("", SIMULATOR)

    @property
    def transmitter(self) -> Literal["keyed", "may-be-keyed", "off", "not-in-use"]:
        """It is `off` only while the run has that confirmed, and no earlier doubt is left."""
        if not self.is_running:
            return "may-be-keyed" if self.unsafe_benches else "not-in-use"
        keyed = self.state.get("keyed")
        if keyed:
            return "keyed"
        if self.still_left_keyed or (self._has_real_bench and (keyed is None or self.is_stale)):
            return "may-be-keyed"
        return "not-in-use" if keyed is None else "off"

    @property
    def belongs_in_bar(self) -> bool:
        return self.is_running or bool(self.unsafe_benches)


def start(job: Job, regulation: Regulation, arguments: list[str], *, bench: str = "", resume: str = "") -> None:
    """In a session of its own, so that neither Ctrl-C at the server nor its end reaches the run."""
    with _FILES:
        if (earlier := status(job)) and earlier.is_running:
            raise Refused(_BUSY, 409)
        folder, name, start_id = job.path(_FOLDER), resume or options.stamp(), uuid.uuid4().hex
        left_keyed = earlier.unsafe_benches if earlier else []
        clauses = [argument for argument in arguments if argument.startswith("--qcvn-clause=")]
        started = {"run": name, "bench": bench, "clauses": clauses, "id": start_id, "left_keyed": left_keyed}
        for old in folder.glob("*"):
            if old.name not in (_STARTED, _PRINTED):
                old.unlink()
        RunFolder(folder, sync=True).write(_STARTED, json.dumps(started).encode())
        place = f"--qcvn-{'resume' if resume else 'out'}={job.path(RUNS, name)}"
        with (folder / _PRINTED).open("wb") as printed:
            process = subprocess.Popen(
                commands.suite_command(regulation, "-p", "pytest_qcvn.web.in_run", "-q", place, *arguments),
                cwd=job.folder,
                env=commands.environment(QCVN_LIVE=str(folder), QCVN_LEFT_KEYED="yes" if bench in left_keyed else ""),
                stdin=subprocess.DEVNULL,
                stdout=printed,
                stderr=subprocess.STDOUT,
                **_detached(),
            )
    threading.Thread(target=_note_exit, args=(process, job, start_id), daemon=True).start()


def _detached() -> dict[str, Any]:
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def _note_exit(process: subprocess.Popen[bytes], job: Job, start_id: str) -> None:
    """A process that was killed cannot say so itself. After a restart of the server, its silence tells."""
    process.wait()
    with _FILES:
        if (found := status(job)) and found.id == start_id:
            job.path(_FOLDER, _EXITED).touch()


def status(job: Job) -> Status | None:
    """Of the job's latest run from the page; None if there was none."""
    folder = job.path(_FOLDER)
    with _FILES:
        try:
            started, exited = json.loads((folder / _STARTED).read_bytes()), (folder / _EXITED).exists()
            has_spoken = (folder / STATUS).exists()
            silence = time.time() - (folder / (STATUS if has_spoken else _STARTED)).stat().st_mtime
        except (OSError, ValueError):
            return None
        state: dict[str, Any] = {}
        with contextlib.suppress(OSError, ValueError):  # after a power cut, nothing is known of the transmitter
            state = json.loads((folder / STATUS).read_bytes())
        was_stopped, was_checked = (folder / STOP).exists(), (folder / _CHECKED).exists()
    is_busy = not has_spoken or state.get("concluded")
    is_gone = exited or silence > (_BUSY_SILENT if is_busy else _SILENT)
    is_running = not (state.get("ended") or is_gone)
    return Status(
        run=started["run"],
        bench=started["bench"],
        clauses=started["clauses"],
        id=started.get("id", ""),
        left_keyed=started.get("left_keyed", []),
        is_running=is_running,
        is_stale=not is_busy and silence > _STALE,
        was_stopped=was_stopped,
        has_died=is_gone and has_spoken and not state.get("ended"),
        was_checked=was_checked and not is_running,
        state=state,
    )


def printed(job: Job) -> str:
    return job.path(_FOLDER, _PRINTED).read_text(encoding="utf-8", errors="replace")[-20_000:]


def answer(job: Job, request: str, words: str) -> None:
    """Only to the request that is open: a second click, or a stale tab, must not confirm the next one."""
    with _FILES:
        found = status(job)
        is_open = found and found.is_running and (found.state.get("request") or {}).get("id") == request
        if is_open and not is_answered(job, request):
            RunFolder(job.path(_FOLDER)).write(f"answer-{request}", " ".join(words.split()).encode())


def is_answered(job: Job, request: str) -> bool:
    return job.path(_FOLDER, f"answer-{request}").exists()


def note_safe(job: Job, start_id: str) -> None:
    """Only for the start that the person was shown: a stale tab must not vouch for a later one."""
    with _FILES:
        if (found := status(job)) and not found.is_running and found.id == start_id:
            job.path(_FOLDER, _CHECKED).touch()


def stop(job: Job) -> None:
    if (found := status(job)) and found.is_running:
        job.path(_FOLDER, STOP).touch()
