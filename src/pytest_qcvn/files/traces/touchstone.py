"""Touchstone files of one or two ports, versions 1 and 2, in RI, MA or DB form."""

from __future__ import annotations

import math
import re

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.columns import scaled
from pytest_qcvn.files.tables.grid import Grid
from pytest_qcvn.files.tables.number_rows import LARGEST
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.units import read_unit

_OPTIONS = r"#(?:[ \t]*(?:[kmg]?hz|[syzhg]|ri|ma|db|r[ \t]+[\d.,e+]+)(?![a-z]))+[ \t]*(?:!.*)?$"


def read(grid: Grid) -> list[Recorded] | None:
    """S21 of a two-port, or S11 of a one-port, in decibels."""
    option = grid.find(_OPTIONS, 0, 100_000)
    if option is None and re.search(r"(?i)\.s[12]p$", str(grid.place)):
        option = grid.find(r"#[ \t]*$", 0, 100_000)  # every default holds
    if option is None:
        return None
    words = option.text.partition("!")[0].lower().replace("#", " ").split()
    form = next((word for word in words if word in ("ri", "ma", "db")), "ma")
    if len(words) == 1 and not re.search(r"(?i)\.s\dp$", str(grid.place)):
        return None  # a comment that names a unit
    if kind := next((word for word in words if word in ("y", "z", "h", "g")), None):
        raise grid.error(option.start, f"holds {kind.upper()} parameters: export S parameters")
    rows, starts, keywords = _rows(grid, option.end)
    table = np.array(rows)
    place = 1 if table.shape[1] == 3 else 5 if keywords.get("two-port data order") == "12_21" else 3
    a, b = table[:, place], table[:, place + 1]
    with np.errstate(over="ignore"):
        decibels = (
            a if form == "db" else 20 * np.log10(np.clip(np.hypot(a, b) if form == "ri" else abs(a), 1e-20, 1e20))
        )
    spelled = next((word for word in words if re.fullmatch("[kmg]?hz", word)), "GHz")

    def error(row: int, message: str) -> InputError:
        return grid.error(starts[row], message)

    if (count := keywords.get("number of frequencies", str(len(rows)))) != str(len(rows)):
        raise error(-1, f"is cut short: it has {len(rows)} points and announces {count:.20}: export it again")
    return [
        Recorded(
            name="S11" if place == 1 else "S21",
            x=scaled(table[:, 0], read_unit(spelled)[1]),
            y=decibels,
            x_unit="Hz",
            x_heading=spelled,
            error=error,
            unit="dB",
            family="Touchstone",
            network=True,
        )
    ]


def _rows(grid: Grid, start: int) -> tuple[list[list[float]], list[int], dict[str, str]]:
    """A point has an odd count of numbers on its first line, and may go on in pairs on the next."""
    rows: list[list[float]] = []
    starts: list[int] = []
    keywords: dict[str, str] = {}
    for line in grid.lines(start):
        text = line.text.partition("!")[0].strip()
        if keyword := re.match(r"\[([^\]]*)\](.*)", text):
            keywords[keyword[1].lower()] = keyword[2].strip()
            if keyword[1].lower() in ("noise data", "end"):
                break
        elif text and not text.startswith("#") and (not keywords or "network data" in keywords):
            numbers = [_number(grid, line.start, word) for word in text.split()]
            if rows and len(numbers) == 5 and len(rows[-1]) == 9 and numbers[0] <= rows[-1][0]:
                break  # noise parameters follow
            if rows and len(numbers) % 2 == 0 and len(rows[-1]) < 9:
                rows[-1] += numbers
            else:
                rows.append(numbers)
                starts.append(line.start)
    if not rows:
        raise grid.error(len(grid.text), "is cut short before its data: export it again")
    width = 3 if max(map(len, rows)) == 3 else 9
    for row, at in zip(rows, starts, strict=True):
        if len(row) != width:
            raise grid.error(at, f"has {len(row)} numbers where a two-port has 9: export it again, as .s2p")
    return rows, starts, keywords


def _number(grid: Grid, at: int, word: str) -> float:
    try:
        value = float(word.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < LARGEST:
        raise grid.error(at, f"found {word!r:.60} among the numbers: export it again")
    return value
