"""Whatever breaks a run gives no false pass, no false fail and no lost result, and resuming mends it."""

import errno
import json
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest
from lab_support import EUT, serving, verdicts
from support import ROOT, run_pytest, run_suite, write

from pytest_qcvn.cli import main
from pytest_qcvn.record.folder import RunFolder

# Passes and fails side by side: the power is legal, the frequency is not, and one spur is over Table 1.
FAULTY = {"frequency_error": "3500 Hz", "spurs": [{"frequency": "121.5 MHz", "level": "-28 dBm"}]}
POINTS = ["-k", "output_power or frequency_error or 61MHz-unmodulated"]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    found = verdicts(run_suite(tmp_path_factory.mktemp("unbroken"), "70", *POINTS, simulate=FAULTY))
    assert sorted(found.values()) == ["fail"] * 4 + ["pass"] * 3
    return found


def assert_mended(tmp_path, folder, unbroken, **inputs):
    before = RunFolder(folder).attempts()
    assert all(attempt.verdict in (unbroken[attempt.id], "inconclusive") for attempt in before)
    assert RunFolder(folder).run().conclusion != "conforms"
    run = run_suite(tmp_path, "70", *POINTS, f"--qcvn-resume={folder}", out=folder, **inputs)
    assert (verdicts(run), run.status) == (unbroken, 1), run.output
    after = RunFolder(folder).attempts()
    settled = {attempt.id for attempt in before if attempt.verdict != "inconclusive"}
    assert after[: len(before)] == before
    assert sorted(attempt.id for attempt in after[len(before) :]) == sorted(set(unbroken) - settled)


@pytest.mark.parametrize("fault", ["analyzer-hangs", "dropped-link", "late-reply", "short-block", "coerced-bandwidth"])
def test_a_fault_in_mid_run(tmp_path, unbroken, fault):
    mishap = {"fault": fault, "after": random.Random(fault).randint(2, 12)}
    run = run_suite(tmp_path, "70", *POINTS, simulate={**FAULTY, "mishaps": [mishap]})
    assert "inconclusive" in run.verdicts()
    assert set(verdicts(run)) == set(unbroken)
    assert_mended(tmp_path, run.folder, unbroken, simulate=FAULTY)


def test_a_chamber_that_never_settles(tmp_path):
    source = """
from pytest_qcvn import qcvn
from pytest_qcvn.methods.carrier import MeanPower
from pytest_qcvn.regulations.qcvn70 import limits
from pytest_qcvn.rf.state import Environment

@qcvn("70", "2.2.1")
def test_warm(eut, measure, judge):
    judge(measure(MeanPower(eut.transmitting(61e6)), Environment("warm", 29.0, soak=3600)), limits.POWER)
"""
    test = write(tmp_path / "test_warm.py", source)
    first = run_pytest(tmp_path, test, simulate={"faults": ["chamber-never-settles"], "power": "55 W"})
    assert "did not reach 29 °C" in first.only["reason"]
    run = run_pytest(tmp_path, test, f"--qcvn-resume={first.folder}", out=first.folder, simulate={"power": "55 W"})
    assert (first.only["verdict"], run.only["verdict"]) == ("inconclusive", "fail")


class Disk:
    """Takes so many writes to the run's folder, and half of the next."""

    def __init__(self, folder, writes):
        self.folder, self.writes, self.open = folder, writes, Path.open

    def opened(self, path, mode="r", *arguments, **keywords):
        file = self.open(path, mode, *arguments, **keywords)
        return Filling(self, file) if mode in ("wb", "ab") and path.is_relative_to(self.folder) else file


class Filling:
    def __init__(self, disk, file):
        self.disk, self.file, self.flush, self.fileno = disk, file, file.flush, file.fileno

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.file.close()

    def write(self, data):
        self.disk.writes -= 1
        if self.disk.writes < 0:
            self.file.write(data[: len(data) // 2] if self.disk.writes == -1 else b"")
            raise OSError(errno.ENOSPC, "No space left on device")
        return self.file.write(data)


@pytest.mark.parametrize("writes", [7, 8, 9, 25])  # at an observation, an attempt, the results, and a plot
def test_a_full_disk(tmp_path, unbroken, monkeypatch, writes):
    disk = Disk(tmp_path / "run", writes)
    with serving(**FAULTY) as served:
        with monkeypatch.context() as patch:
            patch.setattr(Path, "open", lambda *arguments, **keywords: disk.opened(*arguments, **keywords))
            run = run_suite(tmp_path, "70", *POINTS, eut=EUT, bench=served.bench, out=disk.folder)
        assert (run.status, served.equipment.mode) == (2, "off"), run.output
        assert f"go on with --qcvn-resume={disk.folder}" in run.output
        assert "INTERNALERROR" not in run.output
        assert_mended(tmp_path, disk.folder, unbroken)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_kill_at_a_random_moment(tmp_path, unbroken, seed):
    """The simulator outlives the run, as a bench does, and is left as the run had it."""
    chance, folder = random.Random(seed), tmp_path / "run"
    log, size = folder / "instruments.log", chance.randint(200, 30_000)
    with serving(**FAULTY) as served:
        options = [f"--qcvn-eut={EUT}", f"--qcvn-bench={write(tmp_path / 'bench.yaml', served.bench)}"]
        options += [f"--qcvn-out={folder}", "-c", write(tmp_path / "pytest.ini", "[pytest]\n"), *POINTS]
        command = [sys.executable, "-m", "pytest", "--disable-plugin-autoload", "-p", "qcvn", *options]
        child = subprocess.Popen([*command, ROOT / "suites" / "qcvn70"], cwd=tmp_path, stdout=subprocess.DEVNULL)
        while child.poll() is None and not (log.exists() and log.stat().st_size > size):
            time.sleep(0.001)
        time.sleep(chance.uniform(0, 0.01))
        child.kill()
        child.wait()
        assert json.loads((folder / "results.json").read_bytes())["finished"] == ""
        assert_mended(tmp_path, folder, unbroken)
    assert main(["verify", str(folder)]) == 0
