"""Verdicts as pytest outcomes, and the exit status."""

from __future__ import annotations

from collections.abc import Generator
from typing import TYPE_CHECKING

import pytest

from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.clause_test import TEST
from pytest_qcvn.record.codec import encode
from pytest_qcvn.rf.errors import Inconclusive, NotApplicable

if TYPE_CHECKING:
    from pytest_qcvn.plugin.session import Session

EXIT_INCONCLUSIVE = 7


def verdict_of(report: object) -> str:
    """A marked test's report carries its result as plain data, so that it can cross between processes."""
    return str(getattr(report, "qcvn", {}).get("verdict", ""))


class Outcomes:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.other_failures = 0

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        if test := item.stash.get(TEST, None):
            test.begin()
            if test.case.exempt:
                pytest.skip(test.end(NotApplicable(test.case.exempt)).reason.en)

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None, None, None]:
        """Innermost, so that other reporters see the verdict and never take an interruption for a pass."""
        test = item.stash.get(TEST, None)
        if test is None or not isinstance(item, pytest.Function) or hasattr(item.instance, "failureException"):
            return (yield)  # unittest reports through its own result object
        __tracebackhide__ = True
        try:
            yield
        except (KeyboardInterrupt, pytest.exit.Exception) as error:
            item.session.shouldstop = str(error) or "interrupted"
            result = test.end(error)
        except (Inconclusive, NotApplicable, pytest.skip.Exception) as error:
            result = test.end(error)
        except BaseException as error:
            if test.end(error).verdict == "inconclusive" and isinstance(error, AssertionError):
                raise Inconclusive(test.end(error).reason) from error
            raise
        else:
            result = test.end(None)
        if result.verdict == "fail":
            pytest.fail(result.reason.en, pytrace=False)
        if result.verdict == "not-applicable":
            pytest.skip(result.reason.en)
        if result.verdict == "inconclusive":
            raise Inconclusive(result.reason)
        return None

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        test = item.stash.get(TEST, None)
        if test is None or call.when == "teardown" or (call.when == "setup" and report.passed):
            return report
        error = call.excinfo.value if call.excinfo else None
        result = test.result or test.end(error)
        if isinstance(error, Inconclusive) or (isinstance(error, pytest.fail.Exception) and not error.pytrace):
            report.longrepr = result.reason.en
        elif result.verdict in ("fail", "inconclusive") and report.passed:
            report.outcome, report.longrepr = "failed", result.reason.en
        report.qcvn = encode(result)  # type: ignore[attr-defined]
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.other_failures += report.failed and not verdict_of(report)

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(
        self, report: pytest.TestReport
    ) -> tuple[str, str, tuple[str, dict[str, bool]]] | None:
        if verdict_of(report) == "inconclusive":
            return "inconclusive", "I", ("INCONCLUSIVE", {"yellow": True})
        return None

    def exit_status(self, status: int) -> int:
        """Zero only if something was judged, and nothing failed or was inconclusive."""
        config, assessments = self.session.config, [a for a in self.session.assessments.values() if a.started]
        asked = any(options.on_command_line(config, name) for name in ("eut", "bench", "data", "require"))
        if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED) or not (assessments or asked):
            return status
        if not self.session.runs_tests:
            return status
        verdicts = {result.verdict for assessment in assessments for result in assessment.results.values()}
        if "fail" in verdicts or self.other_failures:
            return pytest.ExitCode.TESTS_FAILED
        return EXIT_INCONCLUSIVE if "inconclusive" in verdicts or "pass" not in verdicts else status
