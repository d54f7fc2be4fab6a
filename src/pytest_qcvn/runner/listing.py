"""The observations that a suite asks for, found by calling its tests with stand-in values and no simulator."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from pytest_qcvn.files.datasheet.model import DataSheet
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.errors import NotApplicable
from pytest_qcvn.rf.text import Text
from pytest_qcvn.runner.suite import applicable_tests, why_unfinished
from pytest_qcvn.sources.datasheet.stand_ins import Request, StandIns, Unjudged
from pytest_qcvn.sources.datasheet.unused import Unused, unasked, unused_entries, unused_paths


@dataclass
class Listing:
    requests: dict[str, Request] = field(default_factory=dict)  # by observation
    by_test: dict[str, dict[str, Request]] = field(default_factory=dict)  # the same, for each test's id
    unfinished: dict[str, Text] = field(default_factory=dict)  # why a test may ask for more, by its id


def listing_of(regulation: Regulation, eut: Declaration, *, strong: bool = False) -> Listing:
    """With `strong`, also what is asked for only when levels are high, such as a scan's extension."""
    listing = Listing()
    for test in applicable_tests(regulation, eut):
        judge, asked = Unjudged(), listing.by_test.setdefault(test.id, {})
        error = test.call(eut, StandIns(asked, judge, test.case.environment, strong), judge)
        if error and not isinstance(error, NotApplicable):
            listing.unfinished[test.id] = why_unfinished(error)
        for name, request in asked.items():
            listing.requests.setdefault(name, request)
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
