"""Vietnamese for the English keys and words that a record holds: steps, settings, roles and declared facts."""

from __future__ import annotations

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from pytest_qcvn.rf.text import Text, as_text, join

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
    spaced, english = _spaced(key), re.sub(r"_|(?<=[a-z]{2})-(?=\d)|(?<=cold)-|(?<=hot)-", " ", key)
    english = re.sub(r"\b([eh])[ -]field", lambda field: f"{field[1].upper()}-field", english)
    if found := _terms().get(spaced.lower()):
        return Text(found if found.lower() == english.lower() else english, found)  # an abbreviation takes its capitals
    if found := _terms().get(_FIGURE.sub("{}", spaced).lower()):
        return Text(english, found.format(*(figure.replace(".", ",") for figure in _FIGURE.findall(spaced))))
    return None


def term(key: str) -> Text:
    """A word that is not known is somebody's own, such as a cable's name, and stays as it is."""
    return known(key) or as_text(key)


@lru_cache(4096)
def spoken(key: str) -> Text:
    """A key or an id in words: 61MHz-cold-high is "61 MHz, cold high". An unknown part stays, without its dashes."""
    if whole := known(key):
        return whole
    parts, found = re.split(r"[-/]", key), []
    while parts:
        count = next((n for n in range(len(parts), 1, -1) if known("-".join(parts[:n]))), 1)
        part, parts = "-".join(parts[:count]), parts[count:]
        if figure := re.fullmatch(r"(\d+(?:\.\d+)?)([kMG]?Hz)", part):
            found.append(Text(f"{figure[1]} {figure[2]}", f"{figure[1].replace('.', ',')} {figure[2]}"))
        else:
            found.append(known(part) or as_text(part.replace("_", " ")))
    return join(found, ", ")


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
