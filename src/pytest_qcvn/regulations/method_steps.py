"""The steps of a text's method clauses, and how the suite takes each one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class MethodStep:
    clause: str  # the paragraph that demands it, such as "2.4.2.2"
    step: str  # in one English line
    how: Literal["done", "asked", "interpreted"]
    name: str = ""  # the key of the operator's question, or the id of the interpretation


def done(clause: str, step: str) -> MethodStep:
    """A step that the suite carries out or checks."""
    return MethodStep(clause, step, "done")


def asked(clause: str, step: str, question: str = "") -> MethodStep:
    """A step that the operator carries out: on a set-up prompt, or confirmed by the inspection with this key."""
    return MethodStep(clause, step, "asked", question)


def interpreted(clause: str, step: str, interpretation: str) -> MethodStep:
    """A step that is taken as a named interpretation says."""
    return MethodStep(clause, step, "interpreted", interpretation)
