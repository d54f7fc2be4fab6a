"""A carrier's level or frequency is its worst value from keying until it has settled."""

import math
from unittest.mock import Mock

import pytest
from support import run_suite, sample

from pytest_qcvn.methods.gauges import LevelGauge
from pytest_qcvn.methods.warm_up import once_settled
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.state import State

FM = sample("70", rated_power="50 W")


def result(folder, clause, eut=FM, **simulate):
    return run_suite(folder, "70", clause=clause, k="61MHz", eut=eut, simulate=simulate).only


@pytest.mark.parametrize(
    ("start", "change", "constant", "worst", "verdict"),
    [
        (1000, 5000, 120, 6000, "fail"),
        (1000, -5000, 600, -4000, "fail"),
        (-3500, 3000, 4, -3500, "fail"),
        (1000, 200, 120, 1200, "pass"),
    ],
)
def test_a_frequency_is_judged_at_its_worst(tmp_path, start, change, constant, worst, verdict):
    warm_up = {"frequency": f"{change} Hz", "time_constant": f"{constant} s"}
    found = result(tmp_path, "2.2.2", frequency_error=f"{start} Hz", warm_up=warm_up)
    assert (found["verdict"], found["checks"][0]["measured"]) == (verdict, pytest.approx(worst, rel=0.07))


@pytest.mark.parametrize(("watts", "change", "worst"), [(46, 1.5, 48.13), (55, -1.5, 47.40)])
def test_a_power_is_judged_at_its_worst(tmp_path, watts, change, worst):
    found = result(tmp_path, "2.2.1", power=f"{watts} W", warm_up={"level": f"{change} dB", "time_constant": "1 min"})
    (check,) = found["checks"]
    assert (found["verdict"], check["measured"]) == ("fail", pytest.approx(worst, abs=0.1))
    assert sum(step["value"] for step in check["steps"]) == pytest.approx(check["measured"])
    assert float(check["settings"]["drift"].removesuffix(" dB")) == pytest.approx(1.5, abs=0.1)


def test_a_steady_carrier_takes_seconds(tmp_path):
    run = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz")
    assert (run.only["verdict"], run.only["checks"][0]["settings"]["watched for"]) == ("pass", "4 s")
    assert run.record["bench_time"]["dwells"] < 10


@pytest.mark.parametrize(("transmit", "verdict"), [(30, "pass"), (120, "fail")])
def test_only_the_declared_time_on_the_air_counts(tmp_path, transmit, verdict):
    eut = {**FM, "keying": {"transmit": f"{transmit} s", "rest": "1 min"}}
    found = result(tmp_path, "2.2.2", eut, frequency_error="1 kHz", warm_up={"frequency": "5 kHz"})
    at_the_end = 1000 + 5000 * -math.expm1(-transmit / 120)
    assert found["verdict"] == verdict
    assert 0.85 * at_the_end < found["checks"][0]["measured"] <= at_the_end


@pytest.mark.parametrize(
    ("change", "constant", "cause"), [("3.1 kHz", "25 min", "goes on to"), ("4 kHz", "3 h", "no sign of settling")]
)
def test_a_carrier_that_has_not_settled_does_not_pass(tmp_path, change, constant, cause):
    found = result(tmp_path, "2.2.2", frequency_error="0 Hz", warm_up={"frequency": change, "time_constant": constant})
    assert (found["verdict"], cause in found["reason"]) == ("inconclusive", True)


def test_a_power_that_sags_under_the_rated_one_fails(tmp_path):
    simulate = {"power": "0.9 W", "warm_up": {"level": "-2 dB", "time_constant": "30 s"}}
    eut = sample("25", modes=["dsb"], test_channels=["19"], rated_power={"dsb": "1 W"})
    found = run_suite(tmp_path, "25", clause="2.1.3.4", eut=eut, simulate=simulate).only
    assert (found["verdict"], found["checks"][0]["measured"]) == ("fail", pytest.approx(-2.46, abs=0.1))


def test_a_person_at_the_analyser_is_asked_once():
    chain = Mock(by_hand=True, **{"bench.person.reading.return_value": 1.5})
    found = once_settled(LevelGauge(chain, State("operating", 61e6)), lambda: Reading(value=46.0, unit="dBm"))
    assert (found.highest, chain.bench.person.reading.call_count) == (47.5, 1)
