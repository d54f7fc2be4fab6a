"""A report's language: which words are shown, and how numbers and dates are written."""

from __future__ import annotations

import datetime
import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from pytest_qcvn.rf.glossary import SHARED, Vocabulary
from pytest_qcvn.rf.text import Advice, Text
from pytest_qcvn.rf.units import is_level, scale, symbol
from pytest_qcvn.rf.wording import Wording

Words = Text | str  # a plain string is a number, a name or somebody's own text, and is never translated
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@lru_cache(4096)
def printable(text: str) -> str:
    """Composed accents, and no control character, which XML refuses and which could reorder a line."""
    if text.isascii() and text.isprintable():
        return text
    return _UNPRINTABLE.sub("\ufffd", unicodedata.normalize("NFC", text.replace("\r\n", "\n")))


@dataclass(frozen=True)
class Language:
    """With both, Vietnamese comes first and sets the form of numbers and dates."""

    code: Literal["vi", "en", "both"] = "both"
    spelling: tuple[tuple[str, str], ...] = ()  # Vietnamese terms, and the regulation's own for each
    vocabulary: Vocabulary = SHARED

    @classmethod
    def of_regulation(cls, code: Literal["vi", "en", "both"], wording: Wording) -> Language:
        pairs = wording.spelling.items()
        capitals = ((other.capitalize(), own.capitalize()) for other, own in pairs)
        return cls(code, (*pairs, *capitals), Vocabulary(wording.vocabulary))

    def versions(self, words: Words) -> tuple[str, ...]:
        """One version, or Vietnamese and then English."""
        if isinstance(words, str):
            return (printable(words),)
        if self.code == "en" or words.vi == words.en:
            return (printable(words.en),)
        vietnamese = printable(words.vi)
        for other, own in self.spelling:
            vietnamese = vietnamese.replace(other, own)
        return (vietnamese, printable(words.en)) if self.code == "both" else (vietnamese,)

    def inline(self, words: Words) -> str:
        return " / ".join(self.versions(words))

    def decimals(self, figures: str) -> str:
        return figures if self.code == "en" else figures.replace(".", ",")

    def value(self, value: float | None, unit: str, extra: int = 0) -> str:
        """Levels to 0.1 dB, frequencies to seven digits and the rest to four, each with `extra` digits more."""
        if value is None:
            return ""
        factor, shown = scale(value, unit)
        if is_level(unit):
            number = f"{value:z.{1 + extra}f}"
        elif unit == "Hz":
            number = f"{(round(value, 1 + extra) if abs(value) >= 1 else value) / factor:z.{7 + 3 * extra}g}"
        else:
            number = f"{value / factor:z.{max(4 + extra, len(str(int(abs(value / factor)))))}g}"
        return f"{self.decimals(number)}{'' if unit == 'deg' else ' '}{shown}".strip()

    def uncertainty(self, value: float | None, unit: str) -> str:
        """Two significant digits, as the GUM advises."""
        if value is None:
            return ""
        factor, shown = (1.0, symbol(unit)) if is_level(unit) else scale(value, unit)
        places = 1 - math.floor(math.log10(abs(value / factor))) if value else 0
        number = f"{round(value / factor, places):g}"
        if float(number) != float(f"{value / factor:.9g}"):  # computed, so that a last zero is significant
            number = f"{float(number):.{max(places, 0)}f}"
        return f"±{self.decimals(number)} {shown}".strip()

    def span(self, low: float, high: float, unit: str) -> str:
        first, last = self.value(low, unit), self.value(high, unit)
        return first if first == last else f"{first} … {last}"

    def date(self, iso: str, *, time: bool = False) -> str:
        try:
            moment = datetime.datetime.fromisoformat(iso)
        except ValueError:
            return iso
        day = moment.date().isoformat() if self.code == "en" else f"{moment:%d/%m/%Y}"
        if not time or "T" not in iso:
            return day
        zone = f"{moment:%z}"
        return f"{day} {moment:%H:%M}" + (f" UTC{zone[:3]}:{zone[3:5]}" if zone else "")


def capital(words: Text) -> Text:
    advice = words.advice and Advice(capital(words.problem), words.remedy)
    return Text(words.en[:1].upper() + words.en[1:], words.vi[:1].upper() + words.vi[1:], advice)
