"""Files that another program holds open, and paths that are too long."""

import threading

import pytest
from support import run_suite

from pytest_qcvn.cli import main
from pytest_qcvn.record.folder import RunFolder

pytestmark = pytest.mark.outside


def test_a_file_that_is_held_for_a_moment_is_replaced(lab):
    RunFolder(lab).write("data.yaml", b"old")
    threading.Timer(0.3, (lab / "data.yaml").open().close).start()
    RunFolder(lab).write("data.yaml", b"new")
    assert (lab / "data.yaml").read_bytes() == b"new"


def test_one_that_stays_open_is_named_and_kept(lab):
    RunFolder(lab).write("data.yaml", b"old")
    with (lab / "data.yaml").open(), pytest.raises(OSError, match=r"data\.yaml is open in another program"):
        RunFolder(lab).write("data.yaml", b"new")
    assert {path.name: path.read_bytes() for path in lab.iterdir()} == {"data.yaml": b"old"}


def test_a_run_that_is_resumed_with_its_pdf_open_loses_nothing(lab):
    folder = run_suite(lab, "70", clause="1.1", reports=True).folder
    first = {name: (folder / name).read_bytes() for name in ("report.html", "report.pdf")}
    with (folder / "report.pdf").open():
        resumed = run_suite(lab, "70", f"--qcvn-resume={folder}", out=None, clause="2.1", reports=True)
    assert "report.pdf is open in another program" in resumed.output
    assert first == {name: (folder / name).read_bytes() for name in first}
    run_suite(lab, "70", f"--qcvn-resume={folder}", out=None, clause="2.1", reports=True)
    assert main(["verify", str(folder)]) == 0
