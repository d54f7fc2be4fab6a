"""What the scans that passed were sure to catch, in plain words."""

from __future__ import annotations

from collections.abc import Iterable

from pytest_qcvn.record.results import Result
from pytest_qcvn.rf.cover import sentence
from pytest_qcvn.rf.text import Text

_NOT_LISTENED = Text(
    "Other scans were sure to catch only what came while their traces were held.",
    "Các phép quét khác chỉ chắc chắn bắt được những phát xạ xuất hiện trong thời gian giữ vết phổ.",
)
_NONE_LISTENED = Text(
    "The scans were sure to catch only what came while their traces were held.",
    "Các phép quét chỉ chắc chắn bắt được những phát xạ xuất hiện trong thời gian giữ vết phổ.",
)


def of_the_bench(results: Iterable[Result]) -> Text:
    """Empty if no scan on a bench passed."""
    return sentence(scan.cover for result in results if result.verdict == "pass" for scan in result.scans if scan.cover)


def sentences(results: Iterable[Result]) -> list[Text]:
    passed = [result for result in results if result.verdict == "pass"]
    listened = of_the_bench(passed)
    if all(scan.cover for result in passed for scan in result.scans):
        return [listened] if listened else []
    return [listened, _NOT_LISTENED] if listened else [_NONE_LISTENED]
