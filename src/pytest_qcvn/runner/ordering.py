"""The order that costs the least bench time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeVar

from pytest_qcvn.runner.cases import Case

T = TypeVar("T")
_SITE = "radiated"  # the set-up in which the equipment is surely out of the chamber


def in_bench_order(tests: Sequence[tuple[T, Case]]) -> list[T]:
    """Each temperature once, the room's first; at each, each set-up once, beginning with the one left cabled.

    The site comes last before the chamber, which can then go to its first temperature meanwhile.
    """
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
        setups = list(dict.fromkeys([*first, *groups[temperature]]))
        if temperature is None and len(groups) > 1:
            setups.sort(key=lambda setup: setup == _SITE)
        for setup in setups:
            ordered += groups[temperature][setup]
            cabled = setup
    return ordered


def temperature_ahead(remaining: Iterable[Case]) -> float | None:
    """The temperature that the chamber may go to now, because only tests on the site come before it."""
    for number, case in enumerate(case for case in remaining if not case.exempt):
        if case.environment.temperature is not None:
            return case.environment.temperature if number and case.setup != _SITE else None
        if case.setup != _SITE:
            break
    return None
