"""A kill at any moment of starting or resuming a run leaves a folder that resumes, or that takes a new run."""

import contextlib
import shutil
from pathlib import Path

import pytest
from support import run_suite, sample, write

from pytest_qcvn.cli import main
from pytest_qcvn.record import starting
from pytest_qcvn.record.folder import RunFolder

THEIRS = {"notes.txt": "theirs", "film.mp4.1.part": "still downloading"}


class Snapshots:
    """Copies the folder as a kill would leave it: around every rename and removal, until the first test begins."""

    def __init__(self, folder):
        self.folder, self.copies, self._patches = folder, [], pytest.MonkeyPatch()
        self._seen = []

    def take(self):
        names = sorted(self.folder.rglob("*"))
        if names not in self._seen:
            self._seen.append(names)
            self.copies.append(shutil.copytree(self.folder, f"{self.folder}-killed-{len(self.copies)}"))

    def pytest_collection_finish(self):
        for name in ("replace", "unlink"):
            self._patches.setattr(Path, name, self._watched(getattr(Path, name)))

    def _watched(self, change):
        def watched(*arguments, **options):
            self.take()
            change(*arguments, **options)
            self.take()

        return watched

    def pytest_runtest_setup(self):
        self._patches.undo()

    pytest_unconfigure = pytest_runtest_setup


def inputs(tmp_path, loss):
    write(tmp_path / "cable.csv", f"frequency (MHz),loss (dB)\n0.009,{loss}\n1,{loss}\n100,{loss}\n3000,{loss}\n")
    elements = [{"kind": "attenuator", "loss": "40 dB"}, {"kind": "cable", "file": "cable.csv"}]
    return {"eut": sample("70"), "bench": {"simulate": {}, "paths": {"conducted": {"elements": elements}}}}


def teams_folder(tmp_path):
    folder = tmp_path / "run"
    folder.mkdir()
    for name, text in THEIRS.items():
        write(folder / name, text)
    return folder


def assert_whole(run):
    assert run.status == 0, run.output
    assert {name: (run.folder / name).read_text() for name in THEIRS} == THEIRS
    files = {path.relative_to(run.folder).as_posix() for path in run.folder.rglob("*") if path.is_file()}
    assert {name for name in files if name.startswith("inputs/")} == set(run.record["inputs"].values())
    assert {name for name in files if name.endswith(".part") or name == starting.JOURNAL} == {"film.mp4.1.part"}


def test_a_kill_while_starting(tmp_path):
    snapshots = Snapshots(teams_folder(tmp_path))
    run_suite(tmp_path, "70", clause="1.1", out=snapshots.folder, plugins=[snapshots], **inputs(tmp_path, 1))
    begun = [(Path(folder) / "results.json").exists() for folder in snapshots.copies]
    assert (begun.count(False) >= 8, begun.count(True) >= 2) == (True, True)
    for folder, has_begun in zip(map(Path, snapshots.copies), begun, strict=True):
        if has_begun:
            assert_whole(run_suite(tmp_path, "70", f"--qcvn-resume={folder}", clause="1.1", out=folder))
        else:
            assert_whole(run_suite(tmp_path, "70", clause="1.1", out=folder, **inputs(tmp_path, 2)))
        assert main(["verify", str(folder)]) == 0


def test_a_kill_while_resuming_with_a_mended_bench(tmp_path):
    folder = teams_folder(tmp_path)
    run_suite(tmp_path, "70", clause="1.1", out=folder, **inputs(tmp_path, 1))
    snapshots = Snapshots(folder)
    run_suite(
        tmp_path, "70", f"--qcvn-resume={folder}", clause="1.1", out=folder, plugins=[snapshots], **inputs(tmp_path, 2)
    )
    assert len(snapshots.copies) >= 8
    for copy in map(Path, snapshots.copies):
        assert_whole(run_suite(tmp_path, "70", f"--qcvn-resume={copy}", clause="1.1", out=copy))
        assert main(["verify", str(copy)]) == 0


def test_a_copy_that_was_edited_after_the_kill_is_kept(tmp_path):
    folder = RunFolder(tmp_path / "run")
    with contextlib.suppress(KeyboardInterrupt), starting.adding_inputs(folder, {"inputs/eut.yaml": b"model: A"}):
        raise KeyboardInterrupt
    resumed = run_suite(tmp_path, "70", f"--qcvn-resume={folder.path}", clause="1.1", out=folder.path)
    assert (resumed.status, "start it again" in resumed.output) == (4, True)
    edited = write(folder.path / "inputs" / "eut.yaml", "model: B")
    assert run_suite(tmp_path, "70", clause="1.1", out=folder.path).status == 4
    assert edited.read_text() == "model: B"


def test_workers_measure_nothing_before_the_record_exists(pytester):
    pytester.makepyfile(
        """
        import json, pathlib
        from pytest_qcvn import qcvn

        @qcvn("70", "1.1")
        def test_first():
            assert json.loads(next(pathlib.Path().glob("qcvn-runs/*/results.json")).read_bytes())["inputs"]
        """
    )
    pytester.runpytest_subprocess("-n1", "-pno:qcvn-reports").assert_outcomes(passed=1)
