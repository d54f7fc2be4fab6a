"""The runner gives what a pytest session gives, and starts none."""

import json
import re

import pytest
from support import ROOT, SUITES, run_suite

from pytest_qcvn.files.loading import load_document
from pytest_qcvn.record.comparison import unlike
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.runner.inputs import Inputs, healthy_bench
from pytest_qcvn.runner.standalone import judge_sheet, prepared, simulate
from pytest_qcvn.runner.unwritten import Unwritten

OF_THE_FOLDER = ("started", "duration", "evidence", "plots")


def differences(with_pytest, without):
    assert [result.id for result in without] == [result.id for result in with_pytest]
    return [str(how) for pair in zip(with_pytest, without, strict=True) for how in unlike(*pair, but=OF_THE_FOLDER)]


@pytest.mark.parametrize("regulation", SUITES)
def test_it_lists_the_tests_that_pytest_collects_in_the_same_order(tmp_path, regulation):
    eut = load_document(ROOT / "fixtures" / SUITES[regulation] / "eut.yaml")
    listed = [test.id for test in prepared(Inputs({"eut": eut, "bench": healthy_bench()}), Unwritten()).tests]
    collected = run_suite(tmp_path, regulation, "--collect-only", "-q").output
    assert [each.partition("::")[2] for each in listed] == re.findall(r"::(\S.*)", collected)


def test_a_data_sheet_gets_the_same_results(tmp_path, monkeypatch):
    eut, data = ROOT / "fixtures" / "qcvn70" / "eut.yaml", ROOT / "fixtures" / "qcvn70" / "recorded" / "data.yaml"
    stored = RunFolder(run_suite(tmp_path, "70", f"--qcvn-data={data}", eut=eut).folder).run()
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir(tmp_path / "empty")
    run = judge_sheet(load_document(eut), load_document(data)).run
    assert differences(stored.results, run.results) == []
    assert (run.conclusion, run.notices, list((tmp_path / "empty").iterdir())) == (
        stored.conclusion,
        stored.notices,
        [],
    )


def test_a_simulated_bench_gets_the_same_results(tmp_path):
    eut, bench = ROOT / "fixtures" / "qcvn70" / "eut.yaml", tmp_path / "bench.yaml"
    bench.write_text(json.dumps({"simulate": {"power": "55 W"}}))
    stored = RunFolder(run_suite(tmp_path, "70", clause="2.2.1", eut=eut, bench=bench).folder).run()
    results = simulate({"eut": load_document(eut), "bench": load_document(bench)}, ["2.2.1"])
    assert {result.verdict for result in results} == {"fail"}
    assert differences(stored.results, results) == []
