"""A pytest plugin that fails a skipped test, unless its own `skipif` mark says that it cannot run on this system."""

import pytest


def _fail(report):
    report.outcome, report.longrepr = "failed", f"a skip is a failure here: {report.longrepr}"


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    report = yield
    is_declared = any(any(mark.args) for mark in item.iter_markers("skipif"))
    if report.skipped and (not is_declared or item.path.parent.name == "windows"):
        vars(report).pop("wasxfail", None)
        _fail(report)
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    report = yield
    if report.skipped:
        _fail(report)
    return report
