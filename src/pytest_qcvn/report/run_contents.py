"""Everything that one revision of a report is made from, read once from the run's folder."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Result, Run
from pytest_qcvn.record.revisions import Revision
from pytest_qcvn.report import svg, words
from pytest_qcvn.report.clauses import by_clause
from pytest_qcvn.report.language import Language
from pytest_qcvn.rf.observation import InstrumentUsed, Observation
from pytest_qcvn.rf.plot import Plot


class RunContents:
    def __init__(self, folder: RunFolder, run: Run, revision: Revision) -> None:
        self.folder, self.run, self.revision = folder, run, revision
        self.details, self.language = revision.details, Language(revision.language)
        self.clauses = by_clause(run)
        self.results = [result for clause in self.clauses for result in clause.results]
        self.anchors = {result.id: f"result-{number}" for number, result in enumerate(self.results, 1)}
        self.stamp = self.language.inline(words.stamp(run))
        self._drawn: dict[str, list[tuple[Plot, str]]] = {}

    def declared(self, key: str) -> str:
        return next((str(value) for typed, value in self.run.equipment.items() if typed.lower() == key), "")

    @property
    def equipment(self) -> str:
        return f"{self.declared('manufacturer')} {self.declared('model')}"

    @cached_property
    def evidence(self) -> dict[str, Observation]:
        """By file, and without their values."""
        files = dict.fromkeys(file for result in self.results for file in result.evidence)
        return {file: self.folder.observation(file, arrays=False) for file in files}

    @cached_property
    def instruments(self) -> dict[InstrumentUsed, int]:
        """Each with its number in the report."""
        used = dict.fromkeys(used for seen in self.evidence.values() for used in seen.origin.instruments)
        parts = {part.kind for setup in self.run.setups for part in setup.parts}
        return {each: number for number, each in enumerate(sorted(used, key=lambda each: each.role in parts), 1)}

    def plots(self, result: Result) -> list[tuple[Plot, str]]:
        """Each with its drawing."""
        if result.id not in self._drawn:
            rows = {str(place): check.measured for place, check in enumerate(result.checks, 1)}
            plots = [_numbered(self.folder.plot(name), rows) for name in result.plots]
            self._drawn[result.id] = [(plot, svg.render(plot, self.language, self.stamp)) for plot in plots]
        return self._drawn[result.id]


def _numbered(plot: Plot, rows: dict[str, float | None]) -> Plot:
    """Each plot counts its marks from one; the report's table counts through the whole test. Takes from `rows`."""
    marks = []
    for mark in plot.marks:
        row = next((row for row, value in rows.items() if value == mark.y and mark.label.isdecimal()), mark.label)
        rows.pop(row, None)
        marks.append(replace(mark, label=row))
    return replace(plot, marks=tuple(marks))
