"""Each test's values, the trail to its worst ones, and its plots."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_qcvn.record.results import Check, Result
from pytest_qcvn.report import values, words
from pytest_qcvn.report.blocks import Block, Cell, Drawing, Heading, Paragraph, Table, number
from pytest_qcvn.report.language import Language, Words, capital
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.report.vocabulary import spelled_out, term
from pytest_qcvn.rf.text import Text, join, say

Row = list[Cell | Words]
_WIDTHS = (4.5, 20, 13, 13.5, 15, 11.5, 9.5, 13)
_HEAD = (words.NUMBER, words.QUANTITY, words.FREQUENCY, words.MEASURED, words.LIMIT, words.MARGIN, "U", words.VERDICT)
_LABELS = {
    "remark": Text("Remark", "Ghi chú"),
    "deviation": Text("Deviation", "Sai khác"),
    "interpretations": Text("Interpretations", "Cách diễn giải"),
    "instruments": Text("Instruments", "Phương tiện đo"),
    "setup": Text("Set-up", "Sơ đồ đo"),
    "source": Text("Source", "Nguồn số liệu"),
    "attempt": Text("Attempt", "Lần đo"),
}


def results(run_contents: RunContents) -> Iterator[Block]:
    yield Paragraph(
        Text(
            "U is the expanded measurement uncertainty (annex A). Under each test, its worst values are followed from "
            "the raw reading to the limit. Numbers on a plot are those of the rows above it; instruments are numbered "
            "as in section 7.",
            "U là độ không đảm bảo đo mở rộng (phụ lục A). Dưới mỗi phép đo, các giá trị xấu nhất được dẫn giải từ số "
            "đọc thô đến giới hạn. Số trên đồ thị là số thứ tự của dòng trong bảng; phương tiện đo được đánh số như ở "
            "phần 7.",
        ),
        "note",
    )
    for clause in run_contents.clauses:
        if not clause.results:
            continue
        title = join([clause.entry.title, words.OWN], ": ") if clause.own else clause.entry.title
        yield Heading(2, clause.entry.number, title)
        rows: list[Row] = []
        for result in clause.results:  # tests without a plot share one table
            rows += _rows(result, run_contents)
            if plots := run_contents.plots(result):
                yield Table(_WIDTHS, _HEAD, rows)
                point = values.point(result, run_contents.language)
                for plot, drawing in plots:
                    caption = run_contents.language.inline(capital(plot.title))
                    yield Drawing(drawing, f"{caption} ({point})" if point else caption)
                rows = []
        if rows:
            yield Table(_WIDTHS, _HEAD if any(result.checks for result in clause.results) else (), rows)


def _rows(result: Result, run_contents: RunContents) -> Iterator[Row]:
    language = run_contents.language
    title = " · ".join(part for part in (values.point(result, language), values.name(result.id)) if part)
    overall = Cell((_verdict(result.verdict, language),), result.verdict)
    yield [Cell((title,), "point", len(_WIDTHS) - 1, run_contents.anchors[result.id]), overall]
    said = None
    for place, check in enumerate(result.checks, 1):
        quantity, said = capital(spelled_out(check.quantity)) if check.quantity != said else "″", check.quantity
        verdict = Cell((_verdict(check.verdict, language),), f"{check.verdict}-check")
        if check.measured is None:
            cited = say("{q} ({s})", "{q} ({s})", q=check.quantity, s=check.source) if check.source else check.quantity
            answer = [capital(join([cited, check.note], " — "))]
            yield [number(str(place)), Cell(answer, span=len(_WIDTHS) - 2), verdict]
            said = None
            continue
        yield [
            number(str(place)),
            quantity,
            number(language.value(check.frequency_hz, "Hz")),
            number(values.measured(check, language)),
            number(values.limit(check, language)),
            Cell((values.margin(check, language), values.before(result, check)), "number"),
            number(language.uncertainty(check.uncertainty, check.uncertainty_unit)),
            verdict,
        ]
    if notes := [*_trails(result, run_contents), *_notes(result, run_contents)]:
        yield [Cell(notes, "note", len(_WIDTHS))]


def _verdict(name: str, language: Language) -> Words:
    """The commonest fits on one line in both languages."""
    return language.inline(words.VERDICTS[name]) if name == "pass" else words.VERDICTS[name]


def _trails(result: Result, run_contents: RunContents) -> Iterator[Words]:
    """For the worst value against each limit's table, which the summary's is one of."""
    language = run_contents.language
    valued = [(place, check) for place, check in enumerate(result.checks, 1) if check.measured is not None]
    worst: dict[tuple[object, ...], tuple[int, Check]] = {}
    for place, check in sorted(valued, key=lambda pair: pair[1].rank):
        worst.setdefault((check.quantity, check.observation, check.source), (place, check))
    sources: dict[Text, list[str]] = {}
    for place, check in sorted(worst.values(), key=lambda pair: pair[0]):
        if check.steps:
            settings = values.settings(check, language)
            yield f"[{place}] {values.trail(check, language)}." + (f" {settings}." if settings else "")
    for place, check in valued:
        if check.source and (len(valued) > 1 or not check.steps):
            sources.setdefault(check.source, []).append(str(place))
    if sources and (len(sources) > 1 or not any(check.steps for _, check in worst.values())):
        cited = (f"{language.inline(source)} [{', '.join(places)}]" for source, places in sources.items())
        yield f"{language.inline(words.LIMIT)}: {'; '.join(cited)}."
    noted: dict[Text, list[str]] = {}
    for place, check in valued:
        if check.note:
            noted.setdefault(check.note, []).append(str(place))
    for note, places in noted.items():
        yield say("[{n}] {note}", "[{n}] {note}", n=", ".join(places), note=note)


def _notes(result: Result, run_contents: RunContents) -> Iterator[Words]:
    inline = run_contents.language.inline
    if result.verdict != "pass" or not result.checks:
        yield join([words.REASON, result.reason], ": ")
    yield from (join([_LABELS["remark"], remark], ": ") for remark in result.remarks)
    yield from (join([_LABELS["deviation"], deviation], ": ") for deviation in result.deviations)
    origins = [run_contents.evidence[file].origin for file in result.evidence]
    used = sorted({run_contents.instruments[each] for origin in origins for each in origin.instruments})
    found = {
        "setup": [inline(term(name)) for name in dict.fromkeys(origin.setup for origin in origins) if name],
        "instruments": list(map(str, used)),
        "source": [inline(term(name)) for name in dict.fromkeys(o.source for o in origins) if name == "data sheet"],
        "interpretations": result.interpretations,
        "attempt": [str(result.attempt)] if result.attempt > 1 else [],
    }
    if line := " ".join(f"{inline(_LABELS[key])}: {', '.join(items)}." for key, items in found.items() if items):
        yield line
