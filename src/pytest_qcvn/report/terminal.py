"""The verdict table that ends a run, in English or Vietnamese."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator

from pytest_qcvn.record.results import Run
from pytest_qcvn.report import cover, words
from pytest_qcvn.report.clauses import ClauseSummary, by_clause
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.text import Text, as_text, join, say
from pytest_qcvn.rf.units import Quantity

SIMULATED_RUN = Text(
    "SIMULATED: this run is no evidence of conformity",
    "MÔ PHỎNG (SIMULATED): lần đo này không phải là bằng chứng về sự phù hợp",
)
SIMULATED = SIMULATED_RUN.en
_PRE_COMPLIANCE = Text(
    "PRE-COMPLIANCE: this run makes no statement of conformity",
    "ĐO SƠ BỘ: lần đo này không đưa ra tuyên bố về sự phù hợp",
)
_HEADINGS = (
    *(words.CLAUSE, Text("Title", "Tên"), words.VERDICT, Text("Points", "Điểm đo")),
    *(Text("Worst value", "Giá trị xấu nhất"), words.LIMIT, words.MARGIN),
)
_COLOURS = {
    "pass": "green",
    "fail": "red",
    "inconclusive": "yellow",
    "does-not-conform": "red",
    "conforms": "green",
}
_WIDEST = 100  # characters, in a line of prose
Row = tuple[tuple[str, ...], str]  # cells, and their colour


def spoken(text: Text, language: str) -> str:
    """A terminal has room for one language: Vietnamese if it is asked for alone."""
    return text.in_language(language)


def verdict(name: str) -> Text:
    return Text(name.replace("-", " ").upper(), glossary.VERDICTS[name].vi.upper())


def rows(run: Run, language: str = "en", *, own: bool = False) -> list[Row]:
    """The headings, then a row for each clause: of the suite, or of the team's own tests."""
    found: list[Row] = [(tuple(spoken(heading, language) for heading in _HEADINGS), "")]
    for clause in by_clause(run):
        if clause.own == own:
            points = f"{len(clause.results)}/{len(clause.results) + len(clause.untested)}"
            cells = (clause.entry.number, clause.entry.title, verdict(clause.verdict), points, *_worst(clause))
            found.append((tuple(spoken(as_text(cell), language) for cell in cells), _COLOURS.get(clause.verdict, "")))
    return found


def own_tally(run: Run) -> Text:
    """Empty if the team has no marked test of its own in this run."""
    counts = Counter(result.verdict for result in run.results if result.own)
    parts = (Text(f"{n} {name}", f"{n} {glossary.VERDICTS[name].vi.lower()}") for name, n in sorted(counts.items()))
    tally = join(parts, ", ")
    return tally and say(
        "Your own tests, which have no say in the conclusion: {t}",
        "Bài đo riêng của bạn, không ảnh hưởng đến kết luận: {t}",
        t=tally,
    )


def unsafe(run: Run) -> list[Text]:
    return [say("CHECK THAT THE BENCH IS SAFE: {r}", "HÃY KIỂM TRA AN TOÀN CỦA HỆ ĐO: {r}", r=r) for r in run.unsafe]


def lines(run: Run, language: str = "en") -> Iterator[tuple[str, str]]:
    """Each line with its colour, which may be empty."""
    yield from _aligned(rows(run, language))
    yield "", ""
    for text, colour in _closing(run):
        yield spoken(text, language), colour
    for text in cover.sentences(run.results):
        yield from ((line, "") for line in textwrap.wrap(spoken(text, language), _WIDEST))
    if tally := own_tally(run):
        yield "", ""
        yield spoken(tally, language), ""
        yield from _aligned(rows(run, language, own=True))
    yield from ((spoken(notice, language), "yellow") for notice in run.notices)
    yield from ((spoken(text, language), "red") for text in unsafe(run))


def _aligned(table: list[Row]) -> Iterator[tuple[str, str]]:
    table = [((number, shorten(title, 44), *rest), colour) for (number, title, *rest), colour in table]
    widths = [max(map(len, column)) for column in zip(*(cells for cells, _ in table), strict=True)]
    for cells, colour in table:
        yield "  ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip(), colour


def _closing(run: Run) -> Iterator[tuple[Text, str]]:
    name = glossary.CONCLUSIONS.get(run.conclusion, as_text(run.conclusion))
    conclusion = Text(f"Conclusion: {run.conclusion}", f"Kết luận: {name.vi.lower()}")
    if run.out_of_scope:
        why = say("the regulation does not apply: {w}", "quy chuẩn không áp dụng: {w}", w=run.out_of_scope)
        conclusion = join([conclusion, why], ", ")
    elif untested := len(run.untested):
        untold = say(
            "({n} of {all} tests were not run)", "({n} trong {all} bài đo chưa chạy)", n=untested, all=len(run.expected)
        )
        conclusion = join([conclusion, untold], " ")
    yield conclusion, _COLOURS.get(run.conclusion, "yellow")
    if names := ", ".join(own.name for own in run.replaced_limits):
        yield (
            say("With the lab's own limits for {n}", "Dùng giới hạn riêng của phòng thử nghiệm cho {n}", n=names),
            "yellow",
        )
    if run.guard:
        yield say("With a guard band of {g}", "Với khoảng bảo vệ {g}", g=run.guard), ""
    if run.simulated:
        yield SIMULATED_RUN, "yellow"
    if run.pre_compliance:
        yield _PRE_COMPLIANCE, "yellow"


def shorten(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3].rstrip() + "..."


def _worst(clause: ClauseSummary) -> tuple[Text | str, ...]:
    check = clause.shown[1] if clause.shown else None
    if check is None or check.measured is None or check.limit is None or check.margin is None:
        return "", "", ""
    value = as_text(Quantity(check.measured, check.unit))
    if check.frequency_hz:
        value = say("{v} at {f}", "{v} tại {f}", v=value, f=Quantity(check.frequency_hz, "Hz"))
    bound = as_text({"max": "<= ", "min": ">= ", "magnitude": "+/-"}[check.bound])
    limit = join([bound, as_text(Quantity(check.limit, check.unit))], "")
    return value, limit, as_text(Quantity(check.margin, check.margin_unit))
