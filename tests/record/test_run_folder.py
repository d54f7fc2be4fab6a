"""Writing a run's folder: the chain of observations, and files that are held or are somebody else's."""

from pathlib import Path

from pytest_qcvn.record.folder import Link, RunFolder
from pytest_qcvn.report import allure
from pytest_qcvn.rf.observation import Reading


def test_a_resumed_run_goes_on_with_the_chain_and_stores_nothing_twice(tmp_path):
    first, second, third = (Reading(name="power", value=value, unit="dBm") for value in (1.0, 2.0, 3.0))
    folder = RunFolder(tmp_path)
    folder.begin_chain(Link(run="a"))
    files = [folder.add_observation(first), folder.add_observation(second)]
    resumed = RunFolder(tmp_path)
    resumed.begin_chain(Link(run="a"), resumed=True)
    assert resumed.add_observation(first) == files[0]
    files.append(resumed.add_observation(third))
    assert [resumed.link(file).previous for file in files] == ["", *files[:2]]


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_still_written(tmp_path, monkeypatch):
    replace = Path.replace

    def held_once(path, target):
        monkeypatch.setattr(Path, "replace", replace)
        raise PermissionError

    monkeypatch.setattr(Path, "replace", held_once)
    RunFolder(tmp_path).write("a.txt", b"whole")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("a.txt", b"whole")]


def test_only_the_runs_own_allure_results_are_cleared(tmp_path):
    ours, theirs = (f"0082e8fe-69a6-{version}dce-87bd-43cd253a3b21-result.json" for version in "54")
    for name in (ours, theirs, "notes.txt"):
        (tmp_path / name).touch()
    allure.clear(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {theirs, "notes.txt"}
