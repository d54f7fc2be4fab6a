"""What the benchmarks share: timing a call or a process, and printing a row."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # as for users, bytecode is cached


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float
    output: str


def process(arguments: Sequence[object], folder: Path | None = None, statuses: Sequence[int] = (0,)) -> Cost:
    """One Python process, which must end with one of these statuses. Needs os.wait4, so not Windows."""
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        command = [sys.executable, *map(str, arguments)]
        child = subprocess.Popen(command, cwd=folder or scratch, stdout=output, stderr=output)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        wall = time.perf_counter() - start
        output.seek(0)
        printed = output.read().decode(errors="replace")
    if child.returncode not in statuses:
        raise SystemExit(printed)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(wall, usage.ru_utime + usage.ru_stime, megabytes, printed)


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def side_by_side(ours: Callable[[], float], theirs: Callable[[], float], rounds: int) -> tuple[float, float]:
    """Medians of alternating rounds, after one that warms the caches."""
    pairs = [(ours(), theirs()) for _ in range(rounds + 1)][1:]
    return statistics.median(a for a, _ in pairs), statistics.median(b for _, b in pairs)


def row(work: str, ours: float, theirs: float, beside: str, target: str, unit: str = "s") -> None:
    print(f"{work}: {ours:.4g} {unit}; {beside}: {theirs:.4g} {unit}; ratio {ours / theirs:.3g} (target {target})")
