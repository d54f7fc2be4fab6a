"""Touchstone files of one or two ports, versions 1 and 2, in RI, MA or DB form."""

from __future__ import annotations

import math
import re

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.columns import scaled
from pytest_qcvn.files.tables.grid import Grid
from pytest_qcvn.files.tables.number_rows import LARGEST
from pytest_qcvn.files.tables.wording import quoted
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import read_unit

_OPTIONS = r"#(?:[ \t]*(?:[kmg]?hz|[syzhg]|ri|ma|db|r[ \t]+[\d.,e+]+)(?![a-z]))+[ \t]*(?:!.*)?$"
NO_SIGNAL = -400.0  # dB, for a magnitude of zero
_ORDER = "two-port data order"


def read(grid: Grid) -> list[Recorded] | None:
    """S21 of a two-port, or S11 of a one-port, in decibels."""
    option = grid.find(_OPTIONS, 0, 100_000)
    is_named = bool(re.search(r"(?i)\.s\dp$", str(grid.place)) or grid.find(r"\[version\] *2", 0, 100_000))
    if option is None and is_named:
        option = grid.find(r"#[ \t]*$", 0, 100_000)  # every default holds
    if option is None:
        return None
    words = option.text.partition("!")[0].lower().replace("#", " ").split()
    form = next((word for word in words if word in ("ri", "ma", "db")), "ma")
    if len(words) == 1 and not is_named:
        return None  # a comment that names a unit
    if kind := next((word for word in words if word in ("y", "z", "h", "g")), None):
        raise grid.error(
            option.start,
            say(
                "holds {kind} parameters",
                "chứa tham số {kind}",
                remedy=("export S parameters", "hãy xuất tham số S"),
                kind=kind.upper(),
            ),
        )
    rows, starts, keywords = _rows(grid, option.end)
    table = np.array(rows)
    place = 1 if table.shape[1] == 3 else 5 if table.shape[1] == 9 and keywords.get(_ORDER) == "12_21" else 3
    a, b = table[:, place], table[:, place + 1]
    with np.errstate(over="ignore"):
        decibels = (
            a
            if form == "db"
            else 20 * np.log10(np.clip(np.hypot(a, b) if form == "ri" else abs(a), 10 ** (NO_SIGNAL / 20), 1e20))
        )
    spelled = next((word for word in words if re.fullmatch("[kmg]?hz", word)), "GHz")

    def error(row: int, message: Text) -> InputError:
        return grid.error(starts[row], message)

    if (count := keywords.get("number of frequencies", str(len(rows)))) != str(len(rows)):
        raise error(
            -1,
            say(
                "is cut short: it has {rows} points and announces {count}",
                "bị cắt cụt: tệp có {rows} điểm nhưng báo là {count}",
                remedy=("export it again", "hãy xuất lại"),
                rows=str(len(rows)),
                count=f"{count:.20}",
            ),
        )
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
    """Version 2 announces how many numbers a point has. In version 1, only a point's first line has an odd count."""
    rows: list[list[float]] = []
    starts: list[int] = []
    keywords: dict[str, str] = {}
    width = 0
    for line in grid.lines(start):
        text = line.text.partition("!")[0].strip()
        if keyword := re.match(r"\[([^\]]*)\](.*)", text):
            name = " ".join(keyword[1].lower().split())
            keywords[name] = keyword[2].strip().lower()
            if name in ("noise data", "end"):
                break
            if name == "network data":
                width = _announced_width(grid, line.start, keywords)
        elif text and not text.startswith("#") and (not keywords or "network data" in keywords):
            numbers = [_number(grid, line.start, word) for word in text.split()]
            if not width and rows and len(numbers) == 5 and len(rows[-1]) == 9 and numbers[0] <= rows[-1][0]:
                break  # noise parameters follow
            if rows and (len(rows[-1]) < width if width else len(numbers) % 2 == 0 and len(rows[-1]) < 9):
                rows[-1] += numbers
            else:
                rows.append(numbers)
                starts.append(line.start)
    if not rows:
        raise grid.error(
            len(grid.text),
            say(
                "is cut short before its data",
                "bị cắt cụt trước phần số liệu",
                remedy=("export it again", "hãy xuất lại"),
            ),
        )
    width = width or (3 if max(map(len, rows)) == 3 else 9)
    for row, at in zip(rows, starts, strict=True):
        if len(row) != width:
            raise grid.error(
                at,
                say(
                    "has {found} numbers where a two-port has {width}",
                    "có {found} số trong khi mạng hai cửa có {width}",
                    remedy=("export it again, as .s2p", "hãy xuất lại thành .s2p"),
                    found=len(row),
                    width=max(width, 7),
                ),
            )
    return rows, starts, keywords


def _announced_width(grid: Grid, at: int, keywords: dict[str, str]) -> int:
    """Half of a symmetrical matrix has S21, or its equal, in second place. Zero if the ports are not announced."""
    ports = keywords.get("number of ports", "")
    if ports not in ("", "1", "2") or "mixed-mode order" in keywords:
        raise grid.error(
            at,
            say(
                "has more than two ports, or mixed modes",
                "có hơn hai cửa, hoặc có chế độ hỗn hợp",
                remedy=("export the path's two ports, as .s2p", "hãy xuất hai cửa của đường tín hiệu thành .s2p"),
            ),
        )
    return {"": 0, "1": 3, "2": 7 if keywords.get("matrix format") in ("lower", "upper") else 9}[ports]


def _number(grid: Grid, at: int, word: str) -> float:
    try:
        value = float(word.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < LARGEST:
        raise grid.error(
            at,
            say(
                "found {word} among the numbers",
                "gặp {word} lẫn trong các số",
                remedy=("export it again", "hãy xuất lại"),
                word=quoted(word),
            ),
        )
    return value
