"""Each rule that protects the instruments and the equipment, seen in the simulated world."""

import itertools
import re
import signal
import subprocess
import sys
import time

import pytest
from lab_support import EUT, serving
from support import run_pytest, run_suite, sample, write

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.bench.clock import WallClock
from pytest_qcvn.bench.loading import read_bench
from pytest_qcvn.bench.safety.duty_cycle import Duty
from pytest_qcvn.bench.safety.lock import locked
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments import roles
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import OFF, Environment, State

POINT = {"clause": "2.2.1", "k": "61MHz", "eut": EUT}
BUSY = """
import os, signal, time
from pytest_qcvn import qcvn
from pytest_qcvn.instruments import roles
from pytest_qcvn.rf.state import Environment

@qcvn("70", "2.2.1")
def test_busy(eut, bench):
    bench.set_up("conducted")
    bench.reach(Environment("hot", 55.0, 240.0))
    bench.use(roles.GENERATOR).send(roles.TestSignal(61e6, -20))
    bench.use(roles.AUDIO_GENERATOR).tone(1e3, 1.0)
    bench.operate(eut.transmitting(61e6))
    {ending}
"""


def pad(loss):
    return {"elements": [{"kind": "attenuator", "loss": loss}]}


@pytest.mark.parametrize(
    ("bench", "reason"),
    [
        ({"paths": {"conducted": pad("14 dB")}}, "30.8 dBm would reach the analyzer"),
        ({"paths": {"conducted": pad("30 dB")}, "instruments": {"analyzer": {"damage_level": "10 mW"}}}, "10.0 dBm"),
        ({"paths": {"power_meter": pad("10 dB")}, "instruments": {"power_meter": {}}}, "reach the power meter"),
    ],
)
def test_nothing_is_keyed_into_an_instrument_that_it_would_damage(tmp_path, bench, reason):
    with serving(bench=bench) as served:
        run = run_suite(tmp_path, "70", bench=served.bench, **POINT)
    assert (run.only["verdict"], served.was_keyed) == ("inconclusive", False)
    assert reason in run.only["reason"]


def test_nothing_is_keyed_with_no_path_set_up(tmp_path):
    test = write(tmp_path / "test_bare.py", BUSY.replace('bench.set_up("conducted")', "").format(ending=""))
    with serving() as served:
        run = run_pytest(tmp_path, test, eut=EUT, bench=served.bench)
    assert (run.only["verdict"], served.was_keyed) == ("inconclusive", False)


@pytest.mark.parametrize(("nominal", "verdict"), [("220 V", "pass"), ("260 V", "inconclusive")])
def test_the_supply_stays_under_its_ceiling(tmp_path, nominal, verdict):
    point = {**POINT, "eut": sample("70", supply={"kind": "mains", "nominal": nominal})}
    with serving(bench={"instruments": {"supply": {"max_voltage": "250 V"}}}) as served:
        run = run_suite(tmp_path, "70", bench=served.bench, **point)
    assert run.only["verdict"] == verdict
    sent = (run.folder / "instruments.log").read_text(encoding="utf-8")
    assert bool(re.search(rf"supply < .*VOLT {nominal[:3]}", sent)) == (verdict == "pass")
    assert ("max_voltage" in run.only["reason"]) == (verdict == "inconclusive")


def assert_safe(served):
    world = served.world
    assert served.was_keyed
    assert (served.equipment.mode, world.audio, world.voltage, world.set_point) == ("off", None, 0, 24)
    assert not any(generator.on for generator in world.generators.values())


@pytest.mark.parametrize(
    ("ending", "status"),
    [
        ("assert bench.state.mode == 'operating'", 0),
        ("assert False", 1),
        ("1 / 0", 7),
        ("signal.raise_signal(signal.SIGINT)", 2),
    ],
    ids=["pass", "failure", "exception", "ctrl-c"],
)
def test_every_way_out_leaves_the_bench_safe(tmp_path, ending, status):
    test = write(tmp_path / f"test_busy_{status}.py", BUSY.format(ending=ending))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with serving() as served:
            assert run_pytest(tmp_path, test, eut=EUT, bench=served.bench).status == status
    finally:
        signal.signal(signal.SIGINT, before)
    assert_safe(served)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
def test_sigterm_leaves_the_bench_safe_and_meanwhile_it_is_locked(tmp_path):
    test = write(tmp_path / "test_busy.py", BUSY.format(ending="time.sleep(60)"))
    with serving() as served:
        bench = write(tmp_path / "bench.yaml", served.bench)
        options = [f"--qcvn-eut={EUT}", f"--qcvn-bench={bench}", "--qcvn-out=first", "-p", "no:qcvn-reports"]
        alone = ["--disable-plugin-autoload", "-p", "qcvn"]
        first = subprocess.Popen([sys.executable, "-m", "pytest", test, *options, *alone], cwd=tmp_path, stdout=-1)
        while served.equipment.mode != "operating" and first.poll() is None:
            time.sleep(0.02)
        second = run_suite(tmp_path, "70", bench=bench, **POINT)
        assert served.equipment.mode == "operating"
        first.terminate()
        output = first.communicate(timeout=30)[0].decode()
        assert_safe(served)
        assert run_suite(tmp_path, "70", bench=bench, **POINT).status == 0
    assert (second.status, second.folder.exists()) == (4, False)
    assert "in use by another run" in second.output
    assert (first.returncode, "SIGTERM" in output, "INCONCLUSIVE" in output) == (2, True, True)


def test_a_lock_knows_the_spellings_of_an_address():
    with locked(["TCPIP0::localhost::inst0::INSTR"]), pytest.raises(ValueError, match="in use"):
        locked(["tcpip::127.0.0.1"]).__enter__()


def test_a_failure_unkeys_before_the_next_test_and_a_failed_step_skips_no_other(tmp_path):
    ending = "bench.rack.drivers['generator'].off = lambda: 1 / 0; assert False"
    test = write(tmp_path / "test_stuck.py", BUSY.format(ending=ending))

    class Watcher:
        def pytest_runtest_teardown(self):
            self.mode = served.equipment.mode

    with serving() as served:
        run = run_pytest(tmp_path, test, eut=EUT, bench=served.bench, plugins=[watcher := Watcher()])
    assert (watcher.mode, served.world.audio, served.world.set_point) == ("standby", None, 24)
    assert "CHECK THAT THE BENCH IS SAFE: ZeroDivisionError" in run.output


def test_what_a_killed_run_left_on_is_undone_before_anything_is_measured(tmp_path):
    with serving() as served:
        world = served.world
        killed = Bench(read_bench(load_document(write(tmp_path / "bench.yaml", served.bench))), 220.0)
        killed.set_up("conducted")
        killed.reach(Environment("cold", -20.0))
        killed.use(roles.GENERATOR_3).send(roles.TestSignal(61e6, 0))
        killed.operate(State("operating", 54e6))
        killed.rack.close()
        served.states.clear()
        run = run_suite(tmp_path, "70", bench=served.bench, **POINT)
    assert run.only["verdict"] == "pass", run.only["reason"]
    assert (served.states[0][1], world.generators["generator_3"].on) == ("off", False)
    assert world.temperature == pytest.approx(24, abs=1)
    log = (run.folder / "instruments.log").read_text(encoding="utf-8")
    assert log.index("generator_3 < OUTP") < log.index('"connect"')


def test_the_declared_duty_cycle_is_kept_and_changes_no_reading(tmp_path):
    point = {"clause": "2.2.3", "k": "61MHz-noise"}
    with serving() as served:
        eut = sample("70", keying={"transmit": "30 s", "rest": "4 min"})
        run = run_suite(tmp_path, "70", bench=served.bench, eut=eut, **point)
    on_air, rests = 0.0, 0
    for (start, mode), (end, _) in itertools.pairwise(served.states):
        if mode == "operating":
            on_air += end - start
            assert on_air <= 30
        elif end - start >= 239.99:
            on_air, rests = 0.0, rests + (mode == "standby")
    assert rests >= 2
    assert run.record["bench_time"]["rests"] == pytest.approx(240 * rests, rel=0.01)
    assert run.only["verdict"] == "pass", run.only["reason"]
    unpaced = run_suite(tmp_path, "70", **point).only
    assert run.only["checks"][0]["measured"] == pytest.approx(unpaced["checks"][0]["measured"], abs=0.3)


class Radio:
    def __init__(self):
        self.modes = []

    def enter(self, state):
        self.modes.append(state.mode)


def until_unkeyed(radio):
    for _ in range(1000):
        if radio.modes[-1] != "operating":
            return "spoilt"
        time.sleep(0.01)
    raise AssertionError("never unkeyed")


def test_a_timer_unkeys_in_the_middle_of_a_step_whose_reading_is_then_taken_again():
    duty = Duty(radio := Radio(), WallClock(), 0.5, 0.05, 0.0)
    duty.enter(State("operating"))
    steps = [lambda: until_unkeyed(radio), lambda: "good"]
    assert duty.step("reading", 0, lambda: steps.pop(0)()) == "good"
    duty.enter(OFF)
    assert radio.modes == ["operating", "standby", "operating", "off"]


def test_a_step_that_cannot_fit_gives_no_reading():
    duty = Duty(radio := Radio(), WallClock(), 0.1, 0.01, 0.0)
    duty.enter(State("operating"))
    with pytest.raises(Inconclusive, match="allows 100 ms"):
        duty.step("sweep", 2.0, pytest.fail)
    with pytest.raises(Inconclusive, match="allows 100 ms"):
        duty.step("reading", 0, lambda: until_unkeyed(radio))
    assert radio.modes[-1] == "standby"


def test_a_warm_up_may_take_the_whole_time_on_the_air():
    duty = Duty(radio := Radio(), WallClock(), 0.1, 0.05, 0.0)
    duty.enter(State("operating"))
    duty.hold(0.1, "soaks")
    assert duty.step("reading", 0, lambda: radio.modes.copy()) == ["operating", "standby", "operating"]
    duty.enter(OFF)
