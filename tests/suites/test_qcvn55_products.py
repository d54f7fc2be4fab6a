"""Equipment as makers really build it, under QCVN 55. Limits are read from Tables 5 and 7."""

import pytest
from qcvn55_support import PRODUCTS, SIDES, by_point, run, spurs, tuned

outside = pytest.mark.outside
INDUCTIVE = {"application": "inductive", "receiver": "no", "rated_field": "62 dBuA/m"}
LARGE_LOOP = {"antennas": [{"kind": "loop", "area": "0.3 m2", "size": "0.8 m", "turns": "20"}]}


def failed(outcome):
    return [check for result in outcome.results() for check in result["checks"] if check["verdict"] == "fail"]


@outside
@pytest.mark.parametrize("name", PRODUCTS)
def test_a_healthy_product_conforms(tmp_path, name):
    outcome = run(tmp_path, name, None)
    assert (outcome.status, outcome.record["conclusion"]) == (0, "conforms"), outcome.output


@outside
@pytest.mark.parametrize(
    ("name", "clause", "k", "fault", "frequency", "limit"),
    [
        ("phone", "2.4.2", "145kHz and site", {"gain": {"145kHz": "29 dB"}}, 145e3, 37.7),
        ("phone", "2.4.9", "13.56MHz and operating", {"spurs": spurs({27.12e6: 6}, "dBuA/m")}, 27.12e6, -3.5),
        ("dual-reader", "2.4.2", "13.56MHz and site", {"gain": {"13.56MHz": "41 dB"}}, 13.56e6, 60),
        ("dual-reader", "2.4.9", "125kHz and operating", {"spurs": spurs({20e6: -2}, "dBuA/m")}, 20e6, -3.5),
        ("shop-gate", "2.4.2", "site", {"field": "60 dBuA/m"}, 58e3, 42),
        ("swept", "2.4.2", "site", {"field": "14.5 dBuA/m"}, 3.275e6, 13.5),
        ("swept", "2.4.6", "normal", {"frequency_error": "70 kHz"}, 3.275e6, 3.4e6),
        ("swept", "2.4.7", "normal", {"frequency_error": "70 kHz"}, 3.275e6, 3.4e6),
    ],
)
def test_a_planted_fault_fails(tmp_path, name, clause, k, fault, frequency, limit):
    outcome = run(tmp_path, name, clause, k=k, **fault)
    assert outcome.only["verdict"] == "fail", outcome.only["reason"]
    assert (failed(outcome)[0]["frequency_hz"], failed(outcome)[0]["limit"]) == pytest.approx((frequency, limit), 2e-3)


def test_the_limit_follows_a_carrier_that_drifts_into_another_row(tmp_path):
    eut = INDUCTIVE | LARGE_LOOP | tuned("134.2 kHz", "132 kHz", "135 kHz")
    drift = [{"colder_than": "0 °C", "frequency": "2 kHz"}]
    outcome = run(tmp_path, "eut", "2.4.2", k="fixture and (normal or cold-low)", eut=eut, drift=drift)
    assert by_point(outcome) == {"134.2kHz-fixture-normal": "pass", "134.2kHz-fixture-cold-low": "fail"}
    assert (failed(outcome)[0]["frequency_hz"], failed(outcome)[0]["limit"]) == pytest.approx((136.2e3, 42), abs=30)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_a_second_tone_has_the_limit_of_its_own_row(tmp_path, over, verdict):
    eut = INDUCTIVE | tuned("139 kHz", "136 kHz", "140 kHz") | {"rated_field": "40 dBuA/m"}
    result = run(tmp_path, "eut", "2.4.2", k="band", eut=eut, spurs=spurs({144e3: 37.7 + over}, "dBuA/m")).only
    assert (result["verdict"], result["checks"][0]["limit"]) == (verdict, 37.7)


@outside
@pytest.mark.parametrize(
    ("name", "clause", "k", "planted"),
    [
        ("e-field", "2.4.4", "external", spurs({3.2e6: 11.5}, "dBuA/m")),  # 13.5 less 3.49 dB
        ("low-level", "H", "band", spurs({10.9e6: -14}, "dBuA/m")),
        ("large-loop", "2.4.3", "band", spurs({42e3: 124.5}, "dBuA")),  # 40.06 dBA·m² in 60 m², against 38.54
    ],
)
def test_a_second_tone_in_each_class(tmp_path, name, clause, k, planted):
    result = run(tmp_path, name, clause, k=f"band and {k}", spurs=planted).only
    assert result["verdict"] == "fail", result["reason"]
    assert -2 < result["checks"][0]["margin"] < -0.5


@outside
@pytest.mark.parametrize(("simultaneous", "verdict"), [(None, "pass"), ("no", "fail")])
def test_another_declared_carrier_is_no_spurious_emission(tmp_path, simultaneous, verdict):
    other, eut = spurs({13.56e6: 10}, "dBuA/m"), {"simultaneous": simultaneous}
    result = run(tmp_path, "dual-reader", "2.4.9", k="125kHz and operating", eut=eut, spurs=other).only
    assert result["verdict"] == verdict, result["reason"]


def test_a_range_needs_a_carrier_in_each_row(tmp_path):
    ranges = [{"edges": ["119 kHz", "145 kHz"], "carriers": ["127.7 kHz", "129.1 kHz", "137 kHz"]}]
    outcome = run(tmp_path, "eut", "2.1.2", k="row", eut=INDUCTIVE | {"ranges": ranges})
    assert outcome.verdicts() == {"inconclusive"}
    assert "140 kHz to 148.5 kHz of Table 5" in outcome.results()[0]["reason"]
    assert "142.5 kHz" in outcome.results()[0]["reason"]


@pytest.mark.parametrize(
    ("name", "ranges", "verdict"),
    [
        ("lf-reader", [("119 kHz", "135 kHz", "125 kHz")], "inconclusive"),
        ("lf-reader", [("119 kHz", "135 kHz", "125 kHz", "129.1 kHz")], "pass"),
        ("lf-reader", [("119 kHz", "128.6 kHz", "125 kHz"), ("129.6 kHz", "135 kHz", "134.2 kHz")], "pass"),
        ("large-loop", [("50 kHz", "70 kHz", "55 kHz")], "inconclusive"),  # Table 6 has 60 kHz
    ],
)
def test_a_range_needs_a_carrier_at_each_spot_frequency(tmp_path, name, ranges, verdict):
    eut = {"ranges": [{"edges": [low, high], "carriers": carriers} for low, high, *carriers in ranges]}
    outcome = run(tmp_path, name, "2.1.2", k="row", eut=eut)
    assert outcome.verdicts() == {verdict}
    assert ("has a lower limit" in outcome.results()[0]["reason"]) == (verdict != "pass")


def test_a_charger_declared_as_rfid_is_inconclusive_and_names_the_key(tmp_path):
    eut = tuned("145 kHz", "140 kHz", "148 kHz") | {"wireless_power": "yes"}
    result = run(tmp_path, "eut", "2.4.2", k="site", eut=eut).only
    assert result["verdict"] == "inconclusive"
    assert "`application`" in result["reason"]


def test_power_beyond_the_permitted_band_is_in_the_sweep(tmp_path):
    """9 % of the power is at 195 kHz, 30 kHz from the carrier."""
    outcome = run(tmp_path, "charger", "2.4.6", k="15W-normal", spurs=[{"frequency": "195 kHz", "level": "-10 dBc"}])
    assert [check["measured"] for check in failed(outcome)] == pytest.approx([195e3], abs=500)


def test_a_humid_day_is_a_departure(tmp_path):
    bench = {"conditions": {"temperature": "28 °C", "humidity": "80 %"}}
    outcome = run(tmp_path, "eut", "2.4.2", "--qcvn-clause=2.2", k="normal and not fixture", bench=bench)
    assert outcome.verdicts() == {"pass"}
    assert all("80" in str(result["deviations"]) for result in outcome.results())


@pytest.mark.parametrize(("answer", "verdict"), [("yes", "pass"), ("no", "inconclusive")])
def test_the_near_field_is_stated_and_asked_about(tmp_path, answer, verdict):
    """2(1.5 + 0.15)² / 0.3 is 18.2 m at 1 GHz."""
    result = run(tmp_path, "eut", "A.2.4", eut={"size": "1.5 m"}, inspections={"near-field": answer}).only
    assert result["verdict"] == verdict
    assert "to 1 GHz; the far field needs up to 18.2 m" in str(result["deviations"])


def test_a_coverage_factor_of_one_will_not_do(tmp_path):
    bench = {"uncertainty": {"h_field": {"value": "5 dB", "coverage": "1"}}}
    result = run(tmp_path, "eut", "2.6", bench=bench).only
    assert (result["verdict"], "coverage factor 1" in result["reason"]) == ("inconclusive", True)


def test_a_27_mhz_toy_is_out_of_scope(tmp_path):
    outcome = run(tmp_path, "transceiver", "2.4.5", eut={"application": "general"})
    assert (outcome.status, outcome.record["conclusion"]) == (7, "out-of-scope")
    assert "only from 9 kHz to 25 MHz" in outcome.output
