"""--qcvn-plan: points, set-ups, missing instruments and bench time, with no instrument touched."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin.session import Session, usage_errors

if TYPE_CHECKING:
    from pytest_qcvn.sources.plan import Plan


class Hooks:
    @pytest.hookspec
    def pytest_qcvn_planned(self, plan: Plan) -> None:
        """A dry run has ended."""


def register(session: Session) -> None:
    config = session.config
    if config.getoption("qcvn_plan") or config.getini("qcvn_plan"):
        if config.getoption("tx", None):
            raise InputError("--qcvn-plan follows one bench from test to test: run it without -n")
        session.runs_tests = False
        session.inputs.only_plans = True
        config.pluginmanager.add_hookspecs(Hooks)
        config.pluginmanager.register(Planner(session))


@dataclass(eq=False)
class Planner:
    session: Session

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool | None:
        from pytest_qcvn.plugin.dry_run import dry_run
        from pytest_qcvn.plugin.plan_text import lines

        if session.testsfailed:
            raise session.Interrupted("errors during collection")
        reporter = session.config.pluginmanager.get_plugin("terminalreporter")
        listened_to = bool(session.config.hook.pytest_qcvn_planned.get_hookimpls())
        for assessment in self.session.assessments.values():
            with usage_errors():
                plan = dry_run(assessment, session.items, estimate=not listened_to)
            session.config.hook.pytest_qcvn_planned(plan=plan)
            if reporter:
                eut = assessment.eut
                reporter.section(f"plan for {assessment.regulation.edition}: {eut.manufacturer} {eut.model}")
                for line, lacking in lines(plan, assessment):
                    reporter.write_line(line, yellow=lacking)
        return True
