"""The transmitter is off only when a control or a person has confirmed it: in the terminal and in the record."""

import io
import json
import os
import select
import shutil
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from lab_support import EUT, Keyboard, controlled, serving
from support import run_suite

from pytest_qcvn.bench.operator import console as consoles
from pytest_qcvn.bench.operator.console import Request, StandardConsole
from pytest_qcvn.plugin.terminal import Terminal
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import Text

KEYED = State("operating", 61e6)
POINT = {"clause": "2.2.2", "k": "61MHz"}


class Operator:
    """Says `y` to every request but one, and knows what the transmitter could truly be doing."""

    def __init__(self, bench, refuses=None, by="skip"):
        self.bench, self.refuses, self.by = bench, refuses, by
        self.tasks, self.could_be_keyed = [], True
        self.was_shown = threading.Event()
        bench.person.console = self

    def show(self, text):
        self.check()
        self.was_shown.set()

    def check(self):
        assert not (self.could_be_keyed and self.bench.transmitter.keyed is False), self.tasks

    def ask(self, request):
        task = request.task.en
        self.tasks.append(task)
        keys = task.endswith("key the transmitter")
        self.could_be_keyed |= keys
        self.check()
        if self.refuses is not None and len(self.tasks) > self.refuses:
            if self.by == "skip":
                return "skip"
            raise self.by
        if not keys and ("unkey the" in task or "equipment off" in task):
            self.could_be_keyed = False
        return "y"


def measure(bench):
    bench.set_up("conducted")
    for state in (KEYED, KEYED.in_mode("standby"), KEYED, KEYED.in_mode("receive"), KEYED, OFF, KEYED):
        bench.operate(state)


def test_a_hand_keyed_run_first_has_off_confirmed(tmp_path):
    operator = Operator(bench := controlled(tmp_path, None))
    assert bench.transmitter.keyed is None
    measure(bench)
    bench.close()
    assert (operator.tasks[0], len(operator.tasks)) == ("switch the equipment off", 9)
    assert (operator.could_be_keyed, bench.transmitter.keyed) == (False, False)


@pytest.mark.parametrize("by", ["skip", KeyboardInterrupt, EOFError])
@pytest.mark.parametrize("request_number", range(9))
def test_at_whichever_request_the_operator_gives_up_the_run_says_may_be_keyed(tmp_path, request_number, by):
    operator = Operator(bench := controlled(tmp_path, None), request_number, by)
    try:
        measure(bench)
    except (Inconclusive, KeyboardInterrupt):
        operator.check()
    with pytest.raises(Inconclusive, match="may still be keyed"):
        bench.close()
    assert bench.transmitter.keyed is None


def test_the_duty_cycles_call_to_unkey_starts_no_rest_until_it_is_confirmed(tmp_path):
    operator = Operator(bench := controlled(tmp_path, None))
    bench.limit_keying(0.05, 0.01)
    bench.operate(KEYED)
    assert operator.was_shown.wait(20)
    assert bench.transmitter.keyed is None
    bench.unkey()
    assert (operator.tasks[-1].startswith("unkey"), bench.transmitter.keyed) == (True, False)


def test_a_run_that_another_thread_ends_says_may_be_keyed(tmp_path):
    """As pytest-timeout's does."""
    Operator(bench := controlled(tmp_path, None))
    bench.operate(KEYED)
    with ThreadPoolExecutor() as timer:
        timer.submit(bench.halt).result()
        with pytest.raises(Inconclusive, match="may still be keyed; switch the equipment off"):
            timer.submit(bench.close).result()


def test_a_kill_leaves_may_be_keyed_in_the_record_and_a_resume_keeps_it_until_it_is_confirmed(tmp_path, monkeypatch):
    run, killed = tmp_path / "run", tmp_path / "killed"

    def as_a_kill_would_leave_it(prompt):
        shutil.copytree(run, killed)
        return "skip"

    def resume():
        return run_suite(tmp_path, "70", f"--qcvn-resume={killed}", out=killed, **POINT)

    with serving() as served:
        monkeypatch.setattr(sys, "stdin", Keyboard(served, tune_the_equipment=as_a_kill_would_leave_it))
        first = run_suite(tmp_path, "70", eut=EUT, bench=served.only("analyzer"), out=run, **POINT)
        assert first.record["unsafe"] == []
        assert "may still be keyed" in json.dumps(json.loads((killed / "results.json").read_bytes())["unsafe"])

        monkeypatch.undo()  # nobody is there
        unattended = resume()
        assert (unattended.status, "may still be keyed" in json.dumps(unattended.record["unsafe"])) == (9, True)
        assert "SAFE: the transmitter may still be keyed" in unattended.output

        monkeypatch.setattr(sys, "stdin", Keyboard(served, to_end_the_run=["skip"]))
        measured = resume()
        assert (measured.status, measured.only["verdict"]) == (9, "pass")

        monkeypatch.undo()  # and nothing is left to measure
        assert resume().status == 9

        monkeypatch.setattr(sys, "stdin", keyboard := Keyboard(served))
        confirmed = resume()
    assert (confirmed.status, confirmed.record["unsafe"]) == (0, [])
    assert "switch the equipment off" in keyboard.prompts[-1]


def in_pytest():
    return Terminal(SimpleNamespace(pluginmanager=SimpleNamespace(get_plugin=lambda name: None)), "en")


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize("make", [in_pytest, StandardConsole])
def test_what_was_typed_ahead_or_repeated_answers_nothing(monkeypatch, make):
    keys, terminal = os.openpty()
    with os.fdopen(keys, "wb", buffering=0) as keyboard, os.fdopen(terminal) as stdin:
        pauses = []

        def press(typed):
            keyboard.write(typed)
            select.select([stdin], [], [], 20)

        def pause(seconds):
            pauses.append(seconds)
            if len(pauses) <= 2:
                press(b"y\n")

        class Screen(io.StringIO):
            def write(self, text):
                if "[" in text:  # the request now takes an answer
                    press(b"skip\n")
                return len(text)

        monkeypatch.setattr(sys, "stdin", stdin)
        monkeypatch.setattr(sys, "stdout", Screen())
        monkeypatch.setattr(consoles, "time", SimpleNamespace(sleep=pause))
        press(b"y\ny\n\n")
        assert make().ask(Request("instruction", Text("key", "bật phát"), Text("y", "c"))).strip() == "skip"
    assert pauses == [1.0] * 3


def test_with_no_control_and_nobody_there_off_is_never_taken_as_confirmed(tmp_path):
    bench = controlled(tmp_path, None)
    bench.set_up("conducted")
    bench.operate(OFF)
    bench.close()
    assert (bench.transmitter.keyed, bench.transmitter.was_confirmed_off) == (None, False)
