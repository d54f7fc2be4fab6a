"""Under pytest-xdist the controller collects nothing, so it learns of marked tests from their reports."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from pytest_qcvn.plugin import options


class Controller:
    def __init__(self, config: pytest.Config, wake: Callable[[pytest.Config], Any]) -> None:
        self.config, self.wake = config, wake
        self._notes = tempfile.TemporaryDirectory(prefix="qcvn-")  # see features/crashes.py
        config.add_cleanup(self._notes.cleanup)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["qcvn_stamp"] = options.stamp_of(self.config)
        node.workerinput["qcvn_crash_note"] = str(Path(self._notes.name, node.gateway.id))

    @pytest.hookimpl(optionalhook=True)
    def pytest_handlecrashitem(self, report: Any) -> None:
        try:
            note = json.loads(Path(report.node.workerinput["qcvn_crash_note"]).read_bytes())
        except (OSError, ValueError):  # the test had no marker
            return
        report.qcvn, report.qcvn_run = note["result"], [note["folder"], False, False]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> Any:
        if hasattr(report, "qcvn"):
            asleep = not self.config.pluginmanager.has_plugin("qcvn-session")
            session = self.wake(self.config)
            self.config.hook.pytest_qcvn_worker_reported(report=report)
            if asleep:  # a plugin registered during a hook's call is not part of that call
                session.pytest_runtest_logreport(report)
        return (yield)
