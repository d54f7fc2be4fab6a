"""Which sheets are drawn, and how one is judged. `world#0` is a world's honest sheet; `world#3`, its third slip."""

from __future__ import annotations

import itertools
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from random import Random

from validation import campaign, trials
from validation.slips import mistakes
from validation.slips.recording import Recording, record
from validation.slips.sheet import Sheet, judged
from validation.trials import Trial
from validation.world import World

# Kinds of world with scans by cable, fields and typed readings, from every regulation.
WORLDS = (
    r"^70/|^55/2\.4\.([236]|9)/|^25/2\.2\.1\.[1-4]/|^25/2\.2\.1\.5/conducted|^47/2\.1\.[46]|^47/2\.1\.5/spur"
    r"|^68-246/4\.2\.[12]"
)
SLIPS_IN_A_WORLD = 30
HONEST = "No slip"
_ONE_PASSING_IN = 5  # worlds: only a failing one can show a false pass


def world_of(name: str) -> World:
    """On a bench that has what it takes."""
    world = campaign.world_of(name)
    return replace(world, extras=tuple(extra for extra in world.extras if not extra.excuses))


def worlds(only: str = WORLDS) -> Iterator[str]:
    """Without emissions that come and go, since a sheet does not say for how long a trace was held."""
    passing = itertools.count()
    for name in campaign.names(10_000, only):
        world = world_of(name)
        steady = world.capable and (world.emission is None or world.emission.period is None)
        if steady and (world.truth == "fail" or next(passing) % _ONE_PASSING_IN == 0):
            yield name


@lru_cache(maxsize=1)
def _drawn(name: str) -> tuple[Recording, list[tuple[str, mistakes.Slip]]]:
    """One slip of each kind that bears on the world's test, then a second of each; and one that leaves no trace."""
    recording, chance = record(world_of(name)), Random(name)
    by_kind = []
    for kind, places_in in mistakes.KINDS.items():
        chance.shuffle(places := list(places_in(recording.sheet)))
        by_kind.append([(kind, slip) for slip in places if _bears_on(recording, slip)])
    chance.shuffle(by_kind)
    turns = itertools.zip_longest(*([each for each in kind if not each[1].traceless] for kind in by_kind))
    traceless = [each for kind in by_kind for each in kind if each[1].traceless]
    return recording, [*[each for turn in turns for each in turn if each][:SLIPS_IN_A_WORLD], *traceless[:1]]


def _bears_on(recording: Recording, slip: mistakes.Slip) -> bool:
    slip.make(changed := recording.sheet.copy())
    return changed.part(recording.observations) != recording.sheet.part(recording.observations)


def names(world: str) -> list[str]:
    return [f"{world}#{number}" for number in range(len(_drawn(world)[1]) + 1)]


def slipped(name: str) -> tuple[Sheet, str, mistakes.Slip | None]:
    """A trial's sheet, and the kind of slip in it."""
    world, _, number = name.partition("#")
    recording, slips = _drawn(world)
    sheet = recording.sheet.copy()
    if number == "0":
        return sheet, HONEST, None
    kind, slip = slips[int(number) - 1]
    slip.make(sheet)
    return sheet, kind, slip


def attempt(name: str) -> Trial:
    started, world_name = time.process_time(), name.partition("#")[0]
    world, recording = world_of(world_name), _drawn(world_name)[0]
    sheet, kind, slip = slipped(name)
    verdict, reason = recording.verdict, recording.reason
    planted = f"{world.planted or 'nothing'}; rounds of advice: {recording.rounds}"
    if slip:
        with tempfile.TemporaryDirectory(prefix="qcvn-slip-") as temporary:
            world.write(Path(temporary))
            sheet.write(Path(temporary))
            (verdict, reason), planted = judged(Path(temporary), recording.tests), slip.what
    capable, seconds = not (slip and slip.traceless), round(time.process_time() - started, 2)
    return Trial(name, kind, world.truth, verdict, reason, capable, planted=planted, seconds=seconds)


def conduct(sheets: int, only: str = WORLDS, results: Path | None = None) -> Iterator[Trial]:
    """World after world, until so many sheets have had a slip that leaves a trace."""
    for world in worlds(only):
        for trial in trials.conduct(names(world), attempt, results):
            sheets -= trial.capable and trial.row != HONEST
            yield trial
            if sheets <= 0:
                return


def is_wrong(trial: Trial) -> bool:
    """An honest sheet that loses its verdict, or a false pass that the data could have revealed."""
    if trial.row == HONEST:
        return trial.outcome != "right"
    return trial.capable and trial.outcome in ("false pass", "no verdict")


def table(trials: Sequence[Trial]) -> str:
    """In Markdown. Slips that leave no trace in the data have one row for all kinds."""
    traceless = "Of any kind, but leaving no trace"
    rows = {row: Counter[str]() for row in (HONEST, *mistakes.KINDS, traceless)}
    for trial in trials:
        rows[trial.row if trial.capable else traceless][trial.outcome] += 1
    outcomes = ("right", "inconclusive", "false fail", "false pass")
    lines = [["Slip", "Sheets", "Verdict kept", "Inconclusive or refused", "False fail", "False pass"]]
    lines += [["---", *["---:"] * 5]]
    lines += [[row, str(n.total()), *(str(n[outcome]) for outcome in outcomes)] for row, n in rows.items() if n]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
