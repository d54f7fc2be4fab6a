"""A trial is one truth beside one verdict. A campaign appends its trials to a file, so that it can be resumed."""

from __future__ import annotations

import contextlib
import json
import multiprocessing
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

Source = Literal["bench", "sheet", "advised", "slip"]
Attempt = Callable[[str], list["Trial"]]  # a world's trials, with the one of that very name last


@dataclass(frozen=True)
class Trial:
    name: str  # from which it can be drawn again
    row: str  # of the table
    truth: str  # "pass" or "fail"
    verdict: str
    reason: str = ""
    source: Source = "bench"
    slip: str = ""  # its kind
    capable: bool = True  # the bench had what it takes to decide, and there was no slip
    traceless: bool = False  # its slip, or an emission under a listed ambient, leaves no trace in the evidence
    too_slow: bool = False  # never seen, and slower than the scan says that it can catch
    planted: str = ""
    true_margin: float | None = None
    margin: float | None = None
    smallest: str = ""  # for a disagreement: the smallest input that still gives it
    seconds: float = 0.0  # of CPU, for the whole world

    @property
    def outcome(self) -> str:
        if self.verdict == self.truth:
            return "right"
        if self.verdict not in ("pass", "fail"):
            return "inconclusive" if self.verdict == "inconclusive" else "no verdict"
        if self.verdict == "pass" and self.too_slow:
            return "too slow"
        return "no trace" if self.traceless else f"false {self.verdict}"

    @property
    def is_false(self) -> bool:
        return self.outcome in ("false pass", "false fail", "no verdict")

    @property
    def disagrees(self) -> bool:
        return self.is_false or (self.outcome == "inconclusive" and self.capable)


def load(path: Path) -> list[Trial]:
    """The latest trial of each name. A line that an interruption cut short is left out."""
    trials = []
    for line in path.read_bytes().split(b"\n") if path.exists() else ():
        with contextlib.suppress(ValueError):
            trials.append(Trial(**json.loads(line)))
    return list({trial.name: trial for trial in trials}.values())


def conduct(names: Sequence[str], attempt: Attempt, path: Path | None, jobs: int = 1) -> Iterator[Trial]:
    """The trials of these names, with their sheets: first those that the file holds, then the others, as they end."""
    held = load(path) if path else []
    done = {trial.name for trial in held} & set(names)
    yield from (trial for trial in held if done & {trial.name, trial.name.partition("#")[0]})
    for found in _attempts([name for name in names if name not in done], attempt, jobs):
        if path:
            with path.open("a", encoding="utf-8") as file:  # each on a new line, also after one that was cut short
                file.writelines("\n" + json.dumps(asdict(trial), ensure_ascii=False) for trial in found)
        yield from found


def _attempts(names: Iterable[str], attempt: Attempt, jobs: int) -> Iterator[list[Trial]]:
    if jobs == 1:
        yield from map(attempt, names)
        return
    # pytest keeps some memory after each run, so the workers are replaced now and then.
    with multiprocessing.get_context("spawn").Pool(jobs, maxtasksperchild=100) as pool:
        yield from pool.imap_unordered(attempt, names)
