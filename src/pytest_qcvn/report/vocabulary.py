"""Vietnamese for the English keys and words that a record holds: steps, settings, roles and declared facts."""

from __future__ import annotations

import tomllib
from functools import cache
from pathlib import Path

from pytest_qcvn.rf.glossary import known
from pytest_qcvn.rf.text import Text


@cache
def spelling(regulation: str) -> tuple[tuple[str, str], ...]:
    table = tomllib.loads((Path(__file__).parent / "assets" / "spelling.toml").read_text(encoding="utf-8"))
    pairs = table.get(regulation, table["other"]).items()
    return (*pairs, *((other.capitalize(), own.capitalize()) for other, own in pairs))


def spelled_out(text: Text) -> Text:
    """A phrase that ends in a file's key in both languages, as "uncertainty of power" does, with the key in words."""
    key = text.en.rpartition(" ")[2]
    if text.vi.endswith(" " + key) and (found := known(key)):
        return Text(text.en.removesuffix(key) + found.en, text.vi.removesuffix(key) + found.vi)
    return text
