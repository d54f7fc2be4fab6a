"""The settings that a file states above its data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from copy import copy

from pytest_qcvn.files.tables.cells import SPACES, number_in, unit_of
from pytest_qcvn.files.tables.grid import Grid, Line
from pytest_qcvn.files.tables.number_rows import Block
from pytest_qcvn.files.text import fold
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import NOTHING, Text, as_text, join, say
from pytest_qcvn.rf.units import Array, hz

RBW = r"rbw(?: value)?|res(?:olution|\.)? ?(?:bw|band ?width)|bandwidth|if ?bw|băng thông(?: phân giải)?"
DETECTOR = r"(?:trace |final )?detector(?: type| mode)?|detection|(?:bộ )?tách sóng"
POINTS = r"(?:number of|num|sweep|no\.? of) ?points|number ?points|record length"
_COUPLING = re.compile(r"auto(?:matic)?|man(?:ual)?", re.IGNORECASE)
_UNSET = re.compile(r"[- ]*|none|off|n/?a", re.IGNORECASE)


class Header:
    """Keys are patterns in any letter case. A value is in the next cells, or after a colon or an equals sign."""

    def __init__(self, grid: Grid, lines: Iterable[Line]) -> None:
        self.grid, self.lines = grid, list(lines)
        self._rows = [[line.text.strip()] if grid.delimiter == SPACES else grid.cells(line) for line in self.lines]
        self._column: tuple[int, int] | None = None
        self._headings: Line | None = None

    def with_headings(self, line: Line | None) -> Header:
        """In this line each cell heads a column, and is not the value of the cell before it."""
        own = copy(self)
        own._headings = line
        return own

    def over(self, place: int, width: int) -> Header:
        """The settings of one column of `width`, where columns have their own."""
        own = copy(self)
        own._column = place, width
        return own

    def _matches(self, key: str) -> Iterator[tuple[Line, list[str], str]]:
        pattern = re.compile(
            rf"[#!/% ]*(?:{key}) *(?:[(\[]([^)\]]*)[)\]])? *(?:[:=;,\t][ \t]*|(?<= )(?=[-+]?\d)|$)(.*)", re.IGNORECASE
        )
        for line, cells in zip(self.lines, self._rows, strict=True):
            keys = {
                at: found
                for at, cell in enumerate(cells[:64])
                if len(cell) < 200 and (found := pattern.fullmatch(cell))
            }
            for at, after in self._after(list(keys), cells):
                inline = keys[at][2]
                own = [part.strip() for part in re.split(r"[;\t]|,(?!\d)", inline)] if inline else []
                yield line, own if line == self._headings else [*own, *after], keys[at][1] or ""

    def _after(self, keys: list[int], cells: list[str]) -> list[tuple[int, list[str]]]:
        """A row may repeat a key above each trace, or follow one key with a value above each."""
        if self._column is not None:
            place, width = self._column
            if len(keys) > 1 and keys[0] <= place:
                start = max(at for at in keys if at <= place)
                return [(start, cells[start + 1 : min((at for at in keys if at > start), default=None)])]
            alike = len({number_in(cell) is None for cell in cells[1:]}) == 1  # a number and its unit are one value
            if keys == [0] and 0 < place < len(cells) == width and alike:
                return [(0, [cells[place]])]
        return [(at, cells[at + 1 :]) for at in keys]

    def values(self, key: str) -> list[str]:
        """The cells after the first such key."""
        return next((values for _, values, _ in self._matches(key) if any(values)), [])

    def word(self, key: str) -> str:
        value = next((value for value in self.values(key) if value), "")
        return "" if _UNSET.fullmatch(value) else value

    def numbers(self, key: str, unit: str = "", implied: float | None = None) -> list[float]:
        """The numbers after a key, in `unit`. One with no unit counts only if the format implies a factor."""
        for line, values, bracketed in self._matches(key):
            cells, found = [value for value in values if value], []
            for cell, following in zip(cells, [*cells[1:], ""], strict=False):
                if number := number_in(cell):
                    own = number[1] or unit_of(following) or unit_of(bracketed)
                    if own is None and unit == "Hz" and (_COUPLING.fullmatch(following) or "e" in number[0].lower()):
                        own = ("Hz", implied or 1.0)  # only an instrument writes it so, and in hertz
                    factor = 1.0 if not unit else implied if own is None else own[1] if own[0] == unit else None
                    try:
                        found += [] if factor is None else [float(f"{self.grid.value(number[0]) * factor:.15g}")]
                    except BadValue as error:
                        raise self.grid.error(line.start, error.reason) from None
                elif not unit_of(cell):
                    break
            if found := [value for value in found if abs(value) < 1e30]:
                return found
        return []

    def number(self, key: str, unit: str = "", implied: float | None = None) -> float | None:
        return next(iter(self.numbers(key, unit, implied)), None)

    def rbw(self, implied: float | None = None) -> float | None:
        found = self.number(RBW, "Hz", implied)
        return found if found and found > 0 else None

    def included(self) -> Text:
        """The corrections that the instrument says it has applied."""
        names = [self.word(key) for key in ("(?:primary )?transducer", "secondary transducer")]
        offsets = [
            self.number(key, "dB", 1) for key in (r"ref(?:erence|\.)? ?(?:level )?offset|level offset", "external gain")
        ]
        return join([*map(as_text, names), *map(an_offset, offsets)], ", ")

    def says(self, pattern: str) -> bool:
        return any(re.search(pattern, fold(line.text)) for line in self.lines)

    def range(self, implied: float | None = None) -> tuple[float | None, float | None]:
        """The start and the stop frequency, each if it is stated."""
        start, stop, centre, span = (
            self.number(rf"{key}(?: ?freq(?:uency)?)?", "Hz", implied)
            for key in ("start", "stop", "cent(?:er|re)", "span")
        )
        if centre and span:
            return centre - span / 2 if start is None else start, stop or centre + span / 2
        return start, stop

    def expect_stop(self, block: Block, x: Array, implied: float | None = None) -> None:
        """A sweep that ends before its stop frequency was cut short."""
        _, stop = self.range(implied)
        step = x[-1] - x[-2 % len(x)]
        is_sweep = step > 0 and abs(step * (len(x) - 1) - (x[-1] - x[0])) < 0.1 * step * len(x)  # not a list of peaks
        if stop and is_sweep and x[-1] + 0.75 * step < stop * (1 - 1e-7):
            ends = say(
                "it ends at {last}, before its stop frequency of {stop}",
                "tệp kết thúc tại {last}, trước tần số cuối {stop}",
                last=hz(float(x[-1])),
                stop=hz(stop),
            )
            raise block.error(
                -1,
                say(
                    "is cut short: {ends}", "bị cắt cụt: {ends}", remedy=("export it again", "hãy xuất lại"), ends=ends
                ),
            )


def an_offset(decibels: float | None) -> Text:
    return say("an offset of {decibels} dB", "độ lệch mức {decibels} dB", decibels=decibels) if decibels else NOTHING


def end_of_rows(grid: Grid, start: int) -> int:
    """Where the next line begins with a word or a bracket."""
    found = re.compile(r'\n[ \t"]*[A-Za-z\[<]').search(grid.text, max(start - 1, 0))
    return found.start() + 1 if found else len(grid.text)
