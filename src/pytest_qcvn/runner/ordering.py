"""The order that costs the least bench time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from pytest_qcvn.runner.cases import Case

T = TypeVar("T")


def in_bench_order(tests: Sequence[tuple[T, Case]]) -> list[T]:
    """Each temperature once, the room's first; at each, each set-up once, beginning with the one left cabled."""
    groups: dict[float | None, dict[str, list[T]]] = {None: {"": []}}
    for test, case in tests:
        temperature, setup = (None, "") if case.exempt else (case.environment.temperature, case.setup)
        groups.setdefault(temperature, {}).setdefault(setup, []).append(test)
    ordered: list[T] = []
    cabled = ""
    # Cold before hot: the chamber ends dry.
    for temperature in sorted(groups, key=lambda t: (t is not None, t)):
        # Powers and drive levels, on which other set-ups depend, are found on the conducted path.
        first = [setup for setup in (cabled, "conducted") if setup in groups[temperature]]
        for setup in dict.fromkeys([*first, *groups[temperature]]):
            ordered += groups[temperature][setup]
            cabled = setup
    return ordered
