"""Carriers, stations and emissions that pause for longer than one look, and what an analyser adds to a retune."""

import pytest
from support import run_suite, sample

CB = {"modes": ["dsb"], "rated_power": {"dsb": "1 W"}, "test_channels": ["19"], "microphone_socket": "no"}


def failed(result):
    return [check for check in result["checks"] if check["verdict"] == "fail"]


@pytest.mark.parametrize(
    ("level", "behaviour", "verdict"),
    [
        (-15, {"intermittent": {"duration": "2 s", "period": "6 s"}}, "fail"),
        (-15, {"wander": {"span": "3 kHz", "period": "17 s"}}, "fail"),
        (-18, {"wander": {"span": "3 kHz", "period": "17 s"}}, "pass"),
    ],
)
def test_adjacent_power_is_that_of_a_line_while_it_is_there(tmp_path, level, behaviour, verdict):
    simulate = {"seed": 81, "spurs": [{"offset": "-10 kHz", "level": f"{level} dBm", **behaviour}]}
    result = run_suite(tmp_path, "25", clause="2.2.1.4", eut=sample("25", **CB), simulate=simulate).only
    assert result["verdict"] == verdict, result["reason"]
    assert max(check["measured"] for check in result["checks"]) == pytest.approx(level - 0.3, abs=0.6)


def test_pulses_in_the_adjacent_channel_are_still_averaged(tmp_path):
    spurs = [{"offset": "10 kHz", "level": "3 dBm", "pulse": {"width": "1 ms", "rate": "5 Hz"}}]
    result = run_suite(tmp_path, "25", clause="2.2.1.4", eut=sample("25", **CB), simulate={"spurs": spurs}).only
    assert result["verdict"] == "pass", result["reason"]


def test_a_station_that_pauses_as_the_equipment_is_switched_off_is_no_fail(tmp_path):
    station = {"frequency": "156.8 MHz", "level": "60 dBuV/m", "intermittent": {"duration": "2 min", "period": "5 min"}}
    simulate = {"seed": 69, "site": "open-area", "ambient": [station]}
    result = run_suite(tmp_path, "70", clause="2.3.1", k="54MHz", simulate=simulate).only
    assert (result["verdict"], "with the equipment off" in result["reason"]) == ("inconclusive", True)


def test_the_flank_of_a_listed_station_is_not_taken_for_the_carrier(tmp_path):
    result = run_suite(
        tmp_path,
        "55",
        clause="2.4.2",
        k="13.56MHz and site",
        eut=sample("55", "phone.yaml"),
        bench={"ambients": [{"span": ["13.575 MHz", "13.625 MHz"], "name": "22 m broadcast"}]},
        simulate={"seed": 168, "ambient": [{"frequency": "13.6 MHz", "level": "20 dBuA/m", "bandwidth": "9 kHz"}]},
    ).only
    assert result["verdict"] == "pass", result["reason"]


def test_a_burst_that_outlasts_the_first_watch_is_found_after_the_scan(tmp_path):
    simulate = {"seed": 152, "burst": {"duration": "25 s", "period": "40 s"}}
    result = run_suite(tmp_path, "70", clause="2.2.3", k="68MHz-unmodulated", simulate=simulate).only
    assert (result["verdict"], "comes and goes" in result["reason"]) == ("inconclusive", True)


def test_bursts_that_last_for_seconds_are_averaged_while_on(tmp_path):
    eut = sample("47", burst={"duration": "6 s", "period": "10 s"})
    result = run_suite(tmp_path, "47", clause="2.1.5", k="antenna", eut=eut, simulate={"seed": 62}).only
    assert result["verdict"] == "pass", result["reason"]


def retuned(tmp_path, **simulate):
    eut = sample("68-246", "band-iii.yaml")
    inputs = {"eut": eut, "bench": {"choices": {"retunes": "4"}}, "simulate": simulate}
    return run_suite(tmp_path, "68-246", clause="4.2.3", k="not frequency_control", **inputs).only


@pytest.mark.parametrize(("analyzer", "intercept"), [("fsw", "30 dBm"), ("fsv", "20 dBm")])
def test_the_analysers_harmonic_of_either_channel_is_no_leak(tmp_path, analyzer, intercept):
    result = retuned(tmp_path, seed=58, analyzer=analyzer, analyzer_figures={"second_intercept": intercept})
    assert not failed(result), result["reason"]


def test_a_leak_on_that_harmonic_still_fails(tmp_path):
    leak = {"level": "-20 dBm", "frequency": "446.5 MHz"}
    result = retuned(tmp_path, retune_leak=leak, analyzer_figures={"second_intercept": "30 dBm"})
    assert [check["measured"] for check in failed(result)] == [pytest.approx(-20, abs=2)]


def test_a_carrier_that_leaves_the_filter_is_not_read_low(tmp_path):
    simulate = {"seed": 318, "field": "62.2 dBuA/m", "sweep": {"span": "1 kHz", "period": "15 s"}}
    result = run_suite(tmp_path, "55", clause="2.4.2", k="site", simulate=simulate).only
    assert (result["verdict"], "moves out of" in result["reason"]) == ("inconclusive", True)


def test_a_sideband_that_pauses_counts_in_the_modulation_bandwidth(tmp_path):
    pauses = {"duration": "1 s", "period": "2 s"}
    spurs = [{"port": "radiated", "offset": "1.2 MHz", "level": "40 dBuA/m", "intermittent": pauses}]
    result = run_suite(tmp_path, "55", clause="2.4.7", k="normal", simulate={"seed": 313, "spurs": spurs}).only
    assert result["verdict"] == "fail", result["reason"]


def test_a_hold_of_ffts_fits_the_time_on_the_air(tmp_path):
    eut, simulate = sample("47", "time-slot.yaml"), {"analyzer": "n9020a"}
    result = run_suite(tmp_path, "47", clause="2.1.4", eut=eut, simulate=simulate).only
    assert result["verdict"] == "pass", result["reason"]
