"""A data sheet and its files in memory, and the product's verdict on them."""

from __future__ import annotations

import contextlib
import copy
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeVar, cast
from unittest import mock

import yaml

from pytest_qcvn.files.datasheet import trace_files
from pytest_qcvn.files.datasheet.as_yaml import write_yaml
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.files.traces import read_traces
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.assessor.bounds import Doubt
from pytest_qcvn.rf.errors import NotApplicable
from pytest_qcvn.runner.listing import Asked
from pytest_qcvn.runner.suite import MarkedTest, applicable_tests
from pytest_qcvn.sources.datasheet.export import SHEET
from pytest_qcvn.sources.datasheet.source import DataSource
from pytest_qcvn.sources.measure import Measure
from pytest_qcvn.sources.observations import Observations
from pytest_qcvn.verdict.judge import Judge
from pytest_qcvn.verdict.rules import Rules

_WORST_FIRST = ("fail", "inconclusive", "pass", "not-applicable")
_ROW = re.compile(r"^([\d.]+)([;,])(-?[\d.]+)", re.MULTILINE)
_MOST_KEPT = 300  # files
_read: dict[object, object] = {}
T = TypeVar("T")


@dataclass
class Sheet:
    keys: dict[str, Any]
    files: dict[str, str | bytes]

    @classmethod
    def of(cls, files: Mapping[str, bytes]) -> Sheet:
        texts = {name: content.decode() for name, content in files.items()}
        return cls(yaml.load(texts.pop(SHEET), yaml.BaseLoader), dict(texts))

    @property
    def observations(self) -> dict[str, Any]:
        found: dict[str, Any] = self.keys.get("observations", {})
        return found

    def copy(self) -> Sheet:
        return Sheet(copy.deepcopy(self.keys), dict(self.files))

    def text(self, file: str) -> str:
        content = self.files[file]
        assert isinstance(content, str)
        return content

    def items(self, key: Literal["files", "finals"]) -> list[dict[str, Any]]:
        """Of all its scans."""
        return [item for entry in self.observations.values() for item in entry.get(key, ())]

    def keep(self, is_kept: Callable[[dict[str, Any]], bool]) -> None:
        """Leave out the other files and finals."""
        for entry in self.observations.values():
            for key in {"files", "finals"} & set(entry):
                entry[key] = [item for item in entry[key] if is_kept(item)]

    def rewrite_rows(self, file: str, level_at: Callable[[float, float], float]) -> None:
        """Give each point of a trace a new level, from its frequency and its old one."""

        def rewritten(row: re.Match[str]) -> str:
            return f"{row[1]}{row[2]}{level_at(float(row[1]), float(row[3])):.2f}"

        self.files[file] = _ROW.sub(rewritten, self.text(file))

    def write(self, folder: Path) -> None:
        for name, content in {SHEET: write_yaml(self.keys, {}), **self.files}.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def _once(path: Path, options: object, read: Callable[[], T]) -> T:
    """A world's sheets share nearly all their files, and reading them is most of the work."""
    key = (path.read_bytes(), options)
    if key not in _read:
        if len(_read) > _MOST_KEPT:
            _read.clear()
        _read[key] = read()
    return cast(T, _read[key])


def _read_once(path: Path, **options: Any) -> list[Recorded]:
    read = partial(read_traces, path, **options)
    return _once(path, tuple(options.items()), read) if path.is_file() else read()


def _declared(path: Path) -> tuple[Asked, list[MarkedTest]]:
    def read() -> tuple[Asked, list[MarkedTest]]:
        regulation, eut = registry.read_declaration(load_document(path))
        return Asked(regulation, eut), list(applicable_tests(regulation, eut))

    return _once(path, None, read)


class Judged(NamedTuple):
    verdict: str
    reason: str
    doubts: dict[str, tuple[Doubt, ...]]  # by scan


def judged(folder: Path, tests: Collection[str]) -> Judged:
    """The worst verdict of these tests, and its reason. They are called without pytest, which is ten times quicker.

    A sheet that is refused as bad input counts as inconclusive.
    """
    asked, suite = _declared(folder / "eut.yaml")
    regulation, eut = asked.regulation, asked.eut
    try:
        with mock.patch.object(trace_files, "read_traces", _read_once):
            source = DataSource(load_document(folder / SHEET))
    except InputError as error:
        return Judged("inconclusive", f"refused: {error}", {})
    source.unused += asked.unused_in(source.sheet)
    rules = Rules(lambda environment: regulation.conditions(eut, environment), regulation.uncertainty_caps)
    observations, findings = Observations([source], RunFolder(folder / "run")), []
    for test in suite:
        if test.id in tests:
            judge = Judge(rules)
            stop = test.call(eut, Measure(observations, judge, test.case.environment), judge)
            with contextlib.suppress(NotApplicable), judge.part():
                if stop:
                    raise stop
            findings.append(judge.finding())
    worst = min(findings, key=lambda finding: _WORST_FIRST.index(finding.verdict))
    doubts = {scan.observation: scan.doubts for finding in findings for scan in finding.scans if scan.doubts}
    return Judged(worst.verdict, worst.reason.en, doubts)
