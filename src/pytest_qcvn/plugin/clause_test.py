"""One marked test while pytest runs it, with what only pytest brings: assertions, fixtures, subtests and reruns."""

from __future__ import annotations

from dataclasses import replace

import pytest

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.plugin.assertions import is_assertion
from pytest_qcvn.record.results import FAIL_STANDS, Result
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text, as_text, say
from pytest_qcvn.runner.assessment import Assessment
from pytest_qcvn.runner.attempt import Attempt
from pytest_qcvn.runner.suite import MarkedTest, why_unfinished
from pytest_qcvn.verdict.judge import Finding, Judge

_NO_BENCH = say("this test needs a bench", "bài đo này cần hệ đo", remedy=("add --qcvn-bench", "hãy thêm --qcvn-bench"))
_ASSERTION_FAILED = Text("assertion failed", "điều kiện kiểm tra không thỏa mãn")


class ClauseTest:
    def __init__(self, assessment: Assessment, marked: MarkedTest) -> None:
        self.assessment, self.marked = assessment, marked
        self.id, self.clause, self.case, self.own = marked.id, marked.clause, marked.case, marked.own
        self.result: Result | None = None
        self.standing: Result | None = None  # of the run that is resumed: it is reported, and the test does not run
        self._failed: Result | None = None  # in an earlier attempt
        self.begin()

    def begin(self) -> None:
        """Start an attempt; a plugin may run a test twice."""
        if self.result and self.result.verdict == "fail":
            self._failed = self._failed or self.result
        self.attempt = self._of_fixtures = Attempt(self.assessment, self.marked)
        self.result = None
        self.reached_body = False
        self.asserts = self.own  # its body can decide a pass without `judge`
        self.subtest_errors: list[BaseException] = []

    def set_fixtures_apart(self) -> None:
        """Give the body a new `judge` and `measure`, so that no house limit in a fixture gets into a suite's result."""
        self.attempt = Attempt(self.assessment, self.marked)

    def check_fixtures(self) -> None:
        """Treat what a fixture judged, and the result does not hold, like an `assert` in that fixture."""
        if self.result and self.result.verdict == "pass":
            finding = self._of_fixtures.judge.finding(asserted=True)
            if finding.checks and finding.verdict in ("fail", "inconclusive"):
                raise Inconclusive(say("in a fixture, {why}", "trong một fixture, {why}", why=finding.reason))

    def bench(self) -> Bench:
        bench = self.assessment.bench
        if bench is None:
            raise Inconclusive(_NO_BENCH)
        bench.reach(self.case.environment)
        self.assessment.lent_bench = True
        return bench

    def undecided(self, reason: Text) -> Result:
        return self.attempt.undecided(reason)

    def end(self, error: BaseException | None) -> Result:
        """The result of a test that returned, or that raised `error`."""
        self.result = self.standing or self._result(error)
        return self.result

    def _result(self, error: BaseException | None) -> Result:
        finding = self._finding([*self.subtest_errors, error] if error else self.subtest_errors)
        if self._failed and finding.verdict != "fail":
            return replace(self._failed, remarks=(*self._failed.remarks, FAIL_STANDS), rerun_differed=True)
        return self.attempt.result(finding)

    def _finding(self, errors: list[BaseException]) -> Finding:
        attempt = self.attempt
        if self.own and self.reached_body and (failed := next(filter(is_assertion, errors), None)):
            finding = attempt.finding([], asserted=True)
            if finding.verdict in ("fail", "inconclusive"):  # an assertion about an invalid observation proves nothing
                return finding
            return replace(finding, verdict="fail", reason=as_text(first_line(str(failed))) or _ASSERTION_FAILED)
        if self.subtest_errors:  # an exemption that a subtest raises does not exempt the whole test
            attempt.finding_after([why_unfinished(error) for error in errors])
            errors = []
        finding = attempt.finding(errors, asserted=self.asserts)
        if self.asserts and not errors and finding.verdict == "not-applicable":  # it asserted, and noted some values
            return replace(finding, verdict="pass", reason=Judge(attempt.judge.rules).finding(asserted=True).reason)
        return finding


TEST = pytest.StashKey[ClauseTest]()


def first_line(text: str) -> str:
    return text.strip().partition("\n")[0]
