"""Input errors in Vietnamese.

An error passes through validators as plain text, gaining a key, a file and a line. So it is translated at the end, by
the catalogue's template that fits it best. What no template fits stays in English.
"""

from __future__ import annotations

import re
import tomllib
from functools import cache
from importlib.resources import files

_DEEPEST = 4  # of one error inside another
_LONGEST = 1000  # characters in a line; matching takes more than linear time


@cache
def catalogue() -> dict[str, str]:
    return tomllib.loads((files(__package__) / "messages_vi.toml").read_text(encoding="utf-8"))


@cache
def _templates() -> list[tuple[list[str], str]]:
    """The words between the values, with the Vietnamese. The template with the most words comes first."""
    found = [(english.split("{}"), vietnamese) for english, vietnamese in catalogue().items()]
    return sorted(found, key=lambda template: -sum(map(len, template[0])))


def in_vietnamese(message: str) -> str:
    return "\n".join(_line(line, 0) if len(line) <= _LONGEST else line for line in message.split("\n"))


def _line(text: str, depth: int) -> str:
    if depth > _DEEPEST or " " not in text or re.fullmatch(r"'[^']*'|\"[^\"]*\"", text):  # a user's own words
        return text
    for parts, vietnamese in _templates():
        if not all(part in text for part in parts):
            continue
        before = "((?:.*?: )??)" if parts[0] else "()"  # the file, the line and the key
        after = r"((?: \(.*\))?)"  # such as what the file seems to be
        if found := re.fullmatch(before + "(.*?)".join(map(re.escape, parts)) + after, text):
            start, *values, end = found.groups()
            pieces = zip(vietnamese.split("{}"), [*(_line(value, depth + 1) for value in values), ""], strict=True)
            line = start + "".join(words + value for words, value in pieces)
            return line + (_line("…" + end, depth + 1)[1:] if end else "")
    return text
