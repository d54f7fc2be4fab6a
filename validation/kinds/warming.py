"""A carrier that drifts as it warms. Its worst value stays the one that was planted, and so does the truth."""

from __future__ import annotations

from dataclasses import replace
from random import Random
from typing import Literal

from validation.draws import hertz, log_uniform, seconds
from validation.world import World

_SHARE = 0.5  # of the worlds


def warming(
    chance: Random, world: World, key: Literal["level", "frequency"], towards_limit: float, *, worst_last: bool = False
) -> World:
    """Either it starts at its worst and moves away, or it starts `towards_limit` short of that and settles there.

    `worst_last` is for a condition under which the regulation lets the equipment warm up before it is judged.
    """
    if chance.random() >= _SHARE:
        return world

    def typed(change: float) -> str:
        return hertz(change) if key == "frequency" else f"{change:.2f} dB"

    constant, simulate = log_uniform(chance, 3, 900), dict(world.simulate)
    if worst_last or chance.random() < 0.6:
        simulate["drift"] = [*simulate.get("drift", ()), {key: typed(-towards_limit)}]
        change, when = towards_limit, "once warm"
    else:
        change, when = -towards_limit, "when keyed"
    simulate["warm_up"] = {key: typed(change), "time_constant": seconds(constant)}
    return replace(world, simulate=simulate, planted=f"{world.planted}, {when} (time constant {constant:.0f} s)")


def in_level(chance: Random, world: World, side: int = 1, *, worst_last: bool = False) -> World:
    """`side` is 1 for an upper limit and -1 for a lower one. A failing carrier is within it for part of the time."""
    excess = max(-(world.margin or 0.0), 0.0)
    return warming(chance, world, "level", side * (excess + chance.uniform(0.2, 1.5)), worst_last=worst_last)


def in_frequency(chance: Random, world: World, error: float, *, worst_last: bool = False) -> World:
    """It may cross its nominal frequency, but is never as far off on the other side."""
    return warming(chance, world, "frequency", error * chance.uniform(0.3, 1.5), worst_last=worst_last)
