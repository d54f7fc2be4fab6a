"""The verdict table, and the reason of each inconclusive test, in the terminal."""

from __future__ import annotations

from dataclasses import dataclass

import pytest

from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.outcomes import verdict_of
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.report import terminal
from pytest_qcvn.rf.text import Text, say


def register(session: Session) -> None:
    session.config.pluginmanager.register(Summary(session))


@dataclass(eq=False)
class Summary:
    session: Session

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        write = terminalreporter.write_line
        self._reasons(terminalreporter)
        started = [assessment for assessment in self.session.assessments.values() if assessment.started]
        for notice in () if started else self.session.notices:
            write(self.session.said(notice), yellow=True)
        for assessment in started:
            run, eut = assessment.run, assessment.eut
            title = f"{self.session.said(run.edition)}: {eut.manufacturer} {eut.model}"
            if run.simulated:
                title += self.session.said(Text(" (SIMULATED)", " (MÔ PHỎNG)"))
            terminalreporter.section(title)
            for line, colour in terminal.lines(run, options.language(self.session.config)):
                write(line, **({colour: True} if colour else {}))
            for warning in assessment.warnings:
                write(self.session.said(warning), red=True, bold=True)
            folder, here = assessment.folder.path, self.session.config.invocation_params.dir
            shown = folder.relative_to(here) if folder.is_relative_to(here) else folder
            if (folder / "report.html").exists():
                write(self.session.said(say("Report: {p}", "Báo cáo: {p}", p=str(shown / "report.html"))))
            else:
                write(self.session.said(say("Record: {p}", "Hồ sơ đo: {p}", p=str(shown))))

    def _reasons(self, terminalreporter: pytest.TerminalReporter) -> None:
        reasons: dict[str, list[str]] = {}
        for report in terminalreporter.stats.get("inconclusive", []):
            if verdict_of(report):
                reason = self.session.said(Text(report.qcvn["reason"], report.qcvn["reason_vi"]))
                shown = report.longreprtext  # with the traceback of an error
                reasons.setdefault(shown if "\n" in shown else reason, []).append(report.head_line or report.nodeid)
        if reasons:
            terminalreporter.section(self.session.said(terminal.verdict("inconclusive")), yellow=True)
        for reason, (first, *others) in reasons.items():
            more = self.session.said(say(" and {n} more", " và {n} bài khác", n=len(others))) if others else ""
            terminalreporter.write_line(first + more, bold=True)
            terminalreporter.write_line("    " + reason.replace("\n", "\n    "))
