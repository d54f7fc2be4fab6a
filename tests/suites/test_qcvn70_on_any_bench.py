"""The verdicts are the equipment's: they depend neither on the analyser's make nor on what befalls the bench.

Each make has the FSW's r.f. performance here, so that only its commands and rules differ.
Limits are worked out from the text for 30 W, as in test_qcvn70_limits_bite.py.
"""

from dataclasses import replace

import pytest
import support

from pytest_qcvn.sim.instruments import physics
from pytest_qcvn.sim.instruments.analyzer_models import Fsw, XSeries
from pytest_qcvn.sim.scpi import word

FAMILIES = ["fsw", "n9020a", "dsa815", "ssa3032x"]
CARRIER = 61e6
# Frequency, limit, and 1 dB over or under it: far out, beside the carrier, and on both sides of a step.
SPURIOUS = [(77e3, -25.23, 1), (12.3e6, -25.23, -1), (60.7e6, -25.23, 1), (86.98e6, -25.23, -1), (87.02e6, -30.23, 1)]
SPURIOUS += [(733.3e6, -25.23, 1)]
MASK = [(CARRIER - 200e3, -85, 1), (CARRIER + 80e3, -48, -1), (CARRIER + 110e3, -81, 1)]
CABINET = [(150e6, 41.76, 1), (230.02e6, 48.76, -1)]


@pytest.fixture(autouse=True)
def _equally_good(monkeypatch):
    fsw = physics.FRONT_ENDS["fsw"]
    monkeypatch.setitem(physics.FRONT_ENDS, "n9020a", fsw)
    for model in ("dsa815", "ssa3032x"):  # they are run with 10 dB more attenuation
        monkeypatch.setitem(physics.FRONT_ENDS, model, replace(fsw, noise_density=fsw.noise_density - 10))


def run_suite(*arguments, bench=None, **inputs):
    stated = {"phase_noise": [["1 kHz", -120], ["10 kHz", -130], ["100 kHz", -134], ["1 MHz", -144]]}
    instruments = {"analyzer": stated, **(bench or {}).get("instruments", {})}
    return support.run_suite(*arguments, bench={**(bench or {}), "instruments": instruments}, **inputs)


def spurs(planted, unit):
    port = "radiated" if unit == "dBuV/m" else "antenna"
    return [{"port": port, "frequency": f"{f:.0f} Hz", "level": f"{top + over:.2f} {unit}"} for f, top, over in planted]


def assert_found(result, planted, within):
    assert result["verdict"] == "fail", result["reason"]
    matched = []
    for frequency, limit, over in planted:
        near = [c for c in result["checks"] if abs((c["frequency_hz"] or 0) - frequency) <= within]
        assert near, frequency
        assert near[0]["measured"] == pytest.approx(limit + over, abs=0.3), frequency
        assert near[0]["verdict"] == ("fail" if over > 0 else "pass"), frequency
        matched += near
    assert [c for c in result["checks"] if c["verdict"] != "pass" and c not in matched] == []


@pytest.mark.parametrize("analyzer", FAMILIES)
class TestEachAnalyser:
    @pytest.mark.parametrize(("watts", "error", "verdict"), [(51, -3010, "fail"), (49, 2990, "pass")])
    def test_power_and_frequency(self, tmp_path, analyzer, watts, error, verdict):
        simulate = {"analyzer": analyzer, "power": f"{watts} W", "frequency_error": f"{error} Hz"}
        run = run_suite(tmp_path, "70", "--qcvn-clause=2.2.1", clause="2.2.2", k="61MHz", simulate=simulate)
        assert [result["verdict"] for result in run.results()] == [verdict] * 2

    def test_spurious_emissions(self, tmp_path, analyzer):
        simulate = {"analyzer": analyzer, "spurs": spurs(SPURIOUS, "dBm")}
        assert_found(run_suite(tmp_path, "70", clause="2.2.3", k="61MHz-noise", simulate=simulate).only, SPURIOUS, 15e3)

    def test_mask(self, tmp_path, analyzer):
        simulate = {"analyzer": analyzer, "spurs": spurs(MASK, "dBc")}
        assert_found(run_suite(tmp_path, "70", clause="2.2.4", k="61MHz", simulate=simulate).only, MASK, 1e3)

    def test_cabinet_radiation(self, tmp_path, analyzer):
        simulate = {"analyzer": analyzer, "spurs": spurs(CABINET, "dBuV/m")}
        assert_found(run_suite(tmp_path, "70", clause="2.3.1", k="61MHz", simulate=simulate).only, CABINET, 100e3)

    def test_healthy_equipment_passes_and_overload_is_seen_with_a_flag_or_without(self, tmp_path, analyzer):
        for faults, verdict in (([], "pass"), (["overload"], "inconclusive")):
            run = run_suite(tmp_path, "70", clause="2.2", k="61MHz", simulate={"analyzer": analyzer, "faults": faults})
            assert run.verdicts() == {verdict}
        assert all("overload" in result["reason"] for result in run.results())


# Power and frequency pass, and the spurious emissions fail.
TRUTH = ["pass", "pass", "fail"]


def befallen(tmp_path, analyzer="fsw", **knobs):
    simulate = {"analyzer": analyzer, "spurs": spurs([(121.5e6, -30.23, 1)], "dBm"), **knobs}
    run = run_suite(tmp_path, "70", k="61MHz and (power or frequency or unmodulated)", clause="2.2", simulate=simulate)
    verdicts = [result["verdict"] for result in sorted(run.results(), key=lambda result: result["clause"])]
    return run, verdicts, (run.folder / "instruments.log").read_text(encoding="utf-8")


@pytest.mark.parametrize("fault", ["dropped-link", "late-reply", "short-block", "analyzer-hangs"])
@pytest.mark.parametrize("analyzer", ["fsw", "dsa815"])
def test_a_passing_fault_is_ridden_out_and_logged(tmp_path, analyzer, fault):
    mishaps = [{"fault": fault, "after": after, "times": 1} for after in (1, 14)]
    _, verdicts, log = befallen(tmp_path, analyzer, mishaps=mishaps)
    assert verdicts == TRUTH
    assert log.count("analyzer ! retry: attempt 2 of 3") == 2


@pytest.mark.parametrize("fault", ["dropped-link", "late-reply", "short-block", "analyzer-hangs", "coerced-bandwidth"])
def test_a_lasting_fault_spoils_only_what_comes_after_it(tmp_path, fault):
    run, verdicts, _ = befallen(tmp_path, mishaps=[{"fault": fault, "after": 40}])
    assert (verdicts, run.status) == (["pass", "pass", "inconclusive"], 7)
    assert "analyzer" in run.results("2.2.3")[0]["reason"]


@pytest.mark.parametrize(("fault", "times"), [("dropped-link", 3), ("coerced-bandwidth", 1)])
def test_the_run_goes_on_after_a_fault_that_cost_one_test(tmp_path, fault, times):
    _, verdicts, _ = befallen(tmp_path, mishaps=[{"fault": fault, "after": 1, "times": times}])
    assert verdicts[0] == "inconclusive"
    assert verdicts[1] == "pass"
    assert verdicts[2] in ("fail", "inconclusive")  # its limit follows from the power


def test_a_bandwidth_that_the_analyser_lacks_is_made_up_by_integration(tmp_path):
    run, verdicts, _ = befallen(tmp_path, faults=["coerced-bandwidth"])
    worst = run.results("2.2.3")[0]["checks"][0]
    assert (verdicts, worst["rbw_hz"], worst["measured"]) == (TRUTH, 50e3, pytest.approx(-29.23, abs=0.3))


def test_an_attenuator_with_10_db_steps_does_not_make_the_analysers_harmonic_look_steady(tmp_path, monkeypatch):
    monkeypatch.setattr(XSeries, "attenuation_step", 10)
    simulate = {"analyzer": "n9020a", "faults": ["mixer-harmonics"]}
    result = run_suite(tmp_path, "70", clause="2.2.3", k="61MHz-unmodulated", simulate=simulate).only
    assert result["verdict"] == "inconclusive"
    assert {float(check["settings"]["attenuation"].split()[0]) % 10 for check in result["checks"]} == {0}


def test_a_missing_detector_spoils_only_what_needs_it(tmp_path, monkeypatch):
    def without_rms(_, text):
        return word(text, "POSitive", "SAMPle", "AVERage")

    monkeypatch.setattr(Fsw, "_choose_detector", without_rms)
    run, verdicts, _ = befallen(tmp_path)
    assert verdicts == ["inconclusive", "pass", "inconclusive"]
    assert "no rms detector" in run.results("2.2.1")[0]["reason"]


def test_a_hung_analyser_leaves_the_whole_suite_inconclusive_after_few_attempts(tmp_path):
    run = run_suite(tmp_path, "70", simulate={"faults": ["analyzer-hangs"]})
    measured = run.results("2.2.1") + run.results("2.2.3") + run.results("2.2.4") + run.results("2.3.1")
    assert (run.status, {result["verdict"] for result in measured}) == (7, {"inconclusive"})
    assert (run.folder / "instruments.log").read_text(encoding="utf-8").count("retry") == 2


METERS = {"power_meter": {}, "counter": {}}


def metered(tmp_path, loss="41.5 dB", **simulate):
    bench = {"instruments": METERS, "paths": {"power_meter": {"elements": [{"kind": "coupler", "loss": loss}]}}}
    run = run_suite(tmp_path, "70", "--qcvn-clause=2.2.1", clause="2.2.2", k="61MHz", bench=bench, simulate=simulate)
    return run.results("2.2.1")[0], run.results("2.2.2")[0], run


def test_a_power_meter_and_a_counter_are_used_where_the_bench_has_them(tmp_path):
    power, frequency, run = metered(tmp_path, power="51 W", frequency_error="2990 Hz")
    assert (power["verdict"], frequency["verdict"]) == ("fail", "pass")
    assert [step["value"] for step in power["checks"][0]["steps"]] == pytest.approx([47.076 - 41.5, 41.5], abs=0.005)
    assert frequency["checks"][0]["measured"] == pytest.approx(2990, abs=0.01)
    assert "counter < READ?" in (run.folder / "instruments.log").read_text(encoding="utf-8")


def test_a_power_meter_below_its_range_proves_nothing(tmp_path):
    power, _, _ = metered(tmp_path, loss="100 dB")
    assert (power["verdict"], "outside its range" in power["reason"]) == ("inconclusive", True)


def test_meters_that_the_analyser_contradicts_prove_nothing(tmp_path, monkeypatch):
    module = "pytest_qcvn.sim.instruments.carrier_meters"
    monkeypatch.setattr(f"{module}.U2000._fetch", lambda *_: "-20")
    monkeypatch.setattr(f"{module}.Counter53220._read", lambda *_: "122E6")
    for result in metered(tmp_path)[:2]:
        assert (result["verdict"], "where the analyser gives" in result["reason"]) == ("inconclusive", True)
