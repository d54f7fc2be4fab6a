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

from validation import campaign, product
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
SLIPS_IN_A_WORLD = 10
HONEST = "No slip"
_ONE_PASSING_IN = 5  # worlds: only a failing one can show a false pass


def world_of(name: str) -> World:
    """On a bench that has what it takes."""
    world = campaign.world_of(name)
    return replace(world, extras=tuple(extra for extra in world.extras if not extra.excuses))


def _worlds(only: str) -> Iterator[str]:
    """Without emissions that come and go, since a sheet does not say for how long a trace was held."""
    passing = itertools.count()
    for name in campaign.names(10_000, only):
        world = world_of(name)
        steady = world.capable and (world.emission is None or world.emission.period is None)
        if steady and (world.truth == "fail" or next(passing) % _ONE_PASSING_IN == 0):
            yield name


def names(sheets: int, only: str = WORLDS) -> list[str]:
    """So many slipped sheets, each world's after its honest one."""
    worlds = itertools.islice(_worlds(only), -(-sheets // SLIPS_IN_A_WORLD))
    return [f"{world}#{number}" for world in worlds for number in range(SLIPS_IN_A_WORLD + 1)]


@lru_cache(maxsize=1)
def _recording(name: str) -> Recording:
    return record(world_of(name))


def slipped(name: str) -> tuple[Sheet, str, mistakes.Slip | None]:
    """A trial's sheet, and the kind of slip in it."""
    world, _, number = name.partition("#")
    sheet = _recording(world).sheet.copy()
    if number == "0":
        return sheet, HONEST, None
    chance = Random(world)
    places = {kind: found for kind, of in mistakes.KINDS.items() if (found := list(of(sheet)))}
    for found in places.values():
        chance.shuffle(found)
    # One of each kind that the sheet allows, then a second of each, and so on.
    turns = itertools.zip_longest(*([(kind, slip) for slip in found] for kind, found in places.items()))
    drawn = [each for turn in turns for each in turn if each]
    kind, slip = drawn[(int(number) - 1) % len(drawn)]
    slip.make(sheet)
    return sheet, kind, slip


def attempt(name: str) -> Trial:
    started, world_name = time.process_time(), name.partition("#")[0]
    world, recording = world_of(world_name), _recording(world_name)
    sheet, kind, slip = slipped(name)
    with tempfile.TemporaryDirectory(prefix="qcvn-slip-") as temporary:
        world.write(folder := Path(temporary))
        sheet.write(folder)
        if slip:
            verdict, reason = judged(folder, recording.tests)
        else:
            inputs = ("--qcvn-eut=eut.yaml", "--qcvn-data=data.yaml")
            answer = product.run_suite(world.regulation, folder, *inputs, *product.selection(world))
            verdict, reason = answer.verdict, answer.reason
    planted = slip.what if slip else f"{world.planted or 'nothing'}; rounds of advice: {recording.rounds}"
    capable, seconds = not (slip and slip.traceless), round(time.process_time() - started, 2)
    return Trial(name, kind, world.truth, verdict, reason, capable, planted=planted, seconds=seconds)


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
