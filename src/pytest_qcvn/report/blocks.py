"""A report as blocks, which the HTML, the PDF and the Word file all lay out, so that they cannot differ in content."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from pytest_qcvn.report.language import Language, Words


@dataclass(slots=True)
class Cell:
    """Paragraphs in a table. Styles: number, label, point, note, missing, or a verdict."""

    paragraphs: Sequence[Words]
    style: str = ""
    span: int = 1
    anchor: str = ""
    link: str = ""  # to an anchor


@dataclass(slots=True)
class Heading:
    level: int
    number: str
    title: Words
    anchor: str = ""


@dataclass(slots=True)
class Paragraph:
    """Styles: title, centre, method, common, note, banner, alarm, end, or a conclusion."""

    words: Words
    style: str = ""


@dataclass(slots=True)
class Table:
    widths: Sequence[float]  # in proportion
    head: Sequence[Cell | Words]
    rows: Sequence[Sequence[Cell | Words]]
    style: str = ""  # or "signatures"
    title: Sequence[Cell | Words] = ()  # a row above the head

    @property
    def headings(self) -> list[Cell]:
        return [Cell(each.paragraphs if isinstance(each, Cell) else (each,), "head") for each in self.head]


@dataclass(slots=True)
class Drawing:
    svg: str
    caption: Words


@dataclass(slots=True)
class Picture:
    data: bytes  # PNG or JPEG
    caption: Words = ""
    logo: bool = False


@dataclass(slots=True)
class Contents:
    """The list of first-level headings."""


Block = Heading | Paragraph | Table | Drawing | Picture | Contents


@dataclass(frozen=True)
class Report:
    language: Language
    title: str
    running_head: str  # on every page
    warning: str  # on every page too, if the run is simulated or pre-compliance, or the report a draft
    page: str  # the word before "x/y"
    blocks: Sequence[Block]


def number(text: str) -> Cell:
    return Cell((text,), "number")


def facts(rows: Sequence[tuple[Words, Cell | Words]]) -> Table:
    """Labels with their values."""
    return Table((1, 2), (), [(Cell((label,), "label"), value) for label, value in rows])
