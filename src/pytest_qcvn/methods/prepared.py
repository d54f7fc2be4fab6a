"""A measurement that waits for the operator to confirm how the equipment is arranged."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from pytest_qcvn.methods.conditions.lab_statements import Inspection
from pytest_qcvn.methods.method import Method, Seen
from pytest_qcvn.methods.procedure import Bookkeeping, Observe, Procedure
from pytest_qcvn.rf.text import Text


@dataclass(frozen=True)
class Prepared(Procedure[Seen]):
    """Asks each question, by its key, and then measures. A no makes the test inconclusive, and is never a fail."""

    method: Method[Seen]
    questions: Mapping[str, Text]

    def carry_out(self, measure: Observe, judge: Bookkeeping) -> Seen:
        for key, question in self.questions.items():
            judge.condition(measure(Inspection(key, question)))
        return measure(self.method)
