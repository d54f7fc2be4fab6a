"""What a scan must catch with no option set: emissions that are seldom there, by cable, in a mask and on a site."""

import pytest
from support import run_suite, sample

CB = {"modes": ["dsb"], "rated_power": {"dsb": "1 W"}, "test_channels": ["19"], "microphone_socket": "no"}
# A bench of 10 m with no preamplifier, whose noise lies a little under the limit of QCVN 70's cabinet.
FACTORS = [
    ["30 MHz", "15 dB/m"],
    ["90 MHz", "15 dB/m"],
    ["250 MHz", "20 dB/m"],
    ["500 MHz", "34 dB/m"],
    ["1 GHz", "35 dB/m"],
]
ANTENNA = {"kind": "antenna", "table": FACTORS, "calibration_due": "9999-12-31"}
NOISY = {"paths": {"radiated": {"distance": "10 m", "elements": [ANTENNA]}}}


def pausing(duration, period):
    return {"intermittent": {"duration": duration, "period": period}}


def conducted(folder, *spurs, **inputs):
    return run_suite(folder, "70", clause="2.2.3", k="61MHz-unmodulated", simulate={"spurs": list(spurs)}, **inputs)


def cabinet(folder, *spurs, **inputs):
    simulate = {"spurs": [{"port": "radiated", **spur} for spur in spurs]}
    return run_suite(folder, "70", clause="2.3.1", k="61MHz", simulate=simulate, **inputs)


def worst(result):
    return min((check for check in result["checks"] if check["margin"] is not None), key=lambda check: check["margin"])


@pytest.mark.parametrize(
    ("place", "timing"),
    [
        ({"frequency": "433 MHz"}, pausing("48 ms", "4.8 s")),
        ({"frequency": "70 kHz"}, pausing("48 ms", "4.8 s")),
        ({"frequency": "63 MHz"}, pausing("48 ms", "4.8 s")),  # where a wide filter hears only the carrier
        ({"frequency": "244 MHz"}, pausing("40 ms", "9.7 s")),  # on a harmonic
    ],
)
def test_a_rare_line_by_cable_fails_at_its_level_while_on(tmp_path, place, timing):
    result = conducted(tmp_path, {**place, "level": "-19 dBm", **timing}).only  # the limit is -25.2 dBm
    assert result["verdict"] == "fail", result["reason"]
    assert worst(result)["measured"] == pytest.approx(-19, abs=1)


def test_a_rare_line_where_the_reference_filter_hears_the_carrier_fails(tmp_path):
    result = conducted(tmp_path, {"frequency": "61.27 MHz", "level": "-19 dBm", **pausing("48 ms", "4.8 s")}).only
    assert result["verdict"] == "fail", result["reason"]
    assert worst(result)["frequency_hz"] == pytest.approx(61.27e6, abs=30e3)


def test_a_rare_line_under_the_limit_passes(tmp_path):
    result = conducted(tmp_path, {"frequency": "433 MHz", "level": "-28 dBm", **pausing("48 ms", "4.8 s")}).only
    assert result["verdict"] == "pass", result["reason"]


def test_short_pulses_by_cable_fail_a_peak_limit(tmp_path):
    spur = {
        "frequency": "700 MHz",
        "level": "-50 dBm",
        "state": "standby",
        "pulse": {"width": "20 us", "rate": "50 Hz"},
    }
    eut, simulate = sample("25", **CB), {"spurs": [spur]}
    result = run_suite(tmp_path, "25", clause="2.2.1.5", k="conducted and standby", eut=eut, simulate=simulate).only
    assert result["verdict"] == "fail", result["reason"]


def test_a_rare_line_in_a_mask_fails(tmp_path):
    spur = {"offset": "130 kHz", "level": "-76 dBc", **pausing("40 ms", "4 s")}  # Table 3 allows -83 dBc
    result = run_suite(tmp_path, "70", clause="2.2.4", k="61MHz", simulate={"spurs": [spur]}).only
    assert result["verdict"] == "fail", result["reason"]


@pytest.mark.parametrize(
    "behaviour",
    [
        {"frequency": "433 MHz", "pulse": {"width": "20 us", "rate": "50 Hz"}},
        {"frequency": "871 MHz", **pausing("48 ms", "4.8 s")},
        {"frequency": "305 MHz", **pausing("1 ms", "9.7 s")},  # on a harmonic
    ],
)
def test_a_rare_emission_on_a_site_fails(tmp_path, behaviour):
    result = cabinet(tmp_path, {"level": "55 dBuV/m", **behaviour}).only  # the limit is 48.8 dBµV/m
    assert result["verdict"] == "fail", result["reason"]


def test_a_rare_line_beside_a_step_is_heard_past_a_legal_one(tmp_path):
    spurs = [{"frequency": "117.97 MHz", "level": "-44 dBm", **pausing("500 ms", "4 s")}]
    spurs += [{"frequency": "118.1 MHz", "level": "-39 dBm"}]  # the limit steps from -54 to -36 dBm between them
    inputs = {"eut": sample("25", **CB), "simulate": {"spurs": spurs}}
    result = run_suite(tmp_path, "25", clause="2.2.1.5", k="conducted and operating", **inputs).only
    assert (result["verdict"], worst(result)["measured"]) == ("fail", pytest.approx(-44, abs=0.5))


def test_a_rare_line_over_a_steady_one_is_read_while_it_is_on(tmp_path):
    rare = {"frequency": "400.03 MHz", "level": "-18.5 dBm", **pausing("45 ms", "4.4 s")}
    result = conducted(tmp_path, rare, {"frequency": "400 MHz", "level": "-26.5 dBm"}).only
    assert (result["verdict"], worst(result)["measured"]) == ("fail", pytest.approx(-18, abs=1))


def test_a_rare_line_in_the_adjacent_channel_fails(tmp_path):
    simulate = {"spurs": [{"offset": "10 kHz", "level": "-5 dBm", **pausing("200 ms", "3 s")}]}
    result = run_suite(tmp_path, "25", clause="2.2.1.4", eut=sample("25", **CB), simulate=simulate).only
    assert (result["verdict"], worst(result)["measured"]) == ("fail", pytest.approx(-5, abs=0.6))


def test_a_rare_line_is_heard_under_the_peaks_of_a_masks_noise(tmp_path):
    spur = {"offset": "170 kHz", "level": "-77 dBc", **pausing("300 ms", "4 s")}
    result = run_suite(tmp_path, "70", clause="2.2.4", k="61MHz", simulate={"analyzer": "fsv", "spurs": [spur]}).only
    assert result["verdict"] != "pass"
    assert worst(result)["frequency_hz"] == pytest.approx(61.17e6, abs=1e3)


def test_a_pass_says_what_it_was_sure_to_catch(tmp_path):
    outcome = conducted(tmp_path, reports=True)
    (scan,) = outcome.only["scans"]
    assert [round(at / 61e6) for at in scan["cover"]["watched"]] == [2, 3, 4, 5, 6]
    for text in (
        outcome.output,
        *((outcome.folder / name).read_text("utf-8") for name in ("summary.md", "report.html")),
    ):
        assert "sure to catch 99 in 100 emissions that are 6 dB or more over the limit" in " ".join(text.split())


def test_a_fail_claims_no_cover_and_does_not_wait_for_one(tmp_path):
    healthy, failing = conducted(tmp_path), conducted(tmp_path, {"frequency": "433 MHz", "level": "-10 dBm"})
    assert (failing.only["verdict"], failing.only["scans"][0]["cover"]) == ("fail", None)
    assert failing.record["bench_time"]["sweeps"] < healthy.record["bench_time"]["sweeps"]


def test_a_bench_that_cannot_give_the_cover_earns_no_pass_unless_the_laboratory_accepts_that(tmp_path):
    result = cabinet(tmp_path, bench=NOISY).only
    assert result["verdict"] == "inconclusive"
    assert {doubt["cause"] for doubt in result["scans"][0]["doubts"]} == {"time"}
    assert "lesser_cover: accepted" in result["reason"]
    result = cabinet(tmp_path, bench={**NOISY, "choices": {"lesser_cover": "accepted"}}).only
    assert result["verdict"] == "pass", result["reason"]
    assert any("seldom there" in deviation["en"] for deviation in result["deviations"])


def test_a_mistyped_choice_accepts_nothing(tmp_path):
    result = conducted(tmp_path, bench={"choices": {"lesser_cover": "no"}}).only
    assert (result["verdict"], "give `accepted`" in result["reason"]) == ("inconclusive", True)
