"""`qcvn sim` in a process of its own, used through the bench file that it prints."""

import itertools
import subprocess
import sys

import pytest
from lab_support import EUT, serving
from support import ROOT, SUITES, run_suite, write

from pytest_qcvn.bench.loading import read_bench
from pytest_qcvn.cli import main
from pytest_qcvn.files.loading import load_document

# Worked out from the text for 51 W (47.08 dBm): each is 1 dB over its limit, or just over.
PLANTED = {
    "power": "51 W",
    "frequency_error": "3010 Hz",
    "spurs": [
        {"frequency": "121.5 MHz", "level": "-26.9 dBm"},
        {"frequency": "61.113 MHz", "level": "-80 dBc"},
        {"port": "radiated", "frequency": "300 MHz", "level": "52.1 dBuV/m"},
    ],
}


def test_planted_faults_from_another_process(tmp_path):
    faulty = write(tmp_path / "faulty.yaml", {"simulate": PLANTED})
    command = [sys.executable, "-m", "pytest_qcvn", "sim", f"--qcvn-bench={faulty}", f"--qcvn-eut={EUT}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            printed = "".join(itertools.takewhile(lambda line: line != "...\n", server.stdout))
            run = run_suite(tmp_path, "70", "-k", "(61MHz and not noise) or load", eut=EUT, bench=printed)
            refused = run_suite(tmp_path, "70", "--qcvn-require=measured", eut=EUT, bench=printed)
        finally:
            server.terminate()
    assert server.returncode == (1 if sys.platform == "win32" else 0)
    worst = {result["clause"]: (result["verdict"], result["checks"][0]["measured"]) for result in run.results()}
    assert worst == {
        "A.4": ("pass", 32),
        "2.2.1": ("fail", pytest.approx(47.08, abs=0.03)),
        "2.2.2": ("fail", pytest.approx(3010, abs=1)),
        "2.2.3": ("fail", pytest.approx(-26.9, abs=0.3)),
        "2.2.4": ("fail", pytest.approx(-80, abs=0.3)),
        "2.3.1": ("fail", pytest.approx(52.1, abs=0.3)),
    }
    assert (run.record["simulated"], "SIMULATED" in run.output, refused.status) == (True, True, 4)
    assert all("::127.0.0.1::" in line for line in printed.splitlines() if "resource" in line)


@pytest.mark.parametrize("suite", SUITES.values())
def test_the_printed_file_is_the_simulators_own_bench(tmp_path, suite):
    with serving(ROOT / "fixtures" / suite / "eut.yaml") as served:
        printed = read_bench(load_document(write(tmp_path / "bench.yaml", served.bench)))
    assert printed.paths.keys() == served.world.paths.keys()
    for name, path in printed.paths.items():
        for ours, theirs in zip(path.corrections(), served.world.paths[name].corrections(), strict=True):
            assert (*ours.values, *(ours.frequencies or ())) == pytest.approx(
                (*theirs.values, *(theirs.frequencies or ()))
            )


def test_a_real_bench_is_not_served(tmp_path, capsys):
    assert main(["sim", "--qcvn-bench", str(write(tmp_path / "b.yaml", {"instruments": {"mast": "manual"}}))]) == 4
    assert "has no `simulate:` block" in capsys.readouterr().err
