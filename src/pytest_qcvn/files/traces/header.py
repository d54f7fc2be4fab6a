"""The settings that a file states above its data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from pytest_qcvn.files.block import Block
from pytest_qcvn.files.cells import SPACES, number_in, unit_of
from pytest_qcvn.files.grid import Grid, Line
from pytest_qcvn.files.text import fold
from pytest_qcvn.rf.units import Array, show

RBW = r"rbw|res(?:olution|\.)? ?(?:bw|bandwidth)|bandwidth|if ?bw|băng thông(?: phân giải)?"
DETECTOR = r"(?:trace |final )?detector(?: type| mode)?|detection|(?:bộ )?tách sóng"
POINTS = r"(?:number of|num|sweep|no\.? of) ?points|number ?points|record length"
_UNSET = re.compile(r"[- ]*|none|off|n/?a", re.IGNORECASE)


class Header:
    """Keys are patterns in any letter case. A value is in the next cells, or after a colon or an equals sign."""

    def __init__(self, grid: Grid, lines: Iterable[Line]) -> None:
        self.grid, self.lines = grid, list(lines)
        self._rows = [[line.text.strip()] if grid.delimiter == SPACES else grid.cells(line) for line in self.lines]

    def _matches(self, key: str) -> Iterator[tuple[Line, list[str], str]]:
        pattern = re.compile(
            rf"[#!/% ]*(?:{key}) *(?:[(\[]([^)\]]*)[)\]])? *(?:[:=;,\t][ \t]*|(?<= )(?=[-+]?\d)|$)(.*)", re.IGNORECASE
        )
        for line, cells in zip(self.lines, self._rows, strict=True):
            for place, cell in enumerate(cells[:64]):
                if len(cell) < 200 and (found := pattern.fullmatch(cell)):
                    own = [part.strip() for part in re.split(r"[;\t]|,(?!\d)", found[2])] if found[2] else []
                    yield line, [*own, *cells[place + 1 :]], found[1] or ""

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
                    factor = 1.0 if not unit else implied if own is None else own[1] if own[0] == unit else None
                    try:
                        found += [] if factor is None else [float(f"{self.grid.value(number[0]) * factor:.15g}")]
                    except ValueError as error:
                        raise self.grid.error(line.start, str(error)) from None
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

    def included(self) -> str:
        """The corrections that the instrument says it has applied."""
        names = [self.word(key) for key in ("(?:primary )?transducer", "secondary transducer")]
        offsets = [
            self.number(key, "dB", 1) for key in (r"ref(?:erence|\.)? ?(?:level )?offset|level offset", "external gain")
        ]
        return ", ".join(filter(None, [*names, *(f"an offset of {offset:g} dB" for offset in offsets if offset)]))

    def says(self, pattern: str) -> bool:
        return any(re.search(pattern, fold(line.text)) for line in self.lines)

    def expect_stop(self, block: Block, x: Array, implied: float | None = None) -> None:
        """A sweep that ends before its stop frequency was cut short."""
        stop = self.number(r"stop(?: freq(?:uency)?)?", "Hz", implied)
        centre = self.number(r"cent(?:er|re)(?: freq(?:uency)?)?", "Hz", implied)
        span = self.number(r"span(?: freq(?:uency)?)?", "Hz", implied)
        if stop is None and centre and span:
            stop = centre + span / 2
        step = x[-1] - x[-2 % len(x)]
        is_sweep = step > 0 and abs(step * (len(x) - 1) - (x[-1] - x[0])) < 0.1 * step * len(x)  # not a list of peaks
        if stop and is_sweep and x[-1] + 0.75 * step < stop * (1 - 1e-7):
            ends = f"it ends at {show(float(x[-1]), 'Hz')}, before its stop frequency of {show(stop, 'Hz')}"
            raise block.error(-1, f"is cut short: {ends}: export it again")


def end_of_rows(grid: Grid, start: int) -> int:
    """Where the next line begins with a word or a bracket."""
    found = re.compile(r'\n[ \t"]*[A-Za-z\[<]').search(grid.text, max(start - 1, 0))
    return found.start() + 1 if found else len(grid.text)
