"""A scan's plot shows where its level is proved, and where it is in doubt or was not judged."""

import numpy as np
import pytest

from pytest_qcvn.regulations.qcvn70.limits import spurious_line
from pytest_qcvn.report import svg
from pytest_qcvn.rf.acquisition import ScanFacts
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Band, Scan
from pytest_qcvn.rf.text import Text
from pytest_qcvn.verdict.judge import Judge
from pytest_qcvn.verdict.rules import Rules

SCAN = Scan("spurious", (Band(200e6, 300e6, 100e3),), spurious_line(30), "rms")
LINE = 250e6


def sweep(line=-200, stop=300e6, stage="prescan"):
    x = np.arange(200e6, stop + 1, 50e3)
    y = np.maximum(np.random.default_rng(1).normal(-60, 1, len(x)), line - 12 * ((x - LINE) / 100e3) ** 2)
    return Trace(x=x, raw=y, raw_unit="dBm", rbw=100e3, detector="peak", stage=stage)


def plot_of(*traces, **fields):
    judge = Judge(Rules())
    judge(Spectrum(name="scan", unit="dBm", traces=traces, **fields), SCAN)
    (plot,) = judge.finding().plots
    return plot


def roles_at(plot, frequency):
    return [shade.role for shade in plot.shades if shade.start <= frequency <= shade.stop]


def test_a_peak_without_its_final_is_in_doubt_and_the_rest_is_proved():
    plot = plot_of(sweep(line=-20))
    assert [roles_at(plot, at) for at in (220e6, LINE, 280e6)] == [["proved"], ["doubt"], ["proved"]]
    assert all(label in svg.render(plot) for label in ("in doubt", "proved within the limit"))


def test_what_was_not_swept_is_not_proved():
    plot = plot_of(sweep(stop=260e6))
    assert [roles_at(plot, at) for at in (220e6, 280e6)] == [["proved"], ["doubt"]]
    assert "not swept" in svg.render(plot)


def test_no_trace_is_drawn_through_a_masked_span():
    site = {"known_ambients": ((245e6, 255e6),), "facts": ScanFacts(over_the_air=True)}
    plot = plot_of(sweep(line=-20), sweep(line=-20, stage="background"), **site)
    assert roles_at(plot, LINE) == ["masked"]
    assert [line.x[0] < LINE < line.x[-1] for line in plot.series if line.role == "trace"] == [False, False]


@pytest.mark.parametrize("flaw", ["problems", "reservations"])
def test_a_scan_through_an_unproved_path_proves_nothing(flaw):
    plot = plot_of(sweep(), **{flaw: (Text("the cable may be off", "cáp có thể bị tuột"),)})
    assert roles_at(plot, LINE) == []
