"""Everything that one revision of a report is made from, read once from the run's folder."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Check, InterpretationEntry, Result, Run
from pytest_qcvn.record.revisions import Revision
from pytest_qcvn.report import pictures, svg, words
from pytest_qcvn.report.clauses import by_clause
from pytest_qcvn.report.inventory import Inventory
from pytest_qcvn.report.language import Language
from pytest_qcvn.report.plain import plain
from pytest_qcvn.rf.observation import Observation, Reading
from pytest_qcvn.rf.plot import Mark, Plot, series, thin
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.wording import Wording

_AT_INSTRUMENT = Text("spectrum at the analyser, before corrections", "phổ tại máy phân tích, chưa hiệu chỉnh")


@dataclass(frozen=True, kw_only=True, eq=False)
class Seen(Observation):
    """What a report needs of an observation of any kind."""

    kind: str = ""
    slowest_period: float | None = None


class RunContents:
    def __init__(self, folder: RunFolder, run: Run, revision: Revision) -> None:
        self.folder, self.run, self.revision = folder, run, revision
        self.details, self.wording = revision.details, run.wording or Wording()
        self.language = Language.of_regulation(revision.language, self.wording)
        shown = replace(run, results=tuple(map(_noise_last, run.results)))
        self.clauses = sorted(by_clause(shown), key=lambda clause: clause.own)
        self.suite = [clause for clause in self.clauses if not clause.own]
        self.own = [clause for clause in self.clauses if clause.own]
        self.results = [result for clause in self.clauses for result in clause.results]
        self.anchors = {result.id: f"result-{number}" for number, result in enumerate(self.results, 1)}
        self.stamp = self.language.inline(words.stamp(run))
        self._drawn: dict[str, list[tuple[Plot, str]]] = {}

    def plain(self, text: Text) -> Text:
        """As a customer reads it."""
        return plain(text, self.language.vocabulary)

    def declared(self, key: str) -> str:
        return next((str(value) for typed, value in self.run.equipment.items() if typed.lower() == key), "")

    @property
    def equipment(self) -> str:
        return f"{self.declared('manufacturer')} {self.declared('model')}"

    @cached_property
    def evidence(self) -> dict[str, Seen]:
        """By file, and without their values."""
        files = dict.fromkeys(file for result in self.results for file in result.evidence)
        return {file: self.folder.load(Seen, file) for file in files}

    def seen(self, result: Result) -> dict[str, Seen]:
        """A result's evidence, by the observations' names."""
        return {self.evidence[file].name: self.evidence[file] for file in result.evidence}

    @cached_property
    def inventory(self) -> Inventory:
        return Inventory(self.run.setups, [seen.origin for seen in self.evidence.values()])

    @cached_property
    def interpretations(self) -> dict[str, tuple[int, InterpretationEntry]]:
        """Those that a result relies on, each with its number in the report."""
        relied = {name for result in self.results for name in result.interpretations}
        used = (entry for entry in self.run.interpretations if entry.id in relied)
        return {entry.id: (number, entry) for number, entry in enumerate(used, 1)}

    def conditions(self, result: Result) -> list[Check]:
        """The conditions that a measurement met, which the report states once and not in its table."""
        seen = self.seen(result)
        stated = [
            check for check in result.checks if check.observation in seen and not seen[check.observation].measurand
        ]
        measured = any(check.observation in seen and seen[check.observation].measurand for check in result.checks)
        return [check for check in stated if measured and check.verdict == "pass" and check.measured is not None]

    def picture(self, name: str) -> bytes:
        return pictures.scaled(self.folder.read(name))

    def plots(self, result: Result) -> list[tuple[Plot, str]]:
        """Each with its drawing."""
        if result.id not in self._drawn:
            rows = {str(place): check.measured for place, check in enumerate(result.checks, 1)}
            plots = [_numbered(self.folder.plot(name), rows) for name in result.plots] or self._traces(result)
            self._drawn[result.id] = [(plot, svg.render(plot, self.language, self.stamp)) for plot in plots]
        return self._drawn[result.id]

    @cached_property
    def _worst(self) -> set[str]:
        return {result.id for clause in self.clauses if (result := clause.worst)}

    def _traces(self, result: Result) -> list[Plot]:
        """The sweep behind a power or a bandwidth: for a clause's worst test, and for each that failed."""
        if result.id not in self._worst and result.verdict != "fail":
            return []
        rows = {check.observation: str(place) for place, check in reversed(list(enumerate(result.checks, 1)))}
        files = (f for f in result.evidence if self.evidence[f].name in rows and self.evidence[f].kind == "reading")
        readings = [found for file in files if isinstance(found := self.folder.observation(file), Reading)]
        trace = next((trace for reading in readings for trace in reading.traces if len(trace.x) > 1), None)
        if trace is None:
            return []
        span = (float(trace.x[0]), float(trace.x[-1]))
        marks = tuple(
            Mark(at, float(trace.raw[abs(trace.x - at).argmin()]), rows[reading.name])
            for reading in readings
            if span[0] <= (at := reading.value if reading.unit == "Hz" else reading.frequency or 0.0) <= span[1]
        )
        drawn = series("trace", *thin(trace.x, trace.raw, span))
        return [Plot(_AT_INSTRUMENT, words.FREQUENCY, "Hz", trace.raw_unit, span, (drawn,), marks=marks)]


def _noise_last(result: Result) -> Result:
    """The record keeps a scan's checks worst first, and the report lists its emissions before its noise."""
    scans = (checks for _, checks in groupby(result.checks, key=lambda check: check.observation))
    return replace(result, checks=tuple(c for checks in scans for c in sorted(checks, key=lambda check: check.noise)))


def _numbered(plot: Plot, rows: dict[str, float | None]) -> Plot:
    """Each plot counts its marks from one; the report's table counts through the whole test. Takes from `rows`."""
    marks = []
    for mark in plot.marks:
        row = next((row for row, value in rows.items() if value == mark.y and mark.label.isdecimal()), mark.label)
        rows.pop(row, None)
        marks.append(replace(mark, label=row))
    return replace(plot, marks=tuple(marks))
