"""Emissions that drift, pause or hide, and benches that show what is not there."""

import pytest
from support import run_suite, sample

LIMIT = -25.23  # dBm, for 30 W outside 87 to 137 MHz
BURST = {"duration": "40 ms", "period": "60 ms"}
STATION = {"frequency": "99.9 MHz", "level": "70 dBuV/m"}
LISTED = {"ambients": [{"span": ["99.5 MHz", "100.3 MHz"], "name": "FM broadcast"}]}
CB = {"modes": ["dsb"], "rated_power": {"dsb": "1 W"}, "test_channels": ["19"]}


def conducted(tmp_path, bench=None, **simulate):
    return run_suite(tmp_path, "70", clause="2.2.3", k="61MHz-unmodulated", bench=bench, simulate=simulate).only


def cabinet(tmp_path, bench=None, **simulate):
    return run_suite(tmp_path, "70", clause="2.3.1", k="61MHz", bench=bench, simulate=simulate).only


def spur(level, frequency="400 MHz", **more):
    return [{"frequency": frequency, "level": level if isinstance(level, str) else f"{level} dBm", **more}]


def notes(result, kind):
    return " ".join(text["en"] for text in result[kind])


@pytest.mark.parametrize(
    "behaviour",
    [
        pytest.param({"wander": {"span": "3 MHz", "period": "200 s"}}, marks=pytest.mark.outside),
        {"warm_up": {"frequency": "2 MHz", "time_constant": "1 min"}},
        {"intermittent": {"duration": "3 s", "period": "7 s"}},
    ],
)
def test_an_excess_that_drifts_or_pauses_is_found_again(tmp_path, behaviour):
    result = conducted(tmp_path, spurs=spur(LIMIT + 12, **behaviour))
    assert result["verdict"] == "fail", result["reason"]
    assert max(c["measured"] for c in result["checks"] if c["verdict"] == "fail") == pytest.approx(LIMIT + 12, abs=1)


@pytest.mark.parametrize("frequency", ["1137 MHz", "1174 MHz", "1248 MHz"])
def test_quick_sweeps_do_not_all_fall_in_one_pause(tmp_path, frequency):
    spurs = spur(-8, frequency, intermittent={"duration": "300 ms", "period": "900 ms"})
    run = run_suite(
        tmp_path, "47", clause="2.1.5", k="150MHz and antenna", simulate={"analyzer": "fsp", "spurs": spurs}
    )
    assert run.only["verdict"] == "fail"


def test_the_analysers_own_intermodulation_does_not_fail_a_mask(tmp_path):
    simulate = {"analyzer_figures": {"third_intercept": "-5 dBm"}}
    result = run_suite(tmp_path, "68-246", clause="4.2.2", k="ch33", simulate=simulate).only
    assert result["verdict"] == "pass", result["reason"]


def test_an_excess_that_never_comes_back_is_not_forgotten(tmp_path):
    result = conducted(
        tmp_path, spurs=spur(LIMIT + 12, intermittent={"duration": "18 s", "period": "1 h", "start": "0 s"})
    )
    assert result["verdict"] == "inconclusive"
    assert "crossing" in {doubt["cause"] for scan in result["scans"] for doubt in scan["doubts"]}


@pytest.mark.parametrize(("over", "verdict"), [(2, "fail"), (-2, "pass")])
def test_pulses_are_averaged_under_a_limit_on_mean_power(tmp_path, over, verdict):
    """A duty cycle of 1 % takes 20 dB off the peak."""
    result = conducted(
        tmp_path,
        spurs=spur(LIMIT + 20 + over, pulse={"width": "100 us", "rate": "100 Hz"}),
        bench={"choices": {"slowest_period": "10 ms"}},
    )
    assert result["verdict"] == verdict, result["reason"]


@pytest.mark.parametrize(("over", "verdict"), [(1.5, "fail"), (-1.5, "pass")])
def test_undeclared_bursts_are_found_and_measured(tmp_path, over, verdict):
    result = conducted(tmp_path, burst=BURST, spurs=spur(LIMIT + over))
    assert result["verdict"] == verdict, result["reason"]
    assert "every 60 ms" in notes(result, "remarks")


def test_a_carrier_that_pauses_for_long_asks_for_its_burst(tmp_path):
    result = conducted(tmp_path, burst={"duration": "1.5 s", "period": "20 s"})
    assert (result["verdict"], "`burst`" in result["reason"]) == ("inconclusive", True)


def test_the_period_to_catch_needs_its_unit(tmp_path):
    assert "such as 100 ms" in conducted(tmp_path, bench={"choices": {"slowest_period": "often"}})["reason"]


def test_phase_noise_that_nobody_stated_is_measured_and_no_fail(tmp_path):
    simulate = {"analyzer_figures": {"phase_noise": "-100 dBc/Hz"}}
    result = run_suite(tmp_path, "70", clause="2.2.4", k="61MHz", simulate=simulate).only
    assert (result["verdict"], "phase noise" in result["reason"]) == ("inconclusive", True)


@pytest.mark.outside
def test_nor_does_it_fail_a_transmitter_that_retunes(tmp_path):
    simulate = {"power": "240 W", "analyzer_figures": {"phase_noise": "-90 dBc/Hz"}}
    result = run_suite(tmp_path, "68-246", clause="4.2.3", k="retuning", simulate=simulate).only
    assert (result["verdict"], "phase noise" in result["reason"]) == ("inconclusive", True)


@pytest.mark.outside
def test_nor_does_its_intermodulation_on_the_other_channel(tmp_path):
    simulate = {"analyzer_figures": {"third_intercept": "-5 dBm"}}
    result = run_suite(tmp_path, "68-246", clause="4.2.3", k="retuning", simulate=simulate).only
    causes = {doubt["cause"] for scan in result["scans"] for doubt in scan["doubts"]}
    assert (result["verdict"], causes) == ("inconclusive", {"noise"})


@pytest.mark.outside
def test_a_rare_leak_where_such_a_product_would_lie_is_not_held_again(tmp_path):
    simulate = {"retune_leak": {"level": "7 dBm", "frequency": "656.75 MHz", "every": 23}, "seed": 23}
    result = run_suite(tmp_path, "68-246", clause="4.2.3", k="retuning", simulate=simulate).only
    assert (result["verdict"], "656.75 MHz" in result["reason"]) == ("fail", True)


@pytest.mark.parametrize(
    "simulate",
    [
        {"spurs": [{"offset": "30 kHz", "level": "-10 dBm", "pulse": {"width": "20 us", "rate": "100 Hz"}}]},
        {"modulation_limit": "109.5 %"},
    ],
)
def test_a_peak_limit_beside_the_carrier_is_read_in_its_own_bandwidth(tmp_path, simulate):
    k = "conducted and operating"
    result = run_suite(tmp_path, "25", clause="2.2.1.5", k=k, eut=sample("25", **CB), simulate=simulate).only
    assert result["verdict"] == "fail", result["reason"]
    assert {check["rbw_hz"] for check in result["checks"] if check["verdict"] == "fail"} == {9e3}


def test_a_silent_cabinet_is_proved_by_the_generator(tmp_path):
    assert cabinet(tmp_path, shielding="70 dB")["verdict"] == "pass"


@pytest.mark.outside
def test_a_silent_site_with_its_cable_off_is_not(tmp_path):
    assert cabinet(tmp_path, shielding="70 dB", faults=["cable-off"])["verdict"] == "inconclusive"


@pytest.mark.outside
def test_a_listed_ambient_is_masked_and_stated(tmp_path):
    result = cabinet(tmp_path, LISTED, site="open-area", ambient=[STATION], shielding="30 dB")
    assert result["verdict"] == "pass", result["reason"]
    assert "hid these spans" in notes(result, "deviations")


@pytest.mark.outside
@pytest.mark.parametrize(
    ("bench", "spurs", "verdict"),
    [
        (None, [], "inconclusive"),
        (None, spur("55 dBuV/m", "99.94 MHz", port="radiated"), "fail"),  # beside it, within the reference filter
        (LISTED, spur("85 dBuV/m", "99.9 MHz", port="radiated"), "fail"),  # over it
        (LISTED, spur("50 dBuV/m", "100.25 MHz", port="radiated"), "fail"),  # in the listed span, where it is not
    ],
)
def test_an_ambient_signal_hides_no_more_than_it_must(tmp_path, bench, spurs, verdict):
    result = cabinet(tmp_path, bench, site="open-area", ambient=[STATION], spurs=spurs)
    assert result["verdict"] == verdict, result["reason"]


@pytest.mark.outside
@pytest.mark.parametrize(
    "more",
    [
        {"source_height": "1.9 m", "beamwidth": "12 deg", "azimuth": "98 deg"},
        {"pulse": {"width": "20 us", "rate": "300 Hz"}, "azimuth": "283 deg"},
        {"intermittent": {"duration": "2 s", "period": "5 s"}, "azimuth": "200 deg", "beamwidth": "30 deg"},
    ],
)
def test_the_maximum_is_found_in_a_narrow_lobe_and_between_pauses(tmp_path, more):
    result = cabinet(tmp_path, spurs=spur("60 dBuV/m", "880 MHz", port="radiated", **more))
    assert result["verdict"] == "fail", result["reason"]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_harmonic_is_sought_where_it_faces_and_not_where_the_analysers_own_is_highest(tmp_path, seed):
    """With the loop at 3 m, the carrier makes a stronger third harmonic in the mixer than the reader does."""
    eut, bench = sample("55", "lf-reader.yaml"), sample("55", "bench-3m.yaml")
    result = run_suite(
        tmp_path, "55", clause="2.4.9", k="operating", eut=eut, bench=bench, simulate={"seed": seed}
    ).only
    (third,) = (c for c in result["checks"] if c["frequency_hz"] == pytest.approx(375e3, abs=2e3))
    assert third["measured"] == pytest.approx(50 - 64 + 31.3, abs=0.7)  # the field, in dBc, and from 10 m to 3 m


@pytest.mark.outside
def test_an_erp_that_was_not_substituted_is_a_departure(tmp_path):
    """Only the highest few of the emissions that are far under the limit get a final."""
    spurs = [spur(-58 - n, f"{250 + 25 * n} MHz", port="radiated")[0] for n in range(7)]
    result = run_suite(tmp_path, "55", clause="2.4.10", k="operating", simulate={"spurs": spurs}).only
    assert result["verdict"] == "pass", result["reason"]
    assert "was estimated from the field strength and not substituted" in notes(result, "deviations")
