"""summary.md, for a CI job's page."""

from __future__ import annotations

import pytest

from pytest_qcvn.plugin.session import Session
from pytest_qcvn.report.markdown import summary
from pytest_qcvn.runner.assessment import Assessment


def register(session: Session) -> None:
    session.config.pluginmanager.register(JobSummary())


class JobSummary:
    @pytest.hookimpl(trylast=True)  # so that it can name a report that was not written
    def pytest_qcvn_report(self, assessment: Assessment) -> None:
        assessment.folder.write("summary.md", summary(assessment.run).encode(errors="replace"))
