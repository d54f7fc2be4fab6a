"""A requirement that takes more than one comparison with one limit."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Generic, Protocol, TypeVar

from pytest_qcvn.rf.limits import Basis, Limit, LimitLine
from pytest_qcvn.rf.observation import Observation, Reading
from pytest_qcvn.rf.plot import Plot
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.text import NOTHING, Text

Limits = TypeVar("Limits", Limit, LimitLine, Scan)
Subject = TypeVar("Subject")


class Judging(Protocol):
    """What a criterion may ask of the test's judge."""

    def __call__(self, observation: Observation, *limits: Limit | Scan | Basis) -> None: ...

    def declared(self, value: float, *limits: Limit) -> None: ...

    def holds(self, true: bool, claim: Text, basis: Basis, detail: Text = NOTHING) -> None: ...

    def report(self, reading: Reading, quantity: Text, note: Text = NOTHING) -> None: ...

    def remark(self, text: Text) -> None: ...

    def missing(self, reason: Text) -> None: ...

    def relies_on(self, *interpretations: str) -> None: ...

    def plot(self, plot: Plot) -> None: ...

    def in_force(self, limit: Limits) -> Limits:
        """The limit with the lab's own values, for working out another limit from it."""


class Criterion(ABC, Generic[Subject]):
    """`judge(subject, criterion)` applies it. The subject is an observation, several, or a declared fact."""

    @abstractmethod
    def apply(self, subject: Subject, judge: Judging) -> None: ...
