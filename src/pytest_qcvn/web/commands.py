"""Running pytest and `qcvn` in processes of their own: the page judges nothing itself."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import threading
from functools import lru_cache
from pathlib import Path
from typing import Any

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.web.jobs import EUT, Job

# With -P, nothing in a job's folder can be imported.
PYTHON = (sys.executable, "-P")
_ALONE = {"PYTEST_ADDOPTS": "", "PYTEST_PLUGINS": "", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONUTF8": "1"}
_SETTINGS = Path(__file__).with_name("pytest.ini")
_PLANNING = threading.Lock()
_LONGEST = 900  # seconds


def environment(**more: str) -> dict[str, str]:
    return {**os.environ, **_ALONE, **more}


def suite_command(regulation: Regulation, *options: str) -> list[str]:
    """The installed suite, with no settings, conftest.py or plugin of anybody else's."""
    alone = ("-c", str(_SETTINGS), "--noconftest", "--import-mode=importlib", "-p", "qcvn", "-p", "no:cacheprovider")
    return [*PYTHON, "-m", "pytest", "--pyargs", regulation.suite, *alone, *options]


def finished(command: list[str], folder: Path, **variables: str) -> tuple[int, str]:
    """Its exit status, and all that it printed."""
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment(**variables),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=_LONGEST,
    )
    return done.returncode, (done.stdout + done.stderr).strip()


def qcvn(job: Job, *arguments: str) -> tuple[int, str]:
    return finished([*PYTHON, "-m", "pytest_qcvn", *arguments], job.folder)


def plan(job: Job, bench: Path | None = None) -> dict[str, Any]:
    """The roles, the set-ups and each test's seconds of bench time, as --qcvn-plan finds them."""
    with _PLANNING:  # a page that is opened again waits for the plan under way
        return _plan(job, bench, job.version(EUT), bench.stat().st_mtime_ns if bench else 0)


@lru_cache(64)
def _plan(job: Job, bench: Path | None, *_versions: object) -> dict[str, Any]:
    regulation, _ = job.declared()
    options = (f"--qcvn-eut={job.path(EUT)}", f"--qcvn-bench={bench or 'sim'}", "--qcvn-plan")
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "plan.json")
        command = suite_command(regulation, "-p", "pytest_qcvn.web.in_run", *options)
        _, printed = finished(command, job.folder, QCVN_PLAN_FILE=str(file))
        if not file.exists():
            raise InputError(printed.removeprefix("ERROR: "))
        found: dict[str, Any] = json.loads(file.read_bytes())
    return found
