"""Words in both languages, so that no message can lack its translation."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from pytest_qcvn.rf.units import Quantity


@dataclass(frozen=True)
class Text:
    en: str
    vi: str

    def __str__(self) -> str:
        return self.en

    def __bool__(self) -> bool:
        return bool(self.en)


NOTHING = Text("", "")


def as_text(value: Text | Quantity | str | float) -> Text:
    """Numbers take a decimal comma in Vietnamese; a plain string is somebody's own and stays as it is."""
    if isinstance(value, Text):
        return value
    if isinstance(value, str):
        return Text(value, value)
    shown = str(value) if isinstance(value, Quantity) else f"{value:g}"
    number, space, unit = shown.partition(" ")
    return Text(shown, number.replace(".", ",") + space + unit)


def say(en: str, vi: str, /, **values: Text | Quantity | str | float) -> Text:
    """Fill both templates' ``{names}`` with the same values."""
    texts = {name: as_text(value) for name, value in values.items()}
    return Text(
        en.format_map({name: text.en for name, text in texts.items()}),
        vi.format_map({name: text.vi for name, text in texts.items()}),
    )


def join(texts: Iterable[Text], separator: str = "; ") -> Text:
    distinct = list(dict.fromkeys(text for text in texts if text))
    return Text(separator.join(t.en for t in distinct), separator.join(t.vi for t in distinct))


def table(number: str) -> Text:
    """A citation of one of a regulation's tables."""
    return Text(f"Table {number}", f"Bảng {number}")


def clause(number: str) -> Text:
    """A citation of one of a regulation's clauses."""
    return Text(f"clause {number}", f"mục {number}")
