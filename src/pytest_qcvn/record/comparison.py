"""Where a stored run differs from the same evidence judged again."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pytest_qcvn.record.integrity import Difference
from pytest_qcvn.record.results import Check, Result, Run
from pytest_qcvn.rf.units import show

_OBSERVED = ("measured", "unit", "frequency_hz", "uncertainty")
_JUDGED = ("limit", "bound", "margin", "verdict")


def differences(stored: Run, again: Run) -> Iterator[Difference]:
    """`again` holds the suite's results only: a user's own tests are never run."""
    judged = {result.id: result for result in again.results}
    found = [
        difference
        for result in stored.results
        if not result.own and (difference := _of_result(result, judged.get(result.id), stored, again))
    ]
    yield from found
    if stored.equipment != again.equipment:
        yield Difference("record", "equipment", "it is not the declaration that the folder keeps")
    if stored.replaced_limits != again.replaced_limits:
        yield Difference("record", "replaced_limits", "they are not those of the limits file that the folder keeps")
    for flag in ("simulated", "pre_compliance"):
        if getattr(again, flag) and not getattr(stored, flag):
            yield Difference("record", flag, "the record denies it, but the evidence says so")
    known = {test.id for test in stored.expected}
    for test in again.expected:
        if test.id not in known:
            yield Difference("record", test.id, f"{again.software} expects this test, and the record does not list it")
    if stored.conclusion != again.conclusion and stored.finished:
        by_limit = found and all(difference.kind == "limit" for difference in found)
        change = f"stored {stored.conclusion}, judged again {again.conclusion}"
        yield Difference("limit" if by_limit else "record", "conclusion", change)


def _of_result(stored: Result, again: Result | None, run: Run, rerun: Run) -> Difference | None:
    if again is None:
        return Difference("record", stored.id, f"{rerun.software} has no such test for this declaration")
    verdicts = f"stored {stored.verdict}, judged again {again.verdict}"
    if stored.clause != again.clause:
        return Difference("record", stored.id, f"stored under clause {stored.clause}, not {again.clause}")
    pairs = [(check, _twin(check, again.checks)) for check in stored.checks]
    moved = next(((old, new) for old, new in pairs if new and not _alike(old, new, ("limit",))), None)
    if moved and _follows_from_its_limits(stored):
        old, new = (show(check.limit, check.unit) if check.limit is not None else "none" for check in moved)
        cause = (
            f"{run.software} judged the run, and {rerun.software} has another limit"
            if run.software != rerun.software
            else f"both are {run.software}, so the record was edited or one installation was modified"
        )
        change = f"{moved[0].quantity} was held against {old}, now {new} ({moved[1].source})"
        return Difference("limit", stored.id, f"{verdicts}; the measured value is the same, but {change}; {cause}")
    if stored.verdict != again.verdict:
        return Difference("record", stored.id, f"{verdicts}: {again.reason}")
    for old_check, new_check in pairs:
        if new_check is None:
            return Difference("record", stored.id, f"the evidence does not give its {_named(old_check)}")
        if not _alike(old_check, new_check, _JUDGED):
            return Difference("record", stored.id, f"the limit, margin or verdict of its {_named(old_check)} differs")
    if lacking := next((check for check in again.checks if _twin(check, stored.checks) is None), None):
        return Difference("record", stored.id, f"it lacks the {_named(lacking)} that the evidence gives")
    return None


def _twin(check: Check, others: Sequence[Check]) -> Check | None:
    """The same observed value; of several, as between two limits, the one judged most alike."""
    same = [other for other in others if other.observation == check.observation and _alike(check, other, _OBSERVED)]
    return max(same, key=lambda other: [_alike(check, other, (name,)) for name in ("bound", *_JUDGED)], default=None)


def _alike(first: Check, second: Check, names: Sequence[str]) -> bool:
    """Another machine's arithmetic may differ in the last digits."""
    pairs = ((getattr(first, name), getattr(second, name)) for name in names)
    return all(
        math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-6)
        if isinstance(a, int | float) and isinstance(b, int | float)
        else a == b
        for a, b in pairs
    )


def _follows_from_its_limits(result: Result) -> bool:
    """Whether the stored margins and verdicts are true to the stored limits, as a forged verdict is not."""
    for check in result.checks:
        if check.measured is None or check.limit is None:
            continue
        margin = check.limit - (abs(check.measured) if check.bound == "magnitude" else check.measured)
        margin = -margin if check.bound == "min" else margin
        wrong = (check.verdict == "pass" and margin < -1e-6) or (check.verdict == "fail" and margin > 1e-6)
        if wrong or not _alike(check, replace(check, margin=margin), ("margin",)):
            return False
    return (result.verdict == "fail") == any(check.verdict == "fail" for check in result.checks)


def _named(check: Check) -> str:
    value = "" if check.measured is None else f" of {show(check.measured, check.unit)}"
    return f"{check.quantity}{value}" + (f" at {show(check.frequency_hz, 'Hz')}" if check.frequency_hz else "")


def attempt_differences(run: Run, attempts: Sequence[Result]) -> Iterator[Difference]:
    """Each result must be its test's last attempt, and no attempted test may be left out."""
    last = {attempt.id: attempt for attempt in attempts}
    for result in run.results:
        attempt = last.pop(result.id, None)
        if attempt is None or replace(attempt, baseline_margin=result.baseline_margin) != result:
            yield Difference("record", result.id, "it is not the last attempt in attempts.jsonl")
    for attempt in last.values():
        yield Difference("record", attempt.id, f"was attempted ({attempt.verdict}), but results.json leaves it out")
