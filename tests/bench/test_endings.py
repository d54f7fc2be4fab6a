"""However a run ends, and however the control misbehaves, the transmitter is off or everybody knows."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import pytest
from lab_support import EUT, controlled, serving
from support import run_suite, write

from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import State
from pytest_qcvn.sim.server import Server

KEYED = State("operating")
RADIOS = """
import asyncio, threading
heard, threads, release = [], set(), threading.Event()

class Radio:
    def __init__(self):
        threads.add(threading.get_ident())
    def tune(self, hertz):
        pass
    def transmit(self):
        threads.add(threading.get_ident())
        heard.append("transmit")
    def standby(self):
        heard.append("standby")

class StuckOn(Radio):
    def standby(self):
        if "transmit" in heard:
            release.wait(60)

class SlowToKey(Radio):
    def transmit(self):
        release.wait(60)
        heard.append("transmit")

class Asynchronous:
    async def transmit(self):
        await asyncio.sleep(0)
        self.loop = asyncio.get_running_loop()
        heard.append("transmit")
    async def standby(self):
        heard.append("standby" if getattr(self, "loop", None) is asyncio.get_running_loop() else "first")

class AsynchronousAndStuck(Asynchronous):
    async def transmit(self):
        await asyncio.sleep(60)
"""
WAITING = """
import time
from pytest_qcvn import qcvn

@qcvn("70", "2.2.1")
def test_waiting(eut, bench):
    bench.set_up("conducted")
    bench.operate(eut.transmitting(61e6))
    time.sleep(120)
"""
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@pytest.fixture
def radio(tmp_path):
    def control(name):
        write(tmp_path / "radio.py", f"{RADIOS}\n# {tmp_path.as_posix()}")
        return {"object": f"radio.py:{name}", "timeout": "0.3 s"}

    yield control
    module().release.set()


def module():
    return sys.modules["qcvn_control"]


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def noting(log, word):
    return f"""'{sys.executable}' -S -c "open('{log}', 'a').write('{word} ')" """


def test_a_stuck_object_ends_the_run_with_everything_else_safe(tmp_path, radio):
    with serving() as served:
        bench = {**served.bench, "control": radio("StuckOn")}
        run = run_suite(tmp_path, "70", eut=EUT, bench=bench, clause="2.2.1", k="61MHz")
    assert (run.status, run.only["verdict"], served.world.voltage) == (9, "inconclusive", 0)
    assert "may still be keyed" in json.dumps(run.record["unsafe"])


def test_an_object_is_made_and_called_on_one_thread(tmp_path, radio):
    bench = controlled(tmp_path, {**radio("Radio"), "timeout": "30 s"})
    bench.operate(KEYED)
    bench.close()
    assert (module().heard, len(module().threads)) == (["standby", "transmit", "standby"], 1)


def test_a_key_that_comes_late_is_undone_and_meanwhile_nothing_is_measured(tmp_path, radio):
    bench = controlled(tmp_path, radio("SlowToKey"))
    with pytest.raises(Inconclusive, match=r"> 0\.3 s"):
        bench.operate(KEYED)
    with pytest.raises(Inconclusive, match=r"transmit\(\) has not returned"):
        bench.operate(KEYED)
    with pytest.raises(Inconclusive, match="may still key"):
        bench.close()
    module().release.set()
    until(lambda: module().heard[-2:] == ["transmit", "standby"])


def test_off_is_not_confirmed_while_a_key_may_still_come(tmp_path, radio):
    bench = controlled(tmp_path, radio("SlowToKey"))
    with pytest.raises(Inconclusive):
        bench.operate(KEYED)
    bench.rest()
    assert (module().heard[-1], bench.transmitter.keyed) == ("standby", None)
    module().release.set()
    until(lambda: not bench._remote.remote.may_yet_key)
    bench.close()
    assert bench.transmitter.keyed is False


def test_async_methods_are_awaited_on_one_loop(tmp_path, radio):
    bench = controlled(tmp_path, {**radio("Asynchronous"), "timeout": "30 s"})
    bench.operate(KEYED)
    bench.close()
    assert module().heard == ["first", "transmit", "standby"]
    with pytest.raises(Inconclusive, match=r"> 0\.3 s"):
        controlled(tmp_path, radio("AsynchronousAndStuck")).operate(KEYED)


@posix
def test_a_second_ctrl_c_cuts_a_stuck_step_short_and_the_rest_is_done(tmp_path, radio):
    bench = controlled(tmp_path, {**radio("StuckOn"), "timeout": "60 s"})
    bench.operate(KEYED)
    closed = []
    bench.rack.close = lambda: closed.append(True)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with interrupts.ending_as_ctrl_c():
            with pytest.raises(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
            threading.Thread(target=lambda: (until(interrupts.is_holding), time.sleep(0.3), press())).start()
            with pytest.raises(Inconclusive, match="may still be keyed; a second Ctrl-C"):
                bench.close()
    finally:
        signal.signal(signal.SIGINT, before)
    assert closed


def press():
    os.kill(os.getpid(), signal.SIGINT)


def test_commands_run_where_pytest_was_called(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bench = controlled(tmp_path, {"commands": {key: noting("log", key) for key in ("transmit", "standby")}})
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    bench.operate(KEYED)
    bench.close()
    assert (tmp_path / "log").read_text() == "standby transmit standby "


def test_the_watchdog_unkeys_over_a_link_too(tmp_path):
    heard = []
    server = Server(
        SimpleNamespace(world=SimpleNamespace(lock=threading.Lock()), handle=lambda line: heard.append(line) or b"OK")
    )
    link = {"resource": server.resource, "expect": "OK", "timeout": "20 s", "settle": "1 ms"}
    bench = controlled(tmp_path, {"send": {"transmit": "TX", "standby": "RX", "off": ["A", "B"]}, **link})
    bench.operate(KEYED)
    bench._remote.remote.watchdog._process.communicate(timeout=60)  # its pipe closes, as when the run is killed
    server.close()
    assert heard == ["RX", "TX", "RX", "A", "B"]


def waiting_run(tmp_path, served, *options):
    commands = {key: noting("log", key) for key in ("tune", "transmit", "standby")}
    bench = write(tmp_path / "bench.yaml", {**served.bench, "control": {"commands": commands}})
    test = write(tmp_path / "test_waiting.py", WAITING)
    options += (f"--qcvn-eut={EUT}", f"--qcvn-bench={bench}", "--qcvn-out=run", "-p", "no:qcvn-reports")
    pytest_alone = [sys.executable, "-m", "pytest", "--disable-plugin-autoload", "-p", "qcvn"]
    return subprocess.Popen([*pytest_alone, test, *options], cwd=tmp_path, stdout=subprocess.PIPE)


@pytest.mark.outside
def test_pytest_timeouts_thread_method_makes_the_bench_safe_first(tmp_path):
    with serving() as served:
        run = waiting_run(tmp_path, served, "-p", "timeout", "--timeout=20", "--timeout-method=thread")
        output = run.communicate(timeout=100)[0].decode()
    assert (run.returncode, "Timeout" in output) == (1, True)
    assert (tmp_path / "log").read_text().endswith("transmit standby ")
    assert (served.was_keyed, served.equipment.mode) == (True, "standby")
    assert "watchdog" not in (tmp_path / "run" / "instruments.log").read_text("utf-8")


@pytest.mark.outside
def test_a_watchdog_unkeys_after_a_hard_kill(tmp_path):
    with serving() as served:
        run = waiting_run(tmp_path, served)
        until(lambda: served.was_keyed or run.poll())
        run.kill()
        run.communicate()
        until(lambda: (tmp_path / "log").read_text().endswith("transmit standby "))
    assert "watchdog ! the run died" in (tmp_path / "run" / "instruments.log").read_text("utf-8")
