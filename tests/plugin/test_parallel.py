"""pytest-xdist gives one record, equal to a serial run's."""

import itertools
import json
import time

import pytest
from support import ROOT, run_suite, sample, write

from pytest_qcvn.instruments import link
from pytest_qcvn.sim.server import Server

SELECTION = "not cabinet and not 68MHz"


def essence(record):
    return {r["id"]: (r["verdict"], [check["margin"] for check in r["checks"]]) for r in record["results"]}


@pytest.fixture
def serial_run(tmp_path):
    """Made before `pytester` starts, which would unload the modules that this run is the first to import."""
    bench = write(tmp_path / "bench.yaml", {"simulate": {"spurs": [{"frequency": "121.5 MHz", "level": "-28 dBm"}]}})
    return bench, run_suite(tmp_path, "70", k=SELECTION, bench=bench)


def test_workers_yield_the_serial_record(serial_run, pytester):
    bench, serial = serial_run
    result = pytester.runpytest_subprocess(ROOT / "suites" / "qcvn70", "-n2", "-k", SELECTION, f"--qcvn-bench={bench}")
    (folder,) = pytester.path.glob("qcvn-runs/*")
    record = json.loads((folder / "results.json").read_bytes())
    assert (result.ret, record["conclusion"], record["simulated"]) == (1, "does-not-conform", True)
    assert essence(record) == essence(serial.record)
    listed = (folder / "SHA256SUMS").read_text()
    assert all(name in listed for r in record["results"] for name in r["evidence"] + r["plots"])
    assert "report.html" in listed


def test_the_controller_wakes_with_no_option(pytester):
    result = pytester.runpytest_subprocess(
        ROOT / "suites" / "qcvn70", "-n1", "-k", "scope or load", "-pno:qcvn-reports"
    )
    (results,) = pytester.path.glob("qcvn-runs/*/results.json")
    assert (result.ret, len(json.loads(results.read_bytes())["results"])) == (0, 2)


def test_a_live_bench_refuses_workers(tmp_path):
    bench = {"instruments": {"analyzer": {"resource": "TCPIP::127.0.0.1::1::SOCKET"}}}
    run = run_suite(tmp_path, "70", "-p", "xdist", "-n2", eut=sample("70"), bench=bench)
    assert (run.status, "-n is refused with a live bench" in run.output) == (4, True)


def test_a_busy_computer_changes_no_reading(tmp_path, monkeypatch):
    """A simulated analyser whose thread is held up is not silent. A sweep that is taken again has other noise."""
    calm = run_suite(tmp_path, "70", k="spurious and 61MHz-unmodulated and not cabinet")
    lines, sweeps = Server._lines, itertools.count()

    def held_up(server, client):
        for line in lines(server, client):
            if b"INIT" in line.upper() and next(sweeps) % 10 == 9:
                time.sleep(0.03)
            yield line

    monkeypatch.setattr(Server, "_lines", held_up)
    monkeypatch.setattr(link, "_GLANCE", 0.01)
    busy = run_suite(tmp_path, "70", k="spurious and 61MHz-unmodulated and not cabinet")
    assert next(sweeps) > 10
    assert "retry" not in (busy.folder / "instruments.log").read_text(encoding="utf-8")
    assert essence(busy.record) == essence(calm.record)


@pytest.mark.parametrize(
    "names",
    [
        ["test_out_of_band_emissions[54MHz]", "test_out_of_band_emissions[61MHz]"],  # keyed for longer
        ["test_spurious_emissions[54MHz-noise]", "test_frequency_error[61MHz]"],
        ["test_cabinet_radiation[61MHz]", "test_spurious_emissions[61MHz-unmodulated]"],  # the turntable has moved
    ],
)
def test_the_test_before_changes_no_margin(tmp_path, names):
    class Only:
        def __init__(self, names):
            self.names = names

        @pytest.hookimpl(tryfirst=True)
        def pytest_runtestloop(self, session):
            session.items[:] = [item for name in self.names for item in session.items if item.name == name]

    both, alone = (essence(run_suite(tmp_path, "70", plugins=[Only(each)]).record) for each in (names, names[1:]))
    assert (len(both), len(alone)) == (2, 1)
    assert alone.items() <= both.items()
