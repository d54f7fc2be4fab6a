"""Loading a trace from CSV: a million rows beside numpy.loadtxt, and ten million beside one."""

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
from measuring import row, seconds, side_by_side

from pytest_qcvn.files.traces import read_traces

MILLION = 1_000_000


def write(path: Path, rows: int, *, commas: bool = False) -> Path:
    noise = np.random.default_rng(1)
    with path.open("w", encoding="ascii", newline="\r\n") as file:
        for first in range(0, rows, MILLION):
            x, y = 9e3 + 100.0 * np.arange(first, first + MILLION), noise.normal(-80, 3, MILLION)
            text = "".join(map("{:.1f},{:.3f}\n".format, x.tolist(), y.tolist()))
            text = text if first else "Frequency (Hz),Level (dBm)\n" + text
            file.write(text.replace(",", ";").replace(".", ",") if commas else text)
    return path


def load(path: Path, rows: int) -> None:
    (trace,) = read_traces(path)
    assert len(trace.x) == rows


def megabytes(path: Path, rows: int) -> float:
    tracemalloc.start()
    load(path, rows)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        points = write(Path(folder, "points.csv"), MILLION)
        commas = write(Path(folder, "commas.csv"), MILLION, commas=True)
        large = write(Path(folder, "large.csv"), 10 * MILLION)

        def ours(path: Path, rows: int = MILLION) -> float:
            return seconds(lambda: load(path, rows))

        def numpy() -> float:
            return seconds(lambda: np.loadtxt(points, delimiter=",", skiprows=1))

        row("A million rows", *side_by_side(lambda: ours(points), numpy, 7), "numpy.loadtxt", "2")
        row("With decimal commas", *side_by_side(lambda: ours(commas), numpy, 7), "numpy.loadtxt, with points", "2.5")
        times = side_by_side(lambda: ours(large, 10 * MILLION), lambda: ours(points), 3)
        row("Ten million rows", *times, "one million", "12")
        row("Their peak memory", megabytes(large, 10 * MILLION), megabytes(points, MILLION), "one million", "12", "MB")


if __name__ == "__main__":
    main()
