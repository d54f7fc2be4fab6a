"""The verdict table that ends a run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from pytest_qcvn.record.results import Result, Run
from pytest_qcvn.rf.units import show

SIMULATED = "SIMULATED: this run is no evidence of conformity"
_COLOURS = {
    "pass": "green",
    "fail": "red",
    "inconclusive": "yellow",
    "does-not-conform": "red",
    "conforms": "green",
}


def lines(run: Run) -> Iterator[tuple[str, str]]:
    """Each line with its colour, which may be empty."""
    rows = [("Clause", "", "Verdict", "Points", "Worst value", "Limit", "Margin")]
    colours = [""]
    untested = Counter(test.clause for test in run.untested)
    for clause in run.clauses:
        for own in (False, True):
            results = [r for r in run.results if r.clause == clause.number and r.own == own]
            left = 0 if own else untested[clause.number]
            if results or left:
                verdict = _verdict(results, left)
                title = clause.title.en + (" (own tests)" if own else "")
                points = f"{len(results)}/{len(results) + left}"
                rows.append((clause.number, title[:44], verdict.upper(), points, *_worst(results)))
                colours.append(_COLOURS.get(verdict, ""))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row, colour in zip(rows, colours, strict=True):
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip(), colour
    yield "", ""
    untold = f" ({sum(untested.values())} of {len(run.expected)} tests were not run)" if untested else ""
    yield f"Conclusion: {run.conclusion}{untold}", _COLOURS.get(run.conclusion, "yellow")
    if run.simulated:
        yield SIMULATED, "yellow"
    if run.pre_compliance:
        yield "PRE-COMPLIANCE: this run makes no statement of conformity", "yellow"


def _verdict(results: list[Result], untested: int) -> str:
    verdicts = {result.verdict for result in results}
    if worst := next((v for v in ("fail", "inconclusive") if v in verdicts), None):
        return worst
    if untested:
        return "partly run" if results else "not run"
    return "pass" if "pass" in verdicts else "not applicable"


def _worst(results: list[Result]) -> tuple[str, str, str]:
    checks = [check for result in results if (check := result.worst) and check.verdict != "inconclusive"]
    if not checks:
        return "", "", ""
    check = min(checks, key=lambda c: (c.verdict != "fail", c.margin_unit != "dB", c.margin))
    assert check.measured is not None and check.limit is not None and check.margin is not None  # noqa: PT018
    at = f" at {show(check.frequency_hz, 'Hz')}" if check.frequency_hz else ""
    bound = {"max": "<= ", "min": ">= ", "magnitude": "+/-"}[check.bound]
    return (
        show(check.measured, check.unit) + at,
        bound + show(check.limit, check.unit),
        show(check.margin, check.margin_unit),
    )
