"""Words in both languages, so that no message can lack its translation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import PurePath
from typing import Protocol


@dataclass(frozen=True)
class Text:
    en: str
    vi: str
    advice: Advice | None = field(default=None, repr=False)  # its two parts, if it says what to do

    def __str__(self) -> str:
        return self.en

    def __bool__(self) -> bool:
        return bool(self.en)

    def in_language(self, code: str) -> str:
        """Vietnamese for "vi", and otherwise English."""
        return self.vi if code == "vi" else self.en

    @property
    def problem(self) -> Text:
        """What is wrong, which is all that a customer's report prints."""
        return self.advice.problem if self.advice else self

    @property
    def remedy(self) -> Text:
        """What the operator should do about it."""
        return self.advice.remedy if self.advice else NOTHING


@dataclass(frozen=True)
class Advice:
    problem: Text
    remedy: Text


NOTHING = Text("", "")


class Measured(Protocol):
    """A `Quantity`, which prints as a number and a unit."""

    def to(self, unit: str) -> float: ...


Value = Text | Measured | PurePath | str | float


def as_text(value: Value) -> Text:
    """Numbers take a decimal comma in Vietnamese; a plain string is somebody's own and stays as it is."""
    if isinstance(value, Text):
        return value
    if isinstance(value, str | PurePath):
        return Text(str(value), str(value))
    shown = f"{value:g}" if isinstance(value, Real) else str(value)
    number, space, unit = shown.partition(" ")
    return Text(shown, number.replace(".", ",") + space + unit)


def say(en: str, vi: str, /, *, remedy: tuple[str, str] | Value = NOTHING, **values: Value) -> Text:
    """Fill both templates' ``{names}`` with the same values. ``{name!r}`` puts one in quotes.

    A `remedy`, as two more templates or a finished text, follows the problem and is also kept apart.
    """
    texts = {name: as_text(value) for name, value in values.items()}
    own = _filled(*remedy, texts) if isinstance(remedy, tuple) else as_text(remedy)
    whole = _filled(en, vi, texts)
    remedies = [text.remedy for text in texts.values() if text.advice]
    if not own and not remedies:
        return whole
    if own:
        mark = " " if whole.en.endswith((".", "?")) else ": "
        whole = Text(whole.en + mark + own.en, whole.vi + mark + own.vi)
    problem = _filled(en, vi, {name: text.problem for name, text in texts.items()})
    return Text(whole.en, whole.vi, Advice(problem, _joined([*remedies, own], "; ")))


def about(subject: Value, text: Value) -> Text:
    """A message after what it concerns, such as a key or a file: "subject: text"."""
    return say("{subject}: {text}", "{subject}: {text}", subject=subject, text=text)


def advised(problem: Text, remedy: Text) -> Text:
    return say("{problem}", "{problem}", problem=problem, remedy=remedy)


def technical(words: Value, for_customer: Value = NOTHING) -> Text:
    """Words for the operator alone, such as an id or an exception. A customer's report prints `for_customer`."""
    full = as_text(words)
    return Text(full.en, full.vi, Advice(as_text(for_customer), NOTHING))


def _filled(en: str, vi: str, texts: Mapping[str, Text]) -> Text:
    return Text(
        en.format_map({name: text.en for name, text in texts.items()}),
        vi.format_map({name: text.vi for name, text in texts.items()}),
    )


def join(texts: Iterable[Text], separator: str = "; ") -> Text:
    """Each distinct text once."""
    parts = list(texts)
    whole = _joined(parts, separator)
    if not any(part.advice for part in parts):
        return whole
    problem = _joined([part.problem for part in parts], separator)
    return Text(whole.en, whole.vi, Advice(problem, _joined([part.remedy for part in parts], "; ")))


def _joined(texts: Iterable[Text], separator: str) -> Text:
    distinct = dict.fromkeys((text.en, text.vi) for text in texts if text)
    return Text(separator.join(en for en, _ in distinct), separator.join(vi for _, vi in distinct))


def either(choices: Iterable[Value]) -> Text:
    """A list of alternatives, as in "Hz, kHz or MHz"."""
    *first, last = map(as_text, choices)
    return say("{first} or {last}", "{first} hoặc {last}", first=join(first, ", "), last=last) if first else last


def first_line(text: Text) -> Text:
    return Text(text.en.partition("\n")[0], text.vi.partition("\n")[0])


def table(number: str) -> Text:
    """A citation of one of a regulation's tables."""
    return Text(f"Table {number}", f"Bảng {number}")


def clause(number: str) -> Text:
    """A citation of one of a regulation's clauses."""
    return Text(f"clause {number}", f"mục {number}")
