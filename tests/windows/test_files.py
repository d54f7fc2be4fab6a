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


class PdfReader:
    """A plugin that opens the earlier report while the run is under way."""

    def __init__(self, path):
        self.path = path

    def pytest_runtest_call(self):
        self.file = self.path.open("rb")

    def pytest_unconfigure(self):
        self.file.close()


def test_a_run_that_is_resumed_with_its_pdf_open_loses_nothing(lab):
    folder = run_suite(lab, "70", clause="1.1", reports=True).folder

    def resume(*plugins):
        return run_suite(lab, "70", f"--qcvn-resume={folder}", out=None, clause="2.1", reports=True, plugins=plugins)

    def contents():
        return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}

    first = contents()
    with (folder / "report.pdf").open():
        refused = resume()
    assert (refused.status, "report.pdf is open in another program" in refused.output) == (4, True)
    assert contents() == first

    assert "resume the run once more" in resume(PdfReader(folder / "report.pdf")).output
    assert contents()["report.html"] == first["report.html"]
    resume()
    assert (folder / "revisions" / "1" / "report.pdf").read_bytes() == first["report.pdf"]
    assert main(["verify", str(folder)]) == 0


def test_a_long_path_works_or_is_refused_before_anything_is_measured(lab):
    """Which of the two depends on whether this Windows allows long paths."""
    folder = lab / "x".ljust(220 - len(str(lab)), "x")
    run = run_suite(lab, "70", clause="2.2.1", k="61MHz", out=folder)
    if run.status == 4:
        assert ("too long for the files of a run" in run.output, list(folder.iterdir())) == (True, [])
    else:
        assert (run.status, main(["verify", str(folder)])) == (0, 0), run.output
