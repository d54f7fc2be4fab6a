"""--qcvn-plan: points, set-ups, missing instruments and bench time, with no instrument touched."""

from __future__ import annotations

from dataclasses import dataclass

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin.session import Session, usage_errors
from pytest_qcvn.rf.text import Text, say

_WITH_WORKERS = say(
    "--qcvn-plan follows one bench from test to test",
    "--qcvn-plan theo dõi một hệ đo qua từng bài",
    remedy=("run it without -n", "hãy chạy không có -n"),
)
_NOT_COLLECTED = Text("errors during collection", "có lỗi khi thu thập các bài đo")


def register(session: Session) -> None:
    config = session.config
    if config.getoption("qcvn_plan") or config.getini("qcvn_plan"):
        if config.getoption("tx", None):
            raise InputError(_WITH_WORKERS)
        session.runs_tests = False
        session.inputs.only_plans = True
        config.pluginmanager.register(Planner(session))


@dataclass(eq=False)
class Planner:
    session: Session

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool | None:
        from pytest_qcvn.plugin import plan_text
        from pytest_qcvn.runner.dry_run import dry_run

        said = self.session.said
        if session.testsfailed:
            raise session.Interrupted(said(_NOT_COLLECTED))
        reporter = session.config.pluginmanager.get_plugin("terminalreporter")
        for assessment in self.session.assessments.values():
            with usage_errors(session.config):
                plan = dry_run(assessment, estimate=True)
            if reporter:
                reporter.section(said(plan_text.title(assessment)))
                for line, lacking in plan_text.lines(plan, assessment):
                    reporter.write_line(said(line), yellow=lacking)
        return True
