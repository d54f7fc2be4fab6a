"""Trials as tables of truth against verdict, and those tables in a page of the manual."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from validation.trials import Trial

MOST_INCONCLUSIVE = 0.02  # on a capable bench, and of its honest sheets
_SOURCES = {"bench": "Bench", "sheet": "Honest sheet", "advised": "Its advice followed", "slip": "Sheet with a slip"}
Groups = Mapping[str, Sequence[Trial]]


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
        "Inconclusive, capable": f"{undecided[True]} of {sum(trial.capable for trial in trials)}",
        "Inconclusive, other": f"{undecided[False]} of {sum(not trial.capable for trial in trials)}",
        "Too slow": outcomes["too slow"],
        "No trace": outcomes["no trace"],
        "No verdict": outcomes["no verdict"],
    }


def _table(heading: str, groups: Groups) -> str:
    columns = list(_cells(()))
    lines = [[heading, *columns], ["---", *["---:"] * len(columns)]]
    lines += [[row, *map(str, _cells(group).values())] for row, group in groups.items() if group]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def by_source(trials: Sequence[Trial]) -> str:
    return _table("Source", {title: [t for t in trials if t.source == source] for source, title in _SOURCES.items()})


def by_slip(trials: Sequence[Trial]) -> str:
    return _table(
        "Slip", {slip: [t for t in trials if t.slip == slip] for slip in sorted({t.slip for t in trials} - {""})}
    )


def by_clause(trials: Sequence[Trial]) -> str:
    """On the bench and as honest sheets."""
    rows = sorted({trial.row for trial in trials}, key=_in_clause_order)
    return _table(
        "Clause", {row: [t for t in trials if t.row == row and t.source in ("bench", "sheet")] for row in rows}
    )


def _in_clause_order(row: str) -> list[str]:
    return [part.zfill(4) if part.isdigit() else part for part in re.split(r"(\d+)", row)]


def inconclusive_share(trials: Sequence[Trial], source: str) -> float:
    """Of this source's trials on a capable bench."""
    capable = [trial for trial in trials if trial.capable and trial.source == source]
    return sum(trial.outcome == "inconclusive" for trial in capable) / max(len(capable), 1)


def summary(trials: Sequence[Trial]) -> str:
    worlds, minutes = len({trial.name.partition("#")[0] for trial in trials}), sum(t.seconds for t in trials) / 60
    bench, sheets = (100 * inconclusive_share(trials, source) for source in ("bench", "sheet"))
    advised = [trial for trial in trials if trial.source == "advised"]
    ended = sum(trial.outcome == "right" for trial in advised)
    text = (
        f"{worlds} worlds took {minutes:.1f} CPU-minutes. "
        f"On a capable bench, {bench:.1f} % were inconclusive, and {sheets:.1f} % of the honest sheets."
    )
    return f"{text} Their advice ended {ended} of those {len(advised)} with the true verdict." if advised else text


def meets_the_aim(trials: Sequence[Trial]) -> bool:
    decided = all(inconclusive_share(trials, source) <= MOST_INCONCLUSIVE for source in ("bench", "sheet"))
    return decided and not any(trial.is_false for trial in trials)


def disagreement(trial: Trial) -> str:
    by = "" if trial.true_margin is None else f" by {abs(trial.true_margin):.1f} dB"
    lines = [f"planted: {trial.planted}", f"truth: {trial.truth}{by}", f"{trial.verdict}: {trial.reason}"]
    return f"{trial.outcome.upper()} {trial.name}\n" + textwrap.indent(
        "\n".join([*lines, trial.smallest]).strip(), "    "
    )


def put_in_page(page: Path, marker: str, text: str) -> None:
    """Replaces what stands between `<!-- marker -->` and `<!-- end of marker -->`."""
    start, end = f"<!-- {marker} -->", f"<!-- end of {marker} -->"
    before, _, rest = page.read_text(encoding="utf-8").partition(start)
    _, found, after = rest.partition(end)
    if not found:
        raise ValueError(f"{page} has no place for the table: add the lines {start} and {end}")
    page.write_text(f"{before}{start}\n{text}\n{end}{after}", encoding="utf-8")
