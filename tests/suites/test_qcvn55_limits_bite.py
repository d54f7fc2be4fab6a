"""Simulated equipment just over each limit of QCVN 55 fails there, and just under it passes.

The limits here are worked out from the text.
"""

import math

import pytest
from qcvn55_support import SIDES, assert_reported, by_point, loop_at, run, spurs, tuned

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
QUIET = {"analyzer_figures": {"noise_density": "-170 dBm/Hz"}}  # standby limits are near a usual analyser's noise
NANOWATTS = {2: -56.99, 4: -53.98, 250: -36.02}


def table_7(frequency, at_9_khz=27.0):
    return at_9_khz - 3 * math.log2(frequency / 9e3)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
@pytest.mark.parametrize(
    ("name", "clause", "k", "eut", "limit"),
    [
        ("eut", "2.4.2", "site", {}, 60),
        ("eut", "2.4.2", "site", {"application": "general"}, 41.95),
        ("lf-reader", "2.4.2", "site", tuned("129.1 kHz", "128 kHz", "130 kHz"), 42),
        ("charger", "2.4.2", "site and 15W", {}, 30),
        ("charger", "2.4.2", "site and 15W", {"wireless_power": "no"}, -15),
        ("e-field", "2.4.4", "external and not band", {}, 13.5 + 20 * math.log10(3.3 / 4.78)),
        ("low-level", "H", "site", {}, -15),
        ("low-level", "I", None, {}, -15),
    ],
)
def test_carrier_field(tmp_path, name, clause, k, eut, limit, over, verdict):
    bench = loop_at(3) if limit < 0 else None  # at 10 m, so weak a field is near the noise
    knobs = {"field": f"{limit + over:.2f} dBuA/m", "ask_depth": "0 %"}
    result = run(tmp_path, name, clause, k=k, eut=eut, bench=bench, **knobs).only
    assert result["verdict"] == verdict, result["reason"]
    assert result["checks"][0]["margin"] == pytest.approx(-over, abs=0.15)


def test_noise_on_a_weak_field_is_not_blamed_on_the_equipment(tmp_path):
    result = run(tmp_path, "low-level", "H", k="site", field="-15.2 dBuA/m", ask_depth="0 %").only
    assert (result["verdict"], "measure nearer" in result["reason"]) == ("inconclusive", True)


def test_each_antenna_has_its_own_limit(tmp_path):
    """65.79 dBµA/m at 125 kHz, and 3 dB less for 0.08 m²."""
    outcome = run(tmp_path, "two-antennas", "2.4.2", k="site", field="64.8 dBuA/m", gain={"small": "-1 dB"})
    assert by_point(outcome) == {"125kHz-small-site-normal": "fail", "125kHz-large-site-normal": "pass"}


def test_a_carrier_that_is_really_on_a_spot_frequency_gets_its_limit(tmp_path):
    result = run(tmp_path, "lf-reader", "2.4.2", k="site", frequency_error="4100 Hz").only
    assert (result["verdict"], result["checks"][0]["limit"]) == ("fail", 42)


def test_a_small_rfid_loop_passes_with_a_remark(tmp_path):
    result = run(tmp_path, "lf-reader", "2.4.2", k="site", field="60 dBuA/m").only
    assert result["verdict"] == "pass"
    assert "56.0 dBµA/m" in str(result["remarks"])


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_a_fault_at_one_extreme_only(tmp_path, over, verdict):
    drift = {"hotter_than": "50 °C", "voltage_above": "230 V", "level": f"{15 + over} dB"}
    found = by_point(run(tmp_path, "eut", "2.4.2", k="not band", drift=[drift], fixture_loss="27 dB"))
    assert found.pop("13.56MHz-fixture-hot-high") == verdict
    assert (len(found), set(found.values())) == (5, {"pass"})


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_carrier_current(tmp_path, over, verdict):
    amperes = 10 ** ((40 - 3 * math.log2(40 / 30) + over) / 20) / 60
    result = run(tmp_path, "large-loop", "2.4.3", k="not band", current=f"{amperes:.4f} A", ask_depth="0 %").only
    assert (result["verdict"], result["checks"][0]["margin"]) == (verdict, pytest.approx(-over, abs=0.1))


@pytest.mark.parametrize(("hertz", "verdict"), [(7200, "fail"), (6600, "pass")])
def test_drift_out_of_the_band_when_cold(tmp_path, hertz, verdict):
    drift = {"colder_than": "0 °C", "voltage_below": "200 V", "frequency": f"{hertz} Hz"}
    found = by_point(run(tmp_path, "eut", "2.4.6", drift=[drift], ask_depth="0 %"))
    assert found.pop("13.56MHz-cold-low") == verdict
    assert set(found.values()) == {"pass"}


def test_deep_modulation_takes_the_99_percent_band_out_of_table_1(tmp_path):
    assert run(tmp_path, "eut", "2.4.6", k="normal", ask_depth="100 %").only["verdict"] == "fail"


@pytest.mark.parametrize(
    ("name", "k", "offset", "level", "verdict"),
    [
        ("two-antennas", "large-normal", "9.8 kHz", -22, "fail"),  # 7.5 % of 125 kHz is 9.375 kHz
        ("two-antennas", "large-normal", "-9.8 kHz", -24, "pass"),
        ("two-antennas", "large-normal", "-9 kHz", -22, "pass"),
        ("transceiver", "normal", "-145 kHz", -14, "fail"),  # the band ends 138 kHz below
        ("transceiver", "normal", "-145 kHz", -16.5, "pass"),
        ("eut", "normal", "848 kHz", -14, "pass"),  # RFID has its mask's span
        ("eut", "normal", "950 kHz", -14, "fail"),
    ],
)
def test_modulation_bandwidth(tmp_path, name, k, offset, level, verdict):
    sideband = {"port": "radiated", "offset": offset, "level": f"{level} dBc"}
    result = run(tmp_path, name, "2.4.7", k=k, spurs=[sideband]).only
    assert result["verdict"] == verdict, result["reason"]


def test_a_sideband_under_the_spurious_limit_is_no_part_of_the_bandwidth(tmp_path):
    """13 dB below a 22 dBµA/m carrier, where Table 7 allows 14.4."""
    sideband = {"port": "radiated", "offset": "15 kHz", "level": "-13 dBc"}
    assert run(tmp_path, "charger", "2.4.7", k="15W-normal", spurs=[sideband]).only["verdict"] == "pass"


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_conducted_spurious(tmp_path, over, verdict):
    """The carrier's 0.8 A stands for 42 dBµA/m."""
    relative = {200e3: table_7(200e3) - 42 + over, 20e6: -3.5 - 42 + over}
    currents = {frequency: 118.06 + level for frequency, level in relative.items()}
    powers = {100e6: NANOWATTS[4] + over, 300e6: NANOWATTS[250] + over}
    planted = spurs(currents, "dBuA") + spurs(powers, "dBm", port="antenna")
    results = run(tmp_path, "large-loop", "2.4.8", spurs=planted, ask_depth="0 %").results()
    below, above = sorted(results, key=lambda result: result["checks"][0]["frequency_hz"])
    assert_reported(below, relative, verdict)
    assert_reported(above, powers, verdict)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_spurious_below_30_mhz(tmp_path, over, verdict):
    planted = {50e3: table_7(50e3) + over, 2e6: table_7(2e6) + over, 12e6: -3.5 + over, 27.12e6: -3.5 + over}
    assert_reported(run(tmp_path, "eut", "2.4.9", k="operating", spurs=spurs(planted, "dBuA/m")).only, planted, verdict)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_a_spur_in_standby_only(tmp_path, over, verdict):
    """No mask shelters it there, even beside the carrier's frequency."""
    planted = {5e6: table_7(5e6, 5.5) + over, 13.6e6: -25 + over}
    operating, standby = run(
        tmp_path, "eut", "2.4.9", spurs=spurs(planted, "dBuA/m", state="standby"), **QUIET
    ).results()
    assert operating["verdict"] == "pass"
    assert_reported(standby, planted, verdict)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_erp_by_substitution_on_a_site_that_reads_5_db_high(tmp_path, over, verdict):
    on = {54.24e6: NANOWATTS[4] + over, 789e6: NANOWATTS[4] + over, 800e6: NANOWATTS[250] + over}
    idle = {300e6: NANOWATTS[2] + over}
    planted = spurs(on, "dBm") + spurs(idle, "dBm", state="standby")
    operating, standby = run(tmp_path, "eut", "2.4.10", spurs=planted, ground_reflection="5 dB").results()
    assert_reported(operating, on, verdict)
    assert_reported(standby, idle, verdict)
    assert standby["checks"][0]["steps"][-1]["value"] == pytest.approx(-5, abs=0.2)


@pytest.mark.parametrize(("rate", "verdict"), [("2 Hz", "pass"), ("500 Hz", "fail")])
@pytest.mark.parametrize(
    ("clause", "planted", "unit"), [("2.4.9", {20e6: 1.5}, "dBuA/m"), ("2.4.10", {100e6: -51}, "dBm")]
)
def test_a_pulsed_spur_is_judged_by_its_quasi_peak(tmp_path, clause, planted, unit, rate, verdict):
    pulsed = spurs(planted, unit, pulse={"width": "0.5 ms", "rate": rate})
    bench = {"choices": {"slowest_period": "500 ms"}} if rate == "2 Hz" else None
    result = run(tmp_path, "eut", clause, k="operating", bench=bench, spurs=pulsed).only
    (frequency,) = planted
    check = next(c for c in result["checks"] if abs(c["frequency_hz"] - frequency) < frequency / 1000)
    assert (result["verdict"], check["detector"]) == (verdict, "quasi-peak")
    assert check["limit"] < planted[frequency]


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_receiver_spurious(tmp_path, over, verdict):
    low, high = {455e3: table_7(455e3, 5.5) + over}, {433e6: NANOWATTS[2] + over}
    planted = spurs(low, "dBuA/m", state="receive") + spurs(high, "dBm", state="receive")
    below, above = run(tmp_path, "transceiver", "2.5.3", spurs=planted, **QUIET).results()
    assert_reported(below, low, verdict)
    assert_reported(above, high, verdict)


@pytest.mark.parametrize(
    ("hertz", "level", "verdict"),
    [(5200, 0, "fail"), (4800, 0, "pass"), (-900e3, -37, "fail"), (-900e3, -40, "pass"), (0, 8, "fail")],
)
def test_the_carrier_as_the_supply_falls(tmp_path, hertz, level, verdict):
    """Below 5.3 V the 36 dBµA/m carrier has sagged by 0.2 dB or more; Table 7 allows -3.5."""
    drift = {"voltage_below": "5.3 V", "frequency": f"{hertz:.0f} Hz", "level": f"{level} dB"}
    result = run(tmp_path, "transceiver", "2.4.11", drift=[drift], ask_depth="0 %", frequency_error="0 Hz").only
    assert result["verdict"] == verdict, result["reason"]
    assert verdict == "pass" or " V" in result["reason"]


def test_a_transmitter_that_stops_before_it_drifts_passes(tmp_path):
    drift = {"voltage_below": "5 V", "frequency": "50 kHz"}
    assert run(tmp_path, "transceiver", "2.4.11", drift=[drift], cut_off="5 V").only["verdict"] == "pass"


@pytest.mark.parametrize(("over", "verdict"), SIDES)
@pytest.mark.parametrize(("spacing", "limit"), [("10 kHz", 60), ("50 kHz", 70)])
def test_adjacent_channel_selectivity(tmp_path, spacing, limit, over, verdict):
    outcome = run(tmp_path, "transceiver", "2.5.1", eut={"channel_spacing": spacing}, selectivity=f"{limit - over} dB")
    assert [r["verdict"] for r in outcome.results()] == [verdict] * 2
    assert [r["checks"][0]["margin"] for r in outcome.results()] == pytest.approx([-over] * 2, abs=0.5)


@pytest.mark.parametrize(("criterion", "sign"), [("sinad", 1), ("bit-errors", -1), ("messages", 1), ("declared", -1)])
def test_blocking_by_each_criterion(tmp_path, criterion, sign):
    """At 125 kHz the reference is 41.43 dB. The offsets count from 121 and 128 kHz, and 8 kHz further."""
    receiver = {"bandwidth": "8 kHz", "criterion": criterion, "declared_criterion": "the door opens"}
    limits = {"236kHz": 20.71, "13kHz": 20.71, "336kHz": 27.62, "436kHz": 34.52, "636kHz": 41.43}
    over = {frequency: sign * (-1) ** place for place, frequency in enumerate(limits)}
    weak = [{"frequency": f, "rejection": f"{limit - over[f]:.2f} dB"} for f, limit in limits.items()]
    outcome = run(tmp_path, "two-antennas", "2.5.2", k="large", eut={"receiver": receiver}, responses=weak)
    found = {point.removeprefix("125kHz-large-"): verdict for point, verdict in by_point(outcome).items()}
    verdicts = {frequency: dict(SIDES)[by] for frequency, by in over.items()}
    assert found == {**verdicts, "186kHz": "not-applicable", "63kHz": "not-applicable"}
    assert all(int(result["checks"][0]["settings"]["readings"]) <= 10 for result in outcome.results())


def test_a_declared_spurious_response_is_reported_and_not_judged(tmp_path):
    receiver = {"bandwidth": "8 kHz", "criterion": "messages", "spurious_responses": ["636 kHz"]}
    weak = [{"frequency": "636 kHz", "rejection": "20 dB"}]
    result = run(tmp_path, "two-antennas", "2.5.2", k="large-636", eut={"receiver": receiver}, responses=weak).only
    assert (result["verdict"], result["checks"][0]["measured"]) == ("not-applicable", pytest.approx(20, abs=0.5))


@pytest.mark.parametrize(("over", "verdict"), SIDES)
@pytest.mark.parametrize(
    ("name", "limits"),
    [("eut", {13.46e6: 9, 13.70e6: 9}), ("lf-reader", {110e3: 42, 129.1e3: 42})],
)
def test_masks(tmp_path, name, limits, over, verdict):
    planted = {frequency: limit + over for frequency, limit in limits.items()}
    assert_reported(run(tmp_path, name, "G", spurs=spurs(planted, "dBuA/m")).only, planted, verdict)


@pytest.mark.parametrize(("level", "verdict"), [(-4.5, "pass"), (-2.5, "inconclusive"), (10, "fail")])
def test_exceeding_only_a_recalled_step_is_no_fail(tmp_path, level, verdict):
    result = run(tmp_path, "eut", "G", spurs=spurs({13.86e6: level}, "dBuA/m")).only
    assert result["verdict"] == verdict
    assert ("55-g2-450khz" in result["reason"]) == (verdict == "inconclusive")


@pytest.mark.parametrize(("mask", "verdict"), [("G.3", "fail"), ("G.4", "pass")])
def test_the_declaration_names_the_mask(tmp_path, mask, verdict):
    """The carrier's 45 dBµA/m is too much for the wideband mask."""
    eut = tuned("13.56 MHz", "13.553 MHz", "13.567 MHz", mask=mask)
    assert run(tmp_path, "eut", "G", eut=eut).only["verdict"] == verdict


@pytest.mark.parametrize(
    ("knobs", "failed"),
    [
        ({"field": "-10 dBuA/m"}, []),
        ({"field": "-5.5 dBuA/m", "bit_rate": "15 kHz"}, ["H-field in 10 kHz at 10 m", "transmitted bandwidth"]),
        ({"field": "-4 dBuA/m", "bit_rate": "150 kHz"}, ["H-field in 10 kHz at 10 m", "total H-field at 10 m"]),
        ({"field": "-12 dBuA/m", "bit_rate": "4 kHz"}, ["transmitted bandwidth"]),
    ],
)
def test_rfid_under_table_h2(tmp_path, knobs, failed):
    """In a long run of ones, on-off keying peaks 3 dB above its mean: just what H.2.1 b) takes away."""
    eut = {"application": "rfid", "low_level": {"can_be_unmodulated": "no", "ask": "yes"}, "receiver": "no"}
    eut |= tuned("500 kHz", "450 kHz", "550 kHz", bandwidth="50 kHz")
    simulate = {"ask_depth": "100 %", "bit_rate": "40 kHz", **knobs}
    result = run(tmp_path, "low-level", "H", k="fixture-normal", eut=eut, **simulate).only
    assert result["verdict"] == ("fail" if failed else "pass"), result["reason"]
    assert [check["quantity"] for check in result["checks"] if check["verdict"] != "pass"] == failed
