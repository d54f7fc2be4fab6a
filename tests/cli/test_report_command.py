"""`qcvn report`: numbered revisions."""

import json
import shutil

import pytest
import reporting
from forging import forge
from reporting import qcvn
from support import run_suite, write

from pytest_qcvn.record.folder import RunFolder


@pytest.fixture
def folder(tmp_path_factory, tmp_path):
    return reporting.copy_of(tmp_path_factory, tmp_path)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.outside
def test_revisions_build_on_each_other_and_touch_nothing_earlier(folder, tmp_path):
    before = contents(folder)
    (tmp_path / "logo.png").write_bytes(reporting.png(tmp_path / "logo.png").read_bytes() + b"\0")
    details = write(tmp_path / "details.yaml", "number: EX-2\ncustomer_address: 1 Example Street\nlogo: logo.png\n")
    assert qcvn("report", folder, "--lang=en", "--no-word", "--details", details, "--reason", "address added")[0] == 0
    second = reporting.formal_text(folder / "revisions" / "2")
    assert "EX-2, issue 2" in second
    assert f"replaces issue 1 of report {reporting.marked('number')}" in second
    assert "Reason: address added. Changed: Report number, Customer's address, Logo, Language." in second
    assert "Phòng thử nghiệm Ví dụ" in second
    assert "Không đạt" not in second
    assert before.items() <= contents(folder).items()

    before = contents(folder)
    assert qcvn("report", folder, "--lang=vi", "--no-word")[0] == 0
    third = "".join(reporting.pdf_pages(folder / "revisions" / "3"))
    assert "thaythếlầnbanhành2củabáocáoEX-2" in third
    assert "1ExampleStreet" in third
    assert before.items() <= contents(folder).items()
    assert qcvn("verify", folder)[0] == 0

    write(folder / "revisions" / "3" / "report.pdf", "changed")
    shutil.rmtree(folder / "revisions" / "2")
    status, output = qcvn("verify", folder)
    assert status == 1
    assert "CHANGED FILE: revisions/3/report.pdf" in output
    assert "revision 2: is missing" in output


def test_no_revision_of_a_changed_record(folder):
    record = folder / "results.json"
    record.write_bytes(record.read_bytes().replace(b'"does-not-conform"', b'"conforms"'))
    status, output = qcvn("report", folder)
    assert (status, "is not as it was sealed" in output, (folder / "revisions").exists()) == (4, True, False)


def test_no_revision_of_a_changed_record_without_its_checksums(folder):
    forge(folder, lambda _, failed: failed.update(verdict="pass", checks=[]))
    (folder / "SHA256SUMS").unlink()
    status, output = qcvn("report", folder)
    assert (status, "does not follow from its evidence" in output, (folder / "revisions").exists()) == (4, True, False)


def test_bad_details_name_their_line_and_use_up_no_number(folder, tmp_path):
    status, output = qcvn("report", folder, "--details", write(tmp_path / "d.yaml", "report:\n  custommer: x\n"))
    assert (status, "d.yaml:2:" in output, (folder / "revisions").exists()) == (4, True, False)


def test_a_run_that_crashed_still_gets_a_report(tmp_path):
    run = run_suite(tmp_path, "70", clause="1.1")
    write(run.folder / "results.json", json.dumps({**run.record, "finished": ""}))
    (run.folder / "SHA256SUMS").unlink()
    assert qcvn("report", run.folder, "--no-word")[0] == 0
    assert "the run did not end" in reporting.formal_text(run.folder / "revisions" / "1")


@pytest.mark.outside
def test_a_resumed_run_shelves_its_first_report_and_names_it(tmp_path):
    first = run_suite(tmp_path, "70", clause="1.1", bench={"report": {"number": "EX-1"}}, simulate={}, reports=True)
    assert qcvn("report", first.folder, "--details", write(tmp_path / "details.yaml", "number: EX-2"))[0] == 0
    page, digest = (first.folder / "report.html").read_bytes(), RunFolder(first.folder).digest()
    again = run_suite(tmp_path, "70", f"--qcvn-resume={first.folder}", clause="A.4", out=None, reports=True)
    assert again.status == 0, again.output
    assert (first.folder / "revisions" / "1" / "report.html").read_bytes() == page
    text = reporting.formal_text(first.folder)
    assert "EX-2, lần ban hành / issue 3" in text
    assert "replaces issue 2 of report EX-2" in text
    assert "the run was resumed" in text
    assert digest not in text
    assert len(reporting.allure_tests(first.folder / "allure-results")) == 2
    status, output = qcvn("verify", first.folder)
    assert status == 0, output
