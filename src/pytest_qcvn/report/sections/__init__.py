"""The formal report, in the order in which it is read. Its content follows ISO/IEC 17025 clause 7.8."""

from __future__ import annotations

from collections.abc import Iterator
from string import ascii_uppercase

from pytest_qcvn.report import words
from pytest_qcvn.report.blocks import Block, Contents, Heading, Report
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.report.sections import annexes, closing, front, laboratory, results, uncertainty
from pytest_qcvn.rf.text import Text

_SECTIONS = (
    (Text("Summary by clause", "Tổng hợp kết quả theo từng mục"), front.summary),
    (Text("Conclusion and decision rule", "Kết luận và quy tắc ra quyết định"), front.statement),
    (Text("General information", "Thông tin chung"), front.general),
    (words.EQUIPMENT, front.equipment),
    (Text("Test conditions", "Điều kiện đo"), laboratory.conditions),
    (Text("Test set-ups", "Sơ đồ đo"), laboratory.setups),
    (Text("Instruments", "Phương tiện đo"), laboratory.instruments),
    (Text("Results", "Kết quả đo"), results.results),
    (
        Text("Deviations, interpretations and replaced limits", "Sai khác, cách diễn giải và giới hạn thay thế"),
        closing.departures,
    ),
    (Text("What was not assessed", "Các nội dung không được đánh giá"), closing.omissions),
    (Text("Signatures", "Ký xác nhận"), closing.signatures),
)
_ANNEXES = (
    (Text("Annex: measurement uncertainty", "Phụ lục: độ không đảm bảo đo"), uncertainty.annex),
    (Text("Annex: the record", "Phụ lục: hồ sơ đo"), closing.record),
)


def compose(run_contents: RunContents) -> Report:
    language = run_contents.language
    title = f"{language.inline(words.TITLE)}: {run_contents.equipment}, {language.inline(run_contents.run.edition)}"
    draft = "" if run_contents.revision.issue_number else language.inline(words.DRAFT)
    warning = " · ".join(filter(None, (draft, run_contents.stamp)))
    return Report(
        language,
        title=language.inline(f"{title} ({warning})" if warning else title),
        running_head=front.identity(run_contents),
        warning=warning,
        page=language.inline(Text("Page", "Trang")),
        blocks=list(_blocks(run_contents)),
    )


def _blocks(run_contents: RunContents) -> Iterator[Block]:
    yield from front.cover(run_contents)
    yield Contents()
    numbered = [
        *enumerate(_SECTIONS, 1),
        *zip(ascii_uppercase, (*_ANNEXES, *annexes.present(run_contents)), strict=False),
    ]
    for number, (title, section) in numbered:
        yield Heading(1, str(number), title, f"section-{number}")
        yield from section(run_contents)
    yield from closing.end()
