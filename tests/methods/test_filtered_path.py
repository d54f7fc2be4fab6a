"""An analyser that cannot see 75 dB below a carrier proves nothing there, until a filter takes the carrier away."""

import pytest
from support import run_suite

PAD = {"kind": "attenuator", "loss": "40 dB"}
HIGH_PASS = [["9 kHz", "60 dB"], ["70 MHz", "60 dB"], ["100 MHz", "1 dB"], ["1 GHz", "2 dB"]]
NOTCH = [["9 kHz", "1 dB"], ["50 MHz", "1 dB"], ["61 MHz", "50 dB"], ["75 MHz", "1 dB"], ["1 GHz", "2 dB"]]
ELSEWHERE = [["9 kHz", "1 dB"], ["64 MHz", "1 dB"], ["68 MHz", "50 dB"], ["75 MHz", "1 dB"], ["1 GHz", "2 dB"]]


def scan(tmp_path, *tables, **knobs):
    paths = {
        f"conducted_filtered_{n}": {"elements": [dict(PAD), {"kind": "filter", "table": table}]}
        for n, table in enumerate(tables)
    }
    simulate = {"faults": ["mixer-harmonics"], **knobs}
    return run_suite(
        tmp_path, "70", clause="2.2.3", k="61MHz-unmodulated", bench={"paths": paths}, simulate=simulate
    ).only


def near(result, frequency):
    return next(check for check in result["checks"] if abs((check["frequency_hz"] or 0) - frequency) < 100e3)


@pytest.mark.parametrize("analyzer", ["fsw", "dsa815"])
def test_without_a_filter_the_analysers_harmonic_is_no_fail(tmp_path, analyzer):
    """The attenuation that takes the mixer's product away lifts the noise over the limit."""
    result = scan(tmp_path, ELSEWHERE, analyzer=analyzer)
    assert result["verdict"] == "inconclusive"
    doubts = [doubt for each in result["scans"] for doubt in each["doubts"] if doubt["start"] <= 122e6 <= doubt["stop"]]
    assert ("noise", "filter") in [(doubt["cause"], doubt["next"]["action"]) for doubt in doubts if doubt["next"]], (
        result["reason"]
    )


@pytest.mark.parametrize(("tables", "analyzer"), [([HIGH_PASS], "fsw"), ([ELSEWHERE, NOTCH], "fsw")])
def test_a_filter_shows_the_true_harmonic(tmp_path, tables, analyzer):
    result = scan(tmp_path, *tables, analyzer=analyzer)
    assert result["verdict"] == "pass", result["reason"]
    second = near(result, 122e6)
    assert second["measured"] == pytest.approx(44.77 - 82, abs=0.3)
    assert second["settings"]["path"] == f"conducted_filtered_{len(tables) - 1}"


def test_a_filter_shows_an_excess_that_the_analyser_hid(tmp_path):
    result = scan(tmp_path, HIGH_PASS, spurs=[{"frequency": "122.02 MHz", "level": "-29 dBm"}])
    assert result["verdict"] == "fail", result["reason"]
    assert "path" in near(result, 122e6)["settings"]


def test_a_valid_excess_is_not_measured_again(tmp_path):
    result = scan(tmp_path, HIGH_PASS, spurs=[{"frequency": "400 MHz", "level": "-10 dBm"}])
    assert result["verdict"] == "fail"
    assert not any("path" in check["settings"] for check in result["checks"])
