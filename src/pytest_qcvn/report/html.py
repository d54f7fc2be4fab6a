"""report.html: pytest-html's own page, filled from the record, with the formal report as its summary prefix."""

from __future__ import annotations

import json
from collections import Counter
from html import escape
from importlib.metadata import version
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2

from pytest_qcvn.record.results import Result
from pytest_qcvn.report import article, overview, values, words
from pytest_qcvn.report.blocks import Report
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.text import Text

# pytest-html's script filters on these English words, so the verdict has a column of its own.
_OUTCOMES = {"pass": "Passed", "fail": "Failed", "inconclusive": "Error", "not-applicable": "Skipped"}
_FILTERS = {
    "failed": "Failed",
    "passed": "Passed",
    "skipped": "Not applicable",
    "xfailed": "Expected failures",
    "xpassed": "Unexpected passes",
    "error": "Inconclusive",
    "rerun": "Reruns",
}
_COLUMNS = {"result": "Result", "clause": "Clause", "testId": "Test", "verdict": "Verdict", "duration": "Duration"}
# Without scripts pytest-html's own tables stay empty.
_NO_SCRIPT = (
    "<noscript><style>body>:not(.summary),.summary__data>:not(.prefix),.to-table{display:none}</style></noscript>"
)
_VIEWPORT = '<meta name="viewport" content="width=device-width, initial-scale=1"/>'
_TO_TABLE = Text("To the table of tests", "Đến bảng các phép đo")


def render(run_contents: RunContents, report: Report) -> bytes:
    spec = find_spec("pytest_html")
    assert spec is not None and spec.origin is not None  # noqa: PT018
    resources = Path(spec.origin).parent / "resources"
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(resources), autoescape=True)
    styles = (resources / "style.css", files(__package__) / "assets" / "report.css")
    own_css = run_contents.run.css.replace("<", "\\3c ")  # so that it cannot end the style sheet
    facts = {**run_contents.run.metadata, **overview.facts(run_contents)}
    link = f'<p class="to-table"><a href="#results-table">{run_contents.language.inline(_TO_TABLE)}</a></p>'
    counts = Counter(_OUTCOMES[result.verdict].lower() for result in run_contents.results)
    data = {
        "title": report.title,
        "environment": {key: escape(value) for key, value in facts.items()},
        "tests": {result.id: [_row(result, run_contents)] for result in run_contents.results},
        "renderCollapsed": ["passed", "skipped"],
        "initialSort": "original",
    }
    head = [f'<th class="sortable" data-column-type="{key}">{name}</th>' for key, name in _COLUMNS.items()]
    page = environment.get_template("index.jinja2").render(
        title=report.title,
        date=run_contents.revision.issued[:10],
        time=run_contents.revision.issued[11:],
        version=version("pytest-html"),
        styles="".join(style.read_text(encoding="utf-8") for style in styles) + _page_margins(report) + own_css,
        self_contained=True,
        run_count=f"{len(run_contents.results)} tests took {_duration(sum(r.duration for r in run_contents.results))}.",
        running_state="finished",
        outcomes={key: {"label": label, "value": counts[key]} for key, label in _FILTERS.items()},
        test_data=json.dumps(data, ensure_ascii=False, separators=(",", ":")),
        table_head=[*head, "<th>Margin</th>", "<th>Links</th>"],
        additional_summary={"prefix": [_NO_SCRIPT, link, article.render(report)], "summary": [], "postfix": []},
    )
    return page.replace("<head>", f"<head>{_VIEWPORT}", 1).encode(errors="replace")


def _row(result: Result, run_contents: RunContents) -> dict[str, Any]:
    """A row of pytest-html's table. Its script inserts each cell as HTML, so users' text is escaped."""
    language = run_contents.language
    cells = {
        "result": _OUTCOMES[result.verdict],
        "clause": escape(f"{result.clause} ({language.inline(words.OWN)})" if result.own else result.clause),
        "testId": escape(language.inline(result.id)),
        "verdict": language.inline(glossary.VERDICTS[result.verdict]),
        "duration": _duration(result.duration),
    }
    margin = escape(values.margin(check, language)) if (check := result.worst) else ""
    link = f"<a href='#{run_contents.anchors[result.id]}'>{'Values and plot' if result.plots else 'Values'}</a>"
    row = "".join(f"<td class='col-{key}'>{cell}</td>" for key, cell in cells.items())
    return {
        **cells,
        "resultsTableRow": [f"{row}<td>{margin}</td><td class='col-links'>{link}</td>"],
        "log": escape("\n".join(language.versions(result.reason))),
        "extras": [],
    }


def _duration(seconds: float) -> str:
    whole = round(seconds)
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}"


def _page_margins(report: Report) -> str:
    def quoted(text: str) -> str:
        return '"' + "".join(letter if letter.isalnum() else f"\\{ord(letter):06x}" for letter in text) + '"'

    boxes = {
        "top-left": quoted(report.running_head),
        "top-right": quoted(report.warning),
        "bottom-right": f'{quoted(report.page + " ")} counter(page) "/" counter(pages)',
    }
    font = 'font:8.5pt "Liberation Serif","Times New Roman",serif'
    return "@page{" + "".join(f"@{box}{{content:{content};{font}}}" for box, content in boxes.items()) + "}"
