"""The last pages: where the run departed from the text, what it left out, the signatures and the record."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

from pytest_qcvn.record.particulars import ReplacedLimit
from pytest_qcvn.report import values, words
from pytest_qcvn.report.blocks import Block, Cell, Heading, Paragraph, Table, facts
from pytest_qcvn.report.language import Language, Words, capital
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.report.sections import notes
from pytest_qcvn.rf.glossary import spoken
from pytest_qcvn.rf.text import Text, say

K = TypeVar("K")
_KINDS = {
    "mended": Text("evident error corrected", "sửa lỗi hiển nhiên"),
    "as-printed": Text("applied as printed", "áp dụng đúng bản in"),
    "provisional": Text(
        "provisional: not confirmed against the official figure", "tạm thời: chưa đối chiếu với số liệu chính thức"
    ),
}
_NOT_RUN = Text(
    "Not selected for this run, or the run ended first",
    "Không được chọn trong lần đo này, hoặc lần đo đã kết thúc trước đó",
)
_NOT_ABOUT_EQUIPMENT = Text("Sets no requirement on the equipment", "Không quy định yêu cầu đối với thiết bị")
_ROLES = {
    "tested": Text("Tested by", "Người đo"),
    "reviewed": Text("Reviewed by", "Người soát xét"),
    "approved": Text("Approved by", "Người phê duyệt"),
}
_TESTS_NAMED = 12


def _gathered(pairs: Iterable[tuple[K, str]]) -> dict[K, list[str]]:
    found: dict[K, dict[str, None]] = {}
    for key, value in pairs:
        found.setdefault(key, {})[value] = None
    return {key: list(each) for key, each in found.items()}


def departures(run_contents: RunContents) -> Iterator[Block]:
    results, language = run_contents.results, run_contents.language
    of_suite = [result for result in results if not result.own]
    yield Heading(
        2, "", Text("Deviations from the regulation's methods", "Sai khác so với phương pháp đo của quy chuẩn")
    )
    deviations = _gathered(
        (run_contents.plain(deviation), result.clause) for result in of_suite for deviation in result.deviations
    )
    rows: list[list[Cell | Words]] = [[", ".join(clauses), capital(text)] for text, clauses in deviations.items()]
    yield _table((15, 85), (words.CLAUSE, Text("Deviation", "Sai khác")), rows)

    yield Heading(2, "", Text("Interpretations relied on", "Các cách diễn giải đã áp dụng"))
    relied = _gathered((name, result.clause) for result in results for name in result.interpretations)
    rows = [
        [
            str(number),
            ", ".join(relied[entry.id]),
            _KINDS.get(entry.kind, entry.kind),
            run_contents.plain(entry.reading),
        ]
        for number, entry in run_contents.interpretations.values()
    ]
    yield _table((5, 11, 18, 66), (words.NUMBER, words.CLAUSE, Text("Kind", "Loại"), Text("Reading", "Nội dung")), rows)

    yield Heading(2, "", Text("Limits replaced by the laboratory (*)", "Giới hạn do phòng thử nghiệm thay thế (*)"))
    replaced = [(result.clause, check) for result in results for check in result.checks if check.limit_replaced]
    marked = _gathered((check.limit_name, clause) for clause, check in replaced)
    quantities = {check.limit_name: capital(check.quantity) for _, check in replaced}
    rows = [
        [
            ", ".join(marked.get(own.name, "–")),
            quantities.get(own.name) or spoken(own.name.removeprefix(f"{run_contents.run.regulation}-")),
            _own_value(own, language),
            words.stated(own.source),
        ]
        for own in run_contents.run.replaced_limits
    ]
    head = (words.CLAUSE, words.LIMIT, Text("Value", "Giá trị"), Text("Source", "Nguồn"))
    yield _table((12, 26, 30, 32), head, rows)


def _own_value(own: ReplacedLimit, language: Language) -> Words:
    shown = language.value(own.value, own.unit, 1)
    if not own.shift:
        return shown
    return say("shifted by {s}", "dịch đi {s}", s=f"+{shown}" if own.value > 0 else shown)


def _table(widths: tuple[float, ...], head: tuple[Words, ...], rows: list[list[Cell | Words]]) -> Block:
    return Table(widths, head, rows) if rows else Paragraph(words.NONE)


def omissions(run_contents: RunContents) -> Iterator[Block]:
    rows: list[list[Cell | Words]] = []
    for clause in run_contents.suite:
        left: list[tuple[str, Text, str]]
        left = [
            (r.verdict, notes.reason(r, run_contents), r.id)
            for r in clause.results
            if r.verdict not in ("pass", "fail")
        ]
        left += [("not-run", _NOT_RUN, test.id) for test in clause.untested]
        for (verdict, reason), tests in _gathered(((verdict, why), test) for verdict, why, test in left).items():
            points = list(filter(None, dict.fromkeys(values.point_in(test, run_contents.language) for test in tests)))
            if len(points) > _TESTS_NAMED:
                points = [*points[:_TESTS_NAMED], "…"]
            named: list[Words] = [clause.entry.title, "; ".join(points)]
            count = say("{n} tests", "{n} phép đo", n=len(tests)) if len(tests) > 1 else ""
            rows.append([clause.entry.number, Cell([*named, count]), capital(reason), words.verdict(verdict)])
    for entry in run_contents.run.clauses:
        if entry.assessed == "not-about-equipment":
            rows.append([entry.number, entry.title, Cell((_NOT_ABOUT_EQUIPMENT,), span=2)])
    yield _table((9, 35, 43, 13), (words.CLAUSE, words.TEST, words.REASON, words.VERDICT), rows)


def signatures(run_contents: RunContents) -> Iterator[Block]:
    """A box for each signatory, and a blank one for a role that has none."""
    blank = Cell((Text("Signature, full name and date", "Ký, ghi rõ họ tên và ngày"),), "note")
    boxes = [
        (heading, box)
        for role, heading in _ROLES.items()
        for box in [Cell((s.name, s.title)) for s in run_contents.details.signatories if s.role == role] or [blank]
    ]
    for start in range(0, len(boxes), len(_ROLES) + 1):
        head, row = zip(*boxes[start : start + len(_ROLES) + 1], strict=True)
        yield Table([1] * len(head), head, [row], "signatures")
    yield Paragraph(
        Text("This report is not valid until it is signed.", "Báo cáo chỉ có hiệu lực khi đã được ký."), "note"
    )


def record(run_contents: RunContents) -> Iterator[Block]:
    run, language = run_contents.run, run_contents.language
    revision = run_contents.revision
    libraries = ", ".join(f"{name} {version}" for name, version in revision.libraries.items())
    finished = language.date(run.finished, time=True) or Text("the run did not end", "lần đo chưa kết thúc")
    yield facts(
        [
            (words.DIGEST, run_contents.revision.digest),
            (Text("Run started", "Bắt đầu lần đo"), language.date(run.started, time=True)),
            *((Text("Resumed", "Tiếp tục lần đo"), run_contents.plain(line)) for line in run.resumptions),
            (Text("Run ended", "Kết thúc lần đo"), finished),
            (Text("Judged by", "Phần mềm đánh giá"), _built(run.software, run.build)),
            (
                Text("Report rendered by", "Phần mềm lập báo cáo"),
                Cell((_built(revision.software, revision.renderer), libraries)),
            ),
        ]
    )
    yield Paragraph(
        Text(
            "The command “qcvn verify” checks the run's folder, judges its evidence again and prints this digest. "
            "The digest ties this report to those files. It does not prove who measured, or that readings are true.",
            "Lệnh “qcvn verify” kiểm tra thư mục của lần đo, đánh giá lại bằng chứng và in ra mã băm này. "
            "Mã băm gắn báo cáo với các tệp đó, nhưng không chứng minh ai đã đo hay các số đọc là đúng.",
        ),
        "note",
    )


def _built(software: str, build: str) -> str:
    return f"{software} ({build})" if build else software


def end() -> Iterator[Block]:
    yield Paragraph(Text("END OF REPORT", "HẾT BÁO CÁO"), "end")
