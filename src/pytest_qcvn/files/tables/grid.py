"""A text file or worksheet as lines of cells: its delimiter, its decimal mark, and errors by line."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pytest_qcvn.files.errors import InputError, suggest
from pytest_qcvn.files.tables import workbook
from pytest_qcvn.files.tables.cells import SPACES, number_in, split
from pytest_qcvn.files.tables.wording import counted
from pytest_qcvn.files.text import decode, fold, read_bytes
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import Text, say

MAX_HEADER = 1_000_000  # characters before the first row of numbers
MAX_LINE = 2_000_000
_WINDOW, _SAMPLED = 16_000, 60  # characters and lines, at each of the places sampled
_DELIMITERS = ("\t", ";", ",", "|", SPACES)
_DIGIT = re.compile(r"[1-8]|(?<=[\d.])0")  # but a leading zero, which shows that a mark is decimal
# A line of numbers is a row, never the rest of a cell: a stray quote must not swallow it.
_WRAPPED_CELL = (
    r'(?<![^,;\t\n])"[^"\n]*(?:\n(?![^"\n]*\d[ \t]*[,;\t][ \t]*[-+]?\d| *[-+.]?\d)[^"\n]+){1,9}"(?![^,;\t\n])'
)
_WRAPPED_ROW = re.compile(rf"{_WRAPPED_CELL}(?:{_WRAPPED_CELL}|[^\n])*")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Line:
    start: int
    end: int  # where the next begins
    text: str


class Grid:
    def __init__(self, text: str, place: Path | str, delimiter: str = "", *, is_worksheet: bool = False) -> None:
        self.text, self.place = text, place
        self.is_worksheet = is_worksheet  # so that each cell's column is certain
        self.delimiter = delimiter or max(_DELIMITERS, key=self._rows_with)

    def lines(self, start: int = 0, stop: int | None = None) -> Iterator[Line]:
        """The lines that begin in this stretch and are not empty."""
        text = self.text
        stop = len(text) if stop is None else min(stop, len(text))
        while start < stop:
            end = text.find("\n", start) + 1 or len(text)
            if end - start > MAX_LINE:
                raise self.error(
                    start,
                    say(
                        "has a line of more than {max_line} characters",
                        "có một dòng dài hơn {max_line} ký tự",
                        remedy=("write one row to a line", "hãy ghi mỗi hàng trên một dòng"),
                        max_line=counted(MAX_LINE),
                    ),
                )
            if (line := text[start:end].rstrip("\n")).strip(' \t;,"'):
                yield Line(start, end, line)
            start = end

    def cells(self, line: Line) -> list[str]:
        return split(line.text, self.delimiter)

    def find(self, pattern: str, start: int = 0, stop: int = MAX_HEADER) -> Line | None:
        """The first line that begins so, in any letter case."""
        found = re.compile(rf'^[ \t"]*(?:{pattern})', re.IGNORECASE | re.MULTILINE).search(self.text, start, stop)
        return next(self.lines(found.start()), None) if found else None

    def error(self, offset: int, message: Text | str) -> InputError:
        offset = min(offset, len(self.text.rstrip("\n")))
        return InputError(message, self.place, self.text.count("\n", 0, offset) + 1)

    def is_row(self, line: Line) -> bool:
        return _is_row(self.cells(line))

    @cached_property
    def _sample(self) -> Counter[str]:
        """Lines from all over the file. Those that differ only in their digits count as one kind."""
        size, lines = len(self.text), []
        if size <= _WINDOW:
            lines = [self.text]
        else:
            for start in (0, size // 3, 2 * size // 3):
                lines += self.text[start : start + _WINDOW].split("\n")[1:-1][:_SAMPLED]
            lines += self.text[-_WINDOW:].split("\n")[1:][-_SAMPLED:]
        return Counter(_DIGIT.sub("9", "\n".join(lines)).split("\n"))

    def _rows_with(self, delimiter: str) -> tuple[int, int]:
        holding = {line: count for line, count in self._sample.items() if delimiter in line}
        rows = [(cells, count) for line, count in holding.items() if _is_row(cells := split(line, delimiter))]
        # Commas also cut `1,5;2,5;3` into pieces, of which some are numbers.
        clean = sum(
            n for row, n in rows if not any(re.search(r"\d[\t;| ]+[-+]?\d", c) and not number_in(c) for c in row)
        )
        return clean, sum(holding.values()) if not clean and delimiter != SPACES else 0

    @cached_property
    def _marks(self) -> tuple[set[str], set[str]]:
        """The marks that some number in the data proves to be decimal, and to group thousands."""
        decimal, grouping = set(), set()
        lines = [split(line, self.delimiter) for line in self._sample]
        rows = [cells for cells in lines if _is_row(cells)] or [cells for cells in lines if _is_labelled_row(cells)]
        in_decibels = re.search(r"(?i)(?<![a-z])db", self.text[:_WINDOW])
        for numbers in ([found[0] for cell in row[:20] if (found := number_in(cell))] for row in rows):
            for digits in numbers:
                marks = re.findall("[.,]", digits)
                if len(marks) > 1:
                    grouping.add(marks[0])
                # No level has thousands of decibels.
                is_level = digits is numbers[-1] and (digits[0] == "-" or in_decibels)
                if marks and marks.count(marks[-1]) == 1 and (is_level or not _EITHER_WAY.fullmatch(digits)):
                    decimal.add(marks[-1])
        return decimal, grouping

    @cached_property
    def plain_marks(self) -> str:
        """The marks that are decimal wherever they stand."""
        decimal, grouping = self._marks
        return "".join((decimal or ({"."} if "." not in grouping else set())) - grouping)

    def value(self, digits: str) -> float:
        """Raises BadValue where `1.000` or `1,000` may be either of two numbers."""
        marks = [mark for mark in digits if mark in ".,"]
        if marks and _EITHER_WAY.fullmatch(digits) and marks[0] not in self.plain_marks:
            decimal, grouping = self._marks
            if marks[0] not in grouping and (not decimal or marks[0] in decimal):  # else the other mark is decimal
                whole = digits.replace(marks[0], "")
                raise BadValue(
                    say(
                        "{digits!r} may mean thousands or a decimal",
                        "{digits!r} có thể là hàng nghìn hoặc số thập phân",
                        remedy=("write {whole} or {digits}0", "hãy ghi {whole} hoặc {digits}0"),
                        whole=whole,
                        digits=digits,
                    )
                )
            return float(digits.replace(marks[0], ""))
        if len(marks) > 1:
            digits = digits.replace(marks[0], "")
        return float(digits.replace(",", ".").replace(" ", "").replace("'", ""))


def _is_row(cells: list[str]) -> bool:
    """True if the first filled cell is a number, and so is another."""
    filled = [cell for cell in cells[:12] if cell]
    return bool(filled) and number_in(filled[0]) is not None and any(map(number_in, filled[1:]))


def _is_labelled_row(cells: list[str]) -> bool:
    """A row after one or two cells of text."""
    return _is_row(cells[1:]) or _is_row(cells[2:])


def _without_wrapped_cells(text: str) -> str:
    """Join the lines of a quoted heading or note. Empty lines after its row keep the later lines' numbers."""
    if '"' not in text:
        return text
    return _WRAPPED_ROW.sub(lambda row: row[0].replace("\n", " ") + "\n" * row[0].count("\n"), text)


def open_grid(path: Path, sheet: str = "") -> Grid:
    """A text file, or the one sheet of a workbook that holds numbers."""
    data = read_bytes(path)
    if not workbook.is_workbook(data):
        if sheet:
            raise InputError(
                say(
                    "is no workbook, and has no sheet {sheet}",
                    "không phải sổ tính, nên không có trang {sheet}",
                    remedy=("leave `sheet` out", "hãy bỏ `sheet`"),
                    sheet=repr(sheet),
                ),
                path,
            )
        text = decode(data, path, names_matter=False)
        del data
        return Grid(_without_wrapped_cells(text), path)
    sheets = workbook.read_workbook(data, path)
    if sheet:
        titles = [title for title in sheets if fold(title) == fold(sheet)]
        if not titles:
            raise InputError(
                say(
                    "has no sheet {sheet!r}",
                    "không có trang tính {sheet!r}",
                    remedy=suggest(sheet, sheets),
                    sheet=sheet,
                ),
                path,
            )
    else:
        titles = (
            [title for title, rows in sheets.items() if any(map(_is_row, rows[:2000]))]
            or [title for title, rows in sheets.items() if any(map(_is_labelled_row, rows[:2000]))]
            or list(sheets)[:1]
        )
    if len(titles) != 1:
        raise InputError(
            say(
                "has numbers on {count} sheets",
                "có số liệu trên {count} trang tính",
                remedy=("state `sheet` as one of {titles}", "hãy ghi `sheet` là một trong {titles}"),
                count=len(titles),
                titles=", ".join(titles),
            ),
            path,
        )
    rows = sheets[titles[0]]
    margin = min((next(i for i, cell in enumerate(row) if cell) for row in rows if any(row)), default=0)
    text = "".join("\t".join(row[margin:]) + "\n" for row in rows)
    place = workbook.place(path, titles[0])
    return Grid(text, place, "\t", is_worksheet=True) if "\t" in text else Grid(text, place)
