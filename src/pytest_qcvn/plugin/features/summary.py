"""The verdict table, and the reason of each inconclusive test, in the terminal."""

from __future__ import annotations

from dataclasses import dataclass

import pytest

from pytest_qcvn.plugin.session import Session
from pytest_qcvn.report import terminal


def register(session: Session) -> None:
    session.config.pluginmanager.register(Summary(session))


@dataclass(eq=False)
class Summary:
    session: Session

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        write = terminalreporter.write_line
        reasons: dict[str, list[str]] = {}
        for report in terminalreporter.stats.get("inconclusive", []):
            reasons.setdefault(report.longreprtext, []).append(report.head_line)
        if reasons:
            terminalreporter.section("INCONCLUSIVE", yellow=True)
        for reason, tests in reasons.items():
            write(tests[0] + (f" and {len(tests) - 1} more" if len(tests) > 1 else ""), bold=True)
            write("    " + reason.replace("\n", "\n    "))
        for assessment in self.session.assessments.values():
            if not assessment.started:
                continue
            run, eut = assessment.run, assessment.eut
            terminalreporter.section(f"{run.edition}: {eut.manufacturer} {eut.model}{' (SIMULATED)' * run.simulated}")
            for line, colour in terminal.lines(run):
                write(line, **({colour: True} if colour else {}))
            for warning in assessment.warnings:
                write(warning, red=True, bold=True)
            folder, here = assessment.folder.path, self.session.config.invocation_params.dir
            shown = folder.relative_to(here) if folder.is_relative_to(here) else folder
            write(f"Report: {shown / 'report.html'}" if (folder / "report.html").exists() else f"Record: {shown}")
