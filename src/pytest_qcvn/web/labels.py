"""The Vietnamese of the forms' notes."""

from __future__ import annotations

import tomllib
from functools import cache
from pathlib import Path

from pytest_qcvn.rf.text import Text


@cache
def _table(name: str) -> dict[str, str]:
    table: dict[str, str] = tomllib.loads(Path(__file__).with_name("labels.toml").read_text(encoding="utf-8"))[name]
    return table


def note(english: str) -> Text:
    """That of somebody's own regulation stays as it is."""
    return Text(english, _table("notes").get(english, english))
