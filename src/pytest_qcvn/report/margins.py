"""A run's margins beside its baseline's."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.record.results import Check, Result, Run
from pytest_qcvn.rf.units import show

HEADINGS = ("Clause", "Test", "Margin", "Before", "Change")


@dataclass(frozen=True)
class Change:
    clause: str
    test: str
    margin: float
    before: float
    unit: str

    @property
    def gain(self) -> float:
        return self.margin - self.before

    def cells(self) -> tuple[str, ...]:
        gain = round(self.gain, 1) + 0.0 if self.unit == "dB" else self.gain  # never -0.0
        shown = (show(value, self.unit) for value in (self.margin, self.before))
        sign = "+" if gain > 0 else ""
        return (self.clause, self.test, *shown, sign + show(gain, self.unit))


def judged(result: Result) -> Check | None:
    """The check whose margin stands for a result; an inconclusive one has none worth comparing."""
    return result.worst if result.verdict in ("pass", "fail") else None


def changes(run: Run) -> list[Change]:
    """The greatest loss in dB first."""
    found = [
        Change(result.clause, result.id.partition("::")[2], check.margin, result.baseline_margin, check.margin_unit)
        for result in run.results
        if result.baseline_margin is not None and (check := judged(result)) and check.margin is not None
    ]
    return sorted(found, key=lambda change: (change.unit != "dB", round(change.gain, 1)))
