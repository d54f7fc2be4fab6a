"""A file's key at the end of a phrase, in words."""

from __future__ import annotations

from pytest_qcvn.rf.glossary import known
from pytest_qcvn.rf.text import Text


def spelled_out(text: Text) -> Text:
    """A phrase that ends in a file's key in both languages, as "uncertainty of power" does, with the key in words."""
    key = text.en.rpartition(" ")[2]
    if text.vi.endswith(" " + key) and (found := known(key)):
        return Text(text.en.removesuffix(key) + found.en, text.vi.removesuffix(key) + found.vi)
    return text
