"""A control script that is given up leaves no process behind that could still key the transmitter."""

import contextlib
import subprocess
import sys
import time

import psutil
import pytest
from lab_support import controlled
from support import write

from pytest_qcvn.bench.control import remotes
from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.bench.safety.process_tree import ProcessTree
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import State
from pytest_qcvn.web import commands

WINDOWS = sys.platform == "win32"
PYTHON = f'"{sys.executable}" -S'
KEYED = State("operating")
KEYER = """
import os, time
with open("pid.part", "w") as file:
    file.write(str(os.getpid()))
os.replace("pid.part", "pid")
time.sleep(120)
"""
# It starts the keyer and ends, so that no chain of parents leads to the keyer.
MIDDLE = """
import os, subprocess, sys, time
subprocess.Popen([sys.executable, "-S", "keyer.py"], **{options})
while not os.path.exists("pid"):
    time.sleep(0.01)
"""
HANG = f'{PYTHON} -c "import time; time.sleep(120)"'
DETACHED = {"creationflags": 0x208} if WINDOWS else {"start_new_session": True}
posix = pytest.mark.skipif(WINDOWS, reason="a Windows job holds its processes whatever their environment")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "keyer.py", KEYER)
    write(tmp_path / "middle.py", MIDDLE.format(options={}))
    yield
    if (tmp_path / "pid").exists() and is_running(tmp_path):
        psutil.Process(int((tmp_path / "pid").read_text())).kill()


def script(folder, *lines):
    if WINDOWS:
        return write(folder / "key.bat", "\n".join(["@echo off", *lines, ""]))
    path = write(folder / "key.sh", "\n".join(["#!/bin/sh", *lines, ""]))
    path.chmod(0o755)
    return path


def keyed_by(folder, *lines):
    actions = {"transmit": f"./{script(folder, *lines).name}", "standby": f"'{sys.executable}' -S -c pass"}
    return controlled(folder, {"commands": actions, "timeout": "60 s"})


def is_running(folder):
    with contextlib.suppress(psutil.NoSuchProcess):
        keyer = psutil.Process(int((folder / "pid").read_text()))
        return WINDOWS or keyer.status() != psutil.STATUS_ZOMBIE
    return False


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def once_the_keyer_runs(monkeypatch, folder, then):
    """Cuts the wait for the script short, so that the test needs no guess at how fast this computer is."""
    wait = ProcessTree.ends_within

    def ends_within(tree, seconds):
        if any(name in str(tree.process.args) for name in ("key.bat", "key.sh")):
            until((folder / "pid").exists)
            wait(tree, 0.3)  # for the middle process to end
            monkeypatch.setattr(ProcessTree, "ends_within", wait)
            return then()
        return wait(tree, seconds)

    monkeypatch.setattr(ProcessTree, "ends_within", ends_within)


@pytest.mark.parametrize(
    "orphan",
    [
        None,
        {},
        DETACHED,
        pytest.param({"env": {}, "process_group": 0}, marks=posix),
        pytest.param({"env": {}, **DETACHED}, marks=posix),
    ],
    ids=["child", "orphan", "detached-orphan", "orphan-with-no-environment", "detached-with-no-environment"],
)
def test_a_time_out_ends_every_descendant(tmp_path, monkeypatch, orphan):
    write(tmp_path / "middle.py", MIDDLE.format(options=orphan))
    bench = keyed_by(tmp_path, f"{PYTHON} {'keyer' if orphan is None else 'middle'}.py", HANG)
    once_the_keyer_runs(monkeypatch, tmp_path, lambda: monkeypatch.setattr(interrupts, "time", AnHourLater))
    with pytest.raises(Inconclusive, match="> 60 s"):
        bench.operate(KEYED)
    until(lambda: not is_running(tmp_path), 5)
    bench.close()


def test_where_an_orphan_can_hide_a_time_out_leaves_the_transmitter_in_doubt(tmp_path, monkeypatch):
    monkeypatch.setattr(remotes, "FINDS_EVERY_ORPHAN", False)
    bench = keyed_by(tmp_path, f"{PYTHON} keyer.py")
    once_the_keyer_runs(monkeypatch, tmp_path, lambda: monkeypatch.setattr(interrupts, "time", AnHourLater))
    with pytest.raises(Inconclusive, match="> 60 s"):
        bench.operate(KEYED)
    with pytest.raises(Inconclusive, match="may still be keyed"):
        bench.close()


class AnHourLater:
    @staticmethod
    def monotonic():
        return time.monotonic() + 3600


def press_ctrl_c():
    raise KeyboardInterrupt


def test_ctrl_c_or_stop_ends_every_descendant(tmp_path, monkeypatch):
    bench = keyed_by(tmp_path, f"{PYTHON} middle.py", HANG)
    once_the_keyer_runs(monkeypatch, tmp_path, press_ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        bench.operate(KEYED)
    until(lambda: not is_running(tmp_path), 5)
    bench.close()


def test_a_script_that_failed_leaves_nothing_running(tmp_path):
    bench = keyed_by(tmp_path, f"{PYTHON} middle.py", "exit 3")
    with pytest.raises(Inconclusive, match="exit 3"):
        bench.operate(KEYED)
    until(lambda: not is_running(tmp_path), 5)
    bench.close()


def test_a_script_that_succeeded_may_leave_a_daemon(tmp_path):
    bench = keyed_by(tmp_path, f"{PYTHON} middle.py")
    bench.operate(KEYED)
    bench.close()
    assert is_running(tmp_path)


def test_a_command_of_the_page_that_takes_too_long_is_ended_whole(tmp_path, monkeypatch):
    once_the_keyer_runs(monkeypatch, tmp_path, lambda: False)
    with pytest.raises(InputError, match="was stopped"):
        commands.finished([str(script(tmp_path, f"{PYTHON} middle.py", HANG))], tmp_path)
    until(lambda: not is_running(tmp_path), 5)


DYING = """
from pytest_qcvn.bench.control.remotes import remote_for
from pytest_qcvn.files.lab.control import Control
remote_for(Control.model_validate({control}), None, watched=True).do("transmit")
"""


def test_a_run_that_is_killed_while_it_keys_leaves_no_script_to_key_after_the_watchdog(tmp_path):
    key = script(tmp_path, f"{PYTHON} middle.py", HANG)
    unkey = f"""'{sys.executable}' -S -c "open('unkeyed', 'w')" """
    control = {"commands": {"transmit": f"./{key.name}", "standby": unkey}, "timeout": "100 s"}
    with subprocess.Popen([sys.executable, "-c", DYING.format(control=control)]) as run:
        until(lambda: (tmp_path / "pid").exists() or run.poll())
        run.kill()
    until((tmp_path / "unkeyed").exists)
    assert not is_running(tmp_path)
