"""What a source of observations is."""

from __future__ import annotations

from typing import Any, Protocol

from pytest_qcvn.methods.method import Method, named
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.state import Environment


class Source(Protocol):
    def observe(self, method: Method[Any], environment: Environment) -> Observation | None:
        """The observation, or None to leave it to the next source. May raise Inconclusive."""


def observation_name(method: Method[Any], environment: Environment) -> str:
    """As data sheets and run folders hold it: `mean-power/61MHz-unmodulated`, then any extreme condition."""
    need = method.need()
    return named(need.name, environment.id if need.in_environment and not environment.is_normal else "")
