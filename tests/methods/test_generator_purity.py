"""A generator's noise and harmonics are never a receiver's fail."""

import pytest
from support import run_suite, sample

CHANNEL = 27.185e6
MOBILE = sample("25", test_channels=["19"])
NO_FILTER = {"paths": {"receiver-low-pass": {"elements": [{"kind": "attenuator", "loss": "10 dB"}]}}}


def run(folder, clause, bench=None, **knobs):
    return run_suite(folder, "25", clause=clause, k="dsb", eut=MOBILE, bench=bench, simulate=knobs).only


def failing(result):
    return [check["frequency_hz"] for check in result["checks"] if check["verdict"] == "fail"]


def test_a_noisy_generator_is_not_the_receivers_fault(tmp_path):
    """At -108 dBc/Hz it alone limits any receiver to about 55 dB."""
    result = run(tmp_path, "2.2.2.2", generator_figures={"phase_noise": "-108 dBc/Hz"})
    assert (result["verdict"], "generator's noise" in result["reason"]) == ("inconclusive", True)


@pytest.mark.parametrize(
    ("choices", "verdict"),
    [({}, "inconclusive"), ({"generator_noise": "-135 dBc/Hz"}, "fail"), ({"generator_noise": "low"}, "inconclusive")],
)
def test_a_poor_analyser_cannot_clear_the_generator_and_its_data_sheet_can(tmp_path, choices, verdict):
    result = run(tmp_path, "2.2.2.2", {"choices": choices}, analyzer="dsa815", oscillator_noise="-108 dBc/Hz")
    assert (result["verdict"], "generator_noise" in result["reason"]) == (verdict, verdict == "inconclusive")


@pytest.fixture
def below_the_channel(monkeypatch):
    monkeypatch.setattr("pytest_qcvn.regulations.qcvn25.limits.RESPONSE_SPAN", (8e6, 15e6))


@pytest.mark.usefixtures("below_the_channel")
def test_the_generators_harmonics_need_a_filter(tmp_path):
    result = run(tmp_path, "2.2.2.3", NO_FILTER)
    assert (result["verdict"], "low-pass filter" in result["reason"]) == ("inconclusive", True)


@pytest.mark.usefixtures("below_the_channel")
@pytest.mark.parametrize("order", [2, pytest.param(3, marks=pytest.mark.outside)])
def test_a_true_response_below_the_channel_fails_through_the_filter(tmp_path, order):
    planted = [{"frequency": f"{CHANNEL / order:.0f} Hz", "attenuation": "50 dB"}]
    assert failing(run(tmp_path, "2.2.2.3", responses=planted)) == [pytest.approx(CHANNEL / order, abs=3e3)]


def test_qcvn_55_does_not_blame_a_noisy_generator_on_the_receiver_either(tmp_path):
    noisy = {"generator_figures": {"phase_noise": "-90 dBc/Hz"}}
    outcome = run_suite(tmp_path, "55", clause="2.5.1", eut=sample("55", "transceiver.yaml"), simulate=noisy)
    assert {(r["verdict"], "generator's noise" in r["reason"]) for r in outcome.results()} == {("inconclusive", True)}
