"""The simulator takes the code path of a real bench."""

import ast
import threading

import pytest
from support import ROOT

from pytest_qcvn.bench.clock import WallClock

SIGNS = {"simulated", "simulate", "simulator", "simulates", "simulated_lab", "SimulatedLab", "VirtualClock", "sim"}


def words_in(source):
    """Names, attributes, imported modules, and texts that are one word, as a key or an argument of getattr is."""
    for node in ast.walk(ast.parse(source)):
        for field in ("id", "attr", "name", "module", "value"):
            if isinstance(word := getattr(node, field, None), str) and " " not in word:
                yield from word.split(".")


@pytest.mark.parametrize(
    "line", ["bench.simulated", "getattr(bench, 'simulated')", "from pytest_qcvn.sim import world"]
)
def test_a_look_at_the_simulator_is_noticed(line):
    assert SIGNS & set(words_in(line))


@pytest.mark.parametrize("folder", ["src/pytest_qcvn/methods", "suites"])
def test_no_method_or_suite_looks_at_whether_it_is_simulated(folder):
    found = {str(file): SIGNS & set(words_in(file.read_text("utf-8"))) for file in (ROOT / folder).rglob("*.py")}
    assert len(found) > 10
    assert {name: words for name, words in found.items() if words} == {}


def test_a_real_clock_repeats_a_task_while_this_thread_waits():
    repeats = threading.Semaphore(0)
    with WallClock().meanwhile(repeats.release):
        assert all(repeats.acquire(timeout=30) for _ in range(3))
