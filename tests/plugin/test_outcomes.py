"""Verdicts as pytest outcomes, the conclusion and the exit status."""

import hashlib
import json
import shutil

import pytest
from support import ROOT, run_pytest, run_suite, write

HEAD = """
import pytest
from pytest_qcvn import qcvn, limit
from pytest_qcvn.methods.carrier import MeanPower
"""


def own(tmp_path, source, *arguments, **inputs):
    return run_pytest(tmp_path, write(tmp_path / f"test_{tmp_path.name}.py", HEAD + source), *arguments, **inputs)


def test_a_marked_test_is_parametrised_from_the_declaration(tmp_path):
    source = """
@pytest.mark.qcvn("70", "2.2.1")
def test_house(eut, frequency, environment, bench):
    assert eut.frequency_range[0] <= frequency <= eut.frequency_range[1]
    assert environment.id == "normal" and bench.spec.paths
"""
    run = own(tmp_path, source)
    assert [r["id"].partition("::")[2] for r in run.results("2.2.1")] == [f"test_house[{f}MHz]" for f in (54, 61, 68)]
    assert (run.status, run.verdicts()) == (0, {"pass"})
    assert run.record["conclusion"] == "incomplete"  # it does not stand in for the suite's


@pytest.mark.parametrize(
    ("body", "verdict", "status"),
    [
        ("assert measure(MeanPower(eut.transmitting(61e6))).to('W') < 35", "pass", 0),
        ("assert measure(MeanPower(eut.transmitting(61e6))).to('W') < 25", "fail", 1),
        ("1 / 0", "inconclusive", 7),
        ("pytest.skip('no time')", "inconclusive", 7),
    ],
)
def test_a_users_own_test(tmp_path, body, verdict, status):
    run = own(tmp_path, f"@qcvn('70', '2.2.1')\ndef test_house(eut, measure):\n    {body}\n")
    assert (run.only["verdict"], run.only["own"], run.status) == (verdict, True, status)


def test_an_assertion_about_an_invalid_observation_is_no_fail(tmp_path):
    source = """
@qcvn("70", "2.2.1")
def test_house(eut, measure):
    assert measure(MeanPower(eut.transmitting(61e6))).value < 0
"""
    assert own(tmp_path, source, bench={"uncertainty": {}}, simulate={}).only["verdict"] == "inconclusive"


def test_xfail_does_not_hide_a_fail(tmp_path):
    run = own(tmp_path, "@pytest.mark.xfail\n@qcvn('70', '2.2.1')\ndef test_house():\n    assert False\n")
    assert (run.status, run.only["verdict"]) == (1, "fail")


def test_a_run_that_judged_nothing_is_not_green(tmp_path):
    source = """
from pytest_qcvn.rf.errors import NotApplicable
from pytest_qcvn.rf.text import clause
@qcvn("70", "2.2.1")
def test_exempt():
    raise NotApplicable(clause("1.1"))
"""
    run = own(tmp_path, source)
    assert (run.only["verdict"], run.status) == ("not-applicable", 7)
    assert own(tmp_path, "def test_plain(): pass", "--qcvn-bench=sim", "-k", "plain").status != 0


@pytest.mark.parametrize("marker", ["'70', '9.9'", "'71', '2.1'"])
def test_an_unknown_clause_is_a_collection_error(tmp_path, marker):
    run = own(tmp_path, f"@qcvn({marker})\ndef test_house(): pass")
    assert run.status == pytest.ExitCode.INTERRUPTED
    assert "use one of" in run.output


def test_markers_select(tmp_path):
    assert len(run_suite(tmp_path, "70", "-m", 'qcvn(clause="2.2.2")').results()) == 3


def test_a_clause_selects_those_under_it_and_leaves_the_run_incomplete(tmp_path):
    run = run_suite(tmp_path, "70", "--qcvn-clause=2.2", "--qcvn-clause=1.1", k="61MHz or scope")
    assert {r["clause"] for r in run.results()} == {"1.1", "2.2.1", "2.2.2", "2.2.3", "2.2.4"}
    assert (run.status, run.record["conclusion"]) == (0, "incomplete")


def test_an_edited_copy_of_the_suite_is_a_users_own(tmp_path):
    for name, extra in (("same", ""), ("edited", "\n# changed\n")):
        copy = tmp_path / name / "test_qcvn70_conditions.py"
        copy.parent.mkdir()
        shutil.copy(ROOT / "suites" / "qcvn70" / copy.name, copy)
        copy.write_text(copy.read_text(encoding="utf-8") + extra, encoding="utf-8")
        assert {r["own"] for r in run_pytest(tmp_path, copy).results()} == {bool(extra)}


@pytest.mark.parametrize("stop", ["raise KeyboardInterrupt", "pytest.exit('enough')"])
def test_an_interrupted_test_is_passed_in_no_output(tmp_path, stop):
    source = f"""
@qcvn("70", "2.2.1")
def test_cut_short(eut, frequency, measure, judge):
    judge(measure(MeanPower(eut.transmitting(frequency))), limit("70", "2.2.1"))
    {stop}
"""
    others = ["-p", "allure_pytest", f"--alluredir={tmp_path / 'allure'}", f"--junitxml={tmp_path / 'junit.xml'}"]
    run = own(tmp_path, source, *others, reports=True)
    assert (run.status, run.only["verdict"], run.record["conclusion"]) == (2, "inconclusive", "incomplete")
    assert "passed" not in run.output
    for folder in (tmp_path / "allure", run.folder / "allure-results"):
        assert [json.loads(f.read_bytes())["status"] for f in folder.glob("*-result.json")] == ["broken"]
    assert "interrupted" in (tmp_path / "junit.xml").read_text(encoding="utf-8")
    assert '"mode": "off"' in (run.folder / "instruments.log").read_text(encoding="utf-8").rpartition('"operating"')[2]


def test_the_folder_is_sealed_and_never_overwritten(tmp_path):
    run = run_suite(tmp_path, "70", clause="2.2.1")
    sums = dict(line.split("  ")[::-1] for line in (run.folder / "SHA256SUMS").read_text().splitlines())
    assert {"results.json", "instruments.log", "inputs/eut.yaml", *run.results()[0]["evidence"]} <= set(sums)
    again = run_suite(tmp_path, "70", clause="2.2.1", out=run.folder)
    assert (again.status, "already holds a run" in again.output) == (4, True)
    assert all(hashlib.sha256((run.folder / name).read_bytes()).hexdigest() == sums[name] for name in sums)


def test_the_default_folder_is_new_each_time(tmp_path):
    for _ in range(2):
        run_suite(tmp_path, "70", clause="1.1", out=None)
    assert len(list(tmp_path.glob("qcvn-runs/*-qcvn70*/results.json"))) == 2


def test_collecting_writes_nothing(tmp_path):
    run = run_suite(tmp_path, "70", "--collect-only", "-q")
    assert (run.status, run.folder.exists()) == (0, False)
    assert "test_spurious_emissions[61MHz-noise]" in run.output
