"""Time left, and bench time by kind, on a real clock."""

import time

import pytest

from pytest_qcvn.bench.clock import WallClock
from pytest_qcvn.bench.instrument_calls import Step
from pytest_qcvn.instruments.roles import Sweep
from pytest_qcvn.plugin.progress import Progress
from pytest_qcvn.rf.state import NORMAL
from pytest_qcvn.sources.plan import Needed, Plan, PlannedTest


@pytest.fixture
def now(monkeypatch):
    """A clock that moves only by sleeping."""
    seconds = [0.0]
    monkeypatch.setattr(WallClock, "now", lambda _: seconds[0])
    monkeypatch.setattr(time, "sleep", lambda more: seconds.append(seconds.pop() + more))
    return lambda: seconds[0]


def test_a_soak_counts_down_and_time_is_counted_once(now):
    clock, shown = WallClock(), []
    clock.on_wait = Progress(shown.append, 1200, None, now).waiting
    with clock.timing("sweeps"):
        time.sleep(7)
        clock.wait(3600, "soaks")
    assert [text.en for text in shown] == [f"soaking: {left} left" for left in ("1 h 00 min", "40 min", "20 min")]
    assert clock.spent() == {"other": 0, "sweeps": 7, "soaks": 3600}


def test_a_scan_is_timed_by_this_benchs_own_pace(now):
    needed = Needed("spurious", None, NORMAL, sweeps=(9.9, 29.9, 59.9))
    shown = []
    progress = Progress(shown.append, 0, Plan("70", (PlannedTest("t", "1", "", NORMAL, (needed,)),)), now)
    progress.begin("spurious")
    for seconds in (20, 60, 120, 5):  # half as fast as planned, and one more
        time.sleep(seconds)
        progress.step(Step("analyzer", "sweep", (Sweep(1, 2, 1, "peak", 101, 0),), None))
    assert [text.en for text in shown] == [
        "spurious: sweep 1 of about 3, 3 min left",
        "spurious: sweep 2 of about 3, 2 min left",
        "spurious: sweep 3",
        "spurious: sweep 4",
    ]


def test_a_chambers_ramp_is_timed_by_its_rate(now):
    progress = Progress((shown := []).append, 0, None, now)
    progress.step(Step("chamber", "aim", (-20.0,), None))
    for celsius in (24.0, 20.0):
        progress.step(Step("chamber", "temperature", (), celsius))
        time.sleep(120)
    assert shown[-1].vi == "tủ nhiệt 20 °C, đang tới -20 °C: còn khoảng 20 min"
