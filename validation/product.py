"""Runs the product in this process, as a user's pytest would, and reads what it recorded."""

from __future__ import annotations

import contextlib
import io
import json
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.sim.damage import LOG_VARIABLE
from validation.world import FOLDERS, ROOT, World

LONGEST_RUN = 180.0  # CPU-seconds
_WORST_FIRST = ("fail", "inconclusive", "pass", "not-applicable")
_BARE = ("--disable-plugin-autoload", "-p", "qcvn", "-p", "no:qcvn-reports", "-p", "no:cacheprovider")
_QUICK = ("-p", "no:unraisableexception", "--import-mode=importlib", "--capture=sys", "--tb=line", "-q")


@dataclass(frozen=True)
class Answer:
    """The worst verdict of a run; "error" if it recorded none."""

    verdict: str
    reason: str
    folder: Path
    results: tuple[dict[str, Any], ...] = ()

    @property
    def margin(self) -> float | None:
        checks = (check for result in self.results for check in result["checks"])
        return min((c["margin"] for c in checks if c["margin"] is not None and c["margin_unit"] == "dB"), default=None)

    def spectra(self) -> list[Spectrum]:
        names = dict.fromkeys(name for result in self.results for name in result["evidence"])
        found = (RunFolder(self.folder).observation(name) for name in names)
        return [observation for observation in found if isinstance(observation, Spectrum)]


@contextlib.contextmanager
def _within(seconds: float) -> Iterator[list[bool]]:
    """Ends a run that takes more CPU time than this, where the system can count it. The list says that it did."""
    ended: list[bool] = []

    def end(*_: object) -> None:
        ended.append(True)
        pytest.exit("out of time")

    if sys.platform == "win32":
        yield ended
        return
    before = signal.signal(signal.SIGPROF, end)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield ended
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


@contextlib.contextmanager
def _damage_logged_in(log: Path) -> Iterator[None]:
    before = os.environ.get(LOG_VARIABLE, "")
    os.environ[LOG_VARIABLE] = str(log.absolute())
    try:
        yield
    finally:
        os.environ[LOG_VARIABLE] = before


def run_suite(
    regulation: str, folder: Path, *arguments: str, out: str = "out", plugins: Sequence[object] = ()
) -> Answer:
    """One run without reports. Relative paths in the arguments, and `out`, count from the folder."""
    ini, output = folder / "pytest.ini", io.StringIO()
    ini.write_text("[pytest]\n", encoding="utf-8")
    options = [str(ROOT / "suites" / FOLDERS[regulation]), "-c", str(ini), f"--qcvn-out={out}", *_BARE, *_QUICK]
    quiet = contextlib.redirect_stdout(output), contextlib.redirect_stderr(output)
    damage = folder / f"{out}-damage.log"
    with quiet[0], quiet[1], _damage_logged_in(damage), contextlib.chdir(folder), _within(LONGEST_RUN) as ended:
        pytest.main([*options, *arguments], plugins=list(plugins))
    if damage.exists():
        return Answer("error", "an input was damaged: " + damage.read_text(encoding="utf-8").strip(), folder / out)
    if ended:
        return Answer("error", f"the run did not end within {LONGEST_RUN:.0f} CPU-seconds", folder / out)
    record = folder / out / "results.json"
    results = json.loads(record.read_text(encoding="utf-8"))["results"] if record.exists() else []
    if not results:
        return Answer("error", " ".join(output.getvalue().rpartition("ERROR")[2].split())[:400], folder / out)
    worst = min(results, key=lambda result: _WORST_FIRST.index(result["verdict"]))
    return Answer(worst["verdict"], worst["reason"], folder / out, tuple(results))


def selection(world: World) -> list[str]:
    return [f"--qcvn-clause={world.clause}", *(["-k", world.select] if world.select else [])]
