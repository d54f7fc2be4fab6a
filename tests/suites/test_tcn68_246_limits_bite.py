"""A simulated television transmitter just over each limit of TCN 68-246 fails there, and just under it passes.

Limits are worked out from the text. The sample's 1 kW at peak sync is 60 dBm, so its mean is 57.5 dBm (562 W):
Table 4.1 gives 75 dBc, Table 4.3 gives -80.5 dB, and Table 4.4 gives 60 + 10 log(562/2000) dBµV/m.
"""

import pytest
from support import ROOT, run_suite, sample, site_with_a_horn

SYNC, TABLE_4_1 = 60.0, -17.5
TABLE_4_4_LOW, TABLE_4_4_HIGH = 54.49, 61.49
CENTRE_33 = 570e6
SIDES = [(1.0, "fail"), (-1.0, "pass")]
BAND_III = ROOT / "fixtures" / "tcn68_246" / "band-iii.yaml"
QUIET = {"analyzer_figures": {"noise_density": "-165 dBm/Hz"}}  # so that noise adds nothing beside the filter
SILENT = {"analyzer_figures": {"noise_density": "-174 dBm/Hz", "second_intercept": "90 dBm"}}  # for held peaks
TWO_RETUNES = {"choices": {"retunes": "2"}}


def spurs(planted, unit="dBm"):
    port = "antenna" if unit == "dBm" else "radiated"
    return [{"port": port, "frequency": f"{f:.0f} Hz", "level": f"{v:.2f} {unit}"} for f, v in planted.items()]


def run(tmp_path, clause, k, eut=None, bench=None, **knobs):
    return run_suite(tmp_path, "68-246", clause=clause, k=k, eut=eut, bench=bench, simulate=knobs).only


def reference_bandwidth(frequency):
    return 1e3 if frequency < 150e3 else 10e3 if frequency < 30e6 else 100e3 if frequency < 1e9 else 1e6


def assert_reported(result, planted, verdict, over):
    """Each planted line, within 0.3 dB and one reference bandwidth; and nothing else fails."""
    assert result["verdict"] == verdict, result["reason"]
    matched = []
    for frequency, level in planted.items():
        near = [
            c for c in result["checks"] if abs((c["frequency_hz"] or 0) - frequency) <= reference_bandwidth(frequency)
        ]
        assert near, (frequency, result["checks"])
        assert (near[0]["measured"], near[0]["margin"]) == pytest.approx((level, -over), abs=0.3), frequency
        assert near[0]["verdict"] == verdict, near[0]["note"]
        matched += near
    assert [c for c in result["checks"] if c["verdict"] != "pass" and c not in matched] == []


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    return run_suite(tmp_path_factory.mktemp("default"), "68-246")


def test_the_sample_conforms(default):
    assert (default.status, default.record["conclusion"], default.record["simulated"]) == (0, "conforms", True)
    for clause in ("4.2.1", "4.2.2", "4.3"):
        assert [r["parameters"]["channel"] for r in default.results(clause)] == ["ch21", "ch33", "ch45"]
    assert "SIMULATED" in default.output


def test_each_clause_has_its_own_test_signal(default):
    for clause, picture in (("4.2.1", "black"), ("4.2.2", "350mV")):
        (evidence,) = {c["observation"] for c in default.results(clause)[0]["checks"] if c["frequency_hz"]}
        assert evidence.endswith(f"471.25MHz-{picture}-tone")


def test_the_report_gives_the_count_of_retunes(default):
    for result, count in zip(default.results("4.2.3"), ("60", "10"), strict=True):
        assert {check["settings"]["changes under max hold"] for check in result["checks"]} == {count}
        assert any(f"{count} changes were watched" in str(remark) for remark in result["remarks"])
        assert not result["deviations"]


def test_one_leak_in_twenty_fails_and_ends_its_search(tmp_path):
    leak = {"level": "20 dBm", "frequency": "560 MHz", "every": 20}
    result = run(tmp_path, "4.2.3", "retuning", retune_leak=leak)
    (check, *_) = result["checks"]
    assert (result["verdict"], check["frequency_hz"]) == ("fail", pytest.approx(560e6, abs=100e3))
    assert int(check["settings"]["changes under max hold"]) <= 20


def test_fewer_retunes_are_a_departure(tmp_path):
    result = run(tmp_path, "4.2.3", "retuning", None, TWO_RETUNES)
    assert (result["verdict"], "caught only 10 times in 100" in str(result["deviations"])) == ("pass", True)


def test_the_low_power_sample_conforms(tmp_path):
    """10 W at peak sync is 7.5 dBW mean: -36 dBm, and an end point of -80.5 + 1.5 dB."""
    low = run_suite(tmp_path, "68-246", eut=BAND_III, simulate={})
    assert (low.status, low.record["conclusion"]) == (0, "conforms"), low.output
    assert [r["parameters"]["channel"] for r in low.results("4.2.1")] == ["ch6", "ch9", "ch12"]
    assert {r["checks"][0]["limit"] for r in low.results("4.2.1")} == {-36}


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_spurious_emissions_from_9_khz_to_4_5_ghz(tmp_path, over, verdict):
    planted = dict.fromkeys([12e3, 7.1e6, CENTRE_33 - 20.6e6, 901e6, 4.49e9], TABLE_4_1 + over)
    assert_reported(run(tmp_path, "4.2.1", "ch33", spurs=spurs(planted), **QUIET), planted, verdict, over)


@pytest.mark.parametrize(("frequency", "limit", "verdict"), [(140e6, -11.99, "pass"), (120e6, -16, "fail")])
def test_a_spur_is_legal_at_140_mhz_and_not_at_120_mhz(tmp_path, frequency, limit, verdict):
    """20 kW mean is 73.01 dBm: 85 dBc in general, and -16 dBm in the aeronautical band."""
    eut = sample("68-246", rated_power="35.57 kW")
    result = run(tmp_path, "4.2.1", "ch33", eut, power="20 kW", spurs=spurs({frequency: -14}), **QUIET)
    assert_reported(result, {frequency: -14}, verdict, -14 - limit)


def test_the_spurious_limit_follows_the_measured_power(tmp_path):
    """At the declared power this spur would pass; at a true 100 W the limit is -25 dBm."""
    result = run(tmp_path, "4.2.1", "ch33", power="100 W", spurs=spurs({3e9: -24}), **QUIET)
    assert_reported(result, {3e9: -24}, "fail", 1)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_the_mask_counts_from_peak_sync_and_the_channel_centre(tmp_path, over, verdict):
    limits = {-19e6: -78.625, -5e6: -36, 7e6: -52.782, 16e6: -73}
    planted = {CENTRE_33 + offset: level + over for offset, level in limits.items()}
    result = run(tmp_path, "4.2.2", "ch33", spurs=spurs({f: SYNC + level for f, level in planted.items()}))
    assert_reported(result, planted, verdict, over)


@pytest.mark.parametrize(("mean", "sync", "over"), [("562 W", 60, -1.5), ("2 kW", 65.51, 2.31)])
def test_the_end_points_follow_the_measured_power(tmp_path, mean, sync, over):
    """At 19.6 MHz the mask is -79.75 dB for 562 W, and -83.56 dB for 2 kW."""
    at = CENTRE_33 + 19.6e6
    result = run(tmp_path, "4.2.2", "ch33", power=mean, spurs=spurs({at: sync - 81.25}))
    assert_reported(result, {at: -81.25}, "fail" if over > 0 else "pass", over)


def test_an_overdriven_amplifier_fails_at_twice_the_vision_less_the_sound_frequency(tmp_path):
    result = run(tmp_path, "4.2.2", "ch33", compression="5 dB")
    assert result["verdict"] == "fail"
    assert result["checks"][0]["frequency_hz"] == pytest.approx(2 * 567.25e6 - 573.75e6, abs=50e3)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_a_retune_leak(tmp_path, over, verdict):
    """It shows between channels 21 and 45, at one retune in seven."""
    leak = {"level": f"{TABLE_4_1 + over} dBm", "every": 7}
    result = run(tmp_path, "4.2.3", "retuning", None, {"choices": {"retunes": "8"}}, retune_leak=leak, **SILENT)
    assert_reported(result, {567.25e6: TABLE_4_1 + over}, verdict, over)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_beside_the_new_channel_a_leak_is_allowed_the_mask(tmp_path, over, verdict):
    """7 MHz above the centre of channel 45, the mask is 52.78 dB below peak sync: 25 dB over Table 4.1."""
    level = SYNC - 52.78 + over
    result = run(
        tmp_path, "4.2.3", "retuning", None, TWO_RETUNES, retune_leak={"level": f"{level} dBm", "frequency": "673 MHz"}
    )
    assert_reported(result, {673e6: level}, verdict, over)


def test_a_retune_leak_is_no_spurious_emission(tmp_path):
    """The suite changes channel between these three scans."""
    leaky = run_suite(tmp_path, "68-246", clause="4.2.1", simulate={"retune_leak": {"level": "0 dBc"}})
    assert leaky.verdicts() == {"pass"}


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_a_leak_when_frequency_control_is_lost(tmp_path, over, verdict):
    leak = {"level": f"{TABLE_4_1 + over} dBm", "frequency": "1.2 GHz"}
    result = run(tmp_path, "4.2.3", "frequency_control", None, TWO_RETUNES, unlock_leak=leak, **SILENT)
    assert_reported(result, {1.2e9: TABLE_4_1 + over}, verdict, over)


@pytest.mark.outside
@pytest.mark.parametrize(
    ("k", "knob", "level", "frequency"),
    [
        ("frequency_control", "unlock_leak", 0.0, 474e6),
        ("frequency_control", "unlock_leak", TABLE_4_1 + 1, 471.25e6),
        ("retuning", "retune_leak", TABLE_4_1 + 1, 666e6),
    ],
)
def test_its_own_channel_is_no_exclusion(tmp_path, k, knob, level, frequency):
    leak = {"level": f"{level} dBm", "frequency": f"{frequency:.0f} Hz"}
    result = run(tmp_path, "4.2.3", k, None, TWO_RETUNES, **{knob: leak})
    assert result["verdict"] == "fail", result["reason"]
    failed = [check["frequency_hz"] for check in result["checks"] if check["verdict"] == "fail"]
    assert failed[0] == pytest.approx(frequency, abs=1e5)


@pytest.mark.outside
def test_a_steady_line_in_the_channel_is_no_leak(tmp_path):
    result = run(tmp_path, "4.2.3", "retuning", None, TWO_RETUNES, spurs=[{"offset": "3 MHz", "level": "-50 dBc"}])
    assert result["verdict"] == "inconclusive"
    assert "no leak can be told from it" in result["reason"]


@pytest.mark.outside
def test_sound_at_5_5_mhz(tmp_path):
    eut = sample("68-246", sound_offset="5.5 MHz")
    assert run(tmp_path, "4.2.2", "ch33", eut)["verdict"] == "pass"
    overdriven = run(tmp_path, "4.2.2", "ch33", eut, compression="6 dB")
    assert any(c["frequency_hz"] == pytest.approx(567.25e6 - 5.5e6, abs=50e3) for c in overdriven["checks"])


def test_loss_of_control_that_cannot_be_provoked_is_inspected(tmp_path):
    result = run(tmp_path, "4.2.3", "frequency_control", BAND_III, inspections={"mutes-when-unlocked": "no"})
    assert result["verdict"] == "fail"
    assert "simulated operator" in result["reason"]


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_cabinet_radiation(tmp_path, over, verdict):
    """One lies just outside the exclusion band, and one above the 2.5 GHz at which Table 4.4 stops."""
    high = TABLE_4_4_HIGH + over
    planted = {150e6: TABLE_4_4_LOW + over, CENTRE_33 + 25e6: high, 4.2e9: high}
    excluded = {CENTRE_33 - 23e6: high + 10}
    bench = site_with_a_horn(10)  # noise adds to the peak of a weak line
    result = run(tmp_path, "4.3", "ch33", bench=bench, spurs=spurs(planted | excluded, "dBuV/m"))
    assert_reported(result, planted, verdict, over)
    assert [c["detector"] for c in result["checks"] if c["frequency_hz"] == pytest.approx(150e6, abs=1e5)] == [
        "quasi-peak"
    ]
