"""Judging long traces, beside numpy alone and beside OpenHTF."""

import importlib.util
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
from measuring import row, seconds, side_by_side

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Result
from pytest_qcvn.regulations.qcvn70.limits import spurious_line
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Band, Scan
from pytest_qcvn.verdict.judge import Finding, Judge
from pytest_qcvn.verdict.rules import Rules

SCAN = Scan("spurious", (Band(30e6, 1e9, 100e3),), spurious_line(30), "rms")
CORNERS = [30e6, 87e6 - 1, 87e6, 137e6, 137e6 + 1, 1e9], [-25.23, -25.23, -30.23, -30.23, -25.23, -25.23]


def trace(points: int) -> tuple[np.ndarray, np.ndarray]:
    return np.linspace(30e6, 1e9, points), np.random.default_rng(1).normal(-60, 2, points)


def judge(x: np.ndarray, y: np.ndarray) -> tuple[Spectrum, Finding]:
    """With every validity check and the plot."""
    spectrum = Spectrum(name="scan", unit="dBm", traces=(Trace(x=x, raw=y, raw_unit="dBm", rbw=100e3, detector="rms"),))
    judging = Judge(Rules())
    judging(spectrum, SCAN)
    finding = judging.finding()
    assert finding.verdict == "pass"
    return spectrum, finding


def judge_and_record(x: np.ndarray, y: np.ndarray, folder: RunFolder) -> None:
    spectrum, found = judge(x, y)
    files = {"evidence": (folder.add_observation(spectrum),), "plots": (folder.add_plot("scan", found.plots[0]),)}
    verdict = {"verdict": found.verdict, "reason": found.reason, "checks": found.checks}
    folder.add_attempt(Result(id="scan", regulation="70", clause="2.2.3", **verdict, **files))


def with_openhtf(x: np.ndarray, y: np.ndarray, output: Path) -> None:
    """No station server or discovery runs: neither is started unless asked for."""
    import openhtf
    from openhtf.output.callbacks import json_factory
    from openhtf.util import console_output, units

    def under_limit(rows: list[tuple[float, float]]) -> bool:
        frequencies, levels = np.array(rows).T
        return bool((levels <= np.interp(frequencies, *CORNERS)).all())

    @openhtf.measures(openhtf.Measurement("scan").with_dimensions(units.HERTZ).with_validator(under_limit))
    def phase(test: openhtf.TestApi) -> None:
        scan = test.measurements.scan
        for frequency, level in zip(x.tolist(), y.tolist(), strict=True):
            scan[frequency] = level

    console_output.CLI_QUIET = True
    test = openhtf.Test(phase)
    test.add_output_callbacks(json_factory.OutputToJSON(str(output)))
    assert test.execute(test_start=lambda: "sample")


def megabytes(call: Callable[[], object]) -> float:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    x, y = trace(1_000_001)
    pair = side_by_side(
        lambda: seconds(lambda: judge(x, y)), lambda: seconds(lambda: np.argmax(y - np.interp(x, *CORNERS))), 21
    )
    row("Judge 1,000,001 points", *pair, "numpy.interp and argmax", "at most 3")
    if importlib.util.find_spec("openhtf") is None:
        print("OpenHTF is not installed: install the `benchmarks` extra for its comparison.")
        return
    del sys.argv[1:]  # OpenHTF reads the command line
    x, y = trace(100_001)
    with tempfile.TemporaryDirectory() as scratch:

        def ours() -> None:
            judge_and_record(x, y, RunFolder(Path(scratch)))

        def theirs() -> None:
            with_openhtf(x, y, Path(scratch) / "openhtf.json")

        pair = side_by_side(lambda: seconds(ours), lambda: seconds(theirs), 5)
        row("Judge and record 100,001 points", *pair, "OpenHTF", "at most 0.01")
        row("Its peak allocation", megabytes(ours), megabytes(theirs), "OpenHTF", "below 1", "MB")


if __name__ == "__main__":
    main()
