"""The facts of a run and of a result in plain words, for the formats that machines read and dashboards show."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from pytest_qcvn.record.results import Result
from pytest_qcvn.report import terminal
from pytest_qcvn.report.language import printable
from pytest_qcvn.rf.text import join

if TYPE_CHECKING:
    from pytest_qcvn.report.run_contents import RunContents


def facts(run_contents: RunContents) -> dict[str, str]:
    run = run_contents.run
    own = Counter(result.verdict for result in run.results if result.own)
    found = {
        "Bench not safe": join(run.unsafe).en,
        "Simulated": terminal.SIMULATED if run.simulated else "",
        "Purpose": "pre-compliance: no statement of conformity" if run.pre_compliance else "",
        "Regulation": run.edition.en,
        "Conclusion": run.conclusion,
        "Out of scope": run.out_of_scope.en,
        "Own tests": ", ".join(f"{count} {verdict}" for verdict, count in sorted(own.items())),
        "Notices": join(run.notices).en,
        "Not run": f"{len(run.untested)} of {len(run.expected)} tests" if run.untested else "",
        "Equipment": run_contents.equipment,
        "Serial": run_contents.declared("serial"),
        "Firmware": run_contents.declared("firmware"),
        "Report": run_contents.details.number or "draft",
        "Laboratory": run_contents.details.laboratory,
        "Customer": run_contents.details.customer,
        "Operator": run.operator,
        "Decision rule": f"guard band of {run.guard}" if run.guard else "shared risk",
        "Replaced limits": ", ".join(own.name for own in run.replaced_limits),
        "Baseline": run.baseline_name.en,
        "Started": run.started,
        "Software": run.software,
        "Evidence digest": run_contents.revision.digest,
    }
    return {key: printable(value) for key, value in found.items() if value}


def properties(result: Result, *, simulated: bool) -> dict[str, str]:
    """Numbers are unrounded, and their units stand apart."""
    found = {"regulation": result.regulation, "clause": result.clause, "verdict": result.verdict}
    if check := result.worst:
        figures = {
            "margin": check.margin,
            "margin_unit": check.margin_unit,
            "measured": check.measured,
            "limit": check.limit,
            "unit": check.unit,
            "frequency_hz": check.frequency_hz,
            "baseline_margin": result.baseline_margin,
        }
        found |= {key: str(value) for key, value in figures.items() if value is not None}
    return found | ({"simulated": terminal.SIMULATED} if simulated else {})
