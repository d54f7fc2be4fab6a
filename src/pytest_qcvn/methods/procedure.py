"""A request that is made of other requests, such as a level on the site carried into a test fixture."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from pytest_qcvn.methods.method import Method, Seen
from pytest_qcvn.rf.arguments import read_arguments
from pytest_qcvn.rf.criterion import Limits
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.observation import Accuracy, Answer, Reading
from pytest_qcvn.rf.state import Environment

Result = TypeVar("Result")


class Observe(Protocol):
    """The test's `measure`, without its overloads."""

    def __call__(self, method: Method[Seen], environment: Environment | None = None) -> Seen: ...


class Bookkeeping(Protocol):
    """What a procedure may tell the test's judge about the observations that it took."""

    def condition(self, observation: Reading | Answer, *limits: Limit) -> None: ...

    def allow_bound(self, reading: Reading, accuracy: Accuracy, *, may_fail: bool = False) -> None: ...

    def in_force(self, limit: Limits) -> Limits: ...


class Procedure(ABC, Generic[Result]):
    """`measure(procedure)` carries it out. Only its parts are recorded, so every source can serve it."""

    def __post_init__(self) -> None:
        read_arguments(self)

    @abstractmethod
    def carry_out(self, measure: Observe, judge: Bookkeeping) -> Result: ...


@dataclass(frozen=True)
class OrBound(Procedure[Reading]):
    """A reading that sets a limit, where a bound on this side will do because it only makes the test stricter.

    `may_fail` says that the true value would give the same limit, so that a fail stands too.
    """

    method: Method[Reading]
    accuracy: Accuracy
    may_fail: bool = False

    def carry_out(self, measure: Observe, judge: Bookkeeping) -> Reading:
        reading = measure(self.method)
        judge.allow_bound(reading, self.accuracy, may_fail=self.may_fail)
        return reading
