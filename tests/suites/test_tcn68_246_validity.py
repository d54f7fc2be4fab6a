"""What TCN 68-246's suite refuses to pass, and what it says of a declaration."""

import pytest
from support import run_suite, sample

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.sim.equipment.television import TelevisionTransmitter

TWO_RETUNES = {"choices": {"retunes": "2"}}


def run(tmp_path, clause, k=None, eut=None, bench=None, **knobs):
    return run_suite(tmp_path, "68-246", clause=clause, k=k, eut=eut, bench=bench, simulate=knobs)


def declared(**changes):
    return {key: value for key, value in sample("68-246", **changes).items() if value is not None}


@pytest.mark.parametrize("fault", ["cable-off", "overload", "noise-floor-high"])
def test_a_fault_of_the_bench_is_never_a_verdict(tmp_path, fault):
    outcome = run(tmp_path, "4", "ch21 and not environment", bench=TWO_RETUNES, faults=[fault])
    assert (outcome.status, outcome.verdicts(), len(outcome.results())) == (7, {"inconclusive"}, 5)


@pytest.mark.parametrize(("clause", "stuck"), [("4.2.1", "no-video"), ("4.2.1", "350mV"), ("4.2.2", "black")])
def test_the_wrong_picture_is_noticed(tmp_path, clause, stuck):
    result = run(tmp_path, clause, "ch33", stuck_picture=stuck).only
    assert result["verdict"] == "inconclusive"
    assert "check the video generator" in result["reason"]


def test_a_picture_that_the_operator_does_not_vouch_for_spoils_its_clause(tmp_path):
    outcome = run(tmp_path, None, "video or (ch33 and emissions)", inspections={"picture-350mV": "no"})
    verdicts = {result["clause"]: result["verdict"] for result in outcome.results()}
    assert verdicts == {"4.2.1": "pass", "4.2.2": "inconclusive", "A.1.3": "inconclusive"}


def test_a_transmitter_on_the_next_channel_is_not_measured(tmp_path):
    result = run(tmp_path, "4.2.2", "ch33", frequency_error="8 MHz").only
    assert result["verdict"] == "inconclusive"
    assert "not at the vision frequency 567.25 MHz" in result["reason"]


@pytest.mark.outside
def test_a_retune_that_was_never_made_does_not_pass(tmp_path, monkeypatch):
    enter = TelevisionTransmitter.enter

    def stay(self, mode, frequency, settings):
        ignored = settings.get("picture") == self.settings.get("picture") == "no-video"
        enter(self, mode, self.frequency if ignored else frequency, settings)

    monkeypatch.setattr(TelevisionTransmitter, "enter", stay)
    result = run(tmp_path, "4.2.3", "retuning", bench=TWO_RETUNES).only
    assert result["verdict"] == "inconclusive"
    assert "no carrier was found near 663.25 MHz" in result["reason"]


def test_the_analyser_sweeps_while_a_person_retunes(tmp_path, monkeypatch):
    """The leak is over before this person confirms the change, so only a sweep made meanwhile can see it."""
    operate = Bench.operate

    def slowly(self, state):
        retuned = self.state.mode == state.mode == "operating" and self.state.settings == state.settings
        operate(self, state)
        if retuned and dict(state.settings)["picture"] == "no-video":
            self.clock.wait(2, "operator")

    monkeypatch.setattr("pytest_qcvn.sim.equipment.television.LATENCY", 0.0)
    monkeypatch.setattr(Bench, "operate", slowly)
    quiet = {"noise_density": "-170 dBm/Hz"}  # noise adds to a held peak
    leak = {"level": "0 dBm"}
    result = run(tmp_path, "4.2.3", "retuning", bench=TWO_RETUNES, retune_leak=leak, analyzer_figures=quiet).only
    assert result["verdict"] == "fail", result["reason"]
    assert result["checks"][0]["measured"] == pytest.approx(0, abs=0.3)


@pytest.mark.parametrize("typed", ["1", "many", "2.5"])
def test_a_bad_count_of_retunes_says_what_would_do(tmp_path, typed):
    result = run(tmp_path, "4.2.3", "retuning", bench={"choices": {"retunes": typed}}).only
    assert result["verdict"] == "inconclusive"
    assert "a whole number from 2 to 2000" in result["reason"]


def test_one_channel_is_never_retuned_but_may_lose_control(tmp_path):
    outcome = run(tmp_path, "4.2.3", eut=declared(channels="3"), bench=TWO_RETUNES)
    assert [result["verdict"] for result in outcome.results()] == ["not-applicable", "pass"]
    assert "4.2.3.1" in outcome.results()[0]["reason"]


def test_neighbouring_channels_get_a_remark(tmp_path):
    result = run(tmp_path, "4.2.3", "retuning", declared(channels=["21", "22"]), TWO_RETUNES).only
    assert result["verdict"] == "pass", result["reason"]
    assert any("too near" in str(remark) for remark in result["remarks"])


def test_a_laboratory_outside_the_declared_environment_proves_nothing(tmp_path):
    outcome = run(tmp_path, "4", "environment or (ch33 and band)", bench={"conditions": {"temperature": "46 °C"}})
    assert [result["verdict"] for result in outcome.results()] == ["inconclusive"] * 2
    assert all("45 °C" in result["reason"] for result in outcome.results())


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"vision_modulation": "positive"}, "not-applicable"),
        ({"channel_width": "7 MHz"}, "not-applicable"),
        ({"channels": None, "frequency_range": ["903.25 MHz", "951.25 MHz"]}, "not-applicable"),
        ({"channels": None, "frequency_range": ["48.25 MHz", "855.25 MHz"]}, "pass"),  # edges at 47 and 862 MHz
        ({"channels": None, "frequency_range": ["48 MHz", "855.25 MHz"]}, "fail"),
        ({"channels": None, "frequency_range": ["48.25 MHz", "855.5 MHz"]}, "fail"),
    ],
)
def test_scope(tmp_path, changes, verdict):
    assert run(tmp_path, "1", eut=declared(**changes)).only["verdict"] == verdict


def test_annex_b_is_reported(tmp_path):
    eut = declared(channels=None, frequency_range=["49.75 MHz", "77.25 MHz"])
    remarks = str(run(tmp_path, "B", eut=eut).only["remarks"])
    assert "not a channel of Annex B: 48.5 MHz to 56.5 MHz" in remarks
    assert "channel 3, band II: 76 MHz to 84 MHz, vision 77.25 MHz, sound 83.75 MHz; reserved" in remarks


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"channels": ["21", "69"]}, "'69' is not a channel of Annex B: use 3, 6 to 12, or 21 to 62"),
        ({"channels": ["45", "21"]}, "swap the two"),
        ({"channels": ["21", "22", "23"]}, "as in [21, 45]"),
        ({"channels": None}, "3, 6 to 12, or 21 to 62"),
        ({"frequency_range": ["471.25 MHz", "663.25 MHz"]}, "not both"),
        ({"channels": None, "frequency_range": ["471 kHz", "663 kHz"]}, "check the units"),
        ({"environment": None}, "environment"),
        ({"environment": {"temperature": "25 °C"}}, "the lowest and the highest"),
        ({"environment": {"temperature": ["45 °C", "0 °C"]}}, "swap the two"),
        ({"retune_time": "0 s"}, "above zero"),
    ],
)
def test_a_bad_declaration_says_what_is_valid(tmp_path, changes, message):
    outcome = run(tmp_path, "1", eut=declared(**changes))
    assert outcome.status == pytest.ExitCode.USAGE_ERROR
    assert message in outcome.output
    assert "eut-" in outcome.output
