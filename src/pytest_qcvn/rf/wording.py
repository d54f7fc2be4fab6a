"""A regulation's own words. They travel in the record, since a report knows no regulation."""

from __future__ import annotations

from dataclasses import dataclass, field

from pytest_qcvn.rf.text import Text


@dataclass(frozen=True, kw_only=True)
class Wording:
    """What a regulation adds to the words of a report and a form.

    `methods` describes a kind of measurement, by the `method` of its `Need`. `vocabulary` has the Vietnamese of the
    declaration's keys and words and of the regulation's own steps. `spelling` has the text's own Vietnamese for a term
    that the regulations spell differently.
    """

    methods: dict[str, Text] = field(default_factory=dict)
    vocabulary: dict[str, str] = field(default_factory=dict)
    spelling: dict[str, str] = field(
        default_factory=lambda: {"anten": "ăng ten", "suy hao phản xạ": "suy hao phản hồi"}
    )
