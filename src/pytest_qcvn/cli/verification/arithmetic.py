"""What must hold within a record whichever release made it: sums, margins, verdicts and the conclusion."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pytest_qcvn.cli.verification.findings import outcome
from pytest_qcvn.record.comparison import first_unlike
from pytest_qcvn.record.folder import ATTEMPTS
from pytest_qcvn.record.results import Check, Result, Run
from pytest_qcvn.rf.observation import Observation, Reading, Spectrum, Step, Trace
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import Quantity, hz, is_level
from pytest_qcvn.verdict.conclusion import conclude

Fault = tuple[str, Text]  # where, and what


def of_run(run: Run) -> Iterator[Fault]:
    if not run.finished and run.conclusion != "incomplete":
        yield (
            "conclusion",
            say(
                "stored {stored}, but a run that did not end is incomplete",
                "được lưu là {stored}, nhưng lần đo chưa kết thúc thì phải là chưa đầy đủ",
                stored=outcome(run.conclusion),
            ),
        )
    elif run.finished and run.conclusion not in (conclude(run), _with_own_tests(run)):
        yield (
            "conclusion",
            say(
                "stored {stored}, but its own results give {given}",
                "được lưu là {stored}, nhưng chính các kết quả lại cho {given}",
                stored=outcome(run.conclusion),
                given=outcome(conclude(run)),
            ),
        )
    listed = {clause.number for clause in run.clauses}
    for name in sorted({*(r.clause for r in run.results if not r.own), *(t.clause for t in run.expected)} - listed):
        yield (
            "clauses",
            say(
                "it has tests of clause {name}, but does not list that clause",
                "có các bài đo của mục {name}, nhưng không liệt kê mục đó",
                name=name,
            ),
        )
    for name, count in Counter(result.id for result in run.results).items():
        if count > 1:
            yield name, Text("it is listed more than once", "được liệt kê nhiều hơn một lần")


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
            yield (
                name,
                say(
                    "an attempt is missing: {file} has the numbers {numbers}",
                    "thiếu một lượt đo: {file} có các số {numbers}",
                    file=ATTEMPTS,
                    numbers=", ".join(map(str, numbers)),
                ),
            )
    for result in run.results:
        tries = by_test.pop(result.id, [])
        meant = tries[-1:] if run.finished else [each for each in tries if each.attempt == result.attempt]
        if (
            how := first_unlike(result, meant[0], but=["baseline_margin"])
            if meant
            else Text("there is none", "không có lượt nào")
        ):
            yield (
                result.id,
                say(
                    "it is not the last attempt in {file}: {how}",
                    "không phải lượt đo cuối trong {file}: {how}",
                    file=ATTEMPTS,
                    how=how,
                ),
            )
    for name, tries in by_test.items() if run.finished else ():
        yield (
            name,
            say(
                "was attempted ({verdict}), but results.json leaves it out",
                "đã được đo ({verdict}), nhưng không có trong results.json",
                verdict=outcome(tries[-1].verdict),
            ),
        )


def of_result(result: Result) -> Iterator[Text]:
    for check in result.checks:
        if trail := _trail(check.steps, check.measured, check.unit):
            yield say(
                "the trail of its {check} {trail}", "các bước tính của {check} {trail}", check=named(check), trail=trail
            )
        if check.measured is None or check.limit is None or check.margin is None:
            continue
        margin = check.limit - (abs(check.measured) if check.bound == "magnitude" else check.measured)
        margin = -margin if check.bound == "min" else margin
        if check.margin_unit in (check.unit, "dB") and not math.isclose(margin, check.margin, abs_tol=1e-6):
            yield say(
                "the margin of its {check} does not follow from its limit",
                "độ dự trữ của {check} không khớp với giới hạn",
                check=named(check),
            )
        elif (check.verdict == "pass" and margin < -1e-6) or (check.verdict == "fail" and margin > 1e-6):
            yield say(
                "its {check} is stored as {verdict}, against its own margin",
                "{check} được lưu là {verdict}, trái với chính độ dự trữ của nó",
                check=named(check),
                verdict=outcome(check.verdict),
            )
    verdicts = {check.verdict for check in result.checks}
    if ("fail" in verdicts and result.verdict != "fail") or ("inconclusive" in verdicts and result.verdict == "pass"):
        yield say(
            "it is stored as {verdict}, against its own checks",
            "được lưu là {verdict}, trái với chính các phép so sánh của nó",
            verdict=outcome(result.verdict),
        )


def of_observation(observation: Observation) -> Text:
    if isinstance(observation, Reading) and (trail := _trail(observation.steps, observation.value, observation.unit)):
        return say("its trail {trail}", "các bước tính {trail}", trail=trail)
    return NOTHING


def _trail(steps: Sequence[Step], value: float | None, unit: str) -> Text:
    """A raw level with corrections in dB adds up. Other steps only list what a value came from."""
    if value is None or not steps or not is_level(unit) or steps[0].kind not in ("reading", "sum"):
        return NOTHING
    if not is_level(steps[0].unit) or any(step.unit != "dB" for step in steps[1:]):
        return NOTHING
    total = sum(step.value for step in steps)
    if math.isclose(total, value, abs_tol=1e-3):
        return NOTHING
    return say("adds up to {total}", "cộng lại thành {total}", total=Quantity(total, unit))


def against_evidence(result: Result, cited: Mapping[str, Observation]) -> Iterator[Text]:
    """Each raw reading is in the evidence, by its observation's name."""
    for check in result.checks:
        seen = cited.get(check.observation)
        if isinstance(seen, Spectrum) and check.steps and check.steps[0].kind == "reading":
            found = any(_is_read_from(trace, check) for trace in seen.traces)
        elif isinstance(seen, Reading) and seen.steps and _names(check.steps) == _names(seen.steps):
            found = [(s.value, s.unit) for s in check.steps] == [(s.value, s.unit) for s in seen.steps]
        else:
            continue
        if not found:
            yield say("the evidence does not give its {check}", "bằng chứng không cho {check}", check=named(check))


def _is_read_from(trace: Trace, check: Check) -> bool:
    """Whether the bin at the check's frequency has its raw reading and its corrections.

    A bin reaches halfway to its neighbours. One that straddles the edge of a band is reported at that edge, and not at
    its own centre.
    """
    is_there = np.isclose(trace.x, check.frequency_hz or 0.0, rtol=1e-12, atol=trace.spacing / 2)
    stored = [step.value for step in check.steps[1 : 1 + len(trace.corrections)]]
    return any(
        not first_unlike(stored, [correction.at(float(centre)) for correction in trace.corrections])
        for centre in trace.x[is_there & (trace.raw == check.steps[0].value)]
    )


def _names(steps: Sequence[Step]) -> list[str]:
    return [step.name for step in steps]


def named(check: Check) -> Text:
    name = check.quantity
    if check.measured is not None:
        name = say("{name} of {value}", "{name} bằng {value}", name=name, value=Quantity(check.measured, check.unit))
    if check.frequency_hz:
        name = say("{name} at {frequency}", "{name} tại {frequency}", name=name, frequency=hz(check.frequency_hz))
    return name
