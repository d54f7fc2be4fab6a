"""What a run's folder holds: its attempts, evidence and inputs, and the builds that made them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from pytest_qcvn.bench.loading import read_bench
from pytest_qcvn.cli.verification import evidence
from pytest_qcvn.cli.verification.replay import Rebuilt, Served, replay
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.record import build
from pytest_qcvn.record import inputs as copies
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Result, Run
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.text import NOTHING, Text

Maker = tuple[str, str]  # the software, and its build


class StoredRun:
    def __init__(self, folder: RunFolder, run: Run) -> None:
        self.folder, self.run = folder, run
        self.attempts = folder.attempts()
        self.links = {file: folder.link(file) for file in folder.evidence()}
        self.seen: dict[str, Observation] = {file: folder.observation(file, arrays=False) for file in self.links}
        self.installed = (build.software(), build.judge(registry.folder_of(registry.find(run.regulation).suite)))
        self.same_build = (run.software, run.build) == self.installed
        self.makers = {(each.id, each.attempt): self._maker(place) for place, each in enumerate(self.attempts)}

    def _maker(self, place: int) -> Maker:
        """The software and the build that judged this attempt."""
        sittings = (each for each in self.run.sittings if place < each.attempts)
        return next(((each.software, each.build) for each in sittings), (self.run.software, self.run.build))

    def is_ours(self, result: Result) -> bool:
        """True if the installed build judged it."""
        return self.makers.get((result.id, result.attempt), (self.run.software, self.run.build)) == self.installed

    @cached_property
    def other_makers(self) -> list[Maker]:
        makers = dict.fromkeys([*self.makers.values(), (self.run.software, self.run.build)])
        return [maker for maker in makers if maker != self.installed]

    @cached_property
    def _inputs(self) -> dict[str, Document]:
        found = {k: load_document(*kept) for k in evidence.INPUTS if (kept := copies.kept(self.folder, self.run, k))}
        if "eut" not in found:
            raise InputError(Text("keeps no declaration", "không lưu bản khai báo nào"), self.folder.path)
        return found

    @cached_property
    def bench_problem(self) -> Text:
        """Why its bench file cannot be read. It may name a laboratory's own driver, which is not installed here."""
        if "bench" in self._inputs:
            try:
                read_bench(self._inputs["bench"])
            except InputError as error:
                return error.reason
        return NOTHING

    @cached_property
    def documents(self) -> dict[str, Document]:
        """The inputs that can be read here."""
        return {key: document for key, document in self._inputs.items() if key != "bench" or not self.bench_problem}

    def under_input_in_force(self, key: str) -> list[str]:
        """The evidence that was stored under the input that the run ended with."""
        if key not in self.documents:
            return []
        now, never_changed = copies.kept_checksum(self.folder, self.run, key), len(copies.versions(self.run, key)) == 1
        resumed = bool(self.run.resumptions)
        return [
            file
            for file, link in self.links.items()
            if (never_changed and not resumed) or (link and link.inputs.get(key) == now)
        ]

    @cached_property
    def cited(self) -> set[str]:
        return {file for result in (*self.attempts, *self.run.results) for file in result.evidence}

    def without_result(self, rebuilt: Rebuilt) -> list[Result]:
        """The rebuilt results of tests for which the record has none."""
        stored = {result.id for result in self.run.results if not result.own}
        return [result for name, result in rebuilt.results.items() if name not in stored]

    def _by_name(self, files: Sequence[str]) -> Served:
        return {self.seen[file].name: file for file in files if file in self.seen}

    def replay(self, results: Sequence[Result], *, whole: bool = False) -> Rebuilt:
        """Another build's test may have needed other observations, so it is served all that the run has."""
        in_order = sorted(self.seen, key=lambda file: self.seen[file].origin.time)
        everything = self._by_name([*in_order, *(file for result in self.run.results for file in result.evidence)])
        served = {r.id: {**({} if self.is_ours(r) else everything), **self._by_name(r.evidence)} for r in results}
        stopped_by = {result.id: result.stopped_by for result in results}
        if not whole:
            return replay(self.folder, self.run, self.documents, served, stopped_by=stopped_by)
        judged = {file for result in (*self.attempts, *self.run.results) if not result.own for file in result.evidence}
        others = everything if not self.same_build or set(self.seen) - judged else None
        of_sheet = self.under_input_in_force("data")
        return replay(
            self.folder, self.run, self.documents, served, others=others, of_sheet=of_sheet, stopped_by=stopped_by
        )
