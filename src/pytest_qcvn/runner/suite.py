"""The tests that a packaged suite holds for one piece of equipment, and how to call one."""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import pytest

from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.errors import Inconclusive, NotApplicable, reason_of
from pytest_qcvn.rf.text import Text, say, technical
from pytest_qcvn.runner.cases import Case, cases, read_marker

_INTERRUPTED = Text("the run was interrupted during this test", "phép đo bị ngắt giữa chừng")


@dataclass(frozen=True)
class MarkedTest:
    """One case of a test that has the qcvn marker."""

    id: str
    clause: str
    case: Case
    function: Callable[..., None] | None  # None for a user's own test, which only pytest can run

    @property
    def own(self) -> bool:
        return self.function is None

    def call(self, eut: Declaration, measure: object, judge: object) -> BaseException | None:
        """Run a suite's test. Returns the error that ended it, if any: as under pytest, it ends no other test."""
        assert self.function is not None
        known = {"eut": eut, "environment": self.case.environment, "measure": measure, "judge": judge}
        known |= self.case.values
        try:
            self.function(**{name: known[name] for name in inspect.signature(self.function).parameters})
        except (Exception, pytest.skip.Exception, pytest.fail.Exception) as error:
            return error
        return None


def suite_tests(regulation: Regulation, eut: Declaration) -> Iterator[MarkedTest]:
    """Every case, also the exempt ones, in the order and with the ids that pytest would collect."""
    for file in sorted(registry.folder_of(regulation.suite).glob("test_*.py")):
        module = importlib.import_module(f"{regulation.suite}.{file.stem}")
        for name, function in vars(module).items():
            marker = next((mark for mark in getattr(function, "pytestmark", ()) if mark.name == "qcvn"), None)
            if marker is None or not name.startswith("test_"):
                continue
            _, clause = read_marker(marker)
            for case in cases(regulation.points(eut, clause), inspect.signature(function).parameters):
                test_id = f"{file.name}::{name}[{case.id}]" if case.id else f"{file.name}::{name}"
                yield MarkedTest(test_id, clause, case, function)


def applicable_tests(regulation: Regulation, eut: Declaration) -> Iterator[MarkedTest]:
    return (test for test in suite_tests(regulation, eut) if not test.case.exempt)


def within_scope(test: MarkedTest, eut: Declaration) -> MarkedTest:
    """Makes a suite's test exempt if the regulation does not apply to the equipment."""
    if eut.out_of_scope and not test.own:
        return replace(test, case=replace(test.case, exempt=eut.out_of_scope))
    return test


@cache
def is_suite_file(path: Path, suite: str) -> bool:
    """True for the packaged file or a true copy of it. An edited copy is a user's own."""
    packaged = registry.folder_of(suite) / path.name
    return packaged.is_file() and packaged.read_bytes().splitlines() == path.read_bytes().splitlines()


def why_unfinished(error: BaseException) -> Text:
    """The reason to record for a test that raised this."""
    if isinstance(error, Inconclusive):
        return error.reason
    if isinstance(error, KeyboardInterrupt | pytest.exit.Exception):
        return _INTERRUPTED
    if isinstance(error, pytest.skip.Exception | pytest.xfail.Exception | NotApplicable):
        return say("the test was skipped: {why}", "bài đo bị bỏ qua: {why}", why=reason_of(error))
    what = str(error) if isinstance(error, OSError) else reason_of(error)  # an OSError's own text names the file
    exception = say(": {kind}: {what}", ": {kind}: {what}", kind=type(error).__name__, what=what)
    return say("the test broke off{exception}", "bài đo bị lỗi{exception}", exception=technical(exception))
