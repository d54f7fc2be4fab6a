"""Vietnamese for the English keys and words that a record holds: steps, settings, roles and declared facts."""

from __future__ import annotations

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from pytest_qcvn.rf.text import Text, as_text

_FIGURE = re.compile(r"(?:(?<![\w.])|(?<=^ch))[-+±]?\d+(?:\.\d+)?(?: ?(?:[kMG]?Hz|dB\S*|[mµ]?s|m|V|%|°C?)(?!\w))?")


@cache
def _terms() -> dict[str, str]:
    paths = sorted((Path(__file__).parent / "assets" / "vocabulary").glob("[!.]*.toml"))
    groups = [group for path in paths for group in tomllib.loads(path.read_text(encoding="utf-8")).values()]
    return {_spaced(english).lower(): vietnamese for group in groups for english, vietnamese in group.items()}


def _spaced(key: str) -> str:
    return re.sub(r"_|(?<=[^\W\d])-(?=\w)", " ", key)


@lru_cache(4096)
def known(key: str) -> Text | None:
    """In the vocabulary, `{}` stands for a figure, as in "integration over {}"."""
    spaced, english = _spaced(key), key.replace("_", " ")
    if found := _terms().get(spaced.lower()):
        return Text(found if found.lower() == english.lower() else english, found)  # an abbreviation takes its capitals
    if found := _terms().get(_FIGURE.sub("{}", spaced).lower()):
        return Text(english, found.format(*(figure.replace(".", ",") for figure in _FIGURE.findall(spaced))))
    return None


def term(key: str) -> Text:
    """A word that is not known is somebody's own, such as a cable's name, and stays as it is."""
    return known(key) or as_text(key)


def spelled_out(text: Text) -> Text:
    """A phrase that ends in a file's key in both languages, as "uncertainty of power" does, with the key in words."""
    key = text.en.rpartition(" ")[2]
    if text.vi.endswith(" " + key) and (found := known(key)):
        return Text(text.en.removesuffix(key) + found.en, text.vi.removesuffix(key) + found.vi)
    return text
