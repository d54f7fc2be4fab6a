"""What a regulation gives the plugin."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from pytest_qcvn.files.errors import suggest
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.method_steps import MethodStep
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import frequency_id
from pytest_qcvn.rf.wording import Wording

Assessed = Literal["measured", "calculated", "inspected", "condition", "not-about-equipment"]


@dataclass(frozen=True)
class Clause:
    number: str
    title: Text
    assessed: Assessed
    # Behind `limit()`. Its keyword arguments, annotated with the types of `files.fields`, are the facts.
    limit: Callable[..., Limit | None] | None = None


@dataclass(frozen=True)
class Interpretation:
    id: str
    kind: Literal["mended", "as-printed", "provisional"]
    reading: Text


@dataclass(frozen=True)
class Point:
    """One run of a clause's test. A test takes the values that it names as arguments.

    A value is a frequency in hertz, an ASCII word, or an object with an `id`.
    """

    values: Mapping[str, Any] = field(default_factory=dict)
    setup: str = ""  # the signal path that it ends on, for ordering
    exempt: Text = NOTHING  # why the clause does not apply here


def grid(setup: str = "", /, **axes: Iterable[Any]) -> list[Point]:
    """Every combination of the axes' values."""
    return [Point(dict(zip(axes, values, strict=True)), setup) for values in itertools.product(*axes.values())]


def value_id(value: Any) -> str:
    return frequency_id(value) if isinstance(value, float) else str(getattr(value, "id", value))


@dataclass(frozen=True)
class Simulation:
    """The simulator's model of such equipment, as "module:Class", and the declared facts to build it from.

    The facts describe the equipment; none is a limit.
    """

    model: str
    facts: Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Regulation:
    id: str
    edition: Text
    title: Text
    edition_note: Text = NOTHING
    suite: str  # the package of its tests
    samples: str  # the package that holds eut.yaml, its default sample
    declaration: type[Declaration]
    clauses: Sequence[Clause]
    interpretations: Sequence[Interpretation]
    points: Callable[[Any, str], Sequence[Point]]  # of a declaration and a clause number
    # What must hold while anything is measured, by the keys of a bench's `conditions`.
    conditions: Callable[[Any, Environment], Mapping[str, Sequence[Limit]]]
    simulation: Callable[[Any], Simulation]
    uncertainty_caps: Mapping[str, Limit] = field(default_factory=dict)  # by measurand
    named_limits: Mapping[str, str] = field(default_factory=dict)  # each `Basis.name` and its unit, for --qcvn-limits
    statements: Callable[[Any], Sequence[Text]] = lambda _: ()  # for the statement of conformity
    method_steps: Sequence[MethodStep] = ()  # every step of the text's methods, in the text's order
    wording: Wording = field(default_factory=Wording)

    def clause(self, number: str) -> Clause:
        for clause in self.clauses:
            if clause.number == number:
                return clause
        numbers = ", ".join(clause.number for clause in self.clauses)
        raise BadValue(
            say(
                "{edition} has no clause {number}",
                "{edition} không có mục {number}",
                remedy=("use one of {numbers}", "hãy dùng một trong {numbers}"),
                edition=self.edition,
                number=repr(number),
                numbers=numbers,
            )
        )

    def interpretation(self, name: str) -> Interpretation:
        known = {interpretation.id: interpretation for interpretation in self.interpretations}
        if name not in known:
            raise BadValue(
                say(
                    "{edition} has no interpretation {name}",
                    "{edition} không có cách diễn giải {name}",
                    edition=self.edition,
                    name=repr(name),
                    remedy=suggest(name, known),
                )
            )
        return known[name]


def is_under(number: str, heading: str) -> bool:
    """2.4.1 is under 2.4, and 2.4.10 is not under 2.4.1."""
    return f"{number}.".lower().startswith(f"{heading.rstrip('.')}.".lower())
