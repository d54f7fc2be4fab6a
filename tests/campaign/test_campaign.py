"""The campaign of random worlds: that it covers every clause, and that it can find a false verdict."""

import shlex
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from pytest_qcvn.files.traces import read_traces
from pytest_qcvn.regulations import registry
from pytest_qcvn.sim import detection
from pytest_qcvn.sim.instruments.physics import front_end
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.signals import Component
from pytest_qcvn.sim.timing import Gate
from validation import campaign, table, trials
from validation.__main__ import main
from validation.draws import knob
from validation.kinds import KINDS
from validation.lookout import Lookout
from validation.product import run_suite
from validation.trials import Trial
from validation.world import FOLDERS, ROOT, Emission, Kind, World, sample

ONLY_REPORTED = {("47", "2.1.8"), ("47", "A4.6"), ("47", "A4.8")}  # the text sets no limit on what they measure
QUICK_SAMPLE = ("70/2.2.4/mask/0#sheet", "55/2.4.10/spurious/0#sheet", "68-246/4.2.3/muting/0#sheet")


def test_each_measured_clause_has_a_kind_of_world():
    clauses = {(name, c.number) for name in FOLDERS for c in registry.find(name).clauses if c.assessed == "measured"}
    assert clauses - ONLY_REPORTED <= {(kind.regulation, kind.clause) for kind in KINDS.values()}


def test_a_hundred_worlds_hold_every_kind_and_each_is_drawn_the_same_again():
    names = campaign.names(100)
    assert ({name.rpartition("/")[0] for name in names}, len(set(names))) == (set(KINDS), 100)
    assert campaign.world_of("70/2.2.3/spurious/3") == campaign.world_of("70/2.2.3/spurious/3")
    assert campaign.world_of("70/2.2.3/spurious/3") != campaign.world_of("70/2.2.3/spurious/4")


def test_a_false_verdict_is_found_and_its_bench_file_made_small(monkeypatch, capsys):
    """One extra breaks its promise to leave the truth alone, and only that one is kept."""
    extras = (knob("harmless", frequency_error="10 Hz"), knob("harmful", power="60 W"))
    kind = Kind("70", "2.2.1", "rigged", lambda _: World("61MHz", sample("70"), {}, None, extras=extras))
    monkeypatch.setitem(KINDS, kind.name, kind)
    assert main(["run", "70/2.2.1/rigged/0"]) == 1
    printed = capsys.readouterr().out
    assert "FALSE FAIL 70/2.2.1/rigged/0" in printed
    assert "simulate: {power: 60 W}\n    qcvn run 70" in printed
    assert "| Bench | 1 | 0 | 0 | 0 | 1 |" in printed


@pytest.mark.parametrize(("start", "sure_of", "too_slow"), [(5.0, 0.1, True), (0.0, 0.1, False), (5.0, 20.0, False)])
def test_only_what_no_sweep_showed_and_is_slower_than_promised_is_counted_apart(start, sure_of, too_slow):
    lookout, line = Lookout(Emission(100e6, 1e5, period=10.0)), Component(100e6, -30.0, gates=(Gate(2.0, 10.0, start),))
    sweep = Settings(99e6, 101e6, 691, 100e3, False, "peak", 10.0, 1.0)
    with lookout.watching():
        detection.trace([line], sweep, front_end("fsw"), np.zeros(1), np.random.default_rng(1))
    assert lookout.missed_for_time(sure_of) == too_slow


@pytest.mark.parametrize(("caught", "too_slow"), [("horizontal", False), ("vertical", True)])
def test_a_glimpse_in_the_weaker_polarisation_does_not_count_for_a_sheet(caught, too_slow):
    lookout = Lookout(Emission(100e6, 1e5, period=10.0), within=3.0)
    sweep = Settings(99e6, 101e6, 691, 100e3, False, "peak", 10.0, 1.0)
    for polarisation, level in (("vertical", -45.0), ("horizontal", -30.0)):
        lookout.polarisation = lambda now=polarisation: now
        line = Component(100e6, level, gates=(Gate(2.0, 10.0, 0.0 if polarisation == caught else 5.0),))
        with lookout.watching():
            detection.trace([line], sweep, front_end("fsw"), np.zeros(1), np.random.default_rng(1))
    assert lookout.missed_for_time(0.1) == too_slow


def test_a_slip_that_leaves_no_trace_is_counted_apart():
    missed = Trial("", "", "fail", "pass", source="slip")
    assert (missed.outcome, replace(missed, traceless=True).outcome) == ("false pass", "no trace")


def test_a_sheet_is_written_as_the_command_judges_it(tmp_path, capsys):
    assert main(["write", "70/2.2.3/spurious/1#sheet", str(tmp_path)]) == 0
    arguments = shlex.split(capsys.readouterr().out.splitlines()[-1])[3:]
    assert "--qcvn-data=data.yaml" in arguments
    assert run_suite("70", tmp_path, *arguments).verdict == campaign.world_of("70/2.2.3/spurious/1").truth
    (trace,) = read_traces(min((tmp_path / "traces").iterdir()))
    assert (len(trace.x), trace.rbw) == (691, 1e3)


def test_an_unknown_slip_is_refused_with_the_known_ones(capsys):
    with pytest.raises(SystemExit):
        main(["run", "70/2.2.3/spurious/1#video"])
    assert "narrow-video" in capsys.readouterr().err


@pytest.mark.parametrize("name", QUICK_SAMPLE)
def test_a_quick_sample_has_its_true_verdict(name):
    trial = campaign.attempt(name)[-1]
    assert trial.verdict == trial.truth, trial.reason


@pytest.mark.parametrize("world", ["68-246/4.2.2/mask/3", "47/2.1.5/cabinet/5", "25/2.2.1.5/splatter/4"])
def test_advice_is_followed_until_the_doubt_ends(world):
    with campaign.visited(world) as visit:
        first, advised = visit.as_a_sheet("sheet"), visit.as_a_sheet("advised")
    assert (first.outcome, advised.outcome) == ("inconclusive", "right")
    assert "100.0 % of the honest sheets. Their advice ended 1 of those 1" in table.summary([first, advised])
    assert not table.meets_the_aim([replace(advised, truth="pass", verdict="fail")])


@pytest.mark.outside
@pytest.mark.parametrize(
    "name",
    [
        "55/2.4.8/conducted/11#off-tune",  # a higher sweep through another path vouched for the final
        "47/2.1.5/time-slots/9#off-tune",  # noise lifted the skirt on which the final was tuned
        "25/2.2.1.5/conducted/51#sheet",  # the analyser's phase noise, beside the carrier's own coarse bin
        "47/2.1.5/cabinet/3#bypassed",  # only the r.m.s. sweep lies under thermal noise
        "25/2.2.1.2/power/10#separator",
    ],
)
def test_evidence_that_proves_nothing_is_inconclusive(name):
    assert campaign.attempt(name)[-1].verdict == "inconclusive"


def test_a_campaign_resumes_after_a_line_that_was_cut_short(tmp_path):
    path, attempted = tmp_path / "trials.jsonl", []

    def attempt(name):
        attempted.append(name)
        return [Trial(name, "row", "pass", "pass")]

    list(trials.conduct(["a", "b"], attempt, path))
    path.write_bytes(path.read_bytes()[:-9])
    assert [trial.name for trial in trials.conduct(["a", "b", "c"], attempt, path)] == ["a", "b", "c"]
    assert (attempted, [trial.name for trial in trials.load(path)]) == (["a", "b", "b", "c"], ["a", "b", "c"])


def test_caution_is_no_way_out():
    right, unsure = Trial("", "", "pass", "pass"), Trial("", "", "pass", "inconclusive")
    assert table.meets_the_aim([*[right] * 49, unsure, replace(unsure, capable=False)])
    assert not table.meets_the_aim([*[right] * 48, unsure])
    assert not table.meets_the_aim([*[right] * 99, Trial("", "", "fail", "pass")])


def test_the_table_replaces_the_one_in_the_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- worlds -->\nold\n<!-- end of worlds -->\nafter\n")
    table.put_in_page(page, "worlds", "new")
    assert page.read_text() == "before\n<!-- worlds -->\nnew\n<!-- end of worlds -->\nafter\n"
    with pytest.raises(ValueError, match="no place for the table"):
        table.put_in_page(page, "slips", "new")


@pytest.mark.outside
def test_a_hundred_worlds_have_no_false_verdict(tmp_path):
    """In a process of its own, since each world starts pytest and leaves some memory behind."""
    command = [sys.executable, "-m", "validation", "run", "--worlds=100", f"--results={tmp_path / 'trials.jsonl'}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    found = trials.load(tmp_path / "trials.jsonl")
    assert sum(trial.source == "bench" for trial in found) == 100
    assert {trial.source for trial in found} == {"bench", "sheet", "slip", "advised"}
