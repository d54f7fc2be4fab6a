"""A pytest plugin for a run that the page started. It speaks with the server through files, so either may restart.

In the folder QCVN_LIVE it keeps `status.json`, reads `answer-<request>` and obeys `stop`.
QCVN_LEFT_KEYED says that an earlier run may have left this bench's transmitter keyed.
"""

from __future__ import annotations

import _thread
import contextlib
import json
import os
import signal
import threading
import time
import uuid
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from pytest_qcvn.bench.clock import WallClock
from pytest_qcvn.bench.operator.console import Request
from pytest_qcvn.plugin.clause_test import TEST
from pytest_qcvn.plugin.progress import Progress
from pytest_qcvn.plugin.session import usage_errors
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.text import Text
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.web.jobs import inside

if TYPE_CHECKING:
    from pytest_qcvn.record.results import Result
    from pytest_qcvn.runner.assessment import Assessment
    from pytest_qcvn.sources.plan import Plan

STATUS, STOP = "status.json", "stop"
_BEAT, _POLL = 0.25, 0.02  # seconds


def pytest_configure(config: pytest.Config) -> None:
    if folder := os.environ.get("QCVN_LIVE"):
        config.pluginmanager.register(Live(Path(folder)))


def pytest_collection_finish(session: pytest.Session) -> None:
    if file := os.environ.get("QCVN_PLAN_FILE"):
        session.config.pluginmanager.register(Estimate(Path(file)))  # the last to be registered goes first


@dataclass(eq=False)
class Estimate:
    """Writes the figures that --qcvn-plan prints."""

    file: Path

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool | None:
        from pytest_qcvn.runner.dry_run import dry_run

        test = next((item.stash[TEST] for item in session.items if TEST in item.stash), None)
        if test is None or session.testsfailed:
            return None
        with usage_errors():
            plan = dry_run(test.assessment, estimate=True)
        self.file.write_text(json.dumps(_figures(plan, test.assessment)), encoding="utf-8")
        return True


def _figures(plan: Plan, assessment: Assessment) -> dict[str, Any]:
    from pytest_qcvn.sources.readiness import foreseen_doubts

    listed = assessment.bench_file.paths if assessment.bench_file else ()
    filters = [_both(text) for text in foreseen_doubts(plan, listed)]
    return {"roles": plan.roles, "setups": plan.setups, "seconds": plan.seconds_by_test, "filters": filters}


def _both(text: Text) -> tuple[str, str]:
    return text.en, text.vi


class Live:
    """Publishes the run's status, and is the operator's `Console` in place of the terminal."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.assessment: Assessment | None = None
        self.status: dict[str, Any] = {"tests": [], "results": {}, "said": [], "request": None, "doing": None}
        self._lock, self._ended = threading.RLock(), threading.Event()
        self._stopping = False
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a detached process may have it ignored
        threading.Thread(target=self._watch, daemon=True).start()

    def _publish(self, **changes: Any) -> None:
        with self._lock, contextlib.suppress(OSError):  # the run matters more than its picture
            self.status |= changes
            if self.assessment and self.assessment.bench:
                transmitter = self.assessment.bench.transmitter
                self.status |= {"keyed": transmitter.keyed, "was_confirmed_off": transmitter.was_confirmed_off}
            RunFolder(self.folder).write(STATUS, json.dumps(self.status).encode())

    def _watch(self) -> None:
        while not self._ended.wait(_BEAT):
            self._publish()
            if not self._stopping and (self.folder / STOP).exists():
                self._stopping = True
                if hasattr(signal, "pthread_kill") and (main := threading.main_thread().ident):
                    signal.pthread_kill(main, signal.SIGINT)  # which also ends a wait
                else:
                    _thread.interrupt_main()

    def show(self, text: Text) -> None:
        with self._lock:
            self._publish(said=[*self.status["said"], _both(text)])

    def ask(self, request: Request) -> str:
        """Each request has an id of its own, and only the answer that names it counts."""
        identifier = uuid.uuid4().hex
        shown = {
            "id": identifier,
            "kind": request.kind,
            "said": [_both(request.task)],
            "complaints": [_both(request.complaint)] if request.complaint else [],
            "hint": _both(request.hint),
            "setup": self._setup(),
        }
        with self._lock:
            # What was said meanwhile, such as the duty cycle's call to unkey, stays until another task is asked.
            self._publish(request=shown, said=self.status["said"] if request.complaint else [])
        answer = self.folder / f"answer-{identifier}"
        try:
            while not answer.exists():
                time.sleep(_POLL)
            return answer.read_text(encoding="utf-8")
        finally:
            answer.unlink(missing_ok=True)
            self._publish(request=None)

    def _setup(self) -> str:
        """The name of the path that is cabled, or of the one that the operator is asked to cable."""
        bench = self.assessment.bench if self.assessment else None
        return (bench.setup or next(reversed(bench.paths_used), "")) if bench else ""

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self._publish(tests=[f"{item.path.name}::{item.name}" for item in session.items])

    @pytest.hookimpl(optionalhook=True, trylast=True)
    def pytest_qcvn_started(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self._publish(simulated=assessment.run.simulated)
        if bench := assessment.bench:
            if not assessment.inputs.builds_simulator:  # whose thousands of changes the heartbeat shows well enough
                bench.transmitter.listeners.append(self._publish)
            if os.environ.get("QCVN_LEFT_KEYED"):
                bench.was_left_unsafe()
            bench.person.console, bench.person.allowed = self, partial(inside, Path.cwd().parent)  # run in its job
            if isinstance(clock := bench.clock.clock, WallClock):
                progress = Progress(lambda text: self._publish(doing=_both(text)), 1.0, None)
                clock.on_wait, bench.clock.on_step = progress.waiting, progress.step
                for source in assessment.sources:
                    if isinstance(source, BenchSource):
                        source.on_begin = progress.begin

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_call(self, item: pytest.Item) -> None:
        if test := item.stash.get(TEST, None):
            title = test.assessment.regulation.clause(test.clause).title
            with self._lock:
                self.status |= {"test": (test.clause, _both(title), test.id), "doing": None}

    @pytest.hookimpl(optionalhook=True)
    def pytest_qcvn_result(self, result: Result) -> None:
        with self._lock:
            self.status["results"][result.id] = (result.clause, result.verdict, _both(result.reason), result.plots)

    @pytest.hookimpl(optionalhook=True)
    def pytest_qcvn_concluded(self) -> None:
        self._stopping = True  # the bench is safe, and the report is worth finishing
        self._publish(concluded=True)

    @pytest.hookimpl(trylast=True)
    def pytest_unconfigure(self) -> None:
        self._ended.set()
        unsafe = [_both(text) for text in self.assessment.run.unsafe] if self.assessment else []
        self._publish(ended=True, request=None, doing=None, unsafe=unsafe)
