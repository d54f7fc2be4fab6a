"""--qcvn-plan, and the dry run behind it."""

import re
import socket

import pytest
from lab_support import EUT
from support import ROOT, run_pytest, run_suite, sample, write

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.assessor.causes.time import Time
from pytest_qcvn.rf.text import Text
from pytest_qcvn.runner.standalone import plan_of


def test_the_dry_run_lists_what_a_run_observes_and_leaves_nothing(tmp_path, capsys, monkeypatch):
    eut = write(tmp_path / "eut.yaml", EUT.read_text(encoding="utf-8").replace("[54 MHz, 68 MHz]", "[61 MHz, 61 MHz]"))
    monkeypatch.chdir(tmp_path)
    plan = plan_of(eut)
    assert (capsys.readouterr().out, list(tmp_path.iterdir())) == ("", [eut])

    run = run_suite(tmp_path, "70", "--qcvn-bench=sim", eut=eut)
    folder = RunFolder(run.folder)
    taken = {r["id"]: [folder.observation(file, arrays=False).name for file in r["evidence"]] for r in run.results()}
    assert [(test.id, [needed.name for needed in test.needs]) for test in plan.tests] == list(taken.items())
    assert plan.bench_time == pytest.approx(run.record["bench_time"])
    assert (plan.setups, plan.spans["radiated"]) == (["conducted", "radiated"], (30e6, 1e9))
    assert {"analyzer", "turntable", "mast"} <= set(plan.needs[-1].roles)


def test_a_plan_names_what_the_bench_lacks_and_touches_nothing(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as analyser:
        resource = f"TCPIP::127.0.0.1::{analyser.getsockname()[1]}::SOCKET"
        write(tmp_path / "radio.py", "raise SystemExit('it was loaded')")
        bench = {"instruments": {"analyzer": resource}, "control": {"object": "radio.py:Radio"}}
        run = run_suite(tmp_path, "70", "--qcvn-plan", clause="2.2.4", k="61MHz", eut=EUT, bench=bench)
        analyser.setblocking(False)
        with pytest.raises(BlockingIOError):
            analyser.accept()
    assert (run.status, run.folder.exists()) == (0, False)
    for line in (
        "Room temperature, set-up conducted",
        "test_out_of_band_emissions[61MHz]",
        "Missing under `instruments`: audio_analyzer, audio_generator\n",
        "Missing under `paths`: conducted",
        "Missing under `uncertainty`: conducted_emission, power",
        "Missing under `noise`",
        "Bench time: about ",
    ):
        assert line in run.output


def test_the_typical_bench_lacks_nothing(tmp_path):
    bench = ROOT / "fixtures" / "benches" / "typical.yaml"  # planned only: its addresses are never opened
    assert "Nothing is missing" in run_suite(tmp_path, "70", "--qcvn-plan", k="61MHz", eut=EUT, bench=bench).output


def test_the_plan_of_a_resumed_run_is_what_is_left(tmp_path):
    first = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz")
    sealed = (first.folder / "SHA256SUMS").read_bytes()
    run = run_suite(tmp_path, "70", "--qcvn-plan", f"--qcvn-resume={first.folder}", clause="2.2.1", out=None)
    assert "Observations: 2 to take" in run.output
    assert (first.folder / "SHA256SUMS").read_bytes() == sealed


def test_a_users_own_test_is_listed_and_not_run(tmp_path):
    source = 'from pytest_qcvn import qcvn\n@qcvn("70", "2.2.1")\ndef test_own():\n    open("ran", "w")\n'
    run = run_pytest(tmp_path, write(tmp_path / "test_unplanned.py", source), "--qcvn-plan", eut=EUT)
    assert (run.status, "not rehearsed" in run.output, (tmp_path / "ran").exists()) == (0, True, False)


def planned_minutes(run):
    hours, minutes = re.search(r"Bench time: about (?:(\d+) h )?(\d+) min", run.output).groups()
    return 60 * int(hours or 0) + int(minutes)


@pytest.mark.parametrize("analyzer", ["fsw", "n9020a"])  # only one that needs a filter is rehearsed at each
def test_the_plan_follows_the_benchs_analyser_at_every_frequency(tmp_path, analyzer):
    inputs = {"clause": "2.2.3", "k": "unmod", "simulate": {"analyzer": analyzer}}
    took = sum(run_suite(tmp_path, "70", **inputs).record["bench_time"].values()) / 60
    assert planned_minutes(run_suite(tmp_path, "70", "--qcvn-plan", **inputs)) == pytest.approx(took, rel=0.25)


def test_the_plan_names_a_scan_that_would_end_in_a_doubt_of_time(tmp_path, monkeypatch):
    def plan():
        return run_suite(tmp_path, "70", "--qcvn-plan", clause="2.2.4", k="61MHz").output

    assert "Nothing is missing" in plan()
    monkeypatch.setattr(Time, "blinds", lambda *_: Text("it listened too briefly", "nghe quá ngắn"))
    (line,) = (line for line in plan().splitlines() if "it listened too briefly" in line)
    assert "inconclusive in 2.2.4 test_out_of_band_emissions[61MHz]" in line


def test_a_real_bench_is_told_what_the_texts_own_response_search_costs(tmp_path):
    """200,000 steps of 5 kHz, each a generator's setting and a reading of half a second."""
    bench = {"instruments": {"generator": "manual"}, "choices": {"25-response-search": "sweep"}}
    eut = sample("25", test_channels=["19"])
    run = run_suite(tmp_path, "25", "--qcvn-plan", clause="2.2.2.3", k="dsb", eut=eut, bench=bench)
    assert planned_minutes(run) == pytest.approx(200_000 * 0.55 / 60, rel=0.05)
    assert "`25-response-search: prescan`" in run.output
