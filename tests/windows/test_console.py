"""Ending a keyed run from its console."""

import subprocess
import sys
from pathlib import Path

import pytest
from desktop_support import until
from lab_support import EUT, serving
from support import write

pytestmark = pytest.mark.outside
KEYED = """
import pathlib, signal, time
from pytest_qcvn import qcvn

@qcvn("70", "2.2.1")
def test_keyed(eut, bench):
    bench.set_up("conducted")
    bench.operate(eut.transmitting(61e6))
    pathlib.Path("keyed").touch()
    {then}
"""


def in_a_console(lab, radio, *start, then="time.sleep(300)"):
    test = write(lab / "test_keyed.py", KEYED.format(then=then))
    command = [sys.executable, "-m", "pytest", test, f"--qcvn-eut={EUT}", "--qcvn-bench=bench.yaml"]
    command += ["--qcvn-out=run", "--disable-plugin-autoload", "-p", "qcvn", "-p", "no:qcvn-reports"]
    streams = {"input": "", "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with serving() as served:
        write(lab / "bench.yaml", served.only("analyzer", control=radio.control, cabled="conducted"))
        return subprocess.run([*start, *command], creationflags=subprocess.CREATE_NO_WINDOW, timeout=240, **streams)


def ended_by(ending):
    return sys.executable, Path(__file__).with_name("console.py"), ending


def instruments_log(lab):
    return (lab / "run" / "instruments.log").read_text(encoding="utf-8")


def test_ctrl_c_unkeys(lab, radio):
    run = in_a_console(lab, radio, *ended_by("ctrl-c"))
    assert ("exit status 2" in run.stdout, radio.heard()[-2:]) == (True, ["transmit", "standby"]), run.stdout
    assert "watchdog" not in instruments_log(lab)
    assert "0 Đã xong" in instruments_log(lab)  # what the script printed


def test_the_signal_of_ctrl_break_unkeys(lab, radio):
    """Wine 8 cannot send it from the console, so the run raises it itself."""
    run = in_a_console(lab, radio, then="signal.raise_signal(signal.SIGBREAK)")
    assert (run.returncode, radio.heard()[-2:]) == (2, ["transmit", "standby"]), run.stdout
    assert "SIGBREAK" in run.stdout


def test_the_watchdog_outlives_a_closed_window_and_unkeys(lab, radio):
    run = in_a_console(lab, radio, *ended_by("close"))
    assert (lab / "keyed").exists(), run.stdout
    until(lambda: radio.heard()[-2:] == ["transmit", "standby"], 60)
    assert "watchdog ! the run died" in instruments_log(lab)
