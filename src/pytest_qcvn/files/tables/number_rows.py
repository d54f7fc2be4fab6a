"""A run of rows of numbers, read quickly where it is regular and cell by cell where it is not."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.cells import SPACES, Unit, number_in, unit_of
from pytest_qcvn.files.tables.grid import Grid, Line
from pytest_qcvn.files.tables.wording import counted, quoted
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Array, symbol

MAX_POINTS = 20_000_000  # rows
MAX_COLUMNS = 256
MAX_CELLS = 150_000_000
LARGEST = 1e100  # so that no unit's factor makes a number overflow
_EMPTY = np.float64(np.nan).tobytes()
_CHUNK = 1 << 17  # characters
_COMMENT = re.compile(r'[ \t"]*(?:#(?!#|N/A|[A-Z/0]+[!?])|!|//|%)')  # but not a spreadsheet's #DIV/0!
_ACCOUNTANT = re.compile(r"\([\d.,]+\)|[\d.,]+-")
_PADDED_CELL = re.compile(r"\S+(?: \S+)*")  # in a table whose columns are two spaces or more apart
_NO_VALUE = re.compile(r"-[- ]*|–|—")
_Layout = tuple[tuple[int, int], ...]  # where each cell of a line begins and ends


@dataclass(frozen=True)
class Block:
    grid: Grid
    start: int
    stop: int
    columns: dict[int, Array]  # by place in the row; NaN for an empty cell
    units: dict[int, str]  # of the columns whose cells state one; their values are in that base unit
    labels: int = 0  # the cells of text that begin each row

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def error(self, row: int, message: Text | str) -> InputError:
        line = next(itertools.islice(self._lines(), row % len(self), None), None)
        return self.grid.error(line.start if line else self.start, message)

    def _lines(self) -> Iterator[Line]:
        return _row_lines(self.grid, self.start, self.stop, self.labels)

    def words_at(self, place: int) -> list[str]:
        """The different cells at this place in the rows, in the order found."""
        rows = (_cells(self.grid, line) for line in self._lines())
        return list(dict.fromkeys(cells[place] for cells in rows if place < len(cells) and cells[place]))

    def short_rows(self) -> list[int]:
        """The rows with fewer cells than the whole ones, where nothing shows which cell is missing."""
        is_whole = ~np.isnan(self.columns[max(self.columns)])
        if self.grid.is_worksheet or is_whole.all():
            return []
        lines = list(self._lines())
        whole = list(itertools.compress(lines, is_whole))
        width = min(_count_cells(self.grid, line) for line in whole)
        short = [row for row, line in enumerate(lines) if _count_cells(self.grid, line) < width]
        if self.grid.delimiter != SPACES:
            return short
        layouts = {_layout(line) for line in whole}
        return [row for row in short if not _fills_first_columns(_layout(lines[row]), layouts)]

    def expect(self, count: float | None) -> None:
        """Hold the rows against the number that the header announces."""
        if count is not None and count != len(self):
            how = Text("is cut short", "bị cắt cụt") if len(self) < count else Text("has rows added", "bị thêm dòng")
            raise self.error(
                -1,
                say(
                    "{how}: it has {count} points and announces {announced}",
                    "{how}: tệp có {count} điểm nhưng báo là {announced}",
                    remedy=("export it again", "hãy xuất lại"),
                    how=how,
                    count=str(len(self)),
                    announced=f"{count:.0f}",
                ),
            )


def is_comment(line: Line) -> bool:
    return _COMMENT.match(line.text) is not None


def has_numbers_from(cells: list[str], place: int) -> bool:
    """True if there is a number at this place, and another after it."""
    return len(cells) > place and number_in(cells[place]) is not None and any(map(number_in, cells[place + 1 :]))


def _row_lines(grid: Grid, start: int, stop: int, labels: int) -> Iterator[Line]:
    """Every line but the comments. Where rows begin with text, a label such as `#2` starts no comment."""
    for line in grid.lines(start, stop):
        if not is_comment(line) or (labels and has_numbers_from(grid.cells(line), labels)):
            yield line


def _cells(grid: Grid, line: Line) -> list[str]:
    cells = grid.cells(line)
    if grid.delimiter == SPACES:  # `30 MHz` is one cell
        return re.sub(r"(?<=\d) (?=[kKMmGg]?[Hh][Zz]|[dD][bB])", "", " ".join(cells)).split(" ")
    return cells


def _count_cells(grid: Grid, line: Line) -> int:
    """With the empty ones at its end, where delimiters show them."""
    if grid.delimiter == SPACES:
        return len(_cells(grid, line))
    tail = line.text[len(line.text.rstrip(grid.delimiter + ' "')) :]
    return len(_cells(grid, line)) + tail.count(grid.delimiter)


def _layout(line: Line) -> _Layout:
    return tuple(cell.span() for cell in _PADDED_CELL.finditer(line.text))


def _fills_first_columns(row: _Layout, whole: Collection[_Layout]) -> bool:
    """True if each cell lines up, on the left or on the right, with the cell at its place in every whole row."""
    if len(row) < 2 or any(len(other) <= len(row) for other in whole):
        return False
    return all(
        all(other[place][0] == left for other in whole) or all(other[place][1] == right for other in whole)
        for place, (left, right) in enumerate(row)
    )


def read_block(
    grid: Grid, start: int, stop: int | None = None, *, least: int = 2, notes: Collection[int] = (), labels: int = 0
) -> Block:
    """Every line from `start` to `stop` is a row of at `least` so many numbers, a comment or empty.

    The cells at the places `notes` are free text, and are not read. Each row begins with `labels` cells of text.
    """
    stop = len(grid.text) if stop is None else stop
    reader, rows, at = _Reader(grid, least, notes, labels), 0, start
    stored: dict[int, bytearray] = {}  # these grow in place, so that no second copy of a long file is made
    while at < stop:
        end = grid.text.find("\n", at + _CHUNK, stop) + 1 or stop
        part = reader.quickly(grid.text[at:end])
        part = reader.slowly(at, end) if part is None else part
        for place in reader.numeric:
            if place not in stored:
                stored[place] = bytearray(_EMPTY * rows)
            stored[place] += part[:, place].tobytes() if place < part.shape[1] else _EMPTY * len(part)
        rows += len(part)
        # The lines are counted ahead only where the first rows foretell too many.
        foretold = at == start and rows * (stop - start) > MAX_POINTS * (end - start)
        if rows > MAX_POINTS or (foretold and grid.text.count("\n", start, stop) > MAX_POINTS):
            raise grid.error(
                start,
                say(
                    "has more than {max_points} points",
                    "có hơn {max_points} điểm",
                    remedy=("split it, or export fewer", "hãy chia nhỏ, hoặc xuất ít điểm hơn"),
                    max_points=counted(MAX_POINTS),
                ),
            )
        if rows * len(stored) > MAX_CELLS:
            raise grid.error(
                at,
                say(
                    "has more than {max_cells} cells",
                    "có hơn {max_cells} ô",
                    remedy=("split it, or export fewer columns", "hãy chia nhỏ, hoặc xuất ít cột hơn"),
                    max_cells=counted(MAX_CELLS),
                ),
            )
        at = end
    if not stored:
        raise grid.error(
            start,
            say(
                "holds no rows of numbers here",
                "không có dòng số nào ở đây",
                remedy=("export it again, with its data", "hãy xuất lại kèm số liệu"),
            ),
        )
    columns = {place: np.frombuffer(stored[place]) for place in sorted(stored)}
    _refuse_cut_row(grid, start, stop)
    return Block(grid, start, stop, columns, {p: unit for p, unit in reader.numeric.items() if unit}, labels)


class _Reader:
    def __init__(self, grid: Grid, least: int, notes: Collection[int], labels: int) -> None:
        self.grid, self.least, self.notes, self.labels = grid, least, notes, labels
        self.numeric: dict[int, str] = {}  # each column of numbers, and the base unit in its cells
        self.words: dict[int, tuple[int, str]] = {}  # each column of text, and where its first word is

    def quickly(self, chunk: str) -> Array | None:
        """Parse a chunk with NumPy. Return None unless it is only finite numbers, the same count in each row."""
        delimiter, marks = self.grid.delimiter, self.grid.plain_marks
        if self.words or self.notes or any(self.numeric.values()) or ("." not in marks and "." in chunk):
            return None
        if "," in marks and delimiter != ",":
            chunk = chunk.replace(",", ".")
        first = chunk[: chunk.find("\n")]
        if tail := first[len(first.rstrip(delimiter + " ")) :]:
            chunk = chunk.replace(tail + "\n", "\n")
        if not chunk or chunk.isspace():
            return None
        try:
            separator = None if delimiter == SPACES else delimiter
            rows = np.loadtxt(chunk.split("\n"), delimiter=separator, comments=None, ndmin=2)
        except ValueError:
            return None
        places = range(rows.shape[1])
        if not self.least <= len(places) <= MAX_COLUMNS or set(self.numeric or places) != set(places):
            return None
        if not np.abs(rows).max() < LARGEST:
            return None
        self.numeric = dict.fromkeys(places, "")
        return rows

    def slowly(self, start: int, stop: int) -> Array:
        rows = [self._row(line) for line in _row_lines(self.grid, start, stop, self.labels)]
        table = np.full((len(rows), max(map(len, rows), default=0)), np.nan)
        for number, row in enumerate(rows):
            table[number, : len(row)] = row
        return table

    def _row(self, line: Line) -> list[float]:
        cells = _cells(self.grid, line)
        if len(cells) > MAX_COLUMNS:
            raise self.grid.error(
                line.start,
                say(
                    "has more than {max_columns} columns",
                    "có hơn {max_columns} cột",
                    remedy=("write one point to a row", "hãy ghi mỗi điểm trên một dòng"),
                    max_columns=MAX_COLUMNS,
                ),
            )
        row, beside = [math.nan] * len(cells), -1
        for place, cell in enumerate(cells):
            if not cell or place == beside or place in self.notes or _NO_VALUE.fullmatch(cell):
                continue
            found = number_in(cell)
            if found is None:
                self.words.setdefault(place, (line.start, cell))
            else:
                unit = found[1]
                if unit is None and place + 1 < len(cells) and (unit := _unit_cell(cells[place + 1])):
                    beside = place + 1
                row[place] = self._value(line, place, found[0], unit)
            if place in self.words and (place in self.numeric or _ACCOUNTANT.fullmatch(cell)):
                at, word = (line.start, cell) if found is None else self.words[place]
                raise self.grid.error(
                    at,
                    say(
                        "found {word} among the numbers",
                        "gặp {word} lẫn trong các số",
                        remedy=("correct it, or export the file again", "hãy sửa, hoặc xuất lại tệp"),
                        word=quoted(word),
                    ),
                )
        if sum(not math.isnan(value) for value in row) < self.least:
            raise self.grid.error(
                line.start,
                say(
                    "found {text}, which is cut short or lacks a number",
                    "gặp {text}, bị cắt cụt hoặc thiếu số",
                    remedy=("complete the row", "hãy bổ sung dòng này"),
                    text=quoted(line.text.strip()),
                ),
            )
        return row

    def _value(self, line: Line, place: int, digits: str, unit: Unit | None) -> float:
        base, factor = unit or ("", 1.0)
        if (known := self.numeric.setdefault(place, base)) != base:
            units = say(
                "{own}, but the rows above have {above}",
                "{own}, nhưng các dòng trên có {above}",
                own=symbol(base) or Text("no unit", "đơn vị để trống"),
                above=symbol(known) or Text("none", "đơn vị để trống"),
            )
            raise self.grid.error(
                line.start,
                say(
                    "{digits} has {units}",
                    "{digits} có {units}",
                    remedy=("use one unit in a column", "hãy dùng một đơn vị trong một cột"),
                    digits=digits,
                    units=units,
                ),
            )
        try:
            value = self.grid.value(digits) * factor
        except BadValue as error:
            raise self.grid.error(line.start, error.reason) from None
        if not abs(value) < LARGEST:
            raise self.grid.error(
                line.start,
                say(
                    "{digits} is too large",
                    "{digits} quá lớn",
                    remedy=("correct it", "hãy sửa lại"),
                    digits=quoted(digits),
                ),
            )
        return value


def _unit_cell(cell: str) -> Unit | None:
    """A lone V or H is a polarisation, and a lone A a range's name."""
    unit = unit_of(cell) if cell[:1].isalpha() and len(cell) > 1 else None
    return unit if unit and (unit[0] in ("Hz", "s", "V", "W") or unit[0].startswith("dB")) else None


def _refuse_cut_row(grid: Grid, start: int, stop: int) -> None:
    """Refuse a last row with no line end that has fewer cells or decimals than the rows before it."""
    if stop < len(grid.text) or grid.text.endswith("\n"):
        return
    *before, last = grid.text[max(start, stop - 8000) : stop].split("\n")[1:][-30:] or [""]
    if len(before) < 8 or not last.strip():
        return

    def shape(row: str) -> tuple[int, int]:
        cells = grid.cells(Line(0, 0, row))
        decimals = re.search(r"[.,](\d*(?:[eE][-+]?\d*)?)\D*$", cells[-1]) if cells else None
        return len(cells), len(decimals[1]) if decimals else 0

    shapes = [shape(row) for row in before if row.strip()]
    if shapes and (shape(last)[0] < min(shapes)[0] or (len(set(shapes)) == 1 and shape(last) < shapes[0])):
        raise grid.error(
            stop,
            say(
                "ends inside a row, at {last}",
                "kết thúc giữa một dòng, tại {last}",
                remedy=("copy it again, or end it with a line end", "hãy chép lại, hoặc thêm dấu xuống dòng ở cuối"),
                last=quoted(last.strip()),
            ),
        )
