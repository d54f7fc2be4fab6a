"""A result's reason: the first few of its causes, and a count of the rest."""

from __future__ import annotations

from dataclasses import replace

from pytest_qcvn.rf.text import Advice, Text, join, say

_REASONS_SHOWN = 3  # in one result, so that it stays readable; the rest are counted
_IN_THE_TABLE = Text("in the table of values", "trong bảng kết quả")


def why_inconclusive(faults: list[Text], doubts: list[Text], notes: list[Text]) -> Text:
    """The operator reads the first few. A report prints all but further `doubts`, which its table of values has."""
    brief = first_few([*faults, *doubts, *notes], Text("in the report", "trong báo cáo"))
    whole = join([*faults, first_few(doubts), *notes])
    if (brief.en, brief.vi) == (whole.en, whole.vi):
        return whole
    return replace(brief, advice=Advice(whole.problem, brief.remedy))


def first_few(reasons: list[Text], rest_is: Text = _IN_THE_TABLE) -> Text:
    distinct = list(dict.fromkeys(reasons))
    more = len(distinct) - _REASONS_SHOWN
    rest = [say("and {n} more {where}", "và {n} lý do khác {where}", n=more, where=rest_is)] if more > 0 else []
    return join([*distinct[:_REASONS_SHOWN], *rest])
