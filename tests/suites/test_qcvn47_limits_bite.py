"""Simulated equipment just over each limit of QCVN 47's clause 2.1 fails there, and just under it passes."""

import math

import numpy as np
import pytest
from qcvn47_support import SAMPLES, SIDES, near, run, spurs, stated
from support import run_suite, write

from pytest_qcvn.methods.spectrum.occupied_bandwidth import occupied_band

BURSTS = {"burst": {"duration": "0.5 ms", "period": "4 ms"}, **stated("16K0G1DDT", "16 kHz")}


def assert_planted(result, levels, verdict, reach=100e3):
    """Each planted level is found, and nothing else fails."""
    assert result["verdict"] == verdict, result["reason"]
    for frequency, level in levels.items():
        check = near(result, frequency, reach)
        assert (check["verdict"], check["measured"]) == (verdict, pytest.approx(level, abs=0.3)), check
    others = [c for c in result["checks"] if all(abs((c["frequency_hz"] or 0) - f) > 3 * reach for f in levels)]
    assert {check["verdict"] for check in others} <= {"pass"}


@pytest.mark.parametrize(
    ("name", "further"),
    [
        ("eut", set()),
        ("ship-station", {"A5.9.3"}),
        ("fm-broadcast", {"2.1.6"}),
        ("microwave-link", {"A4.2", "A4.3", "A4.5", "A5.3.1"}),
        pytest.param("earth-station", {"A4.7", "A5.1.1"}, marks=pytest.mark.outside),
        ("radar", set()),
    ],
)
def test_each_sample_conforms_in_the_clauses_that_cover_it(tmp_path, name, further):
    inputs = {} if name == "eut" else {"eut": SAMPLES / f"{name}.yaml", "bench": SAMPLES / "bench.yaml"}
    done = run_suite(tmp_path, "47", **inputs)
    assert (done.status, done.record["conclusion"], done.record["simulated"]) == (0, "conforms", True), done.output
    passed = {result["clause"] for result in done.results() if result["verdict"] == "pass"}
    assert passed == {"1.1", "A1", "3.2", "2.1.4", "2.1.5", "2.1.8"} | further


@pytest.mark.parametrize(
    ("name", "point", "tolerance", "within"),
    [
        ("eut", None, 2250, 1),  # 15 ppm
        ("ship-station", "8.2924MHz", 50, 0.2),  # a tone stands in for the carrier
        ("microwave-link", None, 1_488_400, 3e3),  # 200 ppm, at the centre of the occupied band
        ("radar", None, 11_762_500, 3e3),  # 1250 ppm
    ],
)
@pytest.mark.parametrize(("share", "verdict"), [(-1.01, "fail"), (0.99, "pass")])
def test_frequency_tolerance(tmp_path, name, point, tolerance, within, share, verdict):
    result = run(tmp_path, name, "2.1.4", point, frequency_error=f"{share * tolerance:.1f} Hz").only
    (check,) = result["checks"]
    assert (result["verdict"], check["limit"]) == (verdict, pytest.approx(tolerance))
    assert check["measured"] == pytest.approx(share * tolerance, abs=within)


def test_a_full_carrier_is_counted_where_it_is_declared_to_lie(tmp_path):
    eut = {"emission": "3K00H3EJN", "frequencies": "8292.5 kHz", "carrier_offset": "-1500 Hz"}
    result = run(tmp_path, "ship-station", "2.1.4", eut=eut, frequency_error="30 Hz").only
    assert result["checks"][0]["measured"] == pytest.approx(30, abs=0.2)


@pytest.mark.parametrize(("error", "verdict"), [("8.3 MHz", "fail"), ("7.9 MHz", "pass")])
def test_a_radar_with_no_assigned_frequency_stays_inside_its_allocation(tmp_path, error, verdict):
    """99 % of a 1 µs pulse with these edges lies within about ±1.9 MHz, and the allocation ends 10 MHz away."""
    eut = {"unassigned": "yes", "frequencies": "9490 MHz"}
    result = run(tmp_path, "radar", "2.1.4", eut=eut, frequency_error=error).only
    assert result["verdict"] == verdict
    assert "note 33" in result["reason"]


@pytest.mark.parametrize(
    ("eut", "words"),
    [
        ({"frequencies": "900 MHz"}, "note 36"),
        ({"frequencies": "9.5 MHz", "station": "broadcasting", "service": "mf-hf-broadcasting"}, "note 21"),
    ],
)
def test_notes_that_only_advise_are_remarks(tmp_path, eut, words):
    result = run(tmp_path, "eut", "2.1.4", eut=eut).only
    assert result["verdict"] == "pass"
    assert words in str(result["remarks"])


def test_a_station_with_no_row_is_inconclusive(tmp_path):
    done = run(tmp_path, "eut", "2.1.4 3.2", eut={"frequencies": "24 GHz", "shared_band": "no"})
    assert (done.status, done.verdicts()) == (7, {"inconclusive"})
    assert "no row for the class land-mobile" in done.results()[0]["reason"]


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_spurious_emissions_in_each_reference_bandwidth_and_beside_the_carrier(tmp_path, over, verdict):
    levels = dict.fromkeys((50e3, 10.7e6, 150.07e6, 460e6, 1499e6), -13 + over)
    hidden = {150.05e6: -5, 1.6e9: -5}  # out-of-band, and beyond the tenth harmonic
    result = run(tmp_path, "eut", "2.1.5", "antenna", spurs=spurs({**levels, **hidden})).only
    assert_planted(result, levels, verdict, 200e3)
    assert [near(result, f, 200e3)["rbw_hz"] for f in (50e3, 10.7e6, 460e6, 1499e6)] == [1e3, 10e3, 100e3, 1e6]
    assert {"47-domain", "47-range"} <= set(result["interpretations"])


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_the_cabinet_is_held_to_the_same_level(tmp_path, over, verdict):
    levels = {410e6: -13 + over}
    result = run(tmp_path, "eut", "2.1.5", "cabinet", spurs=spurs(levels, port="radiated")).only
    assert_planted(result, levels, verdict)


@pytest.mark.outside
@pytest.mark.parametrize(("name", "frequency", "level"), [("earth-station", 13.05e9, -12.5), ("radar", 3e9, 14.5)])
def test_the_cabinet_of_a_microwave_station(tmp_path, name, frequency, level):
    """The radar's limit is 60 dB below 25 kW."""
    planted = spurs({frequency: level}, port="radiated")
    result = run(tmp_path, name, "2.1.5", "cabinet", eut={"cabinet": "measured"}, spurs=planted).only
    assert_planted(result, {frequency: level}, "fail", 1e6)


def test_a_labs_own_tolerance_replaces_the_row_of_note_29(tmp_path):
    limits = write(tmp_path / "limits.yaml", {"regulation": "47", "limits": {"47-note-29": "50 Hz"}})
    done = run_suite(tmp_path, "47", f"--qcvn-limits={limits}", "--qcvn-clause=3.2", clause="2.1.4")
    assert done.results("3.2")[0]["checks"][0]["measured"] == 150e6 - 8000 - 50
    (check,) = done.results("2.1.4")[0]["checks"]
    assert (check["verdict"], check["limit"], check["limit_replaced"]) == ("fail", 50, True)


def test_a_declared_cabinet_needs_a_yes(tmp_path):
    assert run(tmp_path, "radar", "2.1.5", "cabinet", inspections={"cabinet": "no"}).only["verdict"] == "fail"


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_ssb_is_held_to_its_measured_peak_envelope_power(tmp_path, over, verdict):
    levels = {12e6: 50 - 43 + over}  # 100 W PEP, where two tones have a mean of 50 W
    result = run(tmp_path, "ship-station", "2.1.5", "8.2924MHz-antenna", power="100 W", spurs=spurs(levels)).only
    assert_planted(result, levels, verdict)
    assert result["checks"][0]["limit"] == pytest.approx(7, abs=0.1)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_dbc_counts_from_the_unmodulated_carrier(tmp_path, over, verdict):
    eut = {
        "frequencies": "1 MHz",
        "service": "mf-hf-broadcasting",
        "out_of_band_mask": None,
        **stated("9K00A3EGN", "9 kHz"),
    }
    levels = {2.5e6: 60 - 10 * math.log10(1 + 0.8**2 / 2) - 50 + over}  # 1 kW mean at 80 % depth
    assert_planted(
        run(tmp_path, "fm-broadcast", "2.1.5", "antenna", eut=eut, spurs=spurs(levels)).only, levels, verdict
    )


def test_fm_broadcasting_above_1_mw_is_a_remark(tmp_path):
    levels = {250e6: 2.5}  # 70 dB below 20 kW is 3 dBm
    result = run(tmp_path, "fm-broadcast", "2.1.5", "antenna", eut={"rated_power": "20 kW"}, spurs=spurs(levels)).only
    assert_planted(result, levels, "pass")
    assert "above the 1 mW that FM broadcasting should not exceed" in str(result["remarks"])


@pytest.mark.outside
@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_an_earth_station_is_measured_in_4_khz(tmp_path, over, verdict):
    """Lines 50 kHz apart would add up in the prescan's 1 MHz, and so would the modulated harmonic."""
    levels = dict.fromkeys((700e6, 14.2535e9, 20e9, 20.00005e9), -13 + over)
    result = run(tmp_path, "earth-station", "2.1.5", "antenna", spurs=spurs(levels), harmonics={2: "-30 dBc"}).only
    assert_planted(result, levels, verdict, 4e3)
    mean = 6.02 - 10 * math.log10(2048 / 4)  # 6 dBm over a symbol rate of 2 × 1024 kHz
    assert near(result, 28.5e9, 2e6)["measured"] == pytest.approx(mean, abs=0.6)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_bursts_are_averaged_over_the_burst(tmp_path, over, verdict):
    """The harmonic is on for an eighth of the time, and the spur for all of it. The harmonic is noise-like."""
    levels = {300e6: -13 + over, 700e6: -13 + over}
    knobs = {"harmonics": {2: f"{-13 + over - 43.98:.2f} dBc"}, "spurs": spurs({700e6: -13 + over})}
    assert_planted(run(tmp_path, "eut", "2.1.5", "antenna", eut=BURSTS, **knobs).only, levels, verdict)


def test_a_noise_like_harmonic_is_read_at_the_top_of_its_mean(tmp_path):
    """Its peaks are as high 15 kHz off tune, where the filter loses 0.3 dB."""
    result = run(
        tmp_path, "eut", "2.1.5", "antenna", eut=stated("16K0G1DDT", "16 kHz"), harmonics={2: "-56.7 dBc"}, seed=3
    ).only
    assert (result["verdict"], near(result, 300e6, 100e3)["measured"]) == (
        "fail",
        pytest.approx(43.98 - 56.7, abs=0.15),
    )


def test_the_power_of_bursts_is_that_during_the_burst(tmp_path):
    result = run(tmp_path, "eut", "2.1.5", "antenna", eut={**BURSTS, "rated_power": "1 kW"}).only
    assert (result["verdict"], result["checks"][0]["limit"]) == ("pass", pytest.approx(60 - 70, abs=0.1))


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_a_radar_is_measured_radiated_and_relative_to_its_pulse(tmp_path, over, verdict):
    """A Gaussian filter of 1/τ reads a pulse 0.5 dB low."""
    knobs = {"harmonics": {2: f"{-60 + over + 0.53:.2f} dBc"}, "spurs": spurs({9.2e9: -60 + over}, "dBc")}
    result = run(tmp_path, "radar", "2.1.5", "antenna", **knobs).only
    assert_planted(result, {18.82e9: -60 + over, 9.2e9: -60 + over}, verdict, 1e6)
    assert (result["checks"][0]["unit"], result["checks"][0]["rbw_hz"]) == ("dBc", 1e6)


@pytest.mark.parametrize(
    ("radar", "bandwidth", "rbw"),
    [({"pulse": "0.8 us"}, "10 MHz", 2e6), ({"pulse": "20 us", "chirp": "5 MHz"}, "8 MHz", 500e3)],
)
def test_a_radar_is_never_read_in_less_than_its_reference_bandwidth(tmp_path, radar, bandwidth, rbw):
    eut = {"radar": radar, **stated("8M00Q0N", bandwidth)}
    result = run(tmp_path, "radar", "2.1.5", "antenna", eut=eut).only
    assert result["verdict"] == "pass", result["reason"]
    assert {check["rbw_hz"] for check in result["checks"] if check["rbw_hz"]} == {rbw}


def test_a_radar_with_no_declared_period_shows_its_harmonic(tmp_path):
    eut = {"radar": {"pulse": "1 us"}}
    result = run(tmp_path, "radar", "2.1.5", "antenna", eut=eut, harmonics={2: "-50 dBc"}).only
    assert (result["verdict"], result["checks"][0]["measured"]) == ("fail", pytest.approx(-50.5, abs=0.5))


def test_an_old_transmitter_is_held_to_table_2_2a(tmp_path):
    eut = {"installed": "2002-06-01", "assessed": "2011-12-01", "rated_power": "20 W"}
    done = run(tmp_path, "eut", "2.1.5", "antenna", eut=eut, spurs=spurs({460e6: -15.5}))
    assert_planted(done.only, {460e6: -15.5}, "fail")  # 25 µW is -16 dBm
    assert "47-microwatts" in done.only["interpretations"]
    assert "applies Table 2-2a" in str(done.record["statements"])


def test_an_emergency_transmitter_is_exempt(tmp_path):
    eut = {"station": "survival-craft", "service": "emergency", "frequencies": "156.8 MHz"}
    done = run(tmp_path, "eut", "2.1.5", eut=eut, spurs=spurs({460e6: 10}))
    assert done.verdicts() == {"not-applicable"}
    assert "B.4" in done.results()[0]["reason"]


def test_low_power_is_the_measured_power(tmp_path):
    eut = {"service": "low-power", "rated_power": "90 mW"}
    result = run(tmp_path, "eut", "2.1.5", "antenna", eut=eut, power="110 mW").only
    assert result["verdict"] == "inconclusive"
    assert "is not low power" in result["reason"]


def test_a_peak_that_the_analyser_cannot_follow_sets_no_limit(tmp_path):
    eut = {"station": "space", "service": "space", "doppler_shift": "1 kHz", "deep_space": "no", "rated_power": "200 W"}
    result = run(tmp_path, "microwave-link", "2.1.5", "antenna", eut=eut).only
    assert result["verdict"] == "inconclusive"
    assert "peak power meter" in result["reason"]


@pytest.mark.outside
def test_an_analyser_that_stops_short_is_inconclusive(tmp_path):
    result = run(tmp_path, "eut", "2.1.5", "antenna", eut={"frequencies": "450 MHz"}, analyzer="dsa815").only
    assert result["verdict"] == "inconclusive"
    assert "1.5 GHz to 3 GHz was not validly scanned" in result["reason"]


@pytest.mark.parametrize("fault", ["cable-off", "overload", "noise-floor-high"])
@pytest.mark.parametrize("name", ["earth-station", "radar"])
def test_a_fault_of_the_bench_is_neither_a_pass_nor_a_fail(tmp_path, name, fault):
    done = run(tmp_path, name, "2.1.5 2.1.8", "not cabinet", faults=[fault])
    assert done.verdicts() == {"inconclusive"}


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_a_labs_mask_from_a_file(tmp_path, over, verdict):
    write(tmp_path / "mask.csv", "offset (kHz),level (dBc)\n8,0\n30,-40\n30,-50\n62.5,-50\n")
    mask = {"source": "house rule", "bandwidth": "300 Hz", "file": "mask.csv"}
    levels = {149.96e6: -50 + over, 150.0245e6: -30 + over}
    done = run(tmp_path, "eut", "2.1.6", eut={"out_of_band_mask": mask}, spurs=spurs(levels, "dBc"))
    assert_planted(done.only, levels, verdict, 300)
    assert "house rule" in done.only["reason"]
    assert list(done.folder.rglob("*mask.csv"))


def test_without_a_mask_the_out_of_band_power_is_reported(tmp_path):
    result = run(tmp_path, "microwave-link", "2.1.6", regrowth="-90 dBc", spurs=spurs({7480e6: -25}, "dBc")).only
    assert (result["verdict"], result["checks"][0]["measured"]) == ("not-applicable", pytest.approx(-25, abs=0.1))


@pytest.mark.parametrize("bandwidth", [2e6, 28e6, 150e6])
def test_the_occupied_bandwidth_is_reported_and_must_fit_the_designator(tmp_path, bandwidth):
    """99 % of a root-raised-cosine signal with a roll-off of 0.25 lies in 1.103 times its symbol rate."""
    result = run(tmp_path, "microwave-link", "2.1.8", bandwidth=f"{bandwidth:.0f} Hz").only
    check = result["checks"][-1]
    assert check["measured"] == pytest.approx(bandwidth / 1.25 * 1.103, rel=0.01)
    assert result["verdict"] == ("inconclusive" if bandwidth > 2 * 28e6 else "pass")
    assert ("wider than the necessary" in str(check["note"])) == (bandwidth > 28e6)


def test_the_occupied_band_of_a_gaussian_spectrum():
    x = np.linspace(-6, 6, 1201)
    assert occupied_band(x + 100, 10 * np.log10(np.exp(-(x**2) / 2))) == pytest.approx((97.4242, 102.5758), abs=1e-3)


@pytest.mark.parametrize(
    ("clause", "eut"),
    [
        ("A1", {"emission": "16K0F0EJN"}),
        ("2.1.8", {"emission": "11K0F3EJN"}),
        ("2.1.8", {"necessary_bandwidth": {"formula": "dsb", "M": "8 kHz"}}),
    ],
)
def test_a_declaration_that_disagrees_with_the_text_fails(tmp_path, clause, eut):
    assert run(tmp_path, "eut", clause, eut=eut).only["verdict"] == "fail"


@pytest.mark.parametrize(
    ("eut", "half"),
    [
        ({}, 8000 + 2250),
        ({"station": "space", "service": "space", "doppler_shift": "3.5 kHz", "deep_space": "no"}, 8000 + 3000 + 3500),
    ],
)
@pytest.mark.parametrize(("short", "verdict"), [(1, "fail"), (0, "pass")])
def test_the_assigned_band_lies_in_the_allocation(tmp_path, eut, half, short, verdict):
    allocation = {"band": ["149 MHz", f"{150_000_000 + half - short} Hz"], "source": "a test"}
    assert run(tmp_path, "eut", "3.2", eut={**eut, "allocation": allocation}).only["verdict"] == verdict


def test_an_unmodulated_carrier_has_no_bandwidth(tmp_path):
    eut = {"emission": "N0N", "necessary_bandwidth": {"formula": "continuous-wave"}, "cabinet": "declared"}
    done = run(tmp_path, "eut", eut=eut)
    assert (done.record["conclusion"], done.verdicts("2.1.6")) == ("conforms", {"not-applicable"})
