"""hackrf_sweep and rtl_power: date, time, low, high, step, samples, then a level for each bin."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.cells import number_in
from pytest_qcvn.files.tables.grid import Grid, Line
from pytest_qcvn.files.tables.number_rows import MAX_POINTS
from pytest_qcvn.files.tables.wording import counted, quoted
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Array

_ROW = r'\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ "]*[,;\t][ "]*\d\d?:\d\d[\d:.]*(?:[ "]*[,;\t][ "]*[\d.]+){4}'
# How C libraries print the logarithm of an empty bin. Windows rounds -1.#INF and -1.#IND to -1.#J.
_NO_VALUE = re.compile(r"[-+]?(?:inf(?:inity)?|nan(?:\(\w*\))?|1[.,]#[a-z]+0*)", re.IGNORECASE)


def read(grid: Grid) -> list[Recorded] | None:
    first = grid.find(_ROW, 0, 2000)
    if first is None:
        return None
    hops: dict[tuple[float, ...], Array] = {}  # several sweeps are held at their maximum
    visits: Counter[tuple[float, ...]] = Counter()
    width, points, repeats_last = len(grid.cells(first)), 0, True
    for line in grid.lines(first.start):
        numbers = _numbers(grid, line, width)
        if (points := points + width - 6) > MAX_POINTS:
            raise grid.error(
                line.start,
                say(
                    "has more than {max_points} points",
                    "có hơn {max_points} điểm",
                    remedy=("record fewer sweeps", "hãy ghi ít lần quét hơn"),
                    max_points=counted(MAX_POINTS),
                ),
            )
        hop, levels = tuple(numbers[:3].tolist()), numbers[4:]
        if not 0 < hop[2] <= hop[1] - hop[0] < 1e12 or abs((hop[1] - hop[0]) / max(hop[2], 1e-9) - len(levels)) > 2:
            raise grid.error(
                line.start,
                say(
                    "has a row whose levels do not fill its range",
                    "có một dòng mà các mức không phủ hết dải tần của nó",
                    remedy=("record it again", "hãy ghi lại"),
                ),
            )
        repeats_last &= bool(numbers[-1] == numbers[-2]) and round((hop[1] - hop[0]) / hop[2]) < len(levels)
        hops[hop] = np.maximum(hops.get(hop, levels), levels)
        visits[hop] += 1
    # hackrf_sweep's bins fill the range. rtl_power's begin on its lower end, and it writes the last one twice.
    axes = [
        low + step * (np.arange(len(y)) + (0.5 if round((high - low) / step) >= len(y) else 0.0))
        for (low, high, step), y in hops.items()
    ]
    last = -1 if repeats_last and width > 7 else None
    x = np.concatenate([axis[:last] for axis in axes])
    order = np.argsort(x, kind="stable")

    def error(_row: int, message: Text) -> InputError:
        return InputError(message, grid.place)

    y = np.concatenate([levels[:last] for levels in hops.values()])[order]
    return [
        Recorded(
            name="sweep",
            x=x[order],
            y=y,
            x_unit="Hz",
            error=error,
            family="SDR sweep",
            uncalibrated=True,
            trace_mode="max-hold" if max(visits.values()) > 1 else "write",
            sweeps=min(visits.values()),
        )
    ]


def _numbers(grid: Grid, line: Line, width: int) -> Array:
    """A row after its date and time. A bin with no value is minus infinity, which leaves a gap in the trace."""
    cells = grid.cells(line)
    if len(cells) != width or width < 7:
        raise grid.error(
            line.start,
            say(
                "has a row of {cells} cells among rows of {width}",
                "có một dòng {cells} ô giữa các dòng {width} ô",
                remedy=("record it again", "hãy ghi lại"),
                cells=len(cells),
                width=width,
            ),
        )
    words = [cell.replace(",", ".") for cell in cells[2:]]
    empty = np.zeros(len(words), dtype=bool)
    if re.search("[#Nn]", line.text):
        empty[4:] = [_NO_VALUE.fullmatch(word) is not None for word in words[4:]]
        words = ["0" if is_empty else word for word, is_empty in zip(words, empty, strict=True)]
    try:
        numbers = np.array(words, dtype=float)
        if np.isfinite(numbers).all():
            return np.where(empty, -np.inf, numbers)
    except ValueError:
        pass
    word = next((word for word in words if not number_in(word)), line.text)
    raise grid.error(
        line.start,
        say(
            "found {word} among the numbers",
            "gặp {word} lẫn trong các số",
            remedy=("record it again", "hãy ghi lại"),
            word=quoted(word),
        ),
    )
