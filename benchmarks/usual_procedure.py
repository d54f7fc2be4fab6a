"""Each radiated scan's bench time beside the usual procedure's, on the simulator's clock.

That procedure stops every 15°, at four heights and in both polarisations, and holds the maximum in the reference
bandwidth. To catch the same emissions, each stop needs as many sweeps as a scan by cable does. A stop of one period is
also shown: it is quicker, and misses short bursts and pulses. Its finals and substitutions are not counted; ours are.

With no argument it takes each regulation's sample. `usual_procedure.py 70 55` takes those.
"""

import contextlib
import io
import sys
import tempfile
from itertools import product
from unittest import mock

import pytest

from pytest_qcvn.methods.scanning.listening_plan import LOOKS
from pytest_qcvn.methods.scanning.positions import Position, Positioners
from pytest_qcvn.methods.scans import ConductedScan, RadiatedScan
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.tolerances import RAREST_PERIOD, SLOWEST_PULSES

HEIGHTS, TARGET = (1.0, 2.0, 3.0, 4.0), 5


def seconds_spent(bench) -> float:
    return sum(seconds for kind, seconds in bench.clock.spent().items() if kind not in ("operator", "soaks"))


def usual(method: RadiatedScan, bench) -> tuple[float, float]:
    """Its seconds with the same cover, and with one period at each stop."""
    chain, positioners, stops = method.chain(bench), Positioners(bench, method.site), 0
    began = seconds_spent(bench)
    passes = product(method.site.polarisations, HEIGHTS if method.site.heights else [None])
    for number, (polarisation, height) in enumerate(passes):
        for azimuth in range(0, 360, 15)[:: -1 if number % 2 else 1]:
            positioners.move(Position(azimuth, height, polarisation))
            stops += 1
    moving, sure, brief = seconds_spent(bench) - began, 0.0, 0.0
    for band in method.scan.bands:
        span = chain.usable(band.start, band.stop)[0]
        sweep_time = chain.sweep(chain.plan(span, band.rbw, "peak", cispr=method.scan.is_cispr)).time
        sure += max(LOOKS * sweep_time, RAREST_PERIOD, (span[1] - span[0]) / band.rbw / SLOWEST_PULSES)
        brief += max(sweep_time, RAREST_PERIOD)
    return moving + stops * sure, moving + stops * brief


def compare(regulation: str) -> None:
    rows, run = {}, ConductedScan.run

    def timed(method, bench):
        began = seconds_spent(bench)
        spectrum = run(method, bench)
        if isinstance(method, RadiatedScan) and (key := (method.scan.id, method.state.mode)) not in rows:
            rows[key] = (seconds_spent(bench) - began, *usual(method, bench))
        return spectrum

    given = ["--pyargs", registry.find(regulation).suite, "-q", "-p", "no:cacheprovider", "-p", "no:qcvn-reports"]
    with tempfile.TemporaryDirectory() as out, mock.patch.object(ConductedScan, "run", timed):
        with contextlib.redirect_stdout(output := io.StringIO()):
            status = pytest.main([*given, f"--qcvn-out={out}"])
        if status:
            raise SystemExit(output.getvalue())
    for (scan, mode), (ours, sure, brief) in rows.items():
        print(
            f"{regulation:<7}{scan + ', ' + mode:<40}{ours / 60:6.1f} min; usual {sure / 60:7.0f} min, "
            f"{sure / ours:5.1f} times (target {TARGET}); "
            f"with one period {brief / 60:4.0f} min, {brief / ours:4.1f} times"
        )


if __name__ == "__main__":
    for name in sys.argv[1:] or registry.names():
        compare(name)
