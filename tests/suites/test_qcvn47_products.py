"""Ordinary products under QCVN 47: each conforms when healthy, and fails where the run measures a fault."""

import pytest
from qcvn47_support import SIDES, declaration, near, run, spurs, stated
from support import run_pytest, write

NARROW_FM = {"emission": "11K0F3E", "necessary_bandwidth": {"formula": "fm", "M": "3 kHz", "D": "2.5 kHz"}}
TROPICAL = {"station": "broadcasting", "service": "mf-hf-broadcasting", "frequencies": "4800 kHz"}
COAST = {"station": "coast", "service": "below-30mhz", "frequencies": "8500 kHz"}


def band(low, high, **more):
    return {"band": [f"{low} MHz", f"{high} MHz"], "source": "a test", **more}


@pytest.mark.outside
@pytest.mark.parametrize("name", ["time-slot", "fixed-antenna", "amateur", "marine-radar"])
def test_each_conforms_when_healthy(tmp_path, name):
    done = run(tmp_path, name)
    assert (done.status, done.record["conclusion"]) == (0, "conforms"), done.output


@pytest.mark.outside
def test_a_time_slot_set_fails_on_a_spur_that_is_there_only_in_its_slot(tmp_path):
    """Averaged over the whole frame, it would be 3.4 dB lower and pass."""
    result = run(tmp_path, "time-slot", "2.1.5", "antenna", spurs=spurs({420e6: -12})).only
    assert (result["verdict"], near(result, 420e6, 100e3)["measured"]) == ("fail", pytest.approx(-12, abs=0.4))


@pytest.mark.outside
def test_a_time_out_that_was_not_declared_earns_no_pass(tmp_path):
    result = run(tmp_path, "eut", "2.1.5", "antenna", timeout="1 s").only
    assert result["verdict"] == "inconclusive"


@pytest.mark.outside
@pytest.mark.parametrize(("over", "verdict"), [(1.5, "fail"), (-1.5, "pass")])
def test_an_integral_antenna_is_held_to_the_level_as_eirp(tmp_path, over, verdict):
    """43 + 10 log P is -13 dBm, which as an e.i.r.p. is an e.r.p. of -15.15 dBm."""
    planted = spurs({700e6: -15.15 + over}, port="radiated")
    result = run(tmp_path, "fixed-antenna", "2.1.5", "antenna", spurs=planted).only
    check = near(result, 700e6, 200e3)
    assert (result["verdict"], check["limit"]) == (verdict, pytest.approx(-15.15))
    assert check["measured"] == pytest.approx(-15.15 + over, abs=0.7)
    assert "47-eirp" in result["interpretations"]


@pytest.mark.outside
def test_the_power_into_an_integral_antenna_is_its_eirp_less_its_gain(tmp_path):
    eut = {"frequencies": "7442 MHz", "antenna": "integral", "antenna_gain": "20 dBi", "feeder_loss": None}
    done = run(tmp_path, "microwave-link", "A4.3 A4.5", eut=eut, power="2 W")
    measured = [done.results(clause)[0]["checks"][0]["measured"] for clause in ("A4.3", "A4.5")]
    assert measured == pytest.approx([3 + 20, 3], abs=0.7)  # dBW


@pytest.mark.parametrize(("bandwidth", "verdict"), [("80 kHz", "fail"), ("11 kHz", "pass")])
def test_the_measured_emission_stays_inside_the_allocation(tmp_path, bandwidth, verdict):
    eut = {**NARROW_FM, "frequencies": "173.9875 MHz"}
    result = run(tmp_path, "eut", "3.2", eut=eut, bandwidth=bandwidth).only
    assert result["verdict"] == verdict
    assert [check["verdict"] for check in result["checks"]] == ["pass", "pass", "pass", verdict]


@pytest.mark.parametrize(
    ("covers", "allocation", "verdict"),
    [
        ([["136 MHz", "174 MHz"]], [band(146, 174)], "fail"),
        ([["136 MHz", "174 MHz"]], [band(146, 174), band(136, 144)], "fail"),
        ([["136 MHz", "174 MHz"]], [band(146, 174), band(136, 146)], "pass"),
        ([["400 MHz", "470 MHz"]], [band(146, 174)], "inconclusive"),
    ],
)
def test_the_whole_operating_range_lies_in_the_allocation(tmp_path, covers, allocation, verdict):
    assert run(tmp_path, "eut", "3.2", eut={"covers": covers, "allocation": allocation}).only["verdict"] == verdict


@pytest.mark.parametrize(("over", "verdict"), SIDES)
@pytest.mark.parametrize(
    ("clause", "eut", "dbm"),
    [
        # The simulated carrier is 1.2 dB under the mean power, at 80 % modulation.
        ("A5.2.4", {**TROPICAL, **stated("9K00A3E", "9 kHz"), "rated_power": "45 kW"}, 76.99 + 1.2),
        ("A5.9.5", {**COAST, **stated("304HF1B", "304 Hz"), "rated_power": "9 kW"}, 70),
    ],
)
def test_annex_5_goes_by_the_measured_power(tmp_path, clause, eut, dbm, over, verdict):
    facts = {"direct_printing": "no", "selective_calling": "no"}
    assert run(tmp_path, "eut", clause, eut={**eut, **facts}, power=f"{dbm + over:.2f} dBm").only["verdict"] == verdict


@pytest.mark.parametrize(("power", "ppm"), [("52 W", 30), ("80 W", 20)])
def test_a_power_clearly_above_the_rated_brings_its_own_tolerance(tmp_path, power, ppm):
    """Table 2-1 gives a fixed station at 50 MHz 30 ppm up to 50 W, and 20 ppm above."""
    eut = {"station": "fixed", "frequencies": "50 MHz", "rated_power": "50 W"}
    result = run(tmp_path, "eut", "2.1.4", eut=eut, power=power, frequency_error="1250 Hz").only
    assert (result["verdict"], result["checks"][0]["limit"]) == ("pass" if ppm == 30 else "fail", ppm * 50)


def test_each_band_has_the_limit_of_its_own_service(tmp_path):
    """50 dB below 100 W on HF, and 43 + 10 log P at 50 MHz."""
    done = run(tmp_path, "amateur", "2.1.5", "antenna", spurs=spurs({200e6: -6}))
    found = [(result["verdict"], near(result, 200e6, 100e3)["limit"]) for result in done.results()]
    assert found == [("pass", pytest.approx(0, abs=0.1)), ("fail", -13)]


@pytest.mark.outside
@pytest.mark.parametrize("pulse", ["80ns", "800ns"])
def test_a_radars_harmonic_fails_with_each_pulse(tmp_path, pulse):
    result = run(tmp_path, "marine-radar", "2.1.5", f"antenna-{pulse}", harmonics={2: "-52 dBc"}).only
    assert result["verdict"] == "fail", result["reason"]


RADOME = {"antenna": "integral", "antenna_gain": "22 dBi", "radar": {"pulse": "1 us", "period": "1 ms"}}


@pytest.mark.parametrize(("watts", "limit"), [(4000, -60), (10, -53)])
@pytest.mark.parametrize(("over", "verdict"), [(1.5, "fail"), (-1.5, "pass")])
def test_a_radar_with_an_integral_antenna(tmp_path, watts, limit, over, verdict):
    """43 + 10 log P, or 60 dB. P is the e.i.r.p. less the gain."""
    eut = {**RADOME, "rated_power": f"{2 * watts} W"}
    knobs = {"power": f"{watts} W", "spurs": [{"frequency": "7 GHz", "level": f"{limit + over} dBc"}]}
    result = run(tmp_path, "marine-radar", "2.1.5", "antenna", eut=eut, **knobs).only
    assert result["verdict"] == verdict, result["reason"]
    assert near(result, 7e9, 10e6)["margin"] == pytest.approx(-over, abs=0.7)
    assert "47-radar-eirp" in result["interpretations"]


def test_a_key_fobs_poor_antenna_is_heard_in_the_fixture(tmp_path):
    eut = {"service": "low-power", "rated_power": "5 mW", "antenna_gain": "-15 dBi"}
    result = run(tmp_path, "fixed-antenna", "2.1.4", eut=eut, frequency_error="300 Hz").only
    assert (result["verdict"], result["checks"][0]["measured"]) == ("pass", pytest.approx(300, abs=2))


PULSE_POWER = """
from pytest_qcvn import qcvn
from pytest_qcvn.api import PulsePower, Text

@qcvn("47", "2.1.8")
def test_pulse(eut, frequency, measure, judge):
    judge.report(measure(PulsePower(eut.transmitting(frequency), 12.5e6, plain=True)), Text("P", "P"))
"""


@pytest.mark.parametrize(("analyzer", "frequency"), [("fsw", "9410 MHz"), ("dsa815", "1300 MHz")])
def test_a_short_pulses_power_needs_no_filter_that_follows_it(tmp_path, analyzer, frequency):
    """Their widest filters, 10 MHz and 1 MHz, lose 1 dB and 18 dB of an 80 ns pulse."""
    eut = declaration("marine-radar", radar={"pulse": "80 ns", "period": "500 us"}, frequencies=frequency)
    test = write(tmp_path / "test_pulse.py", PULSE_POWER)
    result = run_pytest(tmp_path, test, eut=eut, simulate={"power": "3 kW", "analyzer": analyzer}).only
    assert result["checks"][0]["measured"] == pytest.approx(64.77, abs=0.5)


def test_a_transmitter_above_40_ghz_is_outside_the_scope(tmp_path):
    done = run(tmp_path, "eut", eut={"frequencies": "61 GHz"})
    assert (done.status, done.record["conclusion"], done.verdicts()) == (7, "out-of-scope", {"not-applicable"})


def test_a_band_outside_the_scope_is_named_as_not_assessed(tmp_path):
    done = run(tmp_path, "eut", "1.1 2.1.4", eut={"frequencies": ["150 MHz", "61 GHz"]})
    assert sorted(result["verdict"] for result in done.results()) == ["not-applicable", "pass", "pass"]
    assert "only 9 kHz to 40 GHz: 61 GHz" in str(done.record["statements"])
