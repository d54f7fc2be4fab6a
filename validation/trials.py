"""A trial is one truth beside one verdict. A campaign appends its trials to a file, so that it can be resumed."""

from __future__ import annotations

import contextlib
import json
import multiprocessing
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path


@dataclass(frozen=True)
class Trial:
    name: str  # from which it can be drawn again
    row: str  # of the table
    truth: str  # "pass" or "fail"
    verdict: str
    reason: str = ""
    capable: bool = True  # the bench had what it takes to decide
    too_slow: bool = False  # never seen, and slower than the scan says that it can catch
    planted: str = ""
    true_margin: float | None = None
    margin: float | None = None
    smallest: str = ""  # for a disagreement: the smallest input that still gives it
    seconds: float = 0.0  # of CPU

    @property
    def outcome(self) -> str:
        if self.verdict == self.truth:
            return "right"
        if self.verdict == "pass":
            return "too slow" if self.too_slow else "false pass"
        return {"fail": "false fail", "inconclusive": "inconclusive"}.get(self.verdict, "no verdict")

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


def conduct(names: Sequence[str], attempt: Callable[[str], Trial], path: Path | None, jobs: int = 1) -> Iterator[Trial]:
    """The trials of these names: first those that the file holds, then the others, as they end."""
    held = {trial.name: trial for trial in load(path)} if path else {}
    yield from (held[name] for name in names if name in held)
    for trial in _attempts([name for name in names if name not in held], attempt, jobs):
        if path:
            with path.open("a", encoding="utf-8") as file:
                file.write("\n" + json.dumps(asdict(trial), ensure_ascii=False))  # also after a line cut short
        yield trial


def _attempts(names: Iterable[str], attempt: Callable[[str], Trial], jobs: int) -> Iterator[Trial]:
    if jobs == 1:
        yield from map(attempt, names)
        return
    # pytest keeps some memory after each run, so the workers are replaced now and then.
    with multiprocessing.get_context("spawn").Pool(jobs, maxtasksperchild=100) as pool:
        yield from pool.imap_unordered(attempt, names)
