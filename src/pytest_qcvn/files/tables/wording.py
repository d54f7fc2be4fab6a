"""Values as the errors about tables show them."""

from __future__ import annotations

from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import hz


def quoted(found: str) -> str:
    """A file's own words, cut to fit a line."""
    return f"{found!r:.60}"


def counted(number: int) -> Text:
    """With its thousands grouped as each language does."""
    return Text(f"{number:,}", f"{number:,}".replace(",", "."))


def span(low: float, high: float) -> Text:
    return say("{low} to {high}", "{low} đến {high}", low=hz(low), high=hz(high))
