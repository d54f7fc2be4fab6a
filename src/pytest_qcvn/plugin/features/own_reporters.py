"""A user's own --html, --alluredir and --junitxml gain the clause, verdict and margin of each marked test."""

from __future__ import annotations

import contextlib
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from html import escape
from typing import Any

import pytest

from pytest_qcvn.plugin import out_folder
from pytest_qcvn.plugin.clause_test import TEST
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.record.codec import decode
from pytest_qcvn.record.folder import CHECKSUMS
from pytest_qcvn.record.results import Result
from pytest_qcvn.report import overview, svg, terminal
from pytest_qcvn.rf.units import show
from pytest_qcvn.runner.assessment import Assessment

_COLUMNS = ("Clause", "Verdict", "Margin")


def register(session: Session) -> None:
    config = session.config
    if any(config.getoption(name, None) for name in ("htmlpath", "allure_report_dir", "xmlpath")):
        config.pluginmanager.register(OwnReporters(session))


@dataclass(eq=False)
class OwnReporters:
    session: Session
    has_columns: bool = False  # the table's head is settled before a marker can wake the plugin

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, Any, Any]:
        report = yield
        if not hasattr(report, "qcvn"):
            return report
        result, assessment = decode(Result, report.qcvn), item.stash[TEST].assessment
        report.qcvn_simulated = simulated = assessment.run.simulated or assessment.observations.simulated
        properties = overview.properties(result, simulated=simulated)
        for listed in (item.user_properties, report.user_properties):
            listed[:] = [*(pair for pair in listed if pair[0] not in properties), *properties.items()]
        if item.config.getoption("htmlpath", None):
            from pytest_html import extras

            drawn = (f'<div style="max-width:760px">{each}</div>' for _, each in _plots(result, assessment, simulated))
            report.extras = [*getattr(report, "extras", ()), *map(extras.html, drawn)]
        if item.config.getoption("allure_report_dir", None):
            _tell_allure(result, assessment, simulated)
        return report

    @pytest.hookimpl(wrapper=True)
    def pytest_sessionfinish(self) -> Generator[None, None, None]:
        """A report that was written into the run's folder after its checksums would make `qcvn verify` refuse it."""
        yield
        theirs = out_folder.reporters(self.session.config).values()
        for assessment in self.session.assessments.values():
            folder = assessment.folder.path.resolve() if assessment.started and assessment.keeps_record else None
            if folder and any(path.is_relative_to(folder) for path in theirs) and (folder / CHECKSUMS).exists():
                with contextlib.suppress(OSError):
                    assessment.folder.seal()

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_results_table_header(self, cells: list[str]) -> None:
        cells[-1:-1] = (f"<th>{name}</th>" for name in _COLUMNS)
        self.has_columns = True

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_results_table_row(self, report: Any, cells: list[str]) -> None:
        texts = [""] * len(_COLUMNS)
        if hasattr(report, "qcvn"):
            result = decode(Result, report.qcvn)
            verdict = _marked(result.verdict, getattr(report, "qcvn_simulated", False))
            texts = [escape(text) for text in (result.clause, verdict, _margin(result))]
            cells[:] = (cell.replace(report.nodeid, escape(report.nodeid)) for cell in cells)  # it leaves ids as markup
        if self.has_columns and cells:
            cells[-1:-1] = (f"<td>{text}</td>" for text in texts)
        elif any(texts) and cells:
            cells[-1] = cells[-1].replace("</td>", " · ".join(filter(None, texts)) + "</td>")

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_results_summary(self, prefix: list[str]) -> None:
        for run in (assessment.run for assessment in self.session.assessments.values() if assessment.started):
            line = f"{run.edition}: {run.conclusion}"
            if run.simulated:
                line += f". {terminal.SIMULATED}"
            if run.pre_compliance:
                line += ". Pre-compliance: this run makes no statement of conformity"
            prefix.append(f"<p><strong>{escape(line)}.</strong></p>")


def _marked(text: str, simulated: bool) -> str:
    return f"{text} (SIMULATED)" if simulated else text


def _margin(result: Result) -> str:
    return show(check.margin, check.margin_unit) if (check := result.worst) and check.margin is not None else ""


def _plots(result: Result, assessment: Assessment, simulated: bool) -> Iterator[tuple[str, str]]:
    for plot in map(assessment.folder.plot, result.plots):
        yield plot.title.en, svg.render(plot, stamp="SIMULATED" if simulated else "")


def _tell_allure(result: Result, assessment: Assessment, simulated: bool) -> None:
    import allure

    labels: Any = allure.dynamic
    clause = assessment.regulation.clause(result.clause)
    labels.epic(_marked(assessment.run.edition.en, simulated))
    labels.feature(f"{clause.number} {clause.title}")
    labels.tag(result.verdict)
    if simulated:
        labels.tag("SIMULATED")
    for name, value in (("clause", result.clause), ("verdict", result.verdict), ("margin", _margin(result))):
        if value:  # kept out of the test's identity, which must not change with its result
            labels.parameter(name, value, excluded=True)
    for title, drawing in _plots(result, assessment, simulated):
        allure.attach(drawing, title, allure.attachment_type.SVG)
