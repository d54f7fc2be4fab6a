"""The annex on measurement uncertainty."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_qcvn.record.particulars import Budget
from pytest_qcvn.report import words
from pytest_qcvn.report.blocks import Block, Cell, Heading, Paragraph, Table, number
from pytest_qcvn.report.language import Language, Words, capital
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.rf.glossary import term
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.uncertainty import combined
from pytest_qcvn.rf.units import symbol

_DISTRIBUTIONS = {
    "normal": Text("normal", "chuẩn"),
    "rectangular": Text("rectangular", "chữ nhật"),
    "triangular": Text("triangular", "tam giác"),
    "u-shaped": Text("U-shaped", "chữ U"),
}
_WITHIN = {
    True: Cell((Text("within the cap", "trong mức cho phép"),), "pass-check"),
    False: Cell((Text("above the cap", "vượt mức cho phép"),), "inconclusive-check"),
    None: Cell((Text("checked with each result", "xét theo từng kết quả"),)),
}


def annex(run_contents: RunContents) -> Iterator[Block]:
    language, budgets = run_contents.language, _relied_on(run_contents)
    if not budgets:
        yield Paragraph(Text("No uncertainty was stated.", "Chưa khai báo độ không đảm bảo đo."))
        return
    head = (
        words.QUANTITY,
        Text("Expanded uncertainty U", "Độ không đảm bảo đo mở rộng U"),
        Text("Coverage factor k", "Hệ số phủ k"),
        Text("The regulation's cap", "Mức tối đa theo quy chuẩn"),
        words.VERDICT,
    )
    yield Table((28, 20, 13, 21, 18), head, [_row(budget, language) for budget in budgets])
    yield Paragraph(
        Text(
            "U is the combined standard uncertainty multiplied by k. For a normal distribution, k = 2 covers about "
            "95 %. Budgets are combined as in the GUM (JCGM 100), with their contributions taken as uncorrelated; "
            "a value with no budget below is as the laboratory stated it.",
            "U bằng độ không đảm bảo đo chuẩn tổng hợp nhân với k. Với phân bố chuẩn, k = 2 ứng với xác suất phủ "
            "khoảng 95 %. Các thành phần được tổng hợp theo GUM (JCGM 100) và được coi là không tương quan; "
            "giá trị không có bảng thành phần dưới đây là do phòng thử nghiệm công bố.",
        ),
        "note",
    )
    for place, budget in enumerate((budget for budget in budgets if budget.contributions), 1):
        yield Heading(2, f"A.{place}", capital(term(budget.measurand)))
        yield _contributions(budget, language)


def _relied_on(run_contents: RunContents) -> list[Budget]:
    """What the laboratory stated, and whatever else an observation came with."""
    found = {(b.measurand, b.value, b.unit, b.coverage): b for b in run_contents.run.budgets}
    for seen in run_contents.evidence.values():
        if seen.measurand and (own := seen.uncertainty):
            budget = Budget(measurand=seen.measurand, value=own.value, unit=own.unit, coverage=own.coverage)
            found.setdefault((seen.measurand, own.value, own.unit, own.coverage), budget)
    return list(found.values())


def _row(budget: Budget, language: Language) -> list[Cell | Words]:
    cap: list[Cell | Words] = ["–", "–"]
    if budget.cap is not None:
        shown = language.decimals(f"±{budget.cap:g} {symbol(budget.cap_unit)}")
        cap = [Cell((shown, language.inline(budget.cap_source)), "number"), _WITHIN[budget.within_cap]]
    figures = language.uncertainty(budget.value, budget.unit), language.decimals(f"{budget.coverage:g}")
    return [capital(term(budget.measurand)), *map(number, figures), *cap]


def _contributions(budget: Budget, language: Language) -> Table:
    def figure(value: float, unit: str = "", digits: int = 3) -> Cell:
        return number(language.decimals(f"{float(f'{value:.{digits}g}'):g} {symbol(unit)}".strip()))

    head = (
        Text("Contribution", "Thành phần"),
        Text("Value (±)", "Giá trị (±)"),
        Text("Distribution", "Phân bố"),
        Text("Divisor", "Số chia"),
        Text("Sensitivity", "Hệ số nhạy"),
        Text("Standard uncertainty", "Độ không đảm bảo đo chuẩn"),
    )
    rows: list[list[Cell | Words]] = [
        [
            each.name,
            figure(each.value, each.unit, 6),
            _DISTRIBUTIONS[each.distribution],
            figure(each.divisor),
            figure(each.sensitivity, digits=6),
            figure(each.standard, budget.unit),
        ]
        for each in budget.contributions
    ]
    standard = Text("Combined standard uncertainty", "Độ không đảm bảo đo chuẩn tổng hợp")
    expanded = say("Expanded uncertainty, k = {k}", "Độ không đảm bảo đo mở rộng, k = {k}", k=budget.coverage)
    rows.append([Cell((standard,), "label", 5), figure(combined(budget.contributions), budget.unit)])
    rows.append([Cell((expanded,), "label", 5), figure(budget.value, budget.unit)])
    return Table((32, 13, 14, 10, 12, 19), head, rows)
