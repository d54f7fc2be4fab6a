"""One marked test while it runs, and how its end becomes a result."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import cached_property

import pytest

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.plugin.assertions import is_assertion
from pytest_qcvn.plugin.assessment import Assessment, now
from pytest_qcvn.plugin.cases import Case
from pytest_qcvn.record.results import FAIL_STANDS, Result
from pytest_qcvn.regulations.regulation import value_id
from pytest_qcvn.rf.errors import Inconclusive, NotApplicable
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.sources.measure import Measure
from pytest_qcvn.verdict.judge import Finding, Judge

INTERRUPTED = Text("the run was interrupted during this test", "phép đo bị ngắt giữa chừng")


class ClauseTest:
    def __init__(self, assessment: Assessment, clause: str, case: Case, result_id: str, *, own: bool) -> None:
        self.assessment, self.clause, self.case, self.id, self.own = assessment, clause, case, result_id, own
        self.environment = case.environment
        self.result: Result | None = None
        self._failed: Result | None = None  # in an earlier attempt
        self.begin()

    def begin(self) -> None:
        """Start an attempt; a plugin may run a test twice."""
        if self.result and self.result.verdict == "fail":
            self._failed = self._failed or self.result
        self._started, self._clock = now(), time.monotonic()
        self.result = None
        self.reached_body = False
        self.asserts = self.own  # its body can decide a pass without `judge`
        self.subtest_errors: list[BaseException] = []
        self._renew()
        self._fixtures_judge: Judge | None = None

    def _renew(self) -> None:
        self.__dict__.pop("judge", None)
        self.__dict__.pop("measure", None)

    def set_fixtures_apart(self) -> None:
        """Give the body a new `judge` and `measure`, so that no house limit in a fixture gets into a suite's result."""
        self._fixtures_judge = self.judge
        self._renew()

    def check_fixtures(self) -> None:
        """What a fixture judged and the result does not hold is like an `assert` in that fixture."""
        if self.result and self.result.verdict == "pass":
            finding = (self._fixtures_judge or self.judge).finding(asserted=True)
            if finding.checks and finding.verdict in ("fail", "inconclusive"):
                raise Inconclusive(say("in a fixture, {why}", "trong một fixture, {why}", why=finding.reason))

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.assessment.rules)

    @cached_property
    def measure(self) -> Measure:
        return Measure(self.assessment.observations, self.judge, self.environment)

    def bench(self) -> Bench:
        bench = self.assessment.bench
        if bench is None:
            raise Inconclusive(
                say(
                    "this test needs a bench",
                    "bài đo này cần hệ đo",
                    remedy=("add --qcvn-bench", "hãy thêm --qcvn-bench"),
                )
            )
        bench.reach(self.environment)
        self.assessment.lent_bench = True
        return bench

    def undecided(self, reason: Text) -> Result:
        """An inconclusive result with no checks."""
        return Result(
            id=self.id,
            regulation=self.assessment.regulation.id,
            clause=self.clause,
            verdict="inconclusive",
            reason=reason,
            parameters={name: value_id(value) for name, value in self.case.values.items() if value is not None},
            own=self.own,
            started=self._started,
        )

    def end(self, error: BaseException | None) -> Result:
        """The result of a test that returned, or that raised `error`."""
        finding, assessment = self._finding([*self.subtest_errors, *([error] if error else [])]), self.assessment
        for name in finding.interpretations:
            assessment.regulation.interpretation(name)
        if self._failed and finding.verdict != "fail":
            self.result = replace(self._failed, remarks=(*self._failed.remarks, FAIL_STANDS))
            return self.result
        self.result = replace(
            self.undecided(finding.reason),
            verdict=finding.verdict,
            interpretations=finding.interpretations,
            checks=finding.checks,
            remarks=finding.remarks,
            deviations=finding.deviations,
            evidence=tuple(self.measure.evidence.values()),
            plots=tuple(assessment.folder.add_plot(self.id.partition("::")[2], plot) for plot in finding.plots),
            duration=round(time.monotonic() - self._clock, 3),
        )
        return self.result

    def _finding(self, errors: list[BaseException]) -> Finding:
        judge = self.judge
        judge.relies_on(*self.environment.interpretations)
        if self.own and self.reached_body and (failed := next(filter(is_assertion, errors), None)):
            # What the test asserted about an invalid observation proves nothing.
            finding = judge.finding(asserted=True)
            if finding.verdict in ("fail", "inconclusive"):
                return finding
            return replace(finding, verdict="fail", reason=as_text(first_line(str(failed)) or "assertion failed"))
        if len(errors) == 1 and isinstance(errors[0], NotApplicable) and not self.subtest_errors:
            finding = judge.finding(asserted=True)
            exempt = replace(finding, verdict="not-applicable", reason=errors[0].reason)
            return finding if finding.verdict == "fail" else exempt
        for error in errors:
            judge.missing(_why_unfinished(error))
        finding = judge.finding(asserted=self.asserts)
        if self.asserts and finding.verdict == "not-applicable":  # it only noted values, beside its own assertions
            return replace(finding, verdict="pass", reason=Judge(judge.rules).finding(asserted=True).reason)
        return finding


TEST = pytest.StashKey[ClauseTest]()


def first_line(text: str) -> str:
    return text.strip().partition("\n")[0]


def _why_unfinished(error: BaseException) -> Text:
    if isinstance(error, Inconclusive):
        return error.reason
    if isinstance(error, KeyboardInterrupt | pytest.exit.Exception):
        return INTERRUPTED
    if isinstance(error, pytest.skip.Exception | pytest.xfail.Exception | NotApplicable):
        return say("the test was skipped: {why}", "bài đo bị bỏ qua: {why}", why=str(error))
    return say("the test broke off: {e}", "bài đo bị lỗi: {e}", e=f"{type(error).__name__}: {error}")
