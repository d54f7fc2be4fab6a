"""Gives the bench its terminal: prompts where someone can answer, and progress where time is real."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pytest

from pytest_qcvn.bench.clock import WallClock
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.plugin.terminal import Terminal
from pytest_qcvn.runner.assessment import Assessment
from pytest_qcvn.sources.bench import BenchSource

if TYPE_CHECKING:
    from pytest_qcvn.sources.plan import Plan

_ON_SCREEN, _IN_A_LOG = 0.5, 300.0  # seconds between lines of progress


def register(session: Session) -> None:
    if not hasattr(session.config, "workerinput"):
        session.config.pluginmanager.register(Operator(session))


@dataclass(eq=False)
class Operator:
    session: Session
    terminal: Terminal | None = None
    plans: dict[str, Plan] = field(default_factory=dict)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> None:
        spec = self.session.inputs.bench
        if spec is None or not self.session.runs_tests or session.testsfailed:
            return
        self.terminal = Terminal(session.config, options.text(session.config, "lang"))
        real_time = simulated_lab.KEY not in spec.instruments and not self.session.inputs.builds_simulator
        if real_time and self.terminal.is_screen:
            from pytest_qcvn.runner.dry_run import dry_run

            # Seconds, to know how long each scan of the coming hours will be.
            for name, assessment in self.session.assessments.items():
                if assessment.opens_bench:
                    self.plans[name] = dry_run(assessment)

    def pytest_qcvn_started(self, assessment: Assessment) -> None:
        bench, terminal = assessment.bench, self.terminal
        if bench is None or terminal is None:
            return
        if terminal.is_attended:
            bench.person.console = terminal
        if isinstance(clock := bench.clock.clock, WallClock):
            from pytest_qcvn.plugin.progress import Progress

            every = _ON_SCREEN if terminal.is_screen else _IN_A_LOG
            progress = Progress(terminal.status, every, self.plans.get(assessment.regulation.id))
            clock.on_wait, bench.clock.on_step = progress.waiting, progress.step
            for source in assessment.sources:
                if isinstance(source, BenchSource):
                    source.on_begin = progress.begin

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_logreport(self) -> None:
        if self.terminal:
            self.terminal.hand_back()
