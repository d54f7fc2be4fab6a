"""Each clause's method, its tests' values, the trail to the worst ones, and the plots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pytest_qcvn.record.results import Check, Result
from pytest_qcvn.report import methods, svg, values, words
from pytest_qcvn.report.blocks import Block, Cell, Drawing, Heading, Paragraph, Table, number
from pytest_qcvn.report.clauses import ClauseSummary
from pytest_qcvn.report.language import Language, Words, capital
from pytest_qcvn.report.plain import plain
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.report.sections import emissions, notes
from pytest_qcvn.rf.plot import zoomed
from pytest_qcvn.rf.text import Text, join, say

Row = list[Cell | Words]
Numbered = Sequence[tuple[int, Check]]
_WIDTHS = (4.5, 20, 13, 13.5, 15, 11.5, 9.5, 13)
_HEAD = (words.NUMBER, words.QUANTITY, words.FREQUENCY, words.MEASURED, words.LIMIT, words.MARGIN, "U", words.VERDICT)
_CENTRE = Text("the centre, enlarged", "phần trung tâm, phóng to")


def results(run_contents: RunContents) -> Iterator[Block]:
    yield Paragraph(
        Text(
            "U is the expanded measurement uncertainty (annex A). Under each test, its worst values are followed from "
            "the raw reading to the limit. Numbers on a plot are those of the rows above it. Instruments are numbered "
            "as in section 7, and interpretations as in section 9.",
            "U là độ không đảm bảo đo mở rộng (phụ lục A). Dưới mỗi phép đo, các giá trị xấu nhất được dẫn giải từ số "
            "đọc thô đến giới hạn. Số trên đồ thị là số thứ tự của dòng trong bảng. Phương tiện đo được đánh số như ở "
            "phần 7, các cách diễn giải như ở phần 9.",
        ),
        "note",
    )
    yield from of_clauses(run_contents.suite, run_contents)


def of_clauses(clauses: Sequence[ClauseSummary], run_contents: RunContents) -> Iterator[Block]:
    for clause in clauses:
        if clause.results:
            yield Heading(2, clause.entry.number, clause.entry.title)
            yield from _clause(clause, run_contents)


def _clause(clause: ClauseSummary, run_contents: RunContents) -> Iterator[Block]:
    """What all its tests have in common is said once, before them."""
    noted = {result.id: list(notes.general(result, run_contents)) for result in clause.results}
    tested = [noted[result.id] for result in clause.results if result.checks]
    common = [note for note in tested[0] if all(note in each for each in tested)] if len(tested) > 1 else []
    if tested and not clause.own:
        judged = [s for r in clause.results for n, s in run_contents.seen(r).items() if n in _judged(r)]
        yield Paragraph(methods.described(clause.entry.assessed, judged, run_contents.wording.methods), "method")
    shared = [*notes.provisional(clause.results, run_contents), *notes.together(common)]
    yield from (Paragraph(note, "common") for note in shared)
    rows: list[Row] = []  # tests without a plot share one table
    head = _HEAD if tested else ()
    said: set[tuple[Text, Text]] = set()
    for result in clause.results:
        conditions = run_contents.conditions(result)
        checks = [
            (place, check)
            for place, check in enumerate(result.checks, 1)
            if check not in conditions and not _repeats(check, result, said)
        ]
        scanned = [(place, check) for place, check in checks if emissions.is_emission(check)]
        others = [(place, check) for place, check in checks if not emissions.is_emission(check)]
        own = notes.together([note for note in noted[result.id] if note not in common])
        below = [*notes.of_values(result, checks, run_contents), *own]
        if scanned:
            if rows:
                yield Table(_WIDTHS, head, rows)
            tables = list(emissions.tables(scanned, result, run_contents.language))
            tables[0].title = _title(result, run_contents, len(tables[0].widths))
            rows, last = [], tables[-1]
            if all(check.measured is None for _, check in others):  # answers need no columns of their own
                last.rows = [*last.rows, *_rows(others, below, result, run_contents.language, len(last.widths))]
            else:
                rows += _rows(others, below, result, run_contents.language, len(_WIDTHS))
            yield from tables
        else:
            rows.append(_title(result, run_contents, len(_WIDTHS)))
            rows += _rows(others, below, result, run_contents.language, len(_WIDTHS))
        if (drawings := list(_drawings(result, run_contents))) or scanned:
            if rows:
                yield Table(_WIDTHS, head, rows)
            yield from drawings
            rows = []
    if rows:
        yield Table(_WIDTHS, head, rows)


def _judged(result: Result) -> set[str]:
    return {check.observation for check in result.checks}


def _repeats(check: Check, result: Result, said: set[tuple[Text, Text]]) -> bool:
    """Whether an earlier test of the clause has shown this same answer beside its values."""
    if check.measured is not None or check.verdict != "pass" or all(c.measured is None for c in result.checks):
        return False
    repeated = (check.quantity, check.note) in said
    said.add((check.quantity, check.note))
    return repeated


def _title(result: Result, run_contents: RunContents, columns: int) -> Row:
    title = values.title(result, run_contents.language)
    overall = Cell((words.short_verdict(result.verdict, run_contents.language),), result.verdict)
    return [Cell((title,), "point", columns - 1, run_contents.anchors[result.id]), overall]


def _drawings(result: Result, run_contents: RunContents) -> Iterator[Drawing]:
    language = run_contents.language
    point = values.point(result, language)
    for plot, drawing in run_contents.plots(result):
        caption = language.inline(capital(plot.title))
        if point:
            caption += f" ({point})"
        yield Drawing(drawing, caption)
        if centre := zoomed(plot):
            yield Drawing(svg.render(centre, language, run_contents.stamp), f"{caption}: {language.inline(_CENTRE)}")


def _rows(checks: Numbered, below: list[Words], result: Result, language: Language, columns: int) -> Iterator[Row]:
    said = None
    for place, check in checks:
        quantity: Words = "″" if check.quantity == said else capital(plain(check.quantity, language.vocabulary))
        said = check.quantity
        verdict = Cell((words.short_verdict(check.verdict, language),), f"{check.verdict}-check")
        if check.measured is None:
            cited = say("{q} ({s})", "{q} ({s})", q=check.quantity, s=check.source) if check.source else check.quantity
            note = (
                check.note
                if check.observation and check.verdict != "inconclusive"
                else plain(check.note, language.vocabulary)
            )
            answer = [capital(join([plain(cited, language.vocabulary), note], " — "))]
            yield [number(str(place)), Cell(answer, span=columns - 2), verdict]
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
    if below:
        yield [Cell(below, "note", columns)]
