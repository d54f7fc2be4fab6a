"""--qcvn-guard, and budgets against a regulation's cap."""

import pytest
import reporting
from support import run_suite

from pytest_qcvn.regulations import qcvn70
from pytest_qcvn.rf.limits import Basis, Limit
from pytest_qcvn.rf.text import Text, table

POWER = {"clause": "2.2.1", "k": "61MHz"}  # 30 W under 50 W: a margin of 2.2 dB


@pytest.mark.parametrize(
    ("guard", "uncertainty", "power", "verdict", "kept"),
    [
        ("2dB", "3 dB", "30 W", "pass", "2 dB"),
        ("2,5 dB", "0.6 dB", "30 W", "inconclusive", "2.5 dB"),
        ("U", "2 dB", "30 W", "pass", "U"),
        ("u", "2.5 dB", "30 W", "inconclusive", "U"),
        ("3dB", "0.6 dB", "55 W", "fail", "3 dB"),
        ("0dB", "3 dB", "30 W", "pass", ""),
    ],
)
def test_a_value_inside_the_guard_band_is_inconclusive(tmp_path, guard, uncertainty, power, verdict, kept):
    bench = {"uncertainty": {"power": uncertainty}}
    run = run_suite(tmp_path, "70", f"--qcvn-guard={guard}", bench=bench, simulate={"power": power}, **POWER)
    assert (run.only["verdict"], run.record["guard"]) == (verdict, kept)
    assert ("inside the guard band" in run.only["reason"]) == (verdict == "inconclusive")


@pytest.mark.parametrize("guard", ["-1dB", "3 Hz", "much", "nan"])
def test_a_guard_that_makes_no_sense(tmp_path, guard):
    run = run_suite(tmp_path, "70", f"--qcvn-guard={guard}")
    assert (run.status, "as in 3dB" in run.output) == (pytest.ExitCode.USAGE_ERROR, True)


@pytest.mark.parametrize(("half_width", "verdict", "words"), [(0.6, "pass", "within"), (0.7, "inconclusive", "above")])
def test_a_budget_is_held_against_the_cap(tmp_path, monkeypatch, half_width, verdict, words):
    """2 × 0.6/√3 is 0.69 dB, and 2 × 0.7/√3 is 0.81 dB."""
    cap = Limit(Text("power", "công suất"), 0.75, "dB", Basis(table("9")))
    monkeypatch.setitem(qcvn70.REGULATION.uncertainty_caps, "power", cap)
    budget = [{"name": "level", "value": f"{half_width} dB", "distribution": "rectangular"}]
    bench = {"uncertainty": {"power": {"budget": budget}}}
    run = run_suite(tmp_path, "70", "--qcvn-lang=en", bench=bench, simulate={}, reports=True, **POWER)
    assert run.only["verdict"] == verdict
    assert f"±0.75 dB Table 9 {words} the cap" in reporting.formal_text(run.folder)
