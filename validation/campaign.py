"""The campaign of random worlds: which are drawn, how one is judged, and how a disagreement is made small."""

from __future__ import annotations

import itertools
import re
import shlex
import time
from dataclasses import replace

import numpy as np

from pytest_qcvn.rf.observation import Spectrum
from validation.kinds import KINDS
from validation.product import Answer, answered, selection
from validation.trials import Trial
from validation.world import Emission, World, as_yaml

_STANDS_OUT = 10.0  # dB over a trace's median


def names(count: int, only: str = "", first: int = 0) -> list[str]:
    """Round after round, in which each kind whose name matches `only` has as many worlds as its weight."""
    kinds = [kind for kind in KINDS.values() if re.search(only, kind.name)]
    if not kinds:
        raise ValueError(f"no kind of world matches {only!r}: `python -m validation kinds` lists them")
    slots = [(slot, kind) for slot in range(max(k.weight for k in kinds)) for kind in kinds if slot < kind.weight]
    rounds = (f"{kind.name}/{turn * kind.weight + slot}" for turn in itertools.count(first) for slot, kind in slots)
    return list(itertools.islice(rounds, count))


def world_of(name: str) -> World:
    kind, _, number = name.rpartition("/")
    if kind not in KINDS or not number.isdigit():
        raise ValueError(f"{name!r} is no world: give a kind from `python -m validation kinds`, a slash and a number")
    return KINDS[kind].world(int(number))


def command(world: World) -> str:
    inputs = ["--qcvn-eut=eut.yaml", "--qcvn-bench=bench.yaml"]
    return shlex.join(["qcvn", "run", world.regulation, *inputs, *selection(world)])


def attempt(name: str, *, shrink: bool = True) -> Trial:
    world, started = world_of(name), time.process_time()
    trial = _trial(name, world)
    trial = replace(trial, seconds=round(time.process_time() - started, 2))
    if trial.disagrees:
        small = _smallest(world, trial) if shrink and trial.outcome != "no verdict" else world
        trial = replace(trial, smallest=as_yaml(small.bench) + command(small))
    return trial


def _trial(name: str, world: World) -> Trial:
    with answered(world) as answer:
        return Trial(
            name,
            row=f"{'TCN' if '-' in world.regulation else 'QCVN'} {world.regulation}, {world.clause}",
            truth=world.truth,
            verdict=answer.verdict,
            reason=answer.reason,
            capable=world.capable,
            too_slow=(world.truth, answer.verdict) == ("fail", "pass") and _too_slow(world.emission, answer),
            planted=", ".join([world.planted or "nothing", *(extra.name for extra in world.extras)]),
            true_margin=world.margin,
            margin=answer.margin,
        )


def _smallest(world: World, trial: Trial) -> World:
    """Without each extra that the disagreement does not need."""
    bare = replace(world, extras=())
    if not world.extras or _trial(trial.name, bare).outcome == trial.outcome:
        return bare
    for extra in world.extras:
        smaller = world.without(extra)
        if smaller.extras and _trial(trial.name, smaller).outcome == trial.outcome:
            world = smaller
    return world


def _too_slow(emission: Emission | None, answer: Answer) -> bool:
    if emission is None or emission.period is None:
        return False
    return escaped(emission, answer.spectra())


def escaped(emission: Emission, spectra: list[Spectrum]) -> bool:
    """Whether it repeats more slowly than each scan over it says that it can catch, and none of them saw it."""
    scans = [(spectrum, seen) for spectrum in spectra if (seen := _seen(emission, spectrum)) is not None]
    return bool(scans) and all(
        not seen and spectrum.slowest_period is not None and (emission.period or 0) > spectrum.slowest_period
        for spectrum, seen in scans
    )


def _seen(emission: Emission, spectrum: Spectrum) -> bool | None:
    """Over the limit; or clear of the noise, in a scan of another unit. None if no trace reaches its frequency."""
    sightings = []
    for trace in spectrum.traces:
        near = np.abs(trace.x - emission.frequency) <= emission.reach + trace.spacing
        if trace.stage != "background" and near.any():
            level = emission.limit if spectrum.unit == emission.unit else float(np.median(trace.y)) + _STANDS_OUT
            sightings.append(bool(trace.y[near].max() > level))
    return any(sightings) if sightings else None
