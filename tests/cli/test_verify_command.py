"""`qcvn verify` against a sound folder, a damaged one and a forged one."""

import hashlib
import json
import shutil
from dataclasses import replace

import pytest
import reporting
from reporting import qcvn
from support import write

from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations.qcvn70 import limits
from pytest_qcvn.report import words
from pytest_qcvn.rf.text import Text


@pytest.fixture
def folder(tmp_path_factory, tmp_path):
    return reporting.copy_of(tmp_path_factory, tmp_path)


def one(folder, pattern):
    (path,) = folder.glob(pattern)
    return path


def forge(folder, change):
    """Change the record as a careful forger would: in both files, without the report, and with new checksums."""
    record = json.loads((folder / "results.json").read_bytes())
    change(record, next(result for result in record["results"] if result["verdict"] == "fail"))
    write(folder / "results.json", json.dumps(record))
    write(folder / "attempts.jsonl", "".join(json.dumps(result) + "\n" for result in record["results"]))
    (folder / "report.json").unlink()
    RunFolder(folder).seal()


def differences(folder, *arguments):
    status, output = qcvn("verify", folder, *arguments)
    assert status == 1, output
    assert "NOT VERIFIED" in output
    return output


def test_a_sound_run_verifies_and_is_left_as_it_was(folder):
    before = RunFolder(folder).checksums()
    digest = json.loads((folder / "report.json").read_bytes())["digest"]
    status, output = qcvn("verify", folder, "--digest", digest.upper())
    assert status == 0, output
    assert "judged again from the evidence: 3" in output
    assert output.count("Hashed only, as a user's own test") == 2
    assert "SIMULATED" in output
    assert RunFolder(folder).checksums() == before


def test_every_changed_removed_and_added_file_is_named(folder):
    arrays, reading = one(folder, "evidence/spurious*.npz"), one(folder, "evidence/frequency*.json")
    content = bytearray(arrays.read_bytes())
    content[len(content) // 2] ^= 1
    arrays.write_bytes(content)
    reading.unlink()
    write(folder / "evidence" / "extra.txt", "x")
    found = differences(folder)
    assert f"CHANGED FILE: evidence/{arrays.name}" in found
    assert f"MISSING FILE: evidence/{reading.name}" in found
    assert "ADDED FILE: evidence/extra.txt" in found
    assert "Traceback" not in found


def test_evidence_changed_together_with_its_checksum(folder):
    reading = one(folder, "evidence/frequency*.json")
    reading.write_bytes(reading.read_bytes().replace(b"9999-12-31", b"9999-12-30"))
    RunFolder(folder).seal()
    found = differences(folder)
    assert f"CHANGED FILE: evidence/{reading.name}" in found
    assert "REPORT: revision 1: it was issued for evidence with the digest" in found


def passed(record, result, **check):
    result["verdict"], record["conclusion"] = "pass", "incomplete"
    result["checks"][0].update(verdict="pass", **check)


def dropped(record, result):
    record["results"].remove(result)
    record["expected"] = [test for test in record["expected"] if test["id"] != result["id"]]
    record["conclusion"] = "incomplete"


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (passed, "[61MHz-unmodulated]: stored pass, judged again fail: spurious emission at 121.5"),
        (lambda record, result: passed(record, result, limit=0.0), "stored pass, judged again fail: spurious"),
        (lambda _, result: result["checks"][0].update(measured=-30.0), "the evidence does not give its spurious"),
        (lambda _, result: result["checks"].pop(), "it lacks the spurious emission"),
        (dropped, "expects this test, and the record does not list it"),
        (lambda record, _: record.update(conclusion="conforms"), "stored conforms, judged again does-not-conform"),
        (lambda record, _: record.update(simulated=False), "simulated: the record denies it"),
        (lambda record, _: record["equipment"].update(serial="2"), "it is not the declaration that the folder keeps"),
        (lambda record, _: record.update(guard=""), "stored inconclusive, judged again pass"),
        (lambda _, result: result["evidence"].append("../../outside.json"), "outside the run's folder"),
        (lambda _, result: result.update(verdict="excellent"), "is damaged"),
    ],
)
def test_a_record_forged_together_with_its_checksum(folder, change, expected):
    forge(folder, change)
    found = differences(folder)
    assert expected in found
    assert "RECORD: " in found
    assert "FILE: " not in found
    assert "LIMIT: " not in found


def test_a_result_that_was_only_taken_out_of_results_json(folder):
    record = json.loads((folder / "results.json").read_bytes())
    record["results"] = [result for result in record["results"] if result["verdict"] != "fail"]
    write(folder / "results.json", json.dumps(record))
    assert "was attempted (fail), but results.json leaves it out" in differences(folder)


def test_a_page_forged_together_with_its_checksum(folder):
    page = folder / "report.html"
    page.write_bytes(page.read_bytes().replace(b"Does not conform", b"Conforms"))
    RunFolder(folder).seal()
    assert "report.html does not say what the record says" in differences(folder)


def test_a_page_that_another_build_worded_is_only_hashed(folder, monkeypatch):
    monkeypatch.setattr(article, "renderer", lambda: "another")
    monkeypatch.setitem(words.VERDICTS, "pass", Text("Passed", "Đã đạt"))
    status, output = qcvn("verify", folder)
    assert (status, "Hashed only, as another build rendered it: revision 1" in output) == (0, True)


def test_a_limit_corrected_by_a_later_version_is_told_from_a_changed_file(folder, monkeypatch):
    forge(folder, lambda record, _: record.update(software="pytest-qcvn 0.0.1"))
    monkeypatch.setattr(limits, "POWER", replace(limits.POWER, value=25.0))
    found = differences(folder)
    assert "LIMIT: test_qcvn70_antenna.py::test_output_power[61MHz]: stored pass, judged again fail" in found
    assert "held against 47.0 dBm, now 44.0 dBm" in found
    assert "pytest-qcvn 0.0.1 judged the run" in found
    assert "FILE: " not in found
    assert "RECORD: " not in found


def test_another_digest_than_the_signed_one(folder):
    assert "REPORT: --digest" in differences(folder, "--digest", hashlib.sha256(b"").hexdigest())


def test_no_code_or_setting_of_the_folder_is_run(folder, monkeypatch):
    mark = folder.parent / "ran"
    for name in ("conftest.py", "test_qcvn70_antenna.py", "planted.py", "inputs/conftest.py"):
        write(folder / name, f"open({str(mark)!r}, 'w')\n")
    write(folder / "pytest.ini", "[pytest]\npythonpath = .\naddopts = -p planted\n")
    write(folder / "inputs" / "bench.yaml", "simulate: {}\ncontrol: {object: '../planted.py:Radio'}\n")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PYTEST_ADDOPTS", "-k nothing")
    assert "judged again from the evidence: 3" in differences(".")
    assert not mark.exists()


def test_a_folder_that_is_no_run_or_was_never_sealed(folder):
    (folder / "SHA256SUMS").unlink()
    assert "MISSING FILE: SHA256SUMS" in differences(folder)
    shutil.rmtree(folder)
    status, output = qcvn("verify", folder)
    assert (status, "name a run's folder" in output) == (4, True)
