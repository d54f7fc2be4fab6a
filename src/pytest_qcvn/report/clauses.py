"""A run's results, gathered by clause."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from pytest_qcvn.record.results import ClauseEntry, Expected, Result, Run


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

    @property
    def worst(self) -> Result | None:
        """The result that holds the validly measured value with the least margin."""
        ranked = [
            (check.rank, place)
            for place, result in enumerate(self.results)
            if (check := result.worst) and check.verdict != "inconclusive"
        ]
        return self.results[min(ranked)[1]] if ranked else None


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
