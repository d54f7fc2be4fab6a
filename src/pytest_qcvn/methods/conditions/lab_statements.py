"""Facts that the laboratory states, and questions that a person answers."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass, field

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.files.lab.laboratory import CONDITION_UNITS, Laboratory
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.arguments import HERTZ
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Answer, Reading
from pytest_qcvn.rf.state import NORMAL
from pytest_qcvn.rf.text import Text, say


class Stated(Method[Reading]):
    """Read from the description of the laboratory, which a bench file and a data sheet both hold."""

    @abstractmethod
    def read(self, laboratory: Laboratory) -> Reading: ...

    def run(self, bench: Bench) -> Reading:
        return self.read(bench.spec)


def _lacks(key: str, section: str) -> Inconclusive:
    return Inconclusive(
        say(
            "{what} was not recorded",
            "chưa ghi nhận {what}",
            remedy=("add `{key}` under `{s}`", "hãy thêm `{key}` vào mục `{s}`"),
            what=glossary.term(key),
            key=key,
            s=section,
        )
    )


@dataclass(frozen=True)
class Condition(Stated):
    """One of the normal test conditions."""

    key: str

    def need(self) -> Need:
        what = say("the condition {k}", "điều kiện đo {k}", k=glossary.term(self.key))
        return Need(
            named("condition", self.key),
            Reading,
            what,
            CONDITION_UNITS[self.key],
            in_environment=False,
            role="condition",
            subject=self.key,
        )

    def read(self, laboratory: Laboratory) -> Reading:
        stated = laboratory.conditions.stated().get(self.key)
        if stated is None:
            raise _lacks(self.key, "conditions")
        return Reading(value=stated.value, unit=stated.unit)

    def run(self, bench: Bench) -> Reading:
        if self.key == "supply_voltage":
            bench.reach(NORMAL)
            if measured := bench.climate.readings().get(self.key):
                return Reading(value=measured.value, unit=measured.unit)
        return self.read(bench.spec)


@dataclass(frozen=True)
class Distance(Stated):
    """From the equipment to the measuring antenna."""

    path: str = "radiated"

    def need(self) -> Need:
        what = Text("the measuring distance", "khoảng cách đo")
        return Need(
            named("distance", self.path), Reading, what, "m", in_environment=False, role="distance", subject=self.path
        )

    def read(self, laboratory: Laboratory) -> Reading:
        path = laboratory.paths.get(self.path)
        if path is None or path.distance is None:
            raise _lacks(f"{self.path}.distance", "paths")
        return Reading(value=path.distance, unit="m")


@dataclass(frozen=True)
class AntennaSize(Stated):
    """The measuring antenna's largest dimension. It is zero, with no unit, where the lab states none."""

    path: str = "radiated"

    def need(self) -> Need:
        what = Text("the measuring antenna's largest dimension", "kích thước lớn nhất của ăng ten đo")
        return Need(
            named("antenna-size", self.path),
            Reading,
            what,
            in_environment=False,
            role="antenna-size",
            subject=self.path,
        )

    def read(self, laboratory: Laboratory) -> Reading:
        size = path.antenna_size if (path := laboratory.paths.get(self.path)) else None
        return Reading(value=size or 0.0, unit="m" if size else "")


@dataclass(frozen=True)
class StatedUncertainty(Stated):
    """The laboratory's uncertainty for one measurand, for `judge.uncertainty`; it may turn out to have none."""

    measurand: str
    frequency: float | None = field(default=None, metadata=HERTZ)  # to hold hertz against a relative cap

    def need(self) -> Need:
        what = say("the uncertainty of {m}", "độ không đảm bảo đo của {m}", m=glossary.term(self.measurand))
        return Need(
            named("uncertainty", self.measurand),
            Reading,
            what,
            in_environment=False,
            role="uncertainty",
            subject=self.measurand,
        )

    def read(self, laboratory: Laboratory) -> Reading:
        stated = laboratory.uncertainty_of(self.measurand)
        value, unit = (stated.value, stated.unit) if stated else (0.0, "")
        return Reading(value=value, unit=unit, uncertainty=stated, frequency=self.frequency)


@dataclass(frozen=True)
class Inspection(Method[Answer]):
    """A question to the operator, worded so that yes conforms."""

    key: str
    question: Text
    described: bool = field(default=False, kw_only=True)  # a yes needs a comment, for the report

    def need(self) -> Need:
        name = named("inspection", self.key)
        return Need(name, Answer, self.question, in_environment=False, described=self.described)

    def run(self, bench: Bench) -> Answer:
        return bench.operator.ask(self.key, self.question, described=self.described)
