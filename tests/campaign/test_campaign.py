"""The campaign of random worlds: that it covers every clause, and that it can find a false verdict."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.observation import Spectrum, Trace
from validation import campaign, table, trials
from validation.__main__ import main
from validation.draws import knob
from validation.kinds import KINDS
from validation.trials import Trial
from validation.world import FOLDERS, ROOT, Emission, Kind, World, sample

ONLY_REPORTED = {("47", "2.1.8"), ("47", "A4.6"), ("47", "A4.8")}  # the text sets no limit on what they measure
HARD_WORLDS = {
    "rare pulses met on their flank": ("47/2.1.5/fixed-antenna/2", "fail"),
    "a pause that looks like a fall with the attenuation": ("55/2.4.8/conducted/0", "fail"),
    "a line that pauses beside an exclusion": ("68-246/4.2.1/spurious/227", "inconclusive"),
    "bursts on a receiver's bar graph": ("55/2.4.2/shop-gate/107", "fail"),
}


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
    assert "| QCVN 70, 2.2.1 | 1 | 0 | 0 | 0 | 1 |" in printed


@pytest.mark.parametrize(
    ("slowest", "level", "excused"), [(0.1, -70, True), (0.1, -20, False), (5.0, -70, False), (None, -70, False)]
)
def test_only_what_was_never_seen_and_is_slower_than_promised_is_counted_apart(slowest, level, excused):
    trace = Trace(x=np.array([99e6, 100e6]), raw=np.array([-70.0, level]), raw_unit="dBm", rbw=1e6, detector="peak")
    scan = Spectrum(unit="dBm", traces=(trace,), slowest_period=slowest)
    assert campaign.escaped(Emission(100e6, 1e5, -30, "dBm", period=2.0), [scan]) == excused


def test_a_campaign_resumes_after_a_line_that_was_cut_short(tmp_path):
    path, attempted = tmp_path / "trials.jsonl", []

    def attempt(name):
        attempted.append(name)
        return Trial(name, "row", "pass", "pass")

    list(trials.conduct(["a", "b"], attempt, path))
    path.write_bytes(path.read_bytes()[:-9])
    assert [trial.name for trial in trials.conduct(["a", "b", "c"], attempt, path)] == ["a", "b", "c"]
    assert (attempted, [trial.name for trial in trials.load(path)]) == (["a", "b", "b", "c"], ["a", "b", "c"])


def test_caution_is_no_way_out():
    right, unsure = Trial("", "", "pass", "pass"), Trial("", "", "pass", "inconclusive")
    assert table.meets_the_aim([*[right] * 19, unsure, replace(unsure, capable=False)])
    assert not table.meets_the_aim([*[right] * 18, unsure])
    assert not table.meets_the_aim([*[right] * 99, Trial("", "", "fail", "pass")])


def test_the_table_replaces_the_one_in_the_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("before\n<!-- worlds -->\nold\n<!-- end of worlds -->\nafter\n")
    table.put_in_page(page, "worlds", "new")
    assert page.read_text() == "before\n<!-- worlds -->\nnew\n<!-- end of worlds -->\nafter\n"
    with pytest.raises(ValueError, match="no place for the table"):
        table.put_in_page(page, "slips", "new")


@pytest.mark.outside
@pytest.mark.parametrize(("name", "verdict"), HARD_WORLDS.values(), ids=HARD_WORLDS)
def test_a_hard_world_is_no_pass(name, verdict, tmp_path):
    main(["run", name, "--no-shrink", f"--results={tmp_path / 'trials.jsonl'}"])
    (trial,) = trials.load(tmp_path / "trials.jsonl")
    assert (trial.truth, trial.verdict) == ("fail", verdict)


@pytest.mark.outside
def test_a_hundred_worlds_have_no_false_verdict(tmp_path):
    """In a process of its own, since each world starts pytest and leaves some memory behind."""
    command = [sys.executable, "-m", "validation", "run", "--worlds=100", f"--results={tmp_path / 'trials.jsonl'}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    found = trials.load(tmp_path / "trials.jsonl")
    assert (len(found), {trial.truth for trial in found}) == (100, {"pass", "fail"})
