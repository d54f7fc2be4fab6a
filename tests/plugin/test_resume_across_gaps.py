"""A pass that an earlier release made across a gap in a correction table does not stand on resuming."""

import pytest
from support import run_suite, sample, write

from pytest_qcvn.files.tables import gaps

POINT = {"clause": "2.2.1", "k": "61MHz"}
BENCH = "simulate: {seed: 1}\npaths: {conducted: {elements: [{kind: attenuator, file: pad.csv}]}}\n"


@pytest.mark.parametrize(("blank", "verdict", "attempt"), [(70, "inconclusive", 2), (500, "pass", 1)])
def test_only_a_pass_from_inside_the_gap_is_judged_again(tmp_path, monkeypatch, blank, verdict, attempt):
    rows = [f"{mhz},{'' if mhz == blank else 40},0.1\n" for mhz in (0.001, 10, 70, 200, 500, 6000)]
    write(tmp_path / "pad.csv", "MHz,Loss (dB),Uncertainty (dB)\n" + "".join(rows))
    bench = write(tmp_path / "padded.yaml", BENCH)
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(gaps, "gaps_in", lambda *arguments, **keywords: ())
        first = run_suite(tmp_path, "70", f"--qcvn-bench={bench}", eut=sample("70"), **POINT)
    assert first.only["verdict"] == "pass"
    resumed = run_suite(tmp_path, "70", f"--qcvn-resume={first.folder}", out=first.folder, **POINT)
    assert (resumed.only["verdict"], resumed.only["attempt"]) == (verdict, attempt)
