"""From a clause's points to the cases of one test."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import pytest

from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.regulation import Point, Regulation, value_id
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.state import NORMAL, Environment
from pytest_qcvn.rf.text import NOTHING, Text

_BAD_MARKER = Text(
    'the marker takes a regulation and a clause, as in @qcvn("70", "2.2.3")',
    'dấu qcvn nhận một quy chuẩn và một mục, ví dụ @qcvn("70", "2.2.3")',
)


@dataclass(frozen=True)
class Case:
    values: dict[str, Any]  # of the arguments that the test takes
    setup: str = ""
    exempt: Text = NOTHING

    @property
    def id(self) -> str:
        return case_id(self.values)

    @property
    def environment(self) -> Environment:
        environment: Environment = self.values.get("environment") or NORMAL
        return environment


def case_id(values: dict[str, Any]) -> str:
    words = [value_id(value) for value in values.values() if value is not None]
    return "-".join(words) or ("exempt" if values else "")


def read_marker(marker: pytest.Mark) -> tuple[Regulation, str]:
    """Raises ValueError for an unknown regulation or clause."""
    given = {**dict(zip(("regulation", "clause"), marker.args, strict=False)), **marker.kwargs}
    if set(given) != {"regulation", "clause"} or len(marker.args) > 2:
        raise BadValue(_BAD_MARKER)
    regulation = registry.find(str(given["regulation"]))
    return regulation, regulation.clause(str(given["clause"])).number


def cases(points: Sequence[Point], arguments: Collection[str]) -> list[Case]:
    """Points that differ only in what the test does not take are one case, exempt if all of them are."""
    if "environment" not in arguments:
        points = [p for p in points if p.values.get("environment", NORMAL).is_normal] or points
    names = [name for name in dict.fromkeys(name for p in points for name in p.values) if name in arguments]
    found: dict[str, Case] = {}
    for point in points:
        case = Case({name: point.values.get(name) for name in names}, point.setup, point.exempt)
        if case.id not in found or (found[case.id].exempt and not case.exempt):
            found[case.id] = case
    return list(found.values()) or [Case({})]
