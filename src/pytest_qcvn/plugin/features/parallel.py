"""pytest-xdist: workers measure and store evidence in the one folder, and the controller keeps the record."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin import options, out_folder
from pytest_qcvn.plugin.assessment import Assessment
from pytest_qcvn.plugin.session import Session, usage_errors
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.text import Text


def register(session: Session) -> None:
    config = session.config
    if given := getattr(config, "workerinput", None):
        config.pluginmanager.register(Worker(session, given["workerid"]))
    elif config.getoption("tx", None) and session.runs_tests:
        config.pluginmanager.register(Recorder(session))


@dataclass(eq=False)
class Worker:
    session: Session
    name: str

    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        assessment.keeps_record = False
        assessment.log_name = f"instruments-{self.name}.log"

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_logreport(self, report: Any) -> Generator[None, None, None]:
        if hasattr(report, "qcvn"):
            assessment = self.session.assessments[report.qcvn["regulation"]]
            seen = assessment.observations
            report.qcvn_run = [str(assessment.folder.path), seen.simulated, seen.pre_compliance]
        return (yield)

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self) -> None:
        output = self.session.config.workeroutput  # type: ignore[attr-defined]
        runs = {name: assessment.run for name, assessment in self.session.assessments.items()}
        output["qcvn_bench_time"] = {name: run.bench_time for name, run in runs.items()}
        output["qcvn_unsafe"] = {name: [(text.en, text.vi) for text in run.unsafe] for name, run in runs.items()}
        output["qcvn_notices"] = [(text.en, text.vi) for text in self.session.notices]


@dataclass(eq=False)
class Recorder:
    session: Session

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        """Refuse here what every worker would stumble on."""
        session, inputs = self.session, self.session.inputs
        with usage_errors(self.session.config):
            if inputs.bench is not None and not inputs.builds_simulator:
                raise InputError(
                    "-n is refused with a live bench: workers would key the one transmitter and retune the one "
                    "analyser under each other. Run without -n."
                )
            if options.text(session.config, "resume"):
                raise InputError("-n is refused with --qcvn-resume, which adds to one record in order. Run without -n.")
            if (out := options.path(session.config, "out")) and RunFolder(out).holds_run():
                raise InputError("already holds a run: name a new folder", out)
            if out:
                out_folder.refuse_files_in(out)
            if inputs.declared:
                session.prepare(Assessment(inputs.declared[0], inputs), Path(out or "."))

    def pytest_qcvn_worker_reported(self, report: Any) -> None:
        folder, simulated, pre_compliance = report.qcvn_run
        assessment = self.session.assessment_of(registry.find(report.qcvn["regulation"]))
        assert assessment is not None
        if not assessment.started:
            with usage_errors(self.session.config):
                self.session.prepare(assessment, Path(folder))
            assessment.opens_bench = False
            self.session.start(assessment)
        assessment.observations.simulated |= simulated
        assessment.observations.pre_compliance |= pre_compliance

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        output, session = getattr(node, "workeroutput", {}), self.session
        for name, spent in output.get("qcvn_bench_time", {}).items():
            if assessment := session.assessments.get(name):
                assessment.add_bench_time(spent)
                unsafe = (*assessment.run.unsafe, *(Text(*both) for both in output["qcvn_unsafe"][name]))
                assessment.run = replace(assessment.run, unsafe=tuple(dict.fromkeys(unsafe)))
        notices = (Text(*both) for both in output.get("qcvn_notices", ()))
        session.notices[:] = dict.fromkeys([*session.notices, *notices])

    def pytest_qcvn_concluded(self, assessment: Assessment) -> None:
        """Results arrive in any order."""
        place = {test.id: number for number, test in enumerate(assessment.run.expected)}
        assessment.results = dict(sorted(assessment.results.items(), key=lambda r: (place.get(r[0], len(place)), r[0])))
        assessment.run = replace(assessment.run, results=tuple(assessment.results.values()))
