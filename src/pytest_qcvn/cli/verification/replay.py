"""Judging a run's evidence again with the installed suite. Only data is taken from the folder: no bench, no code."""

from __future__ import annotations

import contextlib
import io
import os
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from unittest import mock

import pytest

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.fields import plain_key
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.methods.method import Method
from pytest_qcvn.record.comparison import first_unlike
from pytest_qcvn.record.folder import RESULTS, RunFolder
from pytest_qcvn.record.results import Result, Run
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.plot import Plot
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.sources.record import RecordSource
from pytest_qcvn.sources.source import Source

_ALONE = {"PYTEST_ADDOPTS": "", "PYTEST_PLUGINS": "", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
# The keys of a bench file that a replay may see. Its `control` names code, which a run would import.
_DESCRIPTION = {*Laboratory.model_fields, "instruments", "simulate"}
Served = Mapping[str, str]  # evidence files, by their observations' names


@dataclass
class Rebuilt:
    """A run as this build makes it from the same inputs and evidence."""

    run: Run
    bench: BenchFile | None
    results: dict[str, Result] = field(default_factory=dict)
    plots: dict[str, Plot] = field(default_factory=dict)  # by the names in `results`
    lacking: set[str] = field(default_factory=set)  # tests that asked for an observation that was not served
    against_sheet: dict[str, str] = field(default_factory=dict)  # how an evidence file differs from the data sheet


def replay(
    folder: RunFolder,
    run: Run,
    documents: Mapping[str, Document],
    served: Mapping[str, Served],
    *,
    others: Served | None = None,
    of_sheet: Sequence[str] = (),
) -> Rebuilt:
    """Run the tests in `served`, each on its own evidence and no more, and all other tests on `others`, if given.

    The files `of_sheet` were stored while the kept data sheet was in force, so it must give them again.
    """
    suite, output = registry.folder_of(registry.find(run.regulation).suite), io.StringIO()
    plugin = _Replay(folder, run, documents, served, others, set(of_sheet))
    with tempfile.TemporaryDirectory() as scratch:
        ini = Path(scratch, "pytest.ini")
        ini.write_text("[pytest]\n")
        arguments = [str(suite), "-c", str(ini), "--noconftest", "--import-mode=importlib", "--capture=sys", "-qq"]
        arguments += ["--tb=no", "-p", "qcvn"]
        for name in ("cacheprovider", "qcvn-reports", "faulthandler", "unraisableexception"):
            arguments += ["-p", f"no:{name}"]
        arguments += [f"--qcvn-out={Path(scratch, 'run')}", *([f"--qcvn-guard={run.guard}"] if run.guard else [])]
        with (
            mock.patch.dict(os.environ, _ALONE),
            contextlib.redirect_stdout(output),
            contextlib.redirect_stderr(output),
        ):
            os.environ.pop("GITHUB_STEP_SUMMARY", None)  # this is no run for a job's page
            status = pytest.main(arguments, plugins=[plugin])
    if plugin.rebuilt is None or status in (pytest.ExitCode.INTERNAL_ERROR, pytest.ExitCode.USAGE_ERROR):
        raise InputError(f"cannot be judged again: {output.getvalue().strip()}", folder.path / RESULTS)
    return plugin.rebuilt


def _id(item: pytest.Item) -> str:
    return f"{item.path.name}::{item.name}"


class _Unwritten(RunFolder):
    """The replay's folder: it reads the run's, and writes nowhere."""

    def __init__(self, path: Path, stored: RunFolder) -> None:
        super().__init__(path)
        self.stored, self.restored = stored, stored.restored
        self.served: Served = {}
        self.taken: dict[str, Observation] = {}
        self.plots: dict[str, Plot] = {}

    def inside(self, name: str) -> Path:
        return self.stored.inside(name)

    def write(self, name: str, data: bytes) -> None:
        return

    def store(self, name: str, value: Any) -> None:
        return

    def add_attempt(self, result: Result) -> None:
        return

    def add_observation(self, observation: Observation) -> str:
        file = self.served.get(observation.name, f"the data sheet's {observation.name}")
        self.taken[file] = observation
        return file

    def observation(self, name: str, *, arrays: bool = True) -> Observation:
        return self.taken[name]

    def add_plot(self, name: str, plot: Plot) -> str:
        key = f"plot {len(self.plots)}"
        self.plots[key] = plot
        return key

    def plot(self, name: str) -> Plot:
        return self.plots[name]


@dataclass(eq=False)
class _Replay:
    """A pytest plugin, and the last source of the run that it drives."""

    folder: RunFolder
    run: Run
    documents: Mapping[str, Document]
    served: Mapping[str, Served]
    others: Served | None
    of_sheet: set[str]
    rebuilt: Rebuilt | None = None

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_qcvn_inputs(self, inputs: Any) -> None:
        inputs.recorded = True
        inputs.documents.update(self.documents)
        if bench := self.documents.get("bench"):
            described = {key: value for key, value in bench.data.items() if plain_key(key) in _DESCRIPTION}
            inputs.documents["bench"] = replace(bench, data=described)

    @pytest.hookimpl(optionalhook=True, wrapper=True)
    def pytest_qcvn_prepare(self, assessment: Any) -> Any:
        yield
        self.assessment = assessment
        self.cited = _Cited(self.folder, list(assessment.sources), self.of_sheet)
        assessment.sources[:] = [self.cited, self]
        assessment.opens_bench = False
        assessment.folder = self.unwritten = _Unwritten(assessment.folder.path, self.folder)
        assessment.run = replace(assessment.run, inputs=self.run.inputs)
        if self.run.resumptions:  # these gather what each of its bench files and data sheets has said
            assessment.run = replace(
                assessment.run, details=self.run.details, budgets=self.run.budgets, setups=self.run.setups
            )
        assessment.start()
        assessment.config.hook.pytest_qcvn_started(assessment=assessment)
        bench = assessment.simulator.spec if assessment.simulator else assessment.inputs.bench
        self.rebuilt = Rebuilt(
            assessment.run, bench, assessment.results, self.unwritten.plots, against_sheet=self.cited.faults
        )

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> Any:
        """Narrowed only after the run is prepared, so that one with no result of the suite is compared too."""
        yield
        session.items[:] = [item for item in session.items if self.others is not None or _id(item) in self.served]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        """A resumed run may hold two observations of one name, each cited by other tests."""
        self.test = _id(item)
        self.cited.files = dict(self.served.get(self.test, self.others or {}))
        self.unwritten.served = self.cited.files
        self.assessment.observations.files.clear()

    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        """Asked for what the test does not cite. A data sheet that the run had throughout would have given it."""
        assert self.rebuilt is not None
        found = None if self.run.resumptions else self.cited.from_sheet(method, environment)
        if found is None:
            self.rebuilt.lacking.add(self.test)
        return found


class _Cited(RecordSource):
    """Serves a test's own evidence, and holds what a data sheet gave against that sheet."""

    def __init__(self, folder: RunFolder, sheets: list[Source], of_sheet: set[str]) -> None:
        super().__init__(folder, ())
        self.sheets, self.of_sheet = sheets, of_sheet
        self.faults: dict[str, str] = {}

    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        stored = super().observe(method, environment)
        if stored and (file := self.files[stored.name]) in self.of_sheet:
            self.faults[file] = self._against_sheet(stored, method, environment)
            if not self.faults[file]:  # another test may ask for it in another way
                self.of_sheet.remove(file)
        return stored

    def from_sheet(self, method: Method[Any], environment: Environment) -> Observation | None:
        return next((found for sheet in self.sheets if (found := sheet.observe(method, environment))), None)

    def _against_sheet(self, stored: Observation, method: Method[Any], environment: Environment) -> str:
        try:
            given = self.from_sheet(method, environment)
        except Inconclusive as error:
            return f"the data sheet gives no such observation: {error}"
        if given is None:
            return "the data sheet has no such entry" if stored.origin.source == "data sheet" else ""
        # A run adds what it finds wrong with an observation, and never takes that away.
        added = [name for name in ("problems", "reservations") if {*getattr(given, name)} <= {*getattr(stored, name)}]
        how = first_unlike(stored, given, but=["name", *added])
        return how and f"by the data sheet, {how}"
