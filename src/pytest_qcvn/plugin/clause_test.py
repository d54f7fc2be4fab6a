"""One marked test while it runs, and how its end becomes a result."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import cached_property

import pytest

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.plugin.assessment import Assessment, now
from pytest_qcvn.plugin.cases import Case
from pytest_qcvn.record.results import Result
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
        self.begin()

    def begin(self) -> None:
        self._started, self._clock = now(), time.monotonic()
        self.result = None
        self.__dict__.pop("judge", None)  # a plugin may run a test twice
        self.__dict__.pop("measure", None)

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
                Text("this test needs a bench: add --qcvn-bench", "bài đo này cần hệ đo: hãy thêm --qcvn-bench")
            )
        bench.reach(self.environment)
        return bench

    def end(self, error: BaseException | None) -> Result:
        """The result of a test that returned, or that raised `error`."""
        finding, assessment = self._finding(error), self.assessment
        for name in finding.interpretations:
            assessment.regulation.interpretation(name)
        self.result = Result(
            id=self.id,
            regulation=assessment.regulation.id,
            clause=self.clause,
            verdict=finding.verdict,
            reason=finding.reason,
            interpretations=finding.interpretations,
            checks=finding.checks,
            remarks=finding.remarks,
            deviations=finding.deviations,
            parameters={name: value_id(value) for name, value in self.case.values.items() if value is not None},
            own=self.own,
            evidence=tuple(self.measure.evidence.values()),
            plots=tuple(assessment.folder.add_plot(self.id.partition("::")[2], plot) for plot in finding.plots),
            started=self._started,
            duration=round(time.monotonic() - self._clock, 3),
        )
        return self.result

    def _finding(self, error: BaseException | None) -> Finding:
        judge = self.judge
        judge.relies_on(*self.environment.interpretations)
        if isinstance(error, NotApplicable):
            finding = judge.finding(asserted=True)
            return (
                finding
                if finding.verdict == "fail"
                else replace(finding, verdict="not-applicable", reason=error.reason)
            )
        if self.own and _is_assertion(error):
            # What the test asserted about an invalid observation proves nothing.
            finding = judge.finding(asserted=True)
            if finding.verdict in ("fail", "inconclusive"):
                return finding
            return replace(finding, verdict="fail", reason=as_text(str(error).partition("\n")[0] or "assertion failed"))
        if isinstance(error, Inconclusive):
            judge.missing(error.reason)
        elif isinstance(error, KeyboardInterrupt | pytest.exit.Exception):
            judge.missing(INTERRUPTED)
        elif isinstance(error, pytest.skip.Exception | pytest.xfail.Exception):
            judge.missing(say("the test was skipped: {why}", "bài đo bị bỏ qua: {why}", why=str(error)))
        elif error is not None:
            judge.missing(say("the test broke off: {e}", "bài đo bị lỗi: {e}", e=f"{type(error).__name__}: {error}"))
        return judge.finding(asserted=self.own)


TEST = pytest.StashKey[ClauseTest]()


def _is_assertion(error: BaseException | None) -> bool:
    return isinstance(error, AssertionError | pytest.fail.Exception) and not isinstance(error, pytest.xfail.Exception)
