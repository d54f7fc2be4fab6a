"""The lock on a live bench, the declared duty cycle, and the safe state on every way out."""

from __future__ import annotations

import contextlib
import importlib
import threading
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pytest

from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.bench.safety.transmitter import MAY_BE_KEYED, Transmitter
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.clause_test import TEST
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.report import terminal
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import say
from pytest_qcvn.runner.assessment import Assessment

# In the record from when the transmitter may first be keyed until the bench is closed, so that a kill leaves it there.
_NOT_CLOSED = say("{k}: the run has not made the bench safe", "{k}: lần đo chưa đưa hệ đo về an toàn", k=MAY_BE_KEYED)


def register(session: Session) -> None:
    session.config.pluginmanager.register(Safety(session))


@dataclass(eq=False)
class Safety:
    session: Session
    _held: contextlib.ExitStack = field(default_factory=contextlib.ExitStack)
    _locked: bool = False
    _timer: threading.Timer | None = None

    @pytest.hookimpl(trylast=True)
    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        """Refuse here, before the run has a folder."""
        if assessment.continues and assessment.folder.run().unsafe:
            assessment.run = replace(assessment.run, unsafe=(_NOT_CLOSED,))
        spec = assessment.inputs.bench
        if spec is None or not (self.session.runs_tests and assessment.opens_bench) or self._locked:
            return
        if spec.resources:
            from pytest_qcvn.bench.safety.lock import locked

            self._held.enter_context(locked(spec.resources))
        self._locked = True
        if spec.control:
            spec.control.work_in(self.session.config.invocation_params.dir)
        if spec.control and spec.control.object:
            from pytest_qcvn.bench.control.own_object import load_object

            load_object(spec.control)

    def pytest_qcvn_started(self, assessment: Assessment) -> None:
        if (bench := assessment.bench) is None:
            return
        self._held.enter_context(interrupts.ending_as_ctrl_c())
        if _NOT_CLOSED in assessment.run.unsafe:
            bench.was_left_unsafe()
        if assessment.keeps_record and not assessment.inputs.builds_simulator:
            bench.transmitter.listeners.append(partial(_note_in_record, assessment, bench.transmitter))

    @pytest.hookimpl(tryfirst=True)
    def pytest_qcvn_concluded(self, assessment: Assessment) -> None:
        _drop_note(assessment)

    def _rest(self) -> None:
        for assessment in self.session.assessments.values():
            if bench := assessment.bench:
                with contextlib.suppress(Inconclusive):  # closing the bench tries again, and warns
                    bench.unkey()
                with contextlib.suppress(Inconclusive):
                    bench.rest()

    @pytest.hookimpl(tryfirst=True)
    def pytest_exception_interact(self, node: pytest.Item | pytest.Collector) -> None:
        """After any failure, and before --pdb waits for a person."""
        if TEST in node.stash and node.stash[TEST].assessment.started:
            if node.session.shouldstop and (bench := node.stash[TEST].assessment.bench):
                bench.person.leaving = True
            self._rest()

    def pytest_runtest_teardown(self, item: pytest.Item, nextitem: pytest.Item | None) -> None:
        """Unkey before a test that is not ours, which may take any time."""
        if TEST in item.stash and nextitem is not None and TEST not in nextitem.stash:
            self._rest()

    @pytest.hookimpl(optionalhook=True)
    def pytest_timeout_set_timer(self, item: pytest.Item, settings: Any) -> bool | None:
        """pytest-timeout's thread method ends the process at once. This timer first makes the bench safe."""
        by_signal = settings.method == "signal" and threading.current_thread() is threading.main_thread()
        if by_signal or not self._locked:
            return None
        self._timer = threading.Timer(settings.timeout, self._time_out, (item, settings))
        self._timer.start()
        return True

    @pytest.hookimpl(optionalhook=True)
    def pytest_timeout_cancel_timer(self) -> None:
        if timer := self._timer:
            self._timer = None
            timer.cancel()
            timer.join()

    def _time_out(self, item: pytest.Item, settings: Any) -> None:
        pytest_timeout = importlib.import_module("pytest_timeout")

        if not getattr(settings, "disable_debugger_detection", False) and pytest_timeout.is_debugging():
            return
        try:
            for assessment in self.session.assessments.values():
                if assessment.bench:
                    assessment.bench.halt()
                    self._close(assessment)
        finally:
            pytest_timeout.timeout_timer(item, settings)

    def _close(self, assessment: Assessment) -> None:
        assessment.close_bench()
        _drop_note(assessment)
        if assessment.keeps_record:
            with contextlib.suppress(OSError):
                assessment.save()
        for warning in terminal.unsafe(assessment.run):  # pytest-timeout prints what was captured
            print(terminal.spoken(warning, options.language(self.session.config)), flush=True)

    @pytest.hookimpl(trylast=True)
    def pytest_unconfigure(self) -> None:
        self._held.close()


def _note_in_record(assessment: Assessment, transmitter: Transmitter) -> None:
    if transmitter.needs_unkeying and _NOT_CLOSED not in assessment.run.unsafe:
        assessment.run = replace(assessment.run, unsafe=(*assessment.run.unsafe, _NOT_CLOSED))
        with contextlib.suppress(OSError):  # a full disk must not stop the unkeying that may follow
            assessment.save()


def _drop_note(assessment: Assessment) -> None:
    """Once the bench is closed: that has added its own reasons, if the transmitter was not confirmed off."""
    if assessment.bench:
        unsafe = tuple(reason for reason in assessment.run.unsafe if reason != _NOT_CLOSED)
        assessment.run = replace(assessment.run, unsafe=unsafe)
