"""--qcvn-resume: what is kept, what is measured again, and what is refused."""

import json
import shutil

import pytest
from lab_support import EUT, serving, verdicts
from support import run_pytest, run_suite, sample, write

from pytest_qcvn.cli import main


def resume(tmp_path, run, *arguments, **inputs):
    return run_suite(tmp_path, "70", f"--qcvn-resume={run.folder}", *arguments, out=run.folder, **inputs)


def attempts(run):
    lines = (run.folder / "attempts.jsonl").read_text(encoding="utf-8").splitlines()
    return [(each["id"].partition("::")[2], each["verdict"]) for each in map(json.loads, lines)]


def evidence(run, stem):
    return sorted(path.name for path in (run.folder / "evidence").glob(f"{stem}*.json"))


@pytest.fixture(scope="module")
def failed_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("failed")
    arguments = {"clause": "2.2.1", "k": "61MHz", "eut": sample("70"), "simulate": {"power": "55 W"}}
    return run_suite(folder, "70", "--qcvn-guard=0.5dB", **arguments)


@pytest.fixture
def failed(failed_once, tmp_path):
    return type(failed_once)(1, "", shutil.copytree(failed_once.folder, tmp_path / "run"))


def test_a_fail_stays_and_the_changed_bench_is_recorded(tmp_path, failed):
    before = failed.only
    run = resume(tmp_path, failed, clause="2.2.1", simulate={"power": "30 W"}, reports=True)
    assert attempts(run) == [
        ("test_output_power[61MHz]", "fail"),
        ("test_output_power[54MHz]", "pass"),
        ("test_output_power[68MHz]", "pass"),
    ]
    assert before in run.results()
    assert (run.status, run.record["conclusion"], run.record["started"]) == (
        1,
        "does-not-conform",
        failed.record["started"],
    )
    assert "1 failed, 2 passed" in run.output
    assert "the bench file was changed: simulate" in run.record["resumptions"][0]["en"]
    copies = {key: (run.folder / name).read_text() for key, name in run.record["inputs"].items()}
    assert ("55 W" in copies["bench-1"], "30 W" in copies["bench"]) == (True, True)
    assert "the bench file was changed" in (run.folder / "report.html").read_text(encoding="utf-8")
    assert main(["verify", str(run.folder)]) == 0


def test_inputs_that_are_not_given_come_from_the_folder(tmp_path, failed):
    run = resume(tmp_path, failed, clause="2.2.1")
    assert (run.verdicts(), run.record["guard"], set(run.record["inputs"])) == ({"fail"}, "0.5 dB", {"eut", "bench"})


def test_a_data_sheet_and_limits_come_from_the_folder(tmp_path):
    point = {"clause": "2.2.3", "k": "61MHz-unmodulated"}
    source = run_suite(tmp_path, "70", simulate={"spurs": [{"frequency": "5 MHz", "level": "-30 dBm"}]}, **point)
    assert main(["export", str(source.folder), str(tmp_path / "sheet")]) == 0
    limits = write(tmp_path / "limits.yaml", {"limits": {"70-below-30mhz": "-28 dBm"}})
    given = [f"--qcvn-data={tmp_path / 'sheet' / 'data.yaml'}", f"--qcvn-limits={limits}"]
    first = run_suite(tmp_path, "70", *given, clause="1.1", eut=EUT)
    shutil.rmtree(tmp_path / "sheet")
    write(limits, {"limits": {"70-below-30mhz": "-20 dBm"}})
    assert "one set of limits" in resume(tmp_path, first, given[1], **point).output
    (result,) = resume(tmp_path, first, **point).results("2.2.3")
    assert (result["checks"][0]["limit"], result["checks"][0]["margin"]) == (-28, pytest.approx(2, abs=0.3))


@pytest.mark.parametrize(
    ("arguments", "inputs", "message"),
    [
        ([], {"eut": sample("70", rated_power="20 W")}, ":8: rated_power differs from the run's declaration"),
        ([], {"bench": {"instruments": {"analyzer": "manual"}}}, "either simulated or real"),
        (["--qcvn-guard=1dB"], {}, "one decision rule"),
        (["--qcvn-require=measured"], {}, "is a SIMULATED run"),
        (["--qcvn-out=elsewhere"], {}, "stays in its folder"),
    ],
)
def test_what_may_not_change_is_refused_and_the_record_is_untouched(tmp_path, failed, arguments, inputs, message):
    run = resume(tmp_path, failed, *arguments, **inputs)
    assert run.status == 4
    assert message in run.output
    assert main(["verify", str(failed.folder)]) == 0


def test_a_declaration_with_other_comments_and_spellings_is_the_same(tmp_path, failed):
    same = EUT.read_text(encoding="utf-8").replace("30 W", "0,03 kW")
    assert resume(tmp_path, failed, clause="1.1", eut=same).verdicts("1.1") == {"pass"}


def test_a_real_run_never_becomes_simulated(tmp_path):
    real = run_suite(tmp_path, "70", clause="2.2.1", eut=EUT, bench={"instruments": {"analyzer": "manual"}})
    assert "either simulated or real" in resume(tmp_path, real, "--qcvn-bench=sim").output
    with serving() as served:
        assert resume(tmp_path, real, bench=served.bench).status == 4


def test_an_edited_record_is_not_sealed_again(tmp_path, failed):
    path = failed.folder / "attempts.jsonl"
    path.write_bytes(path.read_bytes().replace(b'"fail"', b'"pass"'))
    assert "was changed after the run ended" in resume(tmp_path, failed).output


def test_a_folder_with_no_run_is_refused(tmp_path, failed):
    run = run_suite(tmp_path, "70", f"--qcvn-resume={tmp_path}", out=None)
    assert (run.status, f"such as {failed.folder}" in run.output) == (4, True)


def test_a_failing_reading_that_got_no_result_is_not_measured_again(tmp_path, failed):
    """As after a kill between the observation and the line that was being written for its result."""
    (failed.folder / "SHA256SUMS").unlink()
    write(failed.folder / "results.json", json.dumps({**failed.record, "results": []}))
    write(failed.folder / "attempts.jsonl", '{"id": "test_qcvn70_ante')
    run = resume(tmp_path, failed, clause="2.2.1", k="61MHz", simulate={"power": "30 W"})
    assert (run.only["verdict"], len(evidence(run, "mean-power"))) == ("fail", 1)
    assert main(["verify", str(run.folder)]) == 0


def test_only_the_missing_observation_is_taken_and_every_attempt_is_kept(tmp_path):
    point = {"clause": "2.2.3", "k": "61MHz-unmodulated"}
    first = run_suite(tmp_path, "70", simulate={"mishaps": [{"fault": "analyzer-hangs", "after": 18}]}, **point)
    assert len(power := evidence(first, "mean-power")) == 1
    run = resume(tmp_path, first, simulate={"seed": 2}, **point)
    assert [verdict for _, verdict in attempts(run)] == ["inconclusive", "pass"]
    assert (run.status, run.only["attempt"], evidence(run, "mean-power")) == (0, 2, power)


def test_readings_taken_under_an_unmet_condition_are_taken_again(tmp_path):
    point = {"clause": "2.2.4", "k": "61MHz"}
    first = run_suite(tmp_path, "70", simulate={"inspections": {"pre-emphasis": "no"}, "pre_emphasis": "0 s"}, **point)
    assert first.only["verdict"] == "inconclusive"
    assert resume(tmp_path, first, simulate={"pre_emphasis": "150 us"}, **point).only["verdict"] == "fail"


def test_an_invalid_reading_is_taken_again_once_the_bench_is_mended(tmp_path):
    overdue = {"instruments": {"analyzer": {"calibration_due": "2020-01-01"}}}
    first = run_suite(tmp_path, "70", clause="2.2.1", bench=overdue, simulate={})
    assert (first.verdicts(), resume(tmp_path, first, clause="2.2.1").verdicts()) == ({"inconclusive"},) * 2
    assert resume(tmp_path, first, clause="2.2.1", simulate={}).verdicts() == {"pass"}


def test_a_reading_through_a_path_that_has_changed_is_no_reference(tmp_path, failed):
    paths = {"conducted": {"elements": [{"kind": "attenuator", "loss": "41 dB"}]}}
    run = resume(tmp_path, failed, clause="2.2.3", k="61MHz-unmodulated", bench={"paths": paths}, simulate={})
    assert (len(evidence(run, "mean-power")), run.verdicts("2.2.1")) == (2, {"fail"})
    assert main(["verify", str(run.folder)]) == 0


def test_a_settled_test_of_ones_own_runs_neither_its_body_nor_its_fixtures(tmp_path):
    source = """
import pytest, pathlib
from pytest_qcvn import qcvn

@pytest.fixture
def counted():
    with pathlib.Path("calls").open("a") as file:
        file.write("x")

@qcvn("70", "2.2.1")
def test_flaky(counted):
    assert pathlib.Path("calls").read_text() == "xx"
"""
    test = write(tmp_path / "test_flaky.py", source)
    first = run_pytest(tmp_path, test)
    run = run_pytest(tmp_path, test, f"--qcvn-resume={first.folder}", out=first.folder)
    assert (run.status, list(verdicts(run).values()), (tmp_path / "calls").read_text()) == (1, ["fail"], "x")


def test_resuming_without_reports_shelves_the_earlier_report(tmp_path):
    first = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", reports=True)
    issued = (first.folder / "report.pdf").read_bytes()
    run = resume(tmp_path, first, clause="2.2.1")
    assert (run.folder / "revisions" / "1" / "report.pdf").read_bytes() == issued
    assert [path.name for pattern in ("report.*", "junit.xml") for path in run.folder.glob(pattern)] == []
    assert main(["verify", str(run.folder)]) == 0
