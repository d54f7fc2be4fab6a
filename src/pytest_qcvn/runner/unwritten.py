"""A run's folder that exists only in memory, for a judgement that is thrown away."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Result
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.plot import Plot


class Unwritten(RunFolder):
    def __init__(self) -> None:
        super().__init__(Path("unwritten"))
        self.observations: dict[str, Observation] = {}
        self.plots: dict[str, Plot] = {}

    def write(self, name: str, data: bytes) -> None:
        return

    def store(self, name: str, value: Any) -> None:
        return

    def add_attempt(self, result: Result) -> None:
        return

    def log_checksums(self) -> dict[str, str]:
        return {}

    def add_observation(self, observation: Observation) -> str:
        self.observations[observation.name] = observation
        return observation.name

    def observation(self, name: str, *, arrays: bool = True) -> Observation:
        return self.observations[name]

    def add_plot(self, name: str, plot: Plot) -> str:
        key = f"plot {len(self.plots)}"
        self.plots[key] = plot
        return key

    def plot(self, name: str) -> Plot:
        return self.plots[name]
