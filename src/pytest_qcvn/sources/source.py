"""What a source of observations is."""

from __future__ import annotations

from typing import Any, Protocol, runtime_checkable

from pytest_qcvn.methods.method import Method, named
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import Text


class Source(Protocol):
    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        """The observation, or None to leave it to the next source. May raise Inconclusive."""


@runtime_checkable
class Sheet(Protocol):
    """A source whose whole content is known before any test asks for it."""

    def lists(self, name: str) -> bool: ...

    def reservations(self, name: str) -> tuple[Text, ...]:
        """What it holds unused that may belong to this observation, whichever source supplies that."""


def observation_name(method: Method[Any], environment: Environment) -> str:
    """As data sheets and run folders hold it: `mean-power/61MHz-unmodulated`, then any extreme condition."""
    need = method.need()
    return named(need.name, environment.id if need.in_environment and not environment.is_normal else "")
