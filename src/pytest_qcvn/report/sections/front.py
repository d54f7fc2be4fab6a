"""The first pages: what was tested, for whom, and with what conclusion."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from pytest_qcvn.report import values, words
from pytest_qcvn.report.blocks import Block, Cell, Paragraph, Picture, Table, facts, number
from pytest_qcvn.report.clauses import ClauseSummary
from pytest_qcvn.report.language import Language, Words, capital
from pytest_qcvn.report.plain import plain
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.report.sections.emissions import NOISE
from pytest_qcvn.report.words import stated
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.glossary import term
from pytest_qcvn.rf.text import Text, join, say

DETAILS = {
    "number": Text("Report number", "Số báo cáo"),
    "replaces": Text("Replaces report", "Thay thế báo cáo"),
    "laboratory": Text("Laboratory", "Phòng thử nghiệm"),
    "laboratory_address": Text("Laboratory's address", "Địa chỉ phòng thử nghiệm"),
    "accreditation": Text("Accreditation or designation", "Công nhận hoặc chỉ định"),
    "place": Text("Place of testing", "Địa điểm đo"),
    "customer": Text("Customer", "Khách hàng"),
    "customer_address": Text("Customer's address", "Địa chỉ khách hàng"),
    "received": Text("Date of receipt", "Ngày nhận mẫu"),
    "received_condition": Text("Condition on receipt", "Tình trạng mẫu khi nhận"),
    "logo": Text("Logo", "Biểu trưng"),
    "photographs": Text("Photographs", "Ảnh chụp"),
    "signatories": Text("Signatories", "Người ký"),
    "remark": Text("Remark", "Ghi chú"),
    "template": Text("Form", "Biểu mẫu"),
}
_NAMES = ("manufacturer", "model", "serial", "firmware", "description")  # free text, which is printed as typed
_DRAFT = Text(
    "DRAFT: this report has no number, and has not been issued",
    "DỰ THẢO: báo cáo này chưa có số và chưa được ban hành",
)


def identity(run_contents: RunContents) -> str:
    """What every page is known by. With no number, the digest still tells this report from any other."""
    inline, revision = run_contents.language.inline, run_contents.revision
    named = [f"{inline(Text('No.', 'Số'))} {run_contents.details.number}", _issue(run_contents)]
    digest = revision.digest[:12]
    return inline(" · ".join([*named, digest]) if revision.issue_number else digest)


def _issue(run_contents: RunContents) -> str:
    return f"{run_contents.language.inline(Text('issue', 'lần ban hành'))} {run_contents.revision.issue_number}"


def cover(run_contents: RunContents) -> Iterator[Block]:
    run, details, language = run_contents.run, run_contents.details, run_contents.language
    issued = bool(run_contents.revision.issue_number)
    if details.logo:
        yield Picture(run_contents.picture(details.logo), logo=True)
    yield Paragraph(Text(words.TITLE.en.upper(), words.TITLE.vi.upper()), "title")
    if run.unsafe:
        yield Paragraph(join([words.UNSAFE, join(map(plain, run.unsafe))], ": "), "alarm")
    if not issued:
        yield Paragraph(_DRAFT, "banner")
    yield from (Paragraph(warning, "banner") for warning in words.warnings(run))
    item = [
        f"{language.inline(term(key))}: {value}"
        for key in ("serial", "firmware")
        if (value := run_contents.declared(key))
    ]
    dated = Text("Date of issue", "Ngày ban hành") if issued else Text("Date of this draft", "Ngày lập dự thảo")
    yield facts(
        [
            (DETAILS["number"], f"{details.number}, {_issue(run_contents)}" if issued else stated("")),
            (DETAILS["laboratory"], stated(details.laboratory)),
            (DETAILS["customer"], stated(details.customer)),
            (words.EQUIPMENT, Cell((run_contents.equipment, "; ".join(item)))),
            (words.REGULATION, Cell((run.edition, run.title))),
            (dated, language.date(run_contents.revision.issued)),
        ]
    )
    yield from _amendment(run_contents)
    yield Paragraph(_headline(run_contents), "incomplete" if run.pre_compliance else run.conclusion)
    yield Paragraph(tally(run_contents.suite), "centre")
    if run_contents.own:
        apart = Text("Own tests, apart from the conclusion (annex C)", "Phép đo riêng, ngoài kết luận (phụ lục C)")
        yield Paragraph(join([apart, tally(run_contents.own)], " — "), "centre")
    if today := glossary.CONCLUSIONS.get(run_contents.revision.judged_again):
        other = say(
            "The run was judged by {then}. From the same evidence, {now} concludes: {c}.",
            "Lần đo được đánh giá bằng {then}. Từ cùng bằng chứng đó, {now} kết luận: {c}.",
            then=run.software,
            now=run_contents.revision.software,
            c=today,
        )
        yield Paragraph(other, "banner")


def tally(clauses: Sequence[ClauseSummary]) -> Text:
    counts: Counter[str] = Counter(result.verdict for clause in clauses for result in clause.results)
    counts["not-run"] = sum(len(clause.untested) for clause in clauses)
    named = (
        say("{v}: {n}", "{v}: {n}", v=text, n=counts[key]) for key, text in glossary.VERDICTS.items() if counts[key]
    )
    return join(named, " · ")


def _headline(run_contents: RunContents) -> Text:
    run = run_contents.run
    if run.pre_compliance:
        return {
            "conforms": Text("No limit was exceeded in these measurements", "Các phép đo này không vượt giới hạn nào"),
            "does-not-conform": Text("A requirement was not met", "Có yêu cầu không đạt"),
            "incomplete": Text("The measurements are incomplete", "Các phép đo chưa đầy đủ"),
            "out-of-scope": glossary.CONCLUSIONS["out-of-scope"],
        }[run.conclusion]
    line = join([words.CONCLUSION, glossary.CONCLUSIONS[run.conclusion]], ": ")
    return say("{line} (simulated)", "{line} (mô phỏng)", line=line) if run.simulated else line


def _amendment(run_contents: RunContents) -> Iterator[Block]:
    revision = run_contents.revision
    if run_contents.details.replaces:
        replaces = say(
            "This report replaces report {n}.", "Báo cáo này thay thế báo cáo {n}.", n=run_contents.details.replaces
        )
        yield Paragraph(replaces)
    if revision.replaced_issued:
        sentences = [
            say(
                "This amended report replaces issue {r} of report {n}, issued on {day}.",
                "Báo cáo sửa đổi này thay thế lần ban hành {r} của báo cáo {n}, ban hành ngày {day}.",
                r=revision.issue_number - 1,
                n=revision.replaced_number,
                day=run_contents.language.date(revision.replaced_issued),
            ),
            say("Reason: {why}.", "Lý do: {why}.", why=revision.reason or words.MISSING),
        ]
        if revision.changed:
            changed = join((DETAILS.get(key, Text("Language", "Ngôn ngữ")) for key in revision.changed), ", ")
            sentences.append(say("Changed: {c}.", "Nội dung thay đổi: {c}.", c=changed))
        yield Paragraph(join(sentences, " "))


def summary_table(clauses: Sequence[ClauseSummary], run_contents: RunContents) -> Table:
    head = (words.CLAUSE, Text("Requirement", "Yêu cầu"), Text("Tests", "Số phép đo"))
    worst = Text("Worst value", "Giá trị xấu nhất")
    rows = [_summary_row(clause, run_contents) for clause in clauses]
    return Table((8, 26, 8, 17, 16, 12, 13), (*head, worst, words.LIMIT, words.MARGIN, words.VERDICT), rows)


def summary(run_contents: RunContents) -> Iterator[Block]:
    yield summary_table(run_contents.suite, run_contents)
    note = Text(
        "A positive margin is on the passing side of the limit. Values are compared before they are rounded.",
        "Độ dự trữ dương nghĩa là nằm trong giới hạn. Các giá trị được so sánh trước khi làm tròn.",
    )
    yield Paragraph(note, "note")
    if run_contents.run.baseline:
        earlier = say(
            "Earlier margins are those of: {b}.", "Độ dự trữ lần trước lấy từ: {b}.", b=run_contents.run.baseline_name
        )
        yield Paragraph(earlier, "note")


def _summary_row(clause: ClauseSummary, run_contents: RunContents) -> list[Cell | Words]:
    language, entry = run_contents.language, clause.entry
    figures: list[Cell | Words] = ["", "", ""]
    if clause.shown:
        result, check = clause.shown
        at = f"@ {language.value(check.frequency_hz, 'Hz')}" if check.frequency_hz else ""
        figures = [
            Cell(
                (values.measured(check, language), at, NOISE if check.noise else ""),
                "number",
                link=run_contents.anchors[result.id],
            ),
            number(values.limit(check, language)),
            Cell((values.margin(check, language), values.before(result, check)), "number"),
        ]
    points = number(f"{len(clause.results)}/{len(clause.results) + len(clause.untested)}")
    link = run_contents.anchors[clause.results[0].id] if clause.results else ""
    return [
        Cell((entry.number,), link=link),
        entry.title,
        points,
        *figures,
        Cell((words.short_verdict(clause.verdict, language),), clause.verdict),
    ]


def statement(run_contents: RunContents) -> Iterator[Block]:
    run = run_contents.run
    yield from (Paragraph(join([warning, Text(".", ".")], "")) for warning in words.warnings(run))
    if run.out_of_scope:
        yield Paragraph(
            say(
                "{e} does not apply to this equipment: {why}. No statement of conformity to it is made.",
                "{e} không áp dụng cho thiết bị này: {why}. Báo cáo không tuyên bố về sự phù hợp với quy chuẩn này.",
                e=run.edition,
                why=run_contents.plain(run.out_of_scope),
            )
        )
    elif not run.pre_compliance:
        yield Paragraph(_conformity(run_contents))
    yield from (Paragraph(run_contents.plain(text)) for text in (run.edition_note, *run.statements) if text)
    if any(entry.kind == "provisional" for _, entry in run_contents.interpretations.values()):
        yield Paragraph(
            Text(
                "Some limits rest on provisional interpretations (section 9), and are not confirmed against the "
                "official figures. Section 8 says so under each clause concerned.",
                "Một số giới hạn dựa trên cách diễn giải tạm thời (phần 9) và chưa được đối chiếu với số liệu chính "
                "thức. Điều này được ghi rõ ở từng mục liên quan trong phần 8.",
            )
        )
    yield Paragraph(_decision_rule(run.guard))
    if run.replaced_limits:
        yield Paragraph(
            Text(
                "The laboratory replaced the limits listed in section 9 with its own values, which are marked *.",
                "Phòng thử nghiệm đã thay các giới hạn nêu ở phần 9 bằng giá trị riêng, được đánh dấu *.",
            )
        )
    yield from (Paragraph(join([Text("Notice", "Lưu ý"), run_contents.plain(notice)], ": ")) for notice in run.notices)
    if remark := run_contents.details.remark:
        yield facts([(Text("The laboratory's remark", "Ghi chú của phòng thử nghiệm"), Cell(remark.splitlines()))])
    yield Paragraph(
        Text(
            "The results concern only the item tested, as it was received. "
            "This report may be reproduced only in full, unless the laboratory approves otherwise.",
            "Kết quả chỉ có giá trị đối với mẫu đã đo, ở tình trạng như khi nhận. "
            "Không được sao chép từng phần báo cáo này khi chưa có sự đồng ý của phòng thử nghiệm.",
        )
    )


def _conformity(run_contents: RunContents) -> Text:
    run = run_contents.run
    item = Text("The simulated item", "Mẫu mô phỏng") if run.simulated else Text("The item tested", "Mẫu đã đo")
    if run.conclusion == "conforms":
        return say(
            "{item} meets every applicable requirement of {edition}.",
            "{item} đáp ứng mọi yêu cầu áp dụng của {edition}.",
            item=item,
            edition=run.edition,
        )
    failed = dict.fromkeys(clause.entry.number for clause in run_contents.suite if clause.verdict == "fail")
    still_open = dict.fromkeys(
        clause.entry.number
        for clause in run_contents.suite
        if clause.untested or any(result.verdict == "inconclusive" for result in clause.results)
    )
    denied = say(
        "{item} does not conform to {edition}. Clauses failed: {c}.",
        "{item} không phù hợp với {edition}. Các mục không đạt: {c}.",
        item=item,
        edition=run.edition,
        c=", ".join(failed),
    )
    withheld = say(
        "No statement of conformity to {e} can be made.", "Chưa thể tuyên bố về sự phù hợp với {e}.", e=run.edition
    )
    sentences = [denied if failed else withheld]
    if still_open:
        sentences.append(
            say(
                "Clauses with tests that are inconclusive or were not run (section 10): {c}.",
                "Các mục có phép đo chưa kết luận hoặc chưa thực hiện (phần 10): {c}.",
                c=", ".join(still_open),
            )
        )
    return join(sentences, " ")


def _decision_rule(guard: str) -> Text:
    if not guard:
        return Text(
            "Decision rule: shared risk. The measured value is compared with the limit, and the measurement "
            "uncertainty is reported beside it. What was not validly measured is inconclusive.",
            "Quy tắc ra quyết định: chia sẻ rủi ro. Giá trị đo được so sánh trực tiếp với giới hạn, độ không đảm bảo "
            "đo được ghi kèm theo. Nội dung chưa được đo hợp lệ thì chưa kết luận.",
        )
    own = Text("each result's own expanded uncertainty U", "bằng độ không đảm bảo đo mở rộng U của từng kết quả")
    fixed = say("{g} on levels", "{g} đối với các mức", g=Text(guard, guard.replace(".", ",")))
    return say(
        "Decision rule: guarded acceptance, with a guard band of {band}. A value beyond the limit fails. "
        "A value inside the guard band is inconclusive, as is what was not validly measured.",
        "Quy tắc ra quyết định: chấp nhận có khoảng bảo vệ {band}. Giá trị vượt giới hạn là không đạt. "
        "Giá trị nằm trong khoảng bảo vệ, cũng như nội dung chưa được đo hợp lệ, thì chưa kết luận.",
        band=own if guard == "U" else fixed,
    )


def general(run_contents: RunContents) -> Iterator[Block]:
    details, language = run_contents.details, run_contents.language
    origins = [seen.origin for seen in run_contents.evidence.values()]
    days = sorted(origin.time[:10] for origin in origins if origin.time)
    tested = " – ".join(dict.fromkeys(language.date(day) for day in (*days[:1], *days[-1:])))
    operators = dict.fromkeys(name for name in (run_contents.run.operator, *(o.operator for o in origins)) if name)
    keys = ("laboratory", "laboratory_address", "accreditation", "place", "customer", "customer_address")
    yield facts(
        [
            *((DETAILS[key], stated(getattr(details, key))) for key in keys),
            (DETAILS["received"], stated(language.date(details.received))),
            (DETAILS["received_condition"], stated(details.received_condition)),
            (Text("Dates of testing", "Ngày đo"), stated(tested)),
            (Text("Operator", "Người đo"), stated(join(map(term, operators)))),
        ]
    )


def equipment(run_contents: RunContents) -> Iterator[Block]:
    yield Paragraph(
        Text(
            "The customer supplied all data in this table. They decide which tests and limits apply, so they can "
            "affect the validity of the results, and the laboratory is not responsible for them.",
            "Mọi thông tin trong bảng này do khách hàng cung cấp. Chúng quyết định phép đo và giới hạn được áp dụng "
            "nên có thể ảnh hưởng đến giá trị của kết quả; phòng thử nghiệm không chịu trách nhiệm về chúng.",
        )
    )
    rows: list[tuple[Words, Cell | Words]] = []
    for key, value in run_contents.run.equipment.items():
        if key.lower() != "regulation" and value != "":
            lines = [str(value)] if key.lower() in _NAMES else _declared(value, run_contents.language)
            rows.append((capital(run_contents.language.vocabulary.term(key)), Cell(lines)))
    yield facts(rows)


def _declared(value: Any, language: Language) -> list[str]:
    """A line for each key of a mapping, or for each mapping in a list."""
    if isinstance(value, dict):
        return [_inline({key: item}, language) for key, item in value.items()]
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return [_inline(item, language) for item in value]
    return [_inline(value, language)]


def _inline(value: Any, language: Language, *, nested: bool = False) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{language.inline(language.vocabulary.term(k))}: {_inline(v, language, nested=True)}"
            for k, v in value.items()
        )
        return f"({'; '.join(pairs)})" if nested else "; ".join(pairs)
    if isinstance(value, list):
        items = "; ".join(_inline(item, language, nested=True) for item in value)
        return f"[{items}]" if nested else items
    return values.word(str(value), language)
