"""What a check of a run's folder found, and what it could not check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pytest_qcvn.record.integrity import Difference, Kind
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.text import Text, Value, join, say

_OUTCOMES = glossary.VERDICTS | glossary.CONCLUSIONS


def outcome(key: str) -> Text:
    """A verdict or a conclusion; in English, as results.json spells it."""
    return Text(key, _OUTCOMES[key].vi.lower())


@dataclass
class Findings:
    differences: list[Difference] = field(default_factory=list)
    lines: list[Text] = field(default_factory=list)  # information, which is no difference
    checked: list[Text] = field(default_factory=list)
    unchecked: list[Text] = field(default_factory=list)
    partial: bool = False  # something that this build could rebuild in a run of its own was not rebuilt
    judged_again: str = ""  # this build's conclusion, where another build had drawn a different one

    def differs(self, kind: Kind, where: str | Text, what: Text) -> None:
        self.differences.append(Difference(kind, where, what))

    def only_hashed(self, what: Text, items: Sequence[Value], *, partial: bool = True) -> None:
        """Each item gets a line, and `what` goes into the last line."""
        for item in items:
            self.lines.append(say("Only hashed ({what}): {x}", "Chỉ so mã kiểm tra ({what}): {x}", what=what, x=item))
        if items:
            self.unchecked.append(what)
            self.partial |= partial

    def told(self) -> Iterator[Text]:
        """The last line says what was checked and what was not."""
        yield from self.lines
        yield from dict.fromkeys(difference.text for difference in self.differences)
        yield say(
            "{outcome}. Checked: {checked}. Not checked: {unchecked}.",
            "{outcome}. Đã kiểm tra: {checked}. Chưa kiểm tra: {unchecked}.",
            outcome=self._outcome(),
            checked=join(self.checked) or Text("nothing", "không có gì"),
            unchecked=join(self.unchecked),
        )

    def _outcome(self) -> Text:
        count = len(set(self.differences))
        if count and all(difference.kind == "limit" for difference in self.differences):
            return say(
                "NOT VERIFIED. Tests that another build is recorded to have passed fail today's rules: {count}",
                "KHÔNG XÁC MINH ĐƯỢC. Số bài đo mà bản dựng khác ghi là đạt, nhưng không đạt theo quy tắc hiện nay: "
                "{count}",
                count=count,
            )
        if count:
            return say("NOT VERIFIED. Differences: {count}", "KHÔNG XÁC MINH ĐƯỢC. Số sai khác: {count}", count=count)
        return say(
            "{verified}: no difference in what was checked",
            "{verified}: không có sai khác trong những gì đã kiểm tra",
            verified=Text("PARTLY VERIFIED", "XÁC MINH MỘT PHẦN") if self.partial else Text("VERIFIED", "ĐÃ XÁC MINH"),
        )
