"""The annexes that only some reports have: a team's own tests, and photographs by kind."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from pytest_qcvn.report.blocks import Block, Paragraph, Picture
from pytest_qcvn.report.run_contents import RunContents
from pytest_qcvn.report.sections import front, results
from pytest_qcvn.rf.text import Text

Section = tuple[Text, Callable[[RunContents], Iterator[Block]]]
_PHOTOGRAPHS = {
    "setup": Text("Annex: photographs of the test set-ups", "Phụ lục: ảnh bố trí đo"),
    "outside": Text("Annex: photographs of the equipment", "Phụ lục: ảnh bên ngoài thiết bị"),
    "label": Text("Annex: photographs of the label", "Phụ lục: ảnh nhãn thiết bị"),
    "inside": Text("Annex: photographs of the inside", "Phụ lục: ảnh bên trong thiết bị"),
}


def present(run_contents: RunContents) -> Iterator[Section]:
    if run_contents.own:
        yield Text("Annex: own tests, beside the regulation", "Phụ lục: các phép đo riêng, ngoài quy chuẩn"), _own_tests
    kinds = {photograph.kind for photograph in run_contents.details.photographs}
    yield from ((title, partial(_photographs, kind)) for kind, title in _PHOTOGRAPHS.items() if kind in kinds)


def _own_tests(run_contents: RunContents) -> Iterator[Block]:
    yield Paragraph(
        Text(
            "These tests were added by those who ran the measurements. They are no requirements of the regulation, "
            "and change neither a clause's verdict nor the conclusion.",
            "Các phép đo này do bên thực hiện tự bổ sung. Chúng không phải là yêu cầu của quy chuẩn, và không làm thay "
            "đổi đánh giá của từng mục hay kết luận chung.",
        )
    )
    yield Paragraph(front.tally(run_contents.own), "centre")
    yield front.summary_table(run_contents.own, run_contents)
    yield from results.of_clauses(run_contents.own, run_contents)


def _photographs(kind: str, run_contents: RunContents) -> Iterator[Block]:
    for photograph in run_contents.details.photographs:
        if photograph.kind == kind:
            yield Picture(run_contents.picture(photograph.file), photograph.caption)
