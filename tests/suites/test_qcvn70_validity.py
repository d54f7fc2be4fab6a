"""A fault of the bench is never a pass, and is never blamed on the equipment."""

import pytest
from support import run_suite, sample

LOUD = [{"frequency": "121.5 MHz", "level": "-20 dBm"}]
SHORT = {
    "paths": {"conducted": {"elements": [{"kind": "coupler", "table": [["9 kHz", "40 dB"], ["500 MHz", "40 dB"]]}]}}
}


@pytest.mark.parametrize(
    ("fault", "reason"),
    [("cable-off", "no carrier was found"), ("overload", "overload"), ("noise-floor-high", "noise")],
)
def test_bench_faults(tmp_path, fault, reason):
    run = run_suite(tmp_path, "70", k="61MHz", simulate={"faults": [fault]})
    assert (run.status, run.record["conclusion"]) == (7, "incomplete")
    assert "fail" not in run.verdicts()
    for result in run.results("2.2.3") + run.results("2.2.4") + run.results("2.3.1"):
        assert result["verdict"] == "inconclusive"
        assert reason in result["reason"]
    assert "INCONCLUSIVE" in run.output


@pytest.mark.parametrize(
    ("bench", "reason"),
    [
        ({"instruments": {"analyzer": {"calibration_due": "2020-01-31"}}}, "ran out on 2020-01-31"),
        ({"uncertainty": {}}, "no uncertainty is stated"),
        ({"conditions": {"temperature": "41 °C"}}, "temperature"),
        ({"conditions": {"load_return_loss": "26 dB"}}, "return loss"),
        ({"conditions": {"mains_frequency": "60 Hz"}}, "mains frequency"),
    ],
)
def test_an_invalid_bench_proves_neither_a_pass_nor_a_fail(tmp_path, bench, reason):
    run = run_suite(tmp_path, "70", k="61MHz and (power or unmodulated)", bench=bench, simulate={"spurs": LOUD})
    assert (run.status, run.verdicts()) == (7, {"inconclusive"})
    assert all(reason in result["reason"] for result in run.results())


def test_pre_compliance_turns_calibration_into_a_remark(tmp_path):
    bench = {"purpose": "pre-compliance", "instruments": {"analyzer": {"calibration_due": "2020-01-31"}}}
    run = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", bench=bench, simulate={})
    assert (run.only["verdict"], run.record["pre_compliance"]) == ("pass", True)
    assert "ran out" in run.only["remarks"][0]["en"]


def test_a_table_that_stops_short_is_not_extrapolated(tmp_path):
    run = run_suite(tmp_path, "70", clause="2.2.3", k="61MHz-unmodulated", bench=SHORT, simulate={})
    assert (run.status, run.only["verdict"]) == (7, "inconclusive")
    assert "500 MHz to 1 GHz" in run.only["reason"]
    assert "table of coupler" in run.only["reason"]


def test_a_valid_fail_stands_whatever_else_is_missing(tmp_path):
    run = run_suite(tmp_path, "70", clause="2.2.3", k="61MHz-unmodulated", bench=SHORT, simulate={"spurs": LOUD})
    assert (run.status, run.only["verdict"]) == (1, "fail")


def test_nothing_is_keyed_into_an_unprotected_analyser(tmp_path):
    bench = {"paths": {"conducted": {"elements": [{"kind": "attenuator", "loss": "10 dB"}]}}}
    run = run_suite(tmp_path, "70", clause="2.2.1", bench=bench, simulate={})
    assert run.verdicts() == {"inconclusive"}
    assert '"operating"' not in (run.folder / "instruments.log").read_text(encoding="utf-8")


def test_a_range_outside_the_band_fails(tmp_path):
    changes = {"frequency_range": ["54 MHz", "68.1 MHz"]}
    run = run_suite(tmp_path, "70", clause="1.1", eut=sample("70", **changes), simulate={})
    assert (run.status, run.record["conclusion"]) == (1, "does-not-conform")
