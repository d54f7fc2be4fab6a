"""Tuning and keying by command lines, by text over a link, and by the user's own object."""

import os
import select
import shutil
import socket
import subprocess
import sys
import threading
import time

import pytest
from lab_support import EUT, controlled, serving
from support import run_suite, write

from pytest_qcvn.cli import main
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import OFF, State

RADIO = """
from pathlib import Path
Path("loaded").touch()

class Radio:
    def __init__(self, simulator, watts):
        self.simulator, self.watts = simulator, watts
    def tune(self, frequency):
        self.simulator.tune(frequency)
    def transmit(self):
        self.simulator.behave(power=f"{self.watts} W")
        self.simulator.transmit()
    def standby(self):
        self.simulator.standby()

class Dead(Radio):
    def transmit(self):
        pass

class Asserting(Radio):
    def transmit(self):
        assert False, "no reply from the board"
"""
POINT = {"clause": "2.2.1", "k": "61MHz"}


def own(tmp_path, name, watts=55):
    write(tmp_path / "radio.py", RADIO)
    return {"control": {"object": f"radio.py:{name}", "arguments": {"watts": str(watts)}}}


def test_an_object_drives_the_simulated_radio_and_never_runs_for_an_audit(tmp_path, monkeypatch):
    run = run_suite(tmp_path, "70", bench=own(tmp_path, "Radio"), simulate={}, **POINT)
    assert (run.only["verdict"], run.only["checks"][0]["measured"]) == ("fail", pytest.approx(47.40, abs=0.05))
    (tmp_path / "loaded").unlink()
    monkeypatch.chdir(tmp_path)
    assert main(["verify", str(run.folder)]) == 0
    assert main(["report", str(run.folder)]) == 0
    assert run_suite(tmp_path, "70", "--qcvn-plan", f"--qcvn-resume={run.folder}", out=None, **POINT).status == 0
    assert not (tmp_path / "loaded").exists()

    (tmp_path / "radio.py").unlink()  # a resumed run has its own copy
    resumed = run_suite(tmp_path, "70", f"--qcvn-resume={run.folder}", out=run.folder, clause="2.2.1")
    assert [result["verdict"] for result in resumed.results()] == ["fail"] * 3


def test_an_object_drives_a_served_simulator(tmp_path):
    with serving() as served:
        run = run_suite(tmp_path, "70", eut=EUT, bench={**served.bench, **own(tmp_path, "Radio", 20)}, **POINT)
    assert run.only["checks"][0]["measured"] == pytest.approx(43.01, abs=0.05)
    assert served.equipment.mode == "standby"


@pytest.mark.parametrize(("name", "reason"), [("Dead", "no carrier"), ("Asserting", "no reply from the board")])
def test_a_faulty_object_gives_no_verdict(tmp_path, name, reason):
    run = run_suite(tmp_path, "70", bench=own(tmp_path, name), simulate={}, **POINT)
    assert run.only["verdict"] == "inconclusive"
    assert reason in run.only["reason"]


def test_an_object_that_cannot_be_loaded_stops_the_run_before_it_has_a_folder(tmp_path):
    run = run_suite(tmp_path, "70", bench=own(tmp_path, "Radoi"), simulate={}, **POINT)
    assert (run.status, run.folder.exists()) == (4, False)
    assert "radio.py:Radoi cannot be loaded" in run.output


def test_command_lines_run_without_a_shell(tmp_path):
    log = tmp_path / "a log"
    note = f"""'{sys.executable}' -S -c "import sys; print(sys.argv[2:], file=open(sys.argv[1], 'a'))" '{log}'"""
    commands = {key: f"{note} {key}" for key in ("transmit", "standby")}
    commands |= {"tune": note + " {frequency:011d} {mhz:.3f}", "set": {"antenna": note + " {value} $HOME"}}
    bench = controlled(tmp_path, {"commands": commands})
    bench.operate(State("operating", 27.205e6, 36, settings=(("antenna", "A; echo B"),)))
    bench.operate(OFF)
    assert log.read_text().splitlines() == [
        "['standby']",
        "['00027205000', '27.205']",
        "['A; echo B', '$HOME']",
        "['transmit']",
        "['standby']",
    ]
    assert "standby where the method has it off" in bench.deviations[0].en


@pytest.mark.parametrize(
    ("code", "reason"),
    [("import sys; sys.exit('port busy')", "exit 1: port busy"), ("import time; time.sleep(60)", "> 1 s")],
)
def test_a_command_that_fails_or_hangs_is_a_fault_of_the_bench(tmp_path, code, reason):
    commands = {"transmit": f"""'{sys.executable}' -S -c "{code}" """, "standby": f"'{sys.executable}' -S -c pass"}
    bench = controlled(tmp_path, {"commands": commands, "timeout": "1 s"})
    with pytest.raises(Inconclusive, match=reason):
        bench.operate(State("operating"))
    assert bench.state is None  # so the safe state unkeys it


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal to stand for a serial port")
def test_text_over_a_serial_port(tmp_path):
    pytest.importorskip("serial")
    radio, port = os.openpty()
    heard = []

    def answer():
        while len(heard) < 4:
            heard.append(os.read(radio, 100))
            os.write(radio, b"ERR\r" if len(heard) == 3 else b"OK\r")

    threading.Thread(target=answer, daemon=True).start()
    send = {"tune": "FREQ {khz:.1f}", "transmit": "TX", "standby": "RX"}
    link = {"resource": f"ASRL{os.ttyname(port)}::INSTR", "baud": "19200", "terminator": "cr", "expect": "OK"}
    bench = controlled(tmp_path, {"send": send, **link})
    with pytest.raises(Inconclusive, match="'ERR'"):
        bench.operate(State("operating", 27.205e6))
    bench.close()
    assert heard == [b"RX\r", b"FREQ 27205.0\r", b"TX\r", b"RX\r"]
    for descriptor in (radio, port):
        os.close(descriptor)


@pytest.mark.skipif(not shutil.which("rigctld"), reason="needs Hamlib's rigctld")
def test_hamlibs_dummy_rig(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    daemon = subprocess.Popen(["rigctld", "-m", "1", "-P", "RIG", "-T", "127.0.0.1", "-t", str(port)])

    def ask(command):
        with socket.create_connection(("127.0.0.1", port), 5) as link, link.makefile("r") as lines:
            link.sendall(command.encode() + b"\n")
            return lines.readline().strip()

    try:
        for _ in range(100):
            with socket.socket() as knock:
                if knock.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        send = {"tune": "F {frequency}", "transmit": "T 1", "standby": "T 0", "set": {"mode": "M {value} 0"}}
        bench = controlled(
            tmp_path, {"resource": f"TCPIP::127.0.0.1::{port}::SOCKET", "expect": "RPRT 0", "send": send}
        )
        bench.operate(State("operating", 27.205e6, 36, settings=(("mode", "AM"),)))
        assert [ask(query) for query in "fmt"] == ["27205000", "AM", "1"]
        bench.close()
        assert ask("t") == "0"
    finally:
        daemon.kill()
        daemon.wait()


def test_the_unkey_reaches_a_radio_that_hung_up_and_never_answers(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as radio:
        radio.settimeout(20)
        resource = f"TCPIP::127.0.0.1::{radio.getsockname()[1]}::SOCKET"
        bench = controlled(tmp_path, {"send": {"transmit": "TX", "standby": "RX"}, "resource": resource})
        bench.operate(State("operating"))
        with radio.accept()[0] as connection, connection.makefile() as lines:
            assert [lines.readline(), lines.readline()] == ["RX\n", "TX\n"]
        select.select([bench._remote.remote.link.open()._socket], [], [], 20)  # until the hang-up has arrived
        bench.close()
        with radio.accept()[0] as connection, connection.makefile() as lines:
            assert lines.read() == "RX\n"


def test_nothing_is_keyed_that_only_an_absent_person_could_unkey(tmp_path):
    key = f"""'{sys.executable}' -S -c "open('{(tmp_path / "keyed").as_posix()}', 'w')" """
    with pytest.raises(Inconclusive, match="a person is needed"):
        controlled(tmp_path, {"commands": {"transmit": key, "standby": "manual"}}).operate(State("operating"))
    assert not (tmp_path / "keyed").exists()
