"""The error for bad input."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from pathlib import Path

from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import NOTHING, Text, say


class InputError(BadValue):
    """Names the file, the line, what was found and what would do."""

    lacks = ""  # the key that the user may state beside the file's name, if that would mend it

    def __init__(self, message: Text | str, path: Path | str | None = None, line: int | None = None) -> None:
        self.line = line
        place = f"{path}:{line}: " if path and line else f"{path}: " if path else ""
        super().__init__(say("{place}{message}", "{place}{message}", place=place, message=message))


def suggest(found: str, valid: Iterable[str]) -> Text:
    """The nearest valid word as a question, or else all of them."""
    choices = list(valid)
    if nearest := difflib.get_close_matches(found.lower(), choices, n=1):
        return say("did you mean {word!r}?", "có phải ý bạn là {word!r}?", word=nearest[0])
    return use_one_of(choices)


def use_one_of(choices: Iterable[str]) -> Text:
    """Nothing, if there is none."""
    listed = ", ".join(choices)
    return say("use one of: {choices}", "hãy dùng một trong: {choices}", choices=listed) if listed else NOTHING
