"""From everything that pytest reports about a marked test to its verdict, and from the verdict to pytest's outcome."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import pytest

from pytest_qcvn.plugin import fixtures, options
from pytest_qcvn.plugin.assertions import may_assert, tells_of_assertion
from pytest_qcvn.plugin.clause_test import TEST, ClauseTest, first_line
from pytest_qcvn.record.codec import encode
from pytest_qcvn.report import terminal
from pytest_qcvn.rf.errors import Inconclusive, NotApplicable
from pytest_qcvn.rf.text import Text, as_text, say


def verdict_of(report: object) -> str:
    """A marked test's report carries its result as plain data, so that it can cross between processes."""
    return str(getattr(report, "qcvn", {}).get("verdict", ""))


class Outcomes:
    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        self.other_failures = 0  # of unmarked tests
        self._item: pytest.Item | None = None
        self._in_body = False  # a report that is made meanwhile is a subtest's

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        self._item = item
        if test := item.stash.get(TEST, None):
            test.begin()
            if test.case.exempt:
                pytest.skip(self._said(test.end(NotApplicable(test.case.exempt)).reason))

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None, None, None]:
        """Innermost, so that other reporters see the verdict and never take an interruption for a pass."""
        test = item.stash.get(TEST, None)
        if test is None:
            return (yield)
        __tracebackhide__ = True
        test.reached_body = True
        if isinstance(item, pytest.Function):
            test.asserts = test.own and may_assert(item.function)
            if hasattr(item.instance, "failureException"):  # unittest reports through its own result object
                return (yield from self._body())
            if not test.own:
                fixtures.restore(item, test)
        elif not test.standing:
            return (yield from self._body())
        try:
            yield from self._body()
        except (KeyboardInterrupt, pytest.exit.Exception) as error:
            item.session.shouldstop = str(error) or "interrupted"
            result = test.end(error)
        except (Inconclusive, NotApplicable, pytest.skip.Exception) as error:
            result = test.end(error)
        except BaseException as error:
            result = test.end(error)
            if result.verdict == "inconclusive" and isinstance(error, AssertionError | pytest.fail.Exception):
                raise Inconclusive(result.reason) from error
            raise
        else:
            result = test.end(None)
        if result.verdict == "fail":
            pytest.fail(self._said(result.reason), pytrace=False)
        if result.verdict == "not-applicable":
            pytest.skip(self._said(result.reason))
        if result.verdict == "inconclusive":
            raise Inconclusive(result.reason)
        return None

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_teardown(self, item: pytest.Item) -> Generator[None, None, None]:
        __tracebackhide__ = True
        yield
        if test := item.stash.get(TEST, None):
            test.check_fixtures()

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        self.other_failures += report.failed

    def _said(self, text: Text) -> str:
        return text.in_language(options.language(self.config))

    def _body(self) -> Generator[None, None, None]:
        __tracebackhide__ = True
        self._in_body = True
        try:
            return (yield)
        finally:
            self._in_body = False

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        test = item.stash.get(TEST, None)
        if test is None:
            return report
        report.qcvn_marked = True  # type: ignore[attr-defined]
        error = call.excinfo.value if call.excinfo else None
        if self._in_body:
            test.subtest_errors += [error] if error else []
        elif call.when == "call" or (call.when == "setup" and not report.passed):
            result = test.result or test.end(error)
            if result.verdict in ("fail", "inconclusive") and hasattr(report, "wasxfail") and call.when == "call":
                del report.wasxfail  # the build fails for it, so no reporter may show it as expected
                report.outcome = "failed"
            if isinstance(error, Inconclusive) or (isinstance(error, pytest.fail.Exception) and not error.pytrace):
                report.longrepr = self._said(result.reason)
            elif result.verdict in ("fail", "inconclusive") and report.passed:
                report.outcome, report.longrepr = "failed", self._said(result.reason)
            report.qcvn = encode(result)  # type: ignore[attr-defined]
        if not self._in_body:
            _follow(report, test, error)
        return report

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> Generator[None, None, None]:
        """The last look at a report, after every plugin that may have changed it and before any that shows it."""
        item = self._item
        if item and item.nodeid == report.nodeid and TEST in item.stash and not self._in_body:
            _follow(report, item.stash[TEST], None)
        yield
        self.other_failures += report.failed and not (hasattr(report, "qcvn_marked") or hasattr(report, "qcvn"))

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(
        self, report: pytest.TestReport
    ) -> tuple[str, str, tuple[str, dict[str, bool]]] | None:
        if verdict_of(report) == "inconclusive" and report.outcome != "rerun":  # type: ignore[comparison-overlap]
            return "inconclusive", "I", (self._said(terminal.verdict("inconclusive")), {"yellow": True})
        return None


def _follow(report: pytest.TestReport, test: ClauseTest, error: BaseException | None) -> None:
    """A result is no better than its reports: a teardown may fail, and another plugin may add a failure."""
    result = test.result
    if result is None or result.verdict not in ("pass", "not-applicable") or report.passed:
        return
    if report.skipped and (result.verdict == "not-applicable" or report.when != "call"):
        return
    said = first_line(f"{type(error).__name__}: {error}" if error else report.longreprtext) or report.outcome
    if test.own and report.when == "call" and not report.skipped and tells_of_assertion(report.longreprtext):
        test.result = replace(result, verdict="fail", reason=as_text(said))
    else:
        reason = say(
            "pytest reported a problem in the test's {phase}: {said}",
            "pytest báo lỗi ở bước {phase} của bài đo: {said}",
            phase=str(report.when),
            said=said,
        )
        test.result = replace(result, verdict="inconclusive", reason=reason)
    report.qcvn = encode(test.result)  # type: ignore[attr-defined]
