"""A quasi-peak scan on each analyser: with the detector, with a receiver mode, and with neither."""

import pytest
from support import run_pytest, write

TEST = """
from dataclasses import replace

from pytest_qcvn import qcvn
from pytest_qcvn.methods.carrier import MeanPower
from pytest_qcvn.methods.scans import ConductedScan
from pytest_qcvn.regulations.qcvn70 import limits
from pytest_qcvn.rf.scan import Band


@qcvn("70", "2.2.3")
def test_in_quasi_peak(eut, measure, judge):
    state = eut.transmitting(61e6)
    scan = limits.spurious_scan(61e6, measure(MeanPower(state)))
    scan = replace(scan, bands=(Band(290e6, 410e6, 120e3),), detector="quasi-peak", impulsive=True)
    scan = replace(scan, limit=scan.limit.shifted(level=40))  # clear of the noise of every analyser
    judge(measure(ConductedScan(state, scan)), scan)
"""
# The limit is 14.77 dBm. Ten short pulses a second read far lower in quasi-peak than in peak; a steady line does not.
PULSES = {"frequency": "300 MHz", "level": "20 dBm", "pulse": {"width": "20 us", "rate": "10 Hz"}}
STEADY = {"frequency": "400 MHz", "level": "16 dBm"}


def verdicts(tmp_path, analyzer):
    test = write(tmp_path / f"test_quasi_peak_{analyzer}.py", TEST)
    bench = {"choices": {"slowest_period": "100 ms"}}
    result = run_pytest(tmp_path, test, bench=bench, simulate={"analyzer": analyzer, "spurs": [PULSES, STEADY]}).only
    return [next(c for c in result["checks"] if abs((c["frequency_hz"] or 0) - f) < 120e3) for f in (300e6, 400e6)]


@pytest.mark.parametrize("analyzer", ["fsw", "esr", "n9020a", "dsa815", "ssa3032x"])
def test_pulses_pass_and_a_steady_line_fails(tmp_path, analyzer):
    pulses, steady = verdicts(tmp_path, analyzer)
    assert (pulses["verdict"], steady["verdict"]) == ("pass", "fail"), (pulses["note"], steady["note"])
    assert (steady["detector"], steady["rbw_hz"]) == ("quasi-peak", 120e3)
    assert steady["measured"] == pytest.approx(16, abs=0.1)
    assert steady["settings"].get("mode") == ("receiver" if analyzer == "esr" else None)


def test_without_the_detector_a_peak_over_the_limit_proves_nothing(tmp_path):
    assert [(c["verdict"], c["detector"]) for c in verdicts(tmp_path, "fpl")] == [("inconclusive", "peak")] * 2
