"""A dialect is a table of one family's commands; a driver gives it a role."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from typing import Any

from pytest_qcvn.instruments.link import InstrumentError, Link
from pytest_qcvn.instruments.roles import Clock
from pytest_qcvn.rf.text import say

_MOST_ERRORS = 20


@dataclass(frozen=True)
class Dialect:
    name: str
    kind: str  # of the roles that it fills
    identity: str | None  # a pattern for *IDN?; None where the bench file must name the dialect
    driver: Callable[[Link, Dialect, str, Clock], Any]
    commands: Mapping[str, str]
    facts: Mapping[str, Any] = field(default_factory=dict)
    unconfirmed: tuple[str, ...] = ()  # commands that no source at hand showed


@cache
def dialects() -> tuple[Dialect, ...]:
    """All installed ones, those of other packages first."""
    points = sorted(entry_points(group="pytest_qcvn.dialects"), key=lambda point: point.name == "built-in")
    return tuple(dialect for point in points for dialect in point.load())


class Driver:
    """Sets, reads back and drains the error queue."""

    def __init__(self, link: Link, dialect: Dialect, identity: str, clock: Clock) -> None:
        self.link, self.dialect, self.identity, self.clock = link, dialect, identity, clock
        self.commands = dialect.commands

    def do(self, name: str, value: object = "") -> None:
        shown = f"{value:.15g}" if isinstance(value, float) else value
        self.link.write(f"{self.commands[name]} {shown}".rstrip())

    def read(self, name: str) -> float:
        return self.link.number(self.commands[name] + "?")

    def set(self, name: str, value: float, tolerance: float = 0.0) -> float:
        """Set a number, and refuse an instrument that took another."""
        self.do(name, value)
        taken = self.read(name)
        if not math.isclose(taken, value, rel_tol=1e-9, abs_tol=tolerance):
            raise self.refused(name, f"{value:.12g}", f"{taken:.12g}")
        return taken

    def choose(self, name: str, word: str) -> None:
        self.do(name, word)
        taken = self.link.query(self.commands[name] + "?")
        if not {"1": "ON", "0": "OFF"}.get(taken, taken.strip("\"'")).upper().startswith(word.strip("'")):
            raise self.refused(name, word, taken)

    def refused(self, name: str, wanted: str, taken: str) -> InstrumentError:
        problem = say(
            "took {taken} for its {name} in place of {wanted}: check its range and options",
            "nhận {taken} cho {name} thay vì {wanted}: hãy kiểm tra dải làm việc và tùy chọn",
            name=name.replace("_", " "),
            wanted=wanted,
            taken=taken,
        )
        return InstrumentError(self.link.name, problem)

    def drain(self) -> None:
        errors: list[str] = []
        while "error" in self.commands and len(errors) < _MOST_ERRORS:
            reply = self.link.query(self.commands["error"])
            if re.match(r"[+-]?0\b", reply):
                break
            errors.append(reply)
        if errors:
            raise InstrumentError(self.link.name, say("reported {e}", "báo lỗi {e}", e="; ".join(errors[:3])))
