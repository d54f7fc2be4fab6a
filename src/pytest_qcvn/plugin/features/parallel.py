"""pytest-xdist: workers measure and store evidence in the one folder, and the controller keeps the record."""

from __future__ import annotations

import json
from collections.abc import Generator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.session import Session, usage_errors
from pytest_qcvn.record import starting
from pytest_qcvn.record.codec import decode, encode
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.runner.assessment import Assessment

_WITHOUT_WORKERS = ("Run without -n.", "Hãy chạy không có -n.")
_LIVE_BENCH = say(
    "-n is refused with a live bench: workers would key the one transmitter and retune the one analyser under each "
    "other.",
    "không dùng -n với hệ đo thật được: các tiến trình sẽ tranh nhau điều khiển một máy phát và một máy phân tích phổ.",
    remedy=_WITHOUT_WORKERS,
)
_RESUMING = say(
    "-n is refused with --qcvn-resume, which adds to one record in order.",
    "không dùng -n với --qcvn-resume được, vì hồ sơ phải được ghi tiếp theo thứ tự.",
    remedy=_WITHOUT_WORKERS,
)


def register(session: Session) -> None:
    config = session.config
    if given := getattr(config, "workerinput", None):
        config.pluginmanager.register(Worker(session, given["workerid"], Path(given["qcvn_folders_note"])))
    elif config.getoption("tx", None) and session.runs_tests:
        config.pluginmanager.register(Recorder(session))


@dataclass(eq=False)
class Worker:
    session: Session
    name: str
    note: Path  # tells the controller where the runs are
    folders: dict[str, str] = field(default_factory=dict)

    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        assessment.keeps_record = False
        assessment.log_name = f"instruments-{self.name}.log"
        self.folders[assessment.regulation.id] = str(assessment.folder.path)
        self.note.write_text(json.dumps(self.folders), encoding="utf-8")

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_logreport(self, report: Any) -> Generator[None, None, None]:
        if hasattr(report, "qcvn"):
            seen = self.session.assessments[report.qcvn["regulation"]].observations
            report.qcvn_seen = [seen.simulated, seen.pre_compliance]
        return (yield)

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self) -> None:
        output = self.session.config.workeroutput  # type: ignore[attr-defined]
        runs = {name: assessment.run for name, assessment in self.session.assessments.items()}
        output["qcvn_bench_time"] = {name: run.bench_time for name, run in runs.items()}
        output["qcvn_unsafe"] = {name: encode(run.unsafe) for name, run in runs.items()}
        output["qcvn_notices"] = encode(self.session.notices)


@dataclass(eq=False)
class Recorder:
    session: Session

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        """Refuse here what every worker would stumble on."""
        session, inputs = self.session, self.session.inputs
        with usage_errors(self.session.config):
            if inputs.bench is not None and not inputs.builds_simulator:
                raise InputError(_LIVE_BENCH)
            if options.text(session.config, "resume"):
                raise InputError(_RESUMING)
            if out := options.path(session.config, "out"):
                starting.claim(RunFolder(out))
            if inputs.declared:
                session.prepare(Assessment(inputs.declared[0], inputs), Path(out or "."))

    def pytest_qcvn_worker_collected(self, folders: dict[str, str]) -> None:
        for regulation, folder in folders.items():
            assessment = self.session.assessment_of(registry.find(regulation))
            if assessment and not assessment.started:
                with usage_errors(self.session.config):
                    self.session.prepare(assessment, Path(folder))
                assessment.opens_bench = False
                self.session.start(assessment)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_logreport(self, report: Any) -> None:
        if hasattr(report, "qcvn_seen"):
            seen = self.session.assessments[report.qcvn["regulation"]].observations
            seen.simulated |= report.qcvn_seen[0]
            seen.pre_compliance |= report.qcvn_seen[1]

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        output, session = getattr(node, "workeroutput", {}), self.session
        for name, spent in output.get("qcvn_bench_time", {}).items():
            if assessment := session.assessments.get(name):
                assessment.add_bench_time(spent)
                unsafe = (*assessment.run.unsafe, *(decode(Text, each) for each in output["qcvn_unsafe"][name]))
                assessment.run = replace(assessment.run, unsafe=tuple(dict.fromkeys(unsafe)))
        notices = (decode(Text, each) for each in output.get("qcvn_notices", ()))
        session.notices[:] = dict.fromkeys([*session.notices, *notices])

    def pytest_qcvn_concluded(self, assessment: Assessment) -> None:
        """Put the results, which arrive in any order, into the suite's."""
        place = {test.id: number for number, test in enumerate(assessment.run.expected)}
        assessment.results = dict(sorted(assessment.results.items(), key=lambda r: (place.get(r[0], len(place)), r[0])))
        assessment.run = replace(assessment.run, results=tuple(assessment.results.values()))
