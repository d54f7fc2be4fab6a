"""Running pytest and `qcvn` in processes of their own: the page judges nothing itself."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from pytest_qcvn.bench.safety.process_tree import ProcessTree
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.refusals import FOR_THE_PAGE, reason_in
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.web.editing import edited, filled
from pytest_qcvn.web.jobs import EUT, Job

# With -P, nothing in a job's folder can be imported.
PYTHON = (sys.executable, "-P")
_ALONE = {"PYTEST_ADDOPTS": "", "PYTEST_PLUGINS": "", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONUTF8": "1"}
_SETTINGS = Path(__file__).with_name("pytest.ini")
_PLANNING = threading.Lock()
_LONGEST = 900  # seconds
_TOO_LONG = say(
    "this took more than {n} minutes, and was stopped",
    "việc này kéo dài quá {n} phút nên đã bị dừng",
    remedy=("try it from the command line", "hãy thử chạy bằng dòng lệnh"),
    n=_LONGEST / 60,
)
_wanted: dict[Job, str] = {}  # the declaration whose plan was last asked for


class Superseded(Exception):
    """Each change to a form asks for a plan, which takes seconds. Only the last is worth making."""


def environment(**more: str) -> dict[str, str]:
    return {**os.environ, **_ALONE, FOR_THE_PAGE: "yes", **more}


def suite_command(regulation: Regulation, *options: str) -> list[str]:
    """The installed suite, with no settings, conftest.py or plugin of anybody else's."""
    alone = ("-c", str(_SETTINGS), "--noconftest", "--import-mode=importlib", "-p", "qcvn", "-p", "no:cacheprovider")
    return [*PYTHON, "-m", "pytest", "--pyargs", regulation.suite, *alone, *options]


def finished(command: list[str], folder: Path, **variables: str) -> tuple[int, str]:
    """Its exit status, and all that it printed."""
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        with ProcessTree(command, cwd=folder, env=environment(**variables), **streams) as tree:
            if not tree.ends_within(_LONGEST):
                tree.end()
                raise InputError(_TOO_LONG)
        output.seek(0)
        return tree.process.returncode, output.read().strip()


def qcvn(job: Job, *arguments: str) -> tuple[int, str]:
    return finished([*PYTHON, "-m", "pytest_qcvn", *arguments], job.folder)


def plan(job: Job, declared: dict[str, Any], bench: Path | None = None, *options: str) -> dict[str, Any]:
    """The roles, the set-ups and each test's seconds of bench time, as --qcvn-plan finds them.

    Raises Superseded if, while it waited for its turn, the job's plan was asked for with another declaration.
    """
    text = _wanted[job] = json.dumps(filled(declared))
    with _PLANNING:  # a page that is opened again waits for the plan under way
        if _wanted[job] != text:
            raise Superseded
        found = _plan(job, text, bench, options, bench.stat().st_mtime_ns if bench else 0)
    if isinstance(found, Text):
        raise InputError(found)
    return found


@lru_cache(64)
def _plan(job: Job, text: str, bench: Path | None, options: tuple[str, ...], _version: int) -> dict[str, Any] | Text:
    """The plan, or the message that says why there is none. Both are cached: a page asks again every second."""
    declared = json.loads(text)
    regulation, _ = job.declared(declared)
    with tempfile.TemporaryDirectory() as scratch, _declaration(job, declared) as eut:
        file = Path(scratch, "plan.json")
        options = (f"--qcvn-eut={eut}", f"--qcvn-bench={bench or 'sim'}", "--qcvn-plan", *options)
        command = suite_command(regulation, "-p", "pytest_qcvn.web.in_run", *options)
        _, printed = finished(command, job.folder, QCVN_PLAN_FILE=str(file))
        if not file.exists():
            return reason_in(printed)
        found: dict[str, Any] = json.loads(file.read_bytes())
    return found


@contextlib.contextmanager
def _declaration(job: Job, declared: dict[str, Any]) -> Iterator[Path]:
    """The declaration as a file. An unsaved one is written into the job's folder, since it may name files there."""
    if declared == filled(job.data(EUT)):
        yield job.path(EUT)
        return
    draft = job.path(f".unsaved-{EUT}")
    try:
        draft.write_text(edited("", declared, draft), encoding="utf-8")
        yield draft
    finally:
        draft.unlink(missing_ok=True)
