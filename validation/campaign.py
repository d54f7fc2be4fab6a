"""The campaign: which worlds are drawn, and the trials of one world on the bench and as data sheets.

`70/2.2.3/spurious/4` is a world on the bench. After `#` comes `sheet` for its honest data sheet, `restated` for the
same in other words, `advised` for the same once its doubts' advice was followed, or the name of a slip.
"""

from __future__ import annotations

import contextlib
import itertools
import re
import shlex
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from random import Random

from validation.dimensions.accessories import accessories
from validation.dimensions.quirks import quirks
from validation.kinds import KINDS
from validation.lookout import Lookout
from validation.product import Answer, run_suite, selection
from validation.sheets import paperwork
from validation.sheets.job import Job, Written
from validation.sheets.orders import OrderBook
from validation.sheets.sheet import Judged, judged
from validation.sheets.slip import Slip
from validation.sheets.slips import SLIPS
from validation.sheets.technician import DWELL
from validation.trials import Source, Trial
from validation.world import World, as_yaml

HONEST, RESTATED, ADVISED = "sheet", "restated", "advised"
_SHEETS = (HONEST, RESTATED, ADVISED, *SLIPS)
_ROUNDS_OF_ADVICE = 3
_SLIPS_IN_A_WORLD = {"fail": 4, "pass": 2}  # only a failing world can show a false pass
_RESTATED_SHARE = 0.25


def names(count: int, only: str = "", first: int = 0) -> list[str]:
    """Round after round, in which each kind whose name matches `only` has as many worlds as its weight."""
    kinds = [kind for kind in KINDS.values() if re.search(only, kind.name)]
    if not kinds:
        raise ValueError(f"no kind of world matches {only!r}: `python -m validation kinds` lists them")
    slots = [(slot, kind) for slot in range(max(k.weight for k in kinds)) for kind in kinds if slot < kind.weight]
    rounds = (f"{kind.name}/{turn * kind.weight + slot}" for turn in itertools.count(first) for slot, kind in slots)
    return list(itertools.islice(rounds, count))


def world_of(name: str) -> World:
    name, _, variant = name.partition("#")
    kind, _, number = name.rpartition("/")
    if kind not in KINDS or not number.isdigit():
        raise ValueError(f"{name!r} is no world: give a kind from `python -m validation kinds`, a slash and a number")
    if variant not in ("", *_SHEETS):
        raise ValueError(f"{variant!r} is no sheet: after # give one of {', '.join(_SHEETS)}")
    world = KINDS[kind].world(int(number))
    further = (*accessories(Random(f"{name} accessories"), world), *quirks(Random(f"{name} quirks"), world))
    return replace(world, extras=(*world.extras, *further))


def command(world: World, *, sheet: bool = False) -> str:
    inputs = ["--qcvn-eut=eut.yaml", "--qcvn-data=data.yaml" if sheet else "--qcvn-bench=bench.yaml"]
    return shlex.join(["qcvn", "run", world.regulation, *inputs, *selection(world)])


@dataclass
class Visit:
    """One world in a folder: its run on the bench, and the sheets that a technician then makes of it."""

    name: str
    world: World
    folder: Path

    def __post_init__(self) -> None:
        self.world.write(self.folder)
        self._book, self._lookout = OrderBook(), Lookout(self.world.emission, -(self.world.margin or 0.0))
        inputs = ("--qcvn-eut=eut.yaml", "--qcvn-bench=bench.yaml", *selection(self.world))
        with self._lookout.watching():
            self.answer: Answer = run_suite(self.world.regulation, self.folder, *inputs, plugins=[self._book])

    @cached_property
    def job(self) -> Job:
        if not self.answer.results:
            raise ValueError(f"{self.name} has no sheet, since its run on the bench ended with: {self.answer.reason}")
        return Job(self.world, self._book, self.answer.folder, types_means=Random(f"{self.name} habits").random() < 0.5)

    def on_the_bench(self) -> Trial:
        trial = self._trial(self.name, "bench", self.answer.verdict, self.answer.reason)
        is_promised = self.world.emission is not None and self.world.emission.promised
        if (trial.truth, trial.verdict) == ("fail", "pass") and not is_promised:
            sure_of = max((spectrum.slowest_period or 0.0 for spectrum in self.answer.spectra()), default=0.0)
            trial = replace(trial, too_slow=self._lookout.missed_for_time(sure_of))
        return replace(trial, margin=self.answer.margin)

    def sheet(self, variant: str) -> tuple[Written, Slip | None]:
        job, chance = self.job, Random(f"{self.name}#{variant}")
        written = replace(job.honest, sheet=job.honest.sheet.copy())
        if variant == RESTATED:
            for restate in paperwork.WAYS:
                restate(written.sheet, job)
        if variant == ADVISED:
            written = self._advised(written)
        if variant in (HONEST, RESTATED, ADVISED):
            return written, None
        if not (ways := list(SLIPS[variant].ways(job))):
            raise ValueError(f"the slip {variant!r} cannot be made in {self.name}: choose another world or slip")
        slip = chance.choice(ways)
        written = job.written(slip.habits) if slip.habits else written
        slip.make(written.sheet)
        return written, slip

    def _advised(self, written: Written) -> Written:
        for turn in range(_ROUNDS_OF_ADVICE):
            found = self._judged(written, f"{ADVISED}-{turn}")
            if found.verdict != "inconclusive" or not found.doubts:
                break
            written = self.job.advised(written, found.doubts)
        return written

    def _judged(self, written: Written, name: str) -> Judged:
        self.world.write(folder := self.folder / name)
        written.sheet.write(folder)
        return judged(folder, [result["id"] for result in self.answer.results])

    def as_a_sheet(self, variant: str) -> Trial:
        written, slip = self.sheet(variant)
        verdict, reason, _ = self._judged(written, variant)
        source: Source = "slip" if slip else "advised" if variant == ADVISED else "sheet"
        trial = self._trial(f"{self.name}#{variant}", source, verdict, reason)
        hurried = slip is not None and slip.habits is not None and slip.habits.hurries
        trial = replace(trial, too_slow=written.lookout.missed_for_time(0.0 if hurried else DWELL))
        if slip is None:
            return trial
        planted, traceless = f"{trial.planted}; {slip.what}", trial.traceless or slip.traceless
        return replace(trial, slip=SLIPS[variant].title, planted=planted, capable=False, traceless=traceless)

    def drawn_slips(self) -> list[str]:
        chance = Random(f"{self.name} slips")
        order = sorted(SLIPS, key=lambda variant: chance.expovariate(SLIPS[variant].weight))
        allowed = (variant for variant in order if any(SLIPS[variant].ways(self.job)))
        return list(itertools.islice(allowed, _SLIPS_IN_A_WORLD[self.world.truth]))

    def _trial(self, name: str, source: Source, verdict: str, reason: str) -> Trial:
        world = self.world
        return Trial(
            name,
            row=f"{'TCN' if '-' in world.regulation else 'QCVN'} {world.regulation}, {world.clause}",
            truth=world.truth,
            verdict=verdict,
            reason=reason,
            source=source,
            capable=world.capable,
            traceless=verdict == "pass" and any(extra.hides for extra in world.extras),
            planted=", ".join([world.planted or "nothing", *(extra.name for extra in world.extras)]),
            true_margin=world.margin,
        )


@contextlib.contextmanager
def visited(name: str, world: World | None = None) -> Iterator[Visit]:
    """While its files last."""
    with tempfile.TemporaryDirectory(prefix="qcvn-world-") as folder:
        yield Visit(name.partition("#")[0], world or world_of(name), Path(folder))


def attempt(name: str, *, shrink: bool = True) -> list[Trial]:
    """A sheet's one trial, or all of a world's. The trial of this very name comes last, with the CPU time of all."""
    started, variant = time.process_time(), name.partition("#")[2]
    with visited(name) as visit:
        found = [visit.as_a_sheet(variant)] if variant else [*_sheets(visit), visit.on_the_bench()]
    last = replace(found[-1], seconds=round(time.process_time() - started, 2))
    if last.disagrees and not variant:
        small = _smallest(visit.world, last) if shrink and last.is_false else visit.world
        last = replace(last, smallest=as_yaml(small.bench) + command(small))
    return [*found[:-1], last]


def _sheets(visit: Visit) -> Iterator[Trial]:
    """Slips are made only in a sheet that is not false without them."""
    if not visit.answer.results:
        return
    yield (honest := visit.as_a_sheet(HONEST))
    if honest.is_false:
        return
    if honest.outcome == "inconclusive" and honest.capable:
        yield visit.as_a_sheet(ADVISED)
    if Random(f"{visit.name} paperwork").random() < _RESTATED_SHARE:
        yield visit.as_a_sheet(RESTATED)
    yield from map(visit.as_a_sheet, visit.drawn_slips())


def _smallest(world: World, trial: Trial) -> World:
    """Without each extra that the false verdict does not need."""

    def is_the_same(smaller: World) -> bool:
        with visited(trial.name, smaller) as visit:
            return visit.on_the_bench().outcome == trial.outcome

    if trial.outcome == "no verdict" or not world.extras:
        return world
    if is_the_same(bare := replace(world, extras=())):
        return bare
    for extra in world.extras:
        if (smaller := world.without(extra)).extras and is_the_same(smaller):
            world = smaller
    return world
