"""What must hold within a record whichever release made it: sums, margins, verdicts and the conclusion."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pytest_qcvn.record.comparison import first_unlike
from pytest_qcvn.record.folder import ATTEMPTS
from pytest_qcvn.record.results import Check, Result, Run
from pytest_qcvn.rf.observation import Observation, Reading, Spectrum, Step
from pytest_qcvn.rf.units import is_level, show
from pytest_qcvn.verdict.conclusion import conclude

Fault = tuple[str, str]  # where, and what


def of_run(run: Run) -> Iterator[Fault]:
    if not run.finished and run.conclusion != "incomplete":
        yield "conclusion", f"stored {run.conclusion}, but a run that did not end is incomplete"
    elif run.finished and run.conclusion not in (conclude(run), _with_own_tests(run)):
        yield "conclusion", f"stored {run.conclusion}, but its own results give {conclude(run)}"
    listed = {clause.number for clause in run.clauses}
    for name in sorted({*(r.clause for r in run.results if not r.own), *(t.clause for t in run.expected)} - listed):
        yield "clauses", f"it has tests of clause {name}, but does not list that clause"
    for name, count in Counter(result.id for result in run.results).items():
        if count > 1:
            yield name, "it is listed more than once"


def _with_own_tests(run: Run) -> str:
    """The first release let a user's own tests count towards the conclusion."""
    results = tuple(replace(r, own=False, id=f"own {r.id}") if r.own else r for r in run.results)
    return conclude(replace(run, results=results))


def of_attempts(run: Run, attempts: Sequence[Result]) -> Iterator[Fault]:
    """Each result is its test's last attempt, and no attempt is left out. A crash may leave results.json behind."""
    by_test: dict[str, list[Result]] = {}
    for attempt in attempts:
        by_test.setdefault(attempt.id, []).append(attempt)
    for name, tries in by_test.items():
        if (numbers := [each.attempt for each in tries]) != list(range(1, len(tries) + 1)):
            yield name, f"an attempt is missing: {ATTEMPTS} has the numbers {', '.join(map(str, numbers))}"
    for result in run.results:
        tries = by_test.pop(result.id, [])
        meant = tries[-1:] if run.finished else [each for each in tries if each.attempt == result.attempt]
        if how := first_unlike(result, meant[0], but=["baseline_margin"]) if meant else "there is none":
            yield result.id, f"it is not the last attempt in {ATTEMPTS}: {how}"
    for name, tries in by_test.items() if run.finished else ():
        yield name, f"was attempted ({tries[-1].verdict}), but results.json leaves it out"


def of_result(result: Result) -> Iterator[str]:
    for check in result.checks:
        if trail := _trail(check.steps, check.measured, check.unit):
            yield f"the trail of its {named(check)} {trail}"
        if check.measured is None or check.limit is None or check.margin is None:
            continue
        margin = check.limit - (abs(check.measured) if check.bound == "magnitude" else check.measured)
        margin = -margin if check.bound == "min" else margin
        if check.margin_unit in (check.unit, "dB") and not math.isclose(margin, check.margin, abs_tol=1e-6):
            yield f"the margin of its {named(check)} does not follow from its limit"
        elif (check.verdict == "pass" and margin < -1e-6) or (check.verdict == "fail" and margin > 1e-6):
            yield f"its {named(check)} is stored as {check.verdict}, against its own margin"
    verdicts = {check.verdict for check in result.checks}
    if ("fail" in verdicts and result.verdict != "fail") or ("inconclusive" in verdicts and result.verdict == "pass"):
        yield f"it is stored as {result.verdict}, against its own checks"


def of_observation(observation: Observation) -> str:
    if isinstance(observation, Reading) and (trail := _trail(observation.steps, observation.value, observation.unit)):
        return f"its trail {trail}"
    return ""


def _trail(steps: Sequence[Step], value: float | None, unit: str) -> str:
    """A raw level with corrections in dB adds up. Other steps only list what a value came from."""
    if value is None or not steps or not is_level(unit) or steps[0].kind not in ("reading", "sum"):
        return ""
    if not is_level(steps[0].unit) or any(step.unit != "dB" for step in steps[1:]):
        return ""
    total = sum(step.value for step in steps)
    return "" if math.isclose(total, value, abs_tol=1e-3) else f"adds up to {show(total, unit)}"


def against_evidence(result: Result, cited: Mapping[str, Observation]) -> Iterator[str]:
    """Each raw reading is in the evidence, by its observation's name."""
    for check in result.checks:
        seen = cited.get(check.observation)
        if isinstance(seen, Spectrum) and check.steps and check.steps[0].kind == "reading":
            found = any(
                np.any((t.x == check.frequency_hz) & (t.raw == check.steps[0].value))
                and not first_unlike(
                    [step.value for step in check.steps[1 : 1 + len(t.corrections)]],
                    [correction.at(check.frequency_hz or 0.0) for correction in t.corrections],
                )
                for t in seen.traces
            )
        elif isinstance(seen, Reading) and seen.steps and _names(check.steps) == _names(seen.steps):
            found = [(s.value, s.unit) for s in check.steps] == [(s.value, s.unit) for s in seen.steps]
        else:
            continue
        if not found:
            yield f"the evidence does not give its {named(check)}"


def _names(steps: Sequence[Step]) -> list[str]:
    return [step.name for step in steps]


def named(check: Check) -> str:
    value = "" if check.measured is None else f" of {show(check.measured, check.unit)}"
    return f"{check.quantity}{value}" + (f" at {show(check.frequency_hz, 'Hz')}" if check.frequency_hz else "")
