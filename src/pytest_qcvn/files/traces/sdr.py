"""hackrf_sweep and rtl_power: date, time, low, high, step, samples, then a level for each bin."""

from __future__ import annotations

from collections import Counter

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.cells import number_in
from pytest_qcvn.files.tables.grid import Grid, Line
from pytest_qcvn.files.tables.number_rows import MAX_POINTS
from pytest_qcvn.files.traces.recorded import Recorded
from pytest_qcvn.rf.units import Array

_ROW = r'\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ "]*[,;\t][ "]*\d\d?:\d\d[\d:.]*(?:[ "]*[,;\t][ "]*[\d.]+){4}'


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
            raise grid.error(line.start, f"has more than {MAX_POINTS:,} points: record fewer sweeps")
        hop, levels = tuple(numbers[:3].tolist()), numbers[4:]
        if not 0 < hop[2] <= hop[1] - hop[0] < 1e12 or abs((hop[1] - hop[0]) / max(hop[2], 1e-9) - len(levels)) > 2:
            raise grid.error(line.start, "has a row whose levels do not fill its range: record it again")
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

    def error(_row: int, message: str) -> InputError:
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
    cells = grid.cells(line)
    if len(cells) != width or width < 7:
        raise grid.error(line.start, f"has a row of {len(cells)} cells among rows of {width}: record it again")
    try:
        numbers = np.array([cell.replace(",", ".") for cell in cells[2:]], dtype=float)
        if np.isfinite(numbers).all():
            return numbers
    except ValueError:
        pass
    word = next((cell for cell in cells[2:] if not number_in(cell)), line.text)
    raise grid.error(line.start, f"found {word!r:.60} among the numbers: record it again")
