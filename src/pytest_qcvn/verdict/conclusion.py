"""From verdicts to a run's conclusion."""

from __future__ import annotations

from pytest_qcvn.record.results import Conclusion, Run


def conclude(run: Run) -> Conclusion:
    """Of the regulation alone: only the whole suite can show conformity, and a team's own tests have no say."""
    verdicts = {result.verdict for result in run.results if not result.own}
    if "fail" in verdicts:
        return "does-not-conform"
    if run.out_of_scope:
        return "out-of-scope"
    if run.untested or "inconclusive" in verdicts or "pass" not in verdicts:
        return "incomplete"
    return "conforms"
