"""What every method is: a frozen request for one observation, which can run itself on a bench."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, replace
from typing import Generic, TypeVar

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.rf.acquisition import ScanFacts
from pytest_qcvn.rf.arguments import read_arguments
from pytest_qcvn.rf.observation import Medium, Observation, Reading, Role
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.units import FREE_SPACE_IMPEDANCE

Seen = TypeVar("Seen", bound=Observation)
_SITES = ("radiated", "loop")  # the set-ups that end in an antenna
_FIELDS = ("dBuV/m", "dBuA/m")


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
    _: KW_ONLY
    method: str = ""  # the kind of measurement, by which a report describes it
    role: Role = ""
    subject: str = ""  # the condition, the measurand or the path of which a stated fact is
    medium: Medium = "cable"
    with_frequency: bool = False  # a reading must come with the frequency at which the carrier was found
    wave_impedance: float = FREE_SPACE_IMPEDANCE  # as in `State`, where the unit is dBµA/m
    facts: ScanFacts = ScanFacts()  # of a scan, as far as the clause and the declaration give them

    def __post_init__(self) -> None:
        if self.setup in _SITES or self.unit in _FIELDS:
            object.__setattr__(self, "medium", "air")

    def noted_in(self, observation: Seen) -> Seen:
        """The observation, with what it was asked to be."""
        return replace(observation, measurand=self.measurand, method=self.method, role=self.role, subject=self.subject)


class Method(ABC, Generic[Seen]):
    def __post_init__(self) -> None:
        read_arguments(self)

    @abstractmethod
    def need(self) -> Need: ...

    def setup_on(self, bench: Bench) -> str:
        """The path to be cabled before it runs on this bench."""
        return self.need().setup

    @abstractmethod
    def run(self, bench: Bench) -> Seen:
        """Measure, or raise Inconclusive. The source adds name, origin and uncertainty."""


def power_need(name: str, what: Text, state: State, path: str, role: Role) -> Need:
    """Of the carrier's whole power at the antenna port."""
    return Need(
        named(name, state.id),
        Reading,
        what,
        "dBm",
        "power",
        path,
        state.frequency,
        declared=state.power,
        method="power",
        role=role,
    )


def named(*parts: str) -> str:
    return "/".join(part for part in parts if part)
