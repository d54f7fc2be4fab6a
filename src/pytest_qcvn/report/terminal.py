"""The verdict table that ends a run."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_qcvn.record.results import Run
from pytest_qcvn.report.clauses import ClauseSummary, by_clause
from pytest_qcvn.rf.units import show

SIMULATED = "SIMULATED: this run is no evidence of conformity"
_COLOURS = {
    "pass": "green",
    "fail": "red",
    "inconclusive": "yellow",
    "does-not-conform": "red",
    "conforms": "green",
}


def rows(run: Run) -> list[tuple[tuple[str, ...], str]]:
    """The table's cells, each row with its colour; the headings come first."""
    found: list[tuple[tuple[str, ...], str]] = [
        (("Clause", "Title", "Verdict", "Points", "Worst value", "Limit", "Margin"), "")
    ]
    for clause in by_clause(run):
        title = clause.entry.title.en + (" (own tests)" if clause.own else "")
        points = f"{len(clause.results)}/{len(clause.results) + len(clause.untested)}"
        verdict = clause.verdict.replace("-", " ").upper()
        cells = (clause.entry.number, title, verdict, points, *_worst(clause))
        found.append((cells, _COLOURS.get(clause.verdict, "")))
    return found


def lines(run: Run) -> Iterator[tuple[str, str]]:
    """Each line with its colour, which may be empty."""
    table = [((number, shorten(title, 44), *rest), colour) for (number, title, *rest), colour in rows(run)]
    widths = [max(map(len, column)) for column in zip(*(cells for cells, _ in table), strict=True)]
    for cells, colour in table:
        yield "  ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip(), colour
    untested = len(run.untested)
    yield "", ""
    untold = f" ({untested} of {len(run.expected)} tests were not run)" if untested else ""
    yield f"Conclusion: {run.conclusion}{untold}", _COLOURS.get(run.conclusion, "yellow")
    if run.replaced_limits:
        yield "With the lab's own limits for " + ", ".join(own.name for own in run.replaced_limits), "yellow"
    if run.guard:
        yield f"With a guard band of {run.guard}", ""
    if run.simulated:
        yield SIMULATED, "yellow"
    if run.pre_compliance:
        yield "PRE-COMPLIANCE: this run makes no statement of conformity", "yellow"


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3].rstrip() + "..."


def _worst(clause: ClauseSummary) -> tuple[str, str, str]:
    if not (result := clause.worst) or not (check := result.worst):
        return "", "", ""
    assert check.measured is not None and check.limit is not None and check.margin is not None  # noqa: PT018
    at = f" at {show(check.frequency_hz, 'Hz')}" if check.frequency_hz else ""
    bound = {"max": "<= ", "min": ">= ", "magnitude": "+/-"}[check.bound]
    return (
        show(check.measured, check.unit) + at,
        bound + show(check.limit, check.unit),
        show(check.margin, check.margin_unit),
    )
