"""From verdicts to a run's conclusion."""

from __future__ import annotations

from pytest_qcvn.record.results import Conclusion, Run


def conclude(run: Run) -> Conclusion:
    """Only the whole suite can show conformity; any fail, a user's own test's too, denies it."""
    verdicts = {result.verdict for result in run.results}
    if "fail" in verdicts:
        return "does-not-conform"
    if run.untested or "inconclusive" in verdicts or "pass" not in verdicts:
        return "incomplete"
    return "conforms"
