"""--qcvn-baseline: each margin beside an earlier run's, and the gate on lost margin."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from pathlib import Path

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.assessment import Assessment
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.report import margins
from pytest_qcvn.rf.units import UnitError, read_as

EXIT_LOST_MARGIN = 8


def register(session: Session) -> None:
    folder, typed = options.path(session.config, "baseline"), options.text(session.config, "max-loss")
    try:
        most = read_as(typed, "dB") if typed else None
    except UnitError as error:
        raise InputError(f"--qcvn-max-loss: {error}") from None
    if most is not None and (most < 0 or folder is None):
        raise InputError("--qcvn-max-loss takes 0 dB or more, and needs --qcvn-baseline=DIR")
    if folder:
        session.config.pluginmanager.register(Baseline(session, folder, most))


@dataclass(eq=False)
class Baseline:
    session: Session
    folder: Path
    most_loss: float | None
    earlier: dict[str, Run] = field(default_factory=dict)
    lost: list[margins.Change] = field(default_factory=list)
    compared_nothing: bool = False

    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        own = self.folder / assessment.regulation.suite.rpartition(".")[2]  # of a run of several suites
        run = RunFolder(own if RunFolder(own).holds_run() else self.folder).run()
        if run.regulation != assessment.regulation.id:
            raise InputError(f"is a run of {run.edition}: name one of {assessment.regulation.edition}", self.folder)
        self.earlier[run.regulation] = run
        notes = [self.folder.name, run.started, run.equipment.get("firmware"), "SIMULATED" * run.simulated]
        assessment.run = replace(assessment.run, baseline=", ".join(str(note) for note in notes if note))

    def pytest_qcvn_concluded(self, assessment: Assessment) -> None:
        before = {result.id: margins.judged(result) for result in self.earlier[assessment.regulation.id].results}
        for name, result in assessment.results.items():
            now, then = margins.judged(result), before.get(name)
            if now and then and now.margin_unit == then.margin_unit:
                assessment.results[name] = replace(result, baseline_margin=then.margin)
        assessment.update()
        if self.most_loss is not None:
            changes = margins.changes(assessment.run)
            self.lost += [change for change in changes if change.unit == "dB" and -change.gain > self.most_loss]
            if not changes:
                assessment.warnings.append("No margin could be compared with the baseline, so the gate is not passed.")
                self.compared_nothing = True

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Generator[None, None, None]:
        yield
        if (self.lost or self.compared_nothing) and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = EXIT_LOST_MARGIN

    @pytest.hookimpl(trylast=True)
    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        for assessment in self.session.assessments.values():
            if not assessment.started:
                continue
            terminalreporter.section(f"margins beside {assessment.run.baseline}")
            changes = margins.changes(assessment.run)
            rows = [margins.HEADINGS, *(change.cells() for change in changes)]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            for row, change in zip(rows, [None, *changes], strict=True):
                line = "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
                terminalreporter.write_line(line + "  LOST" * (change in self.lost), red=change in self.lost)
        if self.lost:
            message = f"{len(self.lost)} margins shrank by more than {self.most_loss:g} dB. The verdicts are unchanged."
            terminalreporter.write_line(message, red=True, bold=True)
