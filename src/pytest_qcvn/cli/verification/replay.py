"""Judging a run's evidence again with the installed suite. Only data is taken from the folder: no bench, no code."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.fields import plain_key
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.methods.method import Method
from pytest_qcvn.record.comparison import first_unlike
from pytest_qcvn.record.folder import RESULTS, RunFolder
from pytest_qcvn.record.results import Result, Run
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.plot import Plot
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.runner.attempt import Attempt
from pytest_qcvn.runner.inputs import Inputs, read_guard
from pytest_qcvn.runner.standalone import prepared
from pytest_qcvn.runner.unwritten import Unwritten
from pytest_qcvn.sources.record import RecordSource
from pytest_qcvn.sources.source import Source

# The keys of a bench file that a replay may see. Its `control` names code, which a run would import.
_DESCRIPTION = {*Laboratory.model_fields, "instruments", "simulate"}
Served = Mapping[str, str]  # evidence files, by their observations' names


@dataclass
class Rebuilt:
    """A run as this build makes it from the same inputs and evidence."""

    run: Run
    bench: BenchFile | None
    results: dict[str, Result] = field(default_factory=dict)
    if_stopped: dict[str, Result] = field(default_factory=dict)  # the same, with errors that no evidence shows
    plots: dict[str, Plot] = field(default_factory=dict)  # by the names in `results`
    lacking: set[str] = field(default_factory=set)  # tests that asked for an observation that was not served
    against_sheet: dict[str, Text] = field(default_factory=dict)  # how an evidence file differs from the data sheet


def replay(
    folder: RunFolder,
    run: Run,
    documents: Mapping[str, Document],
    served: Mapping[str, Served],
    *,
    others: Served | None = None,
    of_sheet: Sequence[str] = (),
    stopped_by: Mapping[str, Sequence[Text]] | None = None,
) -> Rebuilt:
    """Run the tests in `served`, each on its own evidence and no more, and all other tests on `others`, if given.

    The files `of_sheet` were stored while the kept data sheet was in force, so it must give them again.
    `stopped_by` has the errors that the record says cut each test short.
    """
    unwritten = _OverStored(folder)
    try:
        assessment = prepared(Inputs(_without_code(documents), read_guard(run.guard), recorded=True), unwritten)
    except InputError as error:
        message = say("cannot be judged again: {why}", "không đánh giá lại được: {why}", why=error.reason)
        raise InputError(message, folder.path / RESULTS) from None
    assessment.run = replace(assessment.run, inputs=run.inputs)
    if run.resumptions:  # these gather what each of its bench files and data sheets has said
        assessment.run = replace(assessment.run, details=run.details, budgets=run.budgets, setups=run.setups)
    assessment.add_particulars()
    # A resumed run may have had another data sheet, so the kept one says nothing of what its tests do not cite.
    source = _Cited(folder, list(assessment.sources), set(of_sheet), sheet_fills_in=not run.resumptions)
    assessment.sources[:] = [source]
    rebuilt = Rebuilt(assessment.run, assessment.bench_file, plots=unwritten.plots, against_sheet=source.faults)
    for test in assessment.tests:
        if (files := served.get(test.id, others)) is None:
            continue
        # A resumed run may hold two observations of one name, each cited by other tests.
        source.files = unwritten.served = dict(files)
        source.lacked = False
        assessment.observations.files.clear()
        attempt = Attempt(assessment, test)
        result = rebuilt.results[test.id] = attempt.run()
        if source.lacked:
            rebuilt.lacking.add(test.id)
        if further := [reason for reason in (stopped_by or {}).get(test.id, ()) if reason not in result.stopped_by]:
            rebuilt.if_stopped[test.id] = attempt.result(attempt.finding_after(further))
    return rebuilt


def _without_code(documents: Mapping[str, Document]) -> dict[str, Document]:
    found = dict(documents)
    if bench := found.get("bench"):
        described = {key: value for key, value in bench.data.items() if plain_key(key) in _DESCRIPTION}
        found["bench"] = replace(bench, data=described)
    return found


class _OverStored(Unwritten):
    """Reads the stored run's inputs, and gives each observation the name of the file that it came from."""

    def __init__(self, stored: RunFolder) -> None:
        super().__init__()
        self.stored, self.restored = stored, stored.restored
        self.served: Served = {}

    def inside(self, name: str) -> Path:
        return self.stored.inside(name)

    def add_observation(self, observation: Observation) -> str:
        file = self.served.get(observation.name, f"the data sheet's {observation.name}")
        self.observations[file] = observation
        return file


class _Cited(RecordSource):
    """Serves a test's own evidence, and holds what a data sheet gave against that sheet."""

    def __init__(self, folder: RunFolder, sheets: list[Source], of_sheet: set[str], *, sheet_fills_in: bool) -> None:
        super().__init__(folder, ())
        self.sheets, self.of_sheet, self.sheet_fills_in = sheets, of_sheet, sheet_fills_in
        self.lacked = False  # an observation that was asked for
        self.faults: dict[str, Text] = {}

    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        stored = super().observe(method, environment)
        if stored is None:
            found = self.from_sheet(method, environment) if self.sheet_fills_in else None
            self.lacked |= found is None
            return found
        if (file := self.files[stored.name]) in self.of_sheet:
            self.faults[file] = self._against_sheet(stored, method, environment)
            if not self.faults[file]:  # another test may ask for it in another way
                self.of_sheet.remove(file)
        return stored

    def from_sheet(self, method: Method[Any], environment: Environment) -> Observation | None:
        return next((found for sheet in self.sheets if (found := sheet.observe(method, environment))), None)

    def _against_sheet(self, stored: Observation, method: Method[Any], environment: Environment) -> Text:
        try:
            given = self.from_sheet(method, environment)
        except Inconclusive as error:
            return say(
                "the data sheet gives no such observation: {error}",
                "bảng số liệu không cho kết quả quan sát này: {error}",
                error=error.reason,
            )
        if given is None:
            return (
                Text("the data sheet has no such entry", "bảng số liệu không có mục này")
                if stored.origin.source == "data sheet"
                else NOTHING
            )
        # A run adds what it finds wrong with an observation, and never takes that away.
        added = [name for name in ("problems", "reservations") if {*getattr(given, name)} <= {*getattr(stored, name)}]
        how = first_unlike(stored, given, but=["name", *added])
        return how and say("by the data sheet, {how}", "theo bảng số liệu, {how}", how=how)
