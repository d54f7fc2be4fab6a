"""What the chamber and the supply read at an extreme condition."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.conditions.lab_statements import Condition
from pytest_qcvn.methods.method import Method, Need
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.text import Text


@dataclass(frozen=True)
class Reached(Method[Reading]):
    """The temperature about the equipment. Its origin holds the supply's voltage, as any measurement's does."""

    path: str = ""  # cabled before the soak

    def need(self) -> Need:
        what = Text("the temperature that was reached", "nhiệt độ thực tế đạt được")
        return Need("temperature", Reading, what, "degC", "temperature", self.path, role="temperature")

    def run(self, bench: Bench) -> Reading:
        found = bench.climate.readings().get("temperature")
        return Reading(value=found.value, unit=found.unit) if found else Condition("temperature").read(bench.spec)
