"""A run's results, gathered by clause."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from pytest_qcvn.record.results import Check, ClauseEntry, Expected, Result, Run


@dataclass(frozen=True)
class ClauseSummary:
    entry: ClauseEntry
    own: bool  # a user's tests are listed apart from the suite's
    results: list[Result]
    untested: list[Expected]

    @property
    def verdict(self) -> str:
        """The worst of its results' verdicts, or how far it is from having one."""
        verdicts = {result.verdict for result in self.results}
        if worst := next((v for v in ("fail", "inconclusive") if v in verdicts), None):
            return worst
        if self.untested:
            return "partly-run" if self.results else "not-run"
        return "pass" if "pass" in verdicts else "not-applicable"

    @cached_property
    def shown(self) -> tuple[Result, Check] | None:
        """The value that stands for the clause: the validly measured one with the least margin, or, if the clause is
        inconclusive, the reading that left it open. A comfortable margin elsewhere would mislead."""
        if self.verdict == "inconclusive":
            results = (result for result in self.results if result.verdict == "inconclusive")
            found = [(result, check) for result in results for check in result.checks if _left_open(check)]
        else:
            found = [(r, check) for r in self.results if (check := r.worst) and check.verdict != "inconclusive"]
        return min(found, key=lambda pair: ((pair[1].margin or 0) >= 0, pair[1].rank), default=None)

    @property
    def worst(self) -> Result | None:
        """The result whose own worst check stands for the clause."""
        return self.shown[0] if self.shown and self.shown[0].worst is self.shown[1] else None


def _left_open(check: Check) -> bool:
    """Others are inconclusive only because something else is."""
    return check.verdict == "inconclusive" and check.margin is not None and (check.margin < 0 or bool(check.note))


def by_clause(run: Run) -> list[ClauseSummary]:
    """In the order of the text. Within a clause the suite's order holds, whatever order the bench took."""
    place = {test.id: number for number, test in enumerate(run.expected)}
    results: dict[tuple[str, bool], list[Result]] = defaultdict(list)
    for result in sorted(run.results, key=lambda result: place.get(result.id, len(place))):
        results[result.clause, result.own].append(result)
    untested: dict[tuple[str, bool], list[Expected]] = defaultdict(list)
    for test in run.untested:
        untested[test.clause, False].append(test)
    return [
        ClauseSummary(entry, own, results[key], untested[key])
        for entry in run.clauses
        for own in (False, True)
        for key in [(entry.number, own)]
        if results[key] or untested[key]
    ]
