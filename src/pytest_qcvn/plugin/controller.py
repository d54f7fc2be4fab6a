"""Under pytest-xdist the controller collects nothing, so it learns of marked tests from the workers' notes."""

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
        node.workerinput["qcvn_folders_note"] = str(Path(self._notes.name, f"{node.gateway.id}-folders"))

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, node: Any) -> None:
        """Begin the record before any test runs, so that a kill never leaves evidence without one."""
        note = Path(node.workerinput["qcvn_folders_note"])
        if note.is_file():
            self.wake(self.config)
            self.config.hook.pytest_qcvn_worker_collected(folders=json.loads(note.read_bytes()))

    @pytest.hookimpl(optionalhook=True)
    def pytest_handlecrashitem(self, report: Any) -> None:
        try:
            note = json.loads(Path(report.node.workerinput["qcvn_crash_note"]).read_bytes())
        except (OSError, ValueError):  # the test had no marker
            return
        report.qcvn = note["result"]
