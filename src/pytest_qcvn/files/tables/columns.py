"""Any table of numbers under headings, in text or in a workbook."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.cells import SPACES, number_in, unit_in, unit_of
from pytest_qcvn.files.tables.grid import MAX_HEADER, Grid, Line, open_grid
from pytest_qcvn.files.tables.number_rows import MAX_COLUMNS, Block, has_numbers_from, is_comment, read_block
from pytest_qcvn.files.tables.wording import quoted
from pytest_qcvn.files.text import fold
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Array, symbol

_AXIS = re.compile(r"\W*(freq|f\b|f_|tan so|time|thoi gian|t\b|x\b|angle|azimuth|goc)(?!.* (units?|offset|scale)\b)")
_PLOT_AXIS = re.compile(r"x\d{4}|.+_x")  # as pyqtgraph, and so QtTinySA, heads an unnamed and a named curve
_TOTAL = re.compile(r"(totals?|sum|tong( cong)?):?")
_NOTE = re.compile(r"notes?|remarks?|comments?|description|ghi chu|chu thich|nhan xet|mo ta")
_LONGEST_HEADER = 2000  # lines, above rows that begin with text
_ROW_NUMBER = re.compile(r"(#|sig|no\.?|nr\.?|n|stt|tt|so tt|index|idx|row|points?|id|item)")


@dataclass(frozen=True, eq=False)
class Column:
    heading: str  # its cells in all heading rows, joined
    unit: str  # the base unit that the heading or the cells state; empty if neither does
    values: Array  # in that unit; NaN for an empty cell
    place: int  # among a row's cells, from 0


@dataclass(frozen=True)
class Columns:
    columns: tuple[Column, ...]  # of numbers, the axis first, without one of row numbers
    above: tuple[Line, ...]  # the lines before the first row
    block: Block
    heading_line: Line | None = None  # the one among those that names the axis and the other columns

    def words_under(self, heading: str) -> list[str]:
        """The different words in the column whose heading is this pattern."""
        names = _heading_cells(self.block.grid, self.heading_line) if self.heading_line else []
        place = next((at for at, name in enumerate(names) if re.fullmatch(heading, name, re.IGNORECASE)), None)
        return [] if place is None else self.block.words_at(place)

    def error(self, row: int, message: Text | str) -> InputError:
        """An error on the line of a row, counted from 0."""
        return self.block.error(row, message)


def read_columns(path: Path, sheet: str = "") -> Columns:
    return columns_of(open_grid(path, sheet))


def columns_of(grid: Grid, start: int = 0, stop: int | None = None) -> Columns:
    above, line = _header_and_first_row(grid, start, min(stop or len(grid.text), start + MAX_HEADER))
    if line is None:
        raise grid.error(
            start,
            say(
                "holds no table",
                "không có bảng số",
                remedy=(
                    "write rows of two numbers or more, such as a frequency and a level",
                    "hãy ghi các dòng có ít nhất hai số, ví dụ tần số và mức",
                ),
            ),
        )
    rows = _heading_rows(grid, above)
    stop = _before_footer(grid, line.start) if stop is None else stop
    block = read_block(grid, line.start, stop, notes=_notes(rows), labels=_count_labels(grid, rows, line.start, stop))
    headings = _headings(grid, rows, block)
    columns = [_column(block, place, headings.get(place, [])) for place in block.columns]
    columns = [c for c in columns if not (c.heading and _ROW_NUMBER.fullmatch(fold(c.heading)))]
    if len(columns) > 2 and _counts_rows(columns[0], columns[1]):
        del columns[0]
    filled = sum((~np.isnan(column.values) for column in columns), np.zeros(len(block), np.uint16))
    if filled.min() < 2:
        raise block.error(
            int(filled.argmin()),
            say("has a row that lacks a number", "có một dòng thiếu số", remedy=("complete it", "hãy bổ sung")),
        )
    axis = next((column for column in columns if column.unit in ("Hz", "s") or is_axis(column.heading)), None)
    if axis and (columns[0].unit.startswith("dB") or (not columns[0].unit and is_axis(axis.heading))):
        columns = [axis, *(column for column in columns if column is not axis)]
    return Columns(tuple(columns), tuple(above), block, _heading_line(grid, above, columns[0].place))


def _heading_line(grid: Grid, above: list[Line], axis_place: int) -> Line | None:
    for line in above[-3:]:
        cells = _heading_cells(grid, line)
        if len(cells) > max(axis_place, 2) and is_axis(cells[axis_place]) and not any(map(number_in, cells)):
            return line
    return None


def _header_and_first_row(grid: Grid, start: int, stop: int) -> tuple[list[Line], Line | None]:
    above: list[Line] = []
    first = None
    for line in grid.lines(start, stop):
        if grid.is_row(line) and not _is_numbered_heading(grid, line):
            first = line
            break
        above.append(line)
    labelled = _first_labelled_row(grid, above, is_whole_table=first is None)
    return (above, first) if labelled is None else (above[:labelled], above[labelled])


def _is_numbered_heading(grid: Grid, line: Line) -> bool:
    """pandas heads its row numbers with nothing, and unnamed columns with 0, 1 and so on."""
    corner, *cells = grid.cells(line)
    if corner or cells != [str(number) for number in range(len(cells))]:
        return False
    below = next(grid.lines(line.end), None)
    return below is not None and grid.cells(below)[0] == "0"


def _first_labelled_row(grid: Grid, lines: list[Line], *, is_whole_table: bool) -> int | None:
    """Where rows begin that have text before the axis, under a heading that shows the axis's place.

    Above a table of plain rows they count only if they run on into it: a list of markers is no part of the trace.
    """
    rows = [grid.cells(line) for line in lines[:_LONGEST_HEADER]]
    for top, heading in enumerate(rows):
        place = next((at for at, cell in enumerate(heading[1:3], 1) if is_axis(cell)), None)
        if place is None or any(map(number_in, heading)):
            continue
        for first in range(top + 1, min(top + 4, len(rows))):
            if any(map(number_in, rows[first][place:])):
                if is_whole_table or all(has_numbers_from(row, place) for row in rows[first:]):
                    return first
                break
    return None


def _count_labels(grid: Grid, headings: list[list[str]], start: int, stop: int) -> int:
    """How many cells of text stand before the axis in each row. Row numbers are no text."""
    first = next((line for line in grid.lines(start, stop) if not is_comment(line)), None)
    if not headings or (first and grid.is_row(first)):
        return 0
    return next((place for place, cell in enumerate(headings[0][:3]) if is_axis(cell)), 0)


def _notes(rows: list[list[str]]) -> list[int]:
    """The places of columns of notes. A note in the last column may hold the delimiter, so later cells count too."""
    places = [place for row in rows for place, cell in enumerate(row) if _NOTE.fullmatch(fold(cell))]
    runs_on = places and max(places) == max(map(len, rows)) - 1
    return [*places, *range(max(places), MAX_COLUMNS)] if runs_on else places


def is_axis(heading: str) -> bool:
    return _AXIS.match(fold(heading)) is not None


def repeats_axis(column: Column, axis: Column) -> bool:
    """Whether this column is the axis of another curve, beside the first."""
    own, first = fold(column.heading), fold(axis.heading)
    if _PLOT_AXIS.fullmatch(own) and _PLOT_AXIS.fullmatch(first):
        return True
    return is_axis(own) and re.sub(r"[\d. ]", "", own) == re.sub(r"[\d. ]", "", first)


def _heading_cells(grid: Grid, line: Line) -> list[str]:
    text = re.sub(r"^\s*(#|!|//|%) *(?=[^\W\d])", "", line.text)
    if grid.delimiter != SPACES:
        return grid.cells(Line(0, 0, text))
    if len(wide := re.split(r"\s{2,}|\t", text.strip())) > 1:
        return wide
    cells: list[str] = []
    for word in text.split():
        if cells and word[0] in "([" and cells[-1][-1] not in ")]":
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells


def _heading_rows(grid: Grid, above: list[Line]) -> list[list[str]]:
    """Up to three rows, from the one that names the axis. A damaged first row must not pass for one of them."""
    last = above[-3:]
    rows = [_heading_cells(grid, line) for line in last]
    bare = [[cell for cell in row if (found := number_in(cell)) and not found[1]] for row in rows]
    named = [i for i, row in enumerate(rows) if len(row) > 1 and any(map(is_axis, row[:3])) and not bare[i]]
    first = named[0] if named else len(rows) - 1
    for i in range(max(first, 0), len(rows)):
        cells = [cell for cell in rows[i] if cell] or [""]
        begins = re.match(r"[-+]?\d", cells[0]) and not re.search(r"\d[-/:]\d| [^\W\d]{4}", cells[0])
        if (begins and rows[i][0] and (len(cells) > 1 or named)) or (named and bare[i]):
            message = say(
                "found {text}, which is no whole row of numbers",
                "gặp {text}, không phải một dòng số đầy đủ",
                remedy=("correct it", "hãy sửa lại"),
                text=quoted(last[i].text.strip()),
            )
            raise grid.error(last[i].start, message)
    if named:
        return [row for i, row in enumerate(rows[first:]) if not i or len(row) > 1 or all(map(unit_of, row))]
    only_units = bool(rows and rows[-1]) and all(unit_of(cell) for cell in rows[-1] if cell)
    if not only_units and (not rows or len(rows[-1]) < 2 or (bare[-1] and not is_axis(rows[-1][0]))):
        return []
    if re.search(r"(?i)unit|:$|detector|^\W*[rv]bw", rows[-1][0]):  # the last setting of a header block
        return []
    return (
        rows[-2:]
        if only_units and len(rows) > 1 and len(rows[-2]) > 1 and not any(map(number_in, rows[-2][:1]))
        else rows[-1:]
    )


def _before_footer(grid: Grid, start: int) -> int:
    """Closing lines of one cell that begins with no digit, such as END, are no rows. Nor is a row of totals."""
    stop = len(grid.text)
    tail = grid.text.find("\n", max(start, stop - 2000)) + 1 or stop
    for line in reversed(list(grid.lines(tail))):
        cells = [cell for cell in grid.cells(line) if cell] or [""]
        words = not any(map(number_in, cells)) if grid.delimiter == SPACES else len(cells) == 1
        is_total = _TOTAL.fullmatch(fold(cells[0])) is not None
        if not (words or is_total) or re.match(r"[-+.]?\d|[-+.]$", cells[0]):
            break
        stop = line.start
    return stop


def _headings(grid: Grid, rows: list[list[str]], block: Block) -> dict[int, list[str]]:
    found: dict[int, list[str]] = {}
    widest = max(map(len, rows), default=0)
    if grid.delimiter == "," and rows and max(block.columns) >= widest and len(rows[0]) * 2 > max(block.columns):
        unheaded = [values for place, values in block.columns.items() if place >= widest]
        if not block.units and all((values[~np.isnan(values)] % 1 == 0).all() for values in unheaded):
            at = int(np.argmax(~np.isnan(unheaded[0])))
            raise block.error(
                at,
                say(
                    "has more cells than headings: with decimal commas, separate cells by semicolons",
                    "có nhiều ô hơn tiêu đề: khi dùng dấu phẩy thập phân, hãy tách các ô bằng dấu chấm phẩy",
                ),
            )
    for depth, row in enumerate(rows):
        spans = depth < len(rows) - 1  # a merged cell heads all the columns under it
        for place in block.columns:
            cell = row[place] if place < len(row) else ""
            if not cell and spans and place < len(rows[-1]) and rows[-1][place]:
                cell = next((left for left in reversed(row[:place]) if left and not is_axis(left)), "")
            if cell:
                found.setdefault(place, []).append(cell)
    return found


def _column(block: Block, place: int, cells: list[str]) -> Column:
    heading, values = " ".join(cells), block.columns[place]
    base, factor = next((unit for cell in reversed(cells) if (unit := unit_in(cell))), ("", 1.0))
    if own := block.units.get(place):
        if base and base != own:
            raise block.error(
                0,
                say(
                    "{heading} heads values in {own}",
                    "{heading} là tiêu đề của các giá trị theo {own}",
                    remedy=("use one unit in a column", "hãy dùng một đơn vị trong một cột"),
                    heading=repr(heading),
                    own=symbol(own),
                ),
            )
        return Column(heading, own, values, place)
    return Column(heading, base, scaled(values, factor), place)


def scaled(values: Array, factor: float) -> Array:
    """In the base unit. Rounding keeps 13.56 MHz equal to 13560000 Hz."""
    if factor == 1:
        return values
    return np.round(values * factor, 4) if factor > 1 else values * factor


def _counts_rows(first: Column, second: Column) -> bool:
    if first.unit or is_axis(first.heading):
        return False
    counts = first.values[0] in (0, 1) and bool((np.diff(first.values) == 1).all())
    return counts and (bool(second.unit) or is_axis(second.heading) or bool((np.diff(second.values) > 0).all()))
