"""allure-results: the regulation is the epic, the clause the feature, and each check a step."""

from __future__ import annotations

import datetime
import json
import re
import uuid
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from allure_commons.model2 import Attachment, Label, Parameter, Status, StatusDetails, TestResult, TestStepResult

from pytest_qcvn.record.results import Check, ClauseEntry, Result
from pytest_qcvn.report import overview, values, words
from pytest_qcvn.report.language import Language, capital
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.plot import Plot
from pytest_qcvn.rf.text import Text

FOLDER = "allure-results"
# Our results are named by UUIDs of version 5, and allure-pytest's by random ones, of version 4.
_OWN_FILE = re.compile(r"environment\.properties|categories\.json|[0-9a-f]{8}-[0-9a-f]{4}-5[0-9a-f]{3}-.*")
_STATUS = {
    "pass": Status.PASSED,
    "fail": Status.FAILED,
    "inconclusive": Status.BROKEN,
    "not-applicable": Status.SKIPPED,
    "remark": Status.SKIPPED,
}
_CATEGORIES = {
    "fail": Text("Fail: a requirement is not met", "Không đạt: có yêu cầu không được đáp ứng"),
    "inconclusive": Text("Inconclusive: not validly measured", "Chưa kết luận: chưa được đo hợp lệ"),
    "not-applicable": glossary.VERDICTS["not-applicable"],
}


def clear(folder: Path) -> None:
    """Remove what `files` gave earlier: Allure would take such a result for a retry. Other files stay."""
    for path in folder.glob("*"):
        if is_ours(path.name):
            path.unlink()


def is_ours(name: str) -> bool:
    return bool(_OWN_FILE.fullmatch(name))


def files(run_contents: RunContents) -> Iterator[tuple[str, str]]:
    language = run_contents.language
    facts = overview.facts(run_contents).items()
    yield "environment.properties", "".join(f"{_property(key, ' ')}={_property(value)}\n" for key, value in facts)
    kinds = [{"name": language.inline(name), "matchedStatuses": [_STATUS[key]]} for key, name in _CATEGORIES.items()]
    yield "categories.json", _json(kinds)
    for clause in run_contents.clauses:
        for result in clause.results:
            test = _test(result, clause.entry, run_contents)
            for number, (plot, drawing) in enumerate(run_contents.plots(result), 1):
                title = language.inline(capital(plot.title))
                for ending, kind, content in (("svg", "image/svg+xml", drawing), ("csv", "text/csv", _csv(plot))):
                    source = f"{test.uuid}-{number}-attachment.{ending}"
                    test.attachments.append(Attachment(name=f"{title} ({ending.upper()})", source=source, type=kind))
                    yield source, content
            yield f"{test.uuid}-result.json", _json(test)


def _test(result: Result, clause: ClauseEntry, run_contents: RunContents) -> Any:
    run, language = run_contents.run, run_contents.language
    edition = language.inline(run.edition) + (f" ({run_contents.stamp})" if run_contents.stamp else "")
    if result.own:
        edition += f": {language.inline(words.OWN)}"
    feature = f"{clause.number} {language.inline(clause.title)}"
    labels = {"epic": edition, "parentSuite": edition, "feature": feature, "suite": feature, "framework": "pytest"}
    tags: list[str] = [result.verdict]
    if run.simulated:
        tags.append("SIMULATED")
    if run.pre_compliance:
        tags.append("pre-compliance")
    # History follows one test of one model from run to run.
    history = uuid.uuid5(uuid.NAMESPACE_OID, ascii((run.regulation, run_contents.equipment, result.id))).hex
    start = round(datetime.datetime.fromisoformat(result.started or run.started).timestamp() * 1000)
    worst = _figures(check, language) if (check := result.worst) else {}
    return TestResult(
        uuid=str(uuid.uuid5(uuid.NAMESPACE_OID, history + run_contents.revision.digest)),
        historyId=history,
        name=language.inline(values.name(result.id)),
        fullName=language.inline(result.id),
        status=_STATUS[result.verdict],
        statusDetails=StatusDetails(message="\n".join(language.versions(result.reason))),
        stage="finished",
        descriptionHtml=_description(result, run_contents),
        start=start,
        stop=start + round(result.duration * 1000),
        labels=[*(Label(name, value) for name, value in labels.items()), *(Label("tag", tag) for tag in tags)],
        parameters=[
            *(Parameter(name, language.inline(value)) for name, value in result.parameters.items()),
            *(Parameter(name, value, excluded=True) for name, value in worst.items() if name == "margin"),
        ],
        steps=[_step(check, language, start) for check in result.checks],
    )


def _figures(check: Check, language: Language) -> dict[str, str]:
    found = {
        "frequency": language.value(check.frequency_hz, "Hz"),
        "measured": values.measured(check, language),
        "limit": values.limit(check, language),
        "margin": values.margin(check, language),
        "uncertainty": language.uncertainty(check.uncertainty, check.uncertainty_unit),
    }
    return {name: value for name, value in found.items() if value}


def _step(check: Check, language: Language, time: int) -> Any:
    found = _figures(check, language)
    at = f" @ {found['frequency']}" if "frequency" in found else ""
    name = language.inline(capital(check.quantity)) + at + (f": {found['measured']}" if "measured" in found else "")
    found |= {"trail": values.trail(check, language) if check.steps else "", "note": language.inline(check.note)}
    parameters = [Parameter(key, value) for key, value in found.items() if value]
    return TestStepResult(name=name, status=_STATUS[check.verdict], start=time, stop=time, parameters=parameters)


def _description(result: Result, run_contents: RunContents) -> str:
    inline, run = run_contents.language.inline, run_contents.run
    relied = [
        f"{entry.id}: {inline(entry.reading)}" for entry in run.interpretations if entry.id in result.interpretations
    ]
    lines = [*map(inline, (*words.warnings(run), *result.remarks, *result.deviations)), *relied, *result.evidence]
    return "<br>".join(f"<p>{escape(line)}</p>" for line in lines)


def _csv(plot: Plot) -> str:
    rows = [f"{series.role},{x},{y}\n" for series in plot.series for x, y in zip(series.x, series.y, strict=True)]
    return f"series,x ({plot.x_unit}),y ({plot.y_unit})\n" + "".join(rows)


def _json(model: object) -> str:
    return json.dumps(model, ensure_ascii=False, default=lambda item: {k: v for k, v in vars(item).items() if v})


def _property(text: str, also: str = "") -> str:
    """Escape text for a Java properties file, which every Allure generator reads."""
    pairs = text.encode("utf-16-be", errors="replace")
    units = (int.from_bytes(pairs[at : at + 2]) for at in range(0, len(pairs), 2))
    return "".join(
        chr(unit) if 32 <= unit < 127 and chr(unit) not in "\\" + also else f"\\u{unit:04x}" for unit in units
    )
