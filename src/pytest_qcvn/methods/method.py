"""What every method is: a frozen request for one observation, which can run itself on a bench."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.rf.observation import Observation, Reading
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text

Seen = TypeVar("Seen", bound=Observation)


@dataclass(frozen=True)
class Need:
    """What a source must supply for a method, whether it measures or looks it up."""

    name: str  # ASCII and stable: data sheets and run folders hold it
    kind: type[Observation]
    what: Text  # for the technician who measures it by hand
    unit: str = ""
    measurand: str = ""  # its key under `uncertainty`; empty for a stated fact or an answer
    setup: str = ""  # the signal path
    frequency: float | None = None
    scan: Scan | None = None
    in_environment: bool = True  # False for what the test condition cannot change
    declared: float | None = None  # dBm, where the reading is the carrier's whole power
    described: bool = False  # a yes counts only with a comment, which the report must give


class Method(ABC, Generic[Seen]):
    @abstractmethod
    def need(self) -> Need: ...

    @abstractmethod
    def run(self, bench: Bench) -> Seen:
        """Measure, or raise Inconclusive. The source adds name, origin and uncertainty."""


def power_need(kind: str, what: Text, state: State, path: str) -> Need:
    """Of the carrier's whole power at the antenna port."""
    return Need(named(kind, state.id), Reading, what, "dBm", "power", path, state.frequency, declared=state.power)


def named(*parts: str) -> str:
    return "/".join(part for part in parts if part)
