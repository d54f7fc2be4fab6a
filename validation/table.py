"""Trials as a table of truth against verdict, and that table in a page of the manual."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from validation.trials import Trial

MOST_INCONCLUSIVE = 0.05  # on a capable bench


def _cells(trials: Sequence[Trial]) -> dict[str, object]:
    outcomes = Counter(trial.outcome for trial in trials)
    right = Counter(trial.truth for trial in trials if trial.outcome == "right")
    undecided = Counter(trial.capable for trial in trials if trial.outcome == "inconclusive")
    return {
        "Trials": len(trials),
        "True pass": right["pass"],
        "True fail": right["fail"],
        "False pass": outcomes["false pass"],
        "False fail": outcomes["false fail"],
        "Inconclusive, capable bench": f"{undecided[True]} of {sum(trial.capable for trial in trials)}",
        "Inconclusive, other": f"{undecided[False]} of {sum(not trial.capable for trial in trials)}",
        "Too slow": outcomes["too slow"],
        "No verdict": outcomes["no verdict"],
    }


def _in_clause_order(row: str) -> list[str]:
    return [part.zfill(4) if part.isdigit() else part for part in re.split(r"(\d+)", row)]


def table(trials: Sequence[Trial], heading: str = "Clause") -> str:
    """In Markdown."""
    rows = sorted({trial.row for trial in trials}, key=_in_clause_order)
    groups = {row: [trial for trial in trials if trial.row == row] for row in rows} | {"**All**": list(trials)}
    columns = list(_cells(trials))
    lines = [[heading, *columns], ["---", *["---:"] * len(columns)]]
    lines += [[row, *map(str, _cells(group).values())] for row, group in groups.items()]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def inconclusive_share(trials: Sequence[Trial]) -> float:
    """Of the trials on a capable bench."""
    capable = [trial for trial in trials if trial.capable]
    return sum(trial.outcome == "inconclusive" for trial in capable) / max(len(capable), 1)


def meets_the_aim(trials: Sequence[Trial]) -> bool:
    return not any(trial.is_false for trial in trials) and inconclusive_share(trials) <= MOST_INCONCLUSIVE


def disagreement(trial: Trial) -> str:
    by = "" if trial.true_margin is None else f" by {abs(trial.true_margin):.1f} dB"
    lines = [f"planted: {trial.planted}", f"truth: {trial.truth}{by}", f"{trial.verdict}: {trial.reason}"]
    return f"{trial.outcome.upper()} {trial.name}\n" + textwrap.indent("\n".join([*lines, trial.smallest]), "    ")


def put_in_page(page: Path, marker: str, text: str) -> None:
    """Replaces what stands between `<!-- marker -->` and `<!-- end of marker -->`."""
    start, end = f"<!-- {marker} -->", f"<!-- end of {marker} -->"
    before, _, rest = page.read_text(encoding="utf-8").partition(start)
    _, found, after = rest.partition(end)
    if not found:
        raise ValueError(f"{page} has no place for the table: add the lines {start} and {end}")
    page.write_text(f"{before}{start}\n{text}\n{end}{after}", encoding="utf-8")
