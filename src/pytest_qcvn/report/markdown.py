"""A run in Markdown, for a CI job's page."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence

from pytest_qcvn.record.results import Run
from pytest_qcvn.report import cover, margins, terminal

_MOST_ROWS = 30


def _plain(text: object) -> str:
    """Text that stays text: no markup, link, mention or table break."""
    escaped = re.sub(r"[\\`*_\[\]|~#$]", r"\\\g<0>", html.escape(" ".join(str(text).split()), quote=False))
    return re.sub(r"@|:(?=//)|(?<=www)\.", lambda found: f"&#{ord(found[0])};", escaped)


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    head, *body = ("| " + " | ".join(map(_plain, row)) + " |" for row in rows[: _MOST_ROWS + 1])
    more = [f"\nThe report has {len(rows) - 1 - _MOST_ROWS} more."] if len(rows) > _MOST_ROWS + 1 else []
    return [head, "|---" * len(rows[0]) + "|", *body, *more, ""]


def _clauses(run: Run, *, own: bool) -> list[str]:
    """Every clause, however many."""
    head, *clauses = (cells for cells, _ in terminal.rows(run, own=own))
    starts = range(0, len(clauses), _MOST_ROWS)
    return [line for start in starts for line in _table([head, *clauses[start : start + _MOST_ROWS]])]


def summary(run: Run) -> str:
    declared = {key.lower(): value for key, value in run.equipment.items()}
    equipment = " ".join(str(declared.get(key, "")) for key in ("manufacturer", "model"))
    firmware = f", firmware {declared['firmware']}" if declared.get("firmware") else ""
    lines = [f"## {_plain(run.edition)}: {run.conclusion}", "", _plain(equipment + firmware), ""]
    lines += [line for text in terminal.unsafe(run) for line in (f"**{_plain(text)}**", "")]
    if run.out_of_scope:
        lines += [f"The regulation does not apply: {_plain(run.out_of_scope)}.", ""]
    if run.simulated:
        lines += [f"**{terminal.SIMULATED}.**", ""]
    if run.pre_compliance:
        lines += ["**Pre-compliance: this run makes no statement of conformity.**", ""]
    lines += [line for notice in run.notices for line in (f"Note: {_plain(notice)}", "")]
    lines += _clauses(run, own=False)
    lines += [line for text in cover.sentences(run.results) for line in (_plain(text), "")]
    if tally := terminal.own_tally(run):
        lines += [f"### {tally}", "", *_clauses(run, own=True)]
    bad = [result for verdict in ("fail", "inconclusive") for result in run.results if result.verdict == verdict]
    if bad:
        rows = [(r.verdict.upper(), r.id.partition("::")[2], r.reason.en) for r in bad]
        lines += ["### Not passed", "", *_table([("Verdict", "Test", "Reason"), *rows])]
    if run.baseline:
        changes = [change.cells() for change in margins.changes(run)]
        lines += [f"### Margins beside {_plain(run.baseline_name.en)}", "", *_table([margins.HEADINGS, *changes])]
    return "\n".join(lines)
