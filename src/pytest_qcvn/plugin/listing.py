"""The observations that a suite asks for, found by calling its tests with stand-in values and no simulator."""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pytest_qcvn.files.datasheet.model import DataSheet
from pytest_qcvn.plugin import cases
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.errors import Inconclusive, NotApplicable
from pytest_qcvn.sources.datasheet.stand_ins import Request, StandIns, Unjudged
from pytest_qcvn.sources.datasheet.unused import Unused, unasked, unused_entries, unused_paths


@dataclass(frozen=True)
class SuiteTest:
    id: str
    clause: str
    function: Callable[..., None]
    case: cases.Case

    def call(self, eut: Declaration, measure: object, judge: object) -> None:
        known: dict[str, Any] = {"eut": eut, "environment": self.case.environment, "measure": measure, "judge": judge}
        known |= self.case.values
        self.function(**{name: known[name] for name in inspect.signature(self.function).parameters})


@dataclass
class Listing:
    requests: dict[str, Request] = field(default_factory=dict)  # by observation
    unfinished: dict[str, str] = field(default_factory=dict)  # why a test may ask for more, by its id


def suite_tests(regulation: Regulation, eut: Declaration) -> Iterator[SuiteTest]:
    """Each case of the packaged suite that applies to this equipment."""
    for file in sorted(registry.folder_of(regulation.suite).glob("test_*.py")):
        for name, test in vars(importlib.import_module(f"{regulation.suite}.{file.stem}")).items():
            marker = next((m for m in getattr(test, "pytestmark", ()) if m.name == "qcvn"), None)
            if name.startswith("test_") and marker:
                _, clause = cases.read_marker(marker)
                for case in cases.cases(regulation.points(eut, clause), inspect.signature(test).parameters):
                    if not case.exempt:
                        yield SuiteTest(
                            f"{file.name}::{name}" + (f"[{case.id}]" if case.id else ""), clause, test, case
                        )


def listing_of(regulation: Regulation, eut: Declaration, *, strong: bool = False) -> Listing:
    """With `strong`, also what is asked for only when levels are high, such as a scan's extension."""
    listing = Listing()
    for test in suite_tests(regulation, eut):
        judge = Unjudged()
        try:
            test.call(eut, StandIns(listing.requests, judge, test.case.environment, strong), judge)
        except NotApplicable:
            continue
        except Inconclusive as error:
            listing.unfinished[test.id] = error.reason.en
        except Exception as error:  # as in a run, it ends this test and no other
            listing.unfinished[test.id] = f"{type(error).__name__}: {error}"
    return listing


@dataclass
class Asked:
    """All that the suite asks for, so that the tests selected, and their order, make no difference."""

    regulation: Regulation
    eut: Declaration

    @cached_property
    def _usually(self) -> dict[str, Request]:
        return listing_of(self.regulation, self.eut).requests

    @cached_property
    def _at_most(self) -> dict[str, Request]:
        return self._usually | listing_of(self.regulation, self.eut, strong=True).requests

    def unused_in(self, sheet: DataSheet, *, own_tests: bool = False) -> list[Unused]:
        def setups(requests: dict[str, Request]) -> dict[str, str]:
            return {name: request.need.setup for name, request in requests.items() if request.need.setup}

        if not unasked(sheet, self._usually) and not any(unused_paths(sheet, setups(self._usually), own_tests=False)):
            return []
        entries = unused_entries(sheet, self._at_most, own_tests=own_tests)
        return [*entries, *unused_paths(sheet, setups(self._at_most), own_tests=own_tests)]
