"""--qcvn-baseline: each margin beside an earlier run's, and the gate on lost margin."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from pathlib import Path

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin import exit_status, options
from pytest_qcvn.plugin.margin_gate import Gate, read_gate
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.report import margins
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.runner.assessment import Assessment

_UNUSED = say(
    "No margin could be compared with the baseline",
    "Không so sánh được độ dự trữ nào với lần đo gốc",
    remedy=("name a run that has these tests", "hãy chọn lần đo có các bài đo này"),
)
_GATE_CLOSED = Text(
    "The margin gate is not passed; no verdict changes.",
    "Không qua được ngưỡng về độ dự trữ; không có đánh giá nào thay đổi.",
)


def register(session: Session) -> None:
    folder, typed = options.path(session.config, "baseline"), options.text(session.config, "max-loss")
    gate = read_gate(typed) if typed else None
    if gate and folder is None:
        raise InputError(
            Text("--qcvn-max-loss needs --qcvn-baseline=DIR", "--qcvn-max-loss cần có --qcvn-baseline=DIR")
        )
    if folder:
        session.config.pluginmanager.register(Baseline(session, folder, gate))


@dataclass(eq=False)
class Baseline:
    session: Session
    folder: Path
    gate: Gate | None
    earlier: dict[str, Run] = field(default_factory=dict)
    is_closed: bool = False  # the gate
    is_unused: bool = False  # with no gate, and no margin to compare

    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        own = self.folder / assessment.regulation.suite.rpartition(".")[2]  # of a run of several suites
        run = RunFolder(own if RunFolder(own).holds_run() else self.folder).run()
        if run.regulation != assessment.regulation.id:
            message = say(
                "is a run of {found}",
                "là lần đo theo {found}",
                remedy=("name one of {wanted}", "hãy chọn một lần đo theo {wanted}"),
                found=run.edition,
                wanted=assessment.regulation.edition,
            )
            raise InputError(message, self.folder)
        self.earlier[run.regulation] = run
        notes = [self.folder.name, run.started, run.equipment.get("firmware")]
        label = ", ".join(str(note) for note in notes if note)
        assessment.run = replace(assessment.run, baseline=label, baseline_simulated=run.simulated)

    def pytest_qcvn_concluded(self, assessment: Assessment) -> None:
        before = {result.id: margins.judged(result) for result in self.earlier[assessment.regulation.id].results}
        for name, result in assessment.results.items():
            now, then = margins.judged(result), before.get(name)
            if now and then and now.margin_unit == then.margin_unit:
                assessment.results[name] = replace(result, baseline_margin=then.margin)
        assessment.update()
        if self.gate:
            lost = self.gate.losses(assessment.run, self.earlier[assessment.regulation.id])
            assessment.run = replace(assessment.run, notices=(*assessment.run.notices, *lost))
            self.is_closed |= bool(lost)
        elif options.on_command_line(self.session.config, "baseline") and not any(
            result.baseline_margin is not None for result in assessment.run.results
        ):
            assessment.run = replace(assessment.run, notices=(*assessment.run.notices, _UNUSED))
            self.is_unused = True

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Generator[None, None, None]:
        yield
        if self.is_closed and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = exit_status.LOST_MARGIN
        elif self.is_unused and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = exit_status.INCONCLUSIVE

    @pytest.hookimpl(trylast=True)
    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        said = self.session.said
        for assessment in self.session.assessments.values():
            if not assessment.started:
                continue
            title = say("margins beside {run}", "độ dự trữ so với {run}", run=assessment.run.baseline_name)
            terminalreporter.section(said(title))
            table = [margins.HEADINGS, *(change.cells() for change in margins.changes(assessment.run))]
            rows = [[said(as_text(cell)) for cell in row] for row in table]
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            for row in rows:
                cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
                terminalreporter.write_line("  ".join(cells).rstrip())
        if self.is_closed:
            terminalreporter.write_line(said(_GATE_CLOSED), red=True, bold=True)
