"""Observations from an earlier record."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from pytest_qcvn.methods.method import Method
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.sources.source import observation_name


class RecordSource:
    def __init__(self, folder: RunFolder, evidence: Iterable[str]) -> None:
        """Serves these evidence files; of two with one observation's name, the later."""
        self.folder = folder
        self.files = {folder.observation(file, arrays=False).name: file for file in evidence}

    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        file = self.files.get(observation_name(method, environment))
        return self.folder.observation(file) if file else None
