"""The search for spurious responses covers the clause's whole range by default, and a lesser one must be accepted."""

import pytest
from support import run_suite, sample, write

CHANNEL = 27.185e6
MOBILE = sample("25", test_channels=["19"])


def run(folder, mode="dsb", choice=None, **knobs):
    bench = {"choices": {"25-response-search": choice}} if choice else None
    return run_suite(folder, "25", clause="2.2.2.3", k=mode, eut=MOBILE, bench=bench, simulate=knobs)


def failing(result):
    return [check["frequency_hz"] for check in result["checks"] if check["verdict"] == "fail"]


def planted(*frequencies, attenuation=60):
    return [{"frequency": f"{frequency:.0f} Hz", "attenuation": f"{attenuation} dB"} for frequency in frequencies]


@pytest.fixture
def narrow_range(monkeypatch):
    monkeypatch.setattr("pytest_qcvn.regulations.qcvn25.limits.RESPONSE_SPAN", (8e6, 45e6))


@pytest.mark.parametrize(("mode", "attenuation"), [("dsb", 65), pytest.param("usb", 61, marks=pytest.mark.outside)])
def test_a_response_just_under_the_limit_fails_anywhere_in_the_range(tmp_path, mode, attenuation):
    places = [103e3, 612.3456e6, 999.99e6]
    outcome = run(tmp_path, mode, responses=planted(*places, attenuation=attenuation))
    assert sorted(failing(outcome.only)) == pytest.approx(places, abs=3e3)
    assert max(ratios := [c["measured"] for c in outcome.only["checks"][:3]]) - min(ratios) < 0.6
    assert outcome.record["bench_time"]["dwells"] < 12 * 60


def test_the_generators_harmonic_on_a_strong_response_is_not_a_second_fail(tmp_path, narrow_range):
    assert failing(run(tmp_path, responses=planted(40e6, attenuation=20)).only) == [pytest.approx(40e6, abs=3e3)]


def test_a_generator_with_less_deviation_takes_narrower_windows(tmp_path, narrow_range):
    result = run(tmp_path, responses=planted(41.7e6), generator_figures={"most_deviation": "300 kHz"}).only
    assert failing(result) == [pytest.approx(41.7e6, abs=3e3)]


def test_a_generator_that_does_not_deviate_earns_no_pass(tmp_path, monkeypatch):
    monkeypatch.setattr("pytest_qcvn.sim.equipment.superheterodyne._Carrier.lines", lambda c: [(c.offset, c.power)])
    result = run(tmp_path).only
    assert (result["verdict"], "wide FM" in result["reason"]) == ("inconclusive", True)


def test_a_prescan_that_hears_the_generators_noise_everywhere_stops_and_does_not_pass(tmp_path, monkeypatch):
    monkeypatch.setattr("pytest_qcvn.methods.receiver.spurious_responses._MOST_WINDOWS", 3)
    result = run(tmp_path, generator_figures={"noise_floor": "-110 dBc/Hz"}).only
    assert (result["verdict"], "prescan stopped" in result["reason"]) == ("inconclusive", True)


@pytest.mark.parametrize(
    ("without", "cablings"), [([], 1), pytest.param(["generator_3"], 4, marks=pytest.mark.outside)]
)
def test_a_third_generator_lets_the_filter_stay_in(tmp_path, narrow_range, without, cablings):
    outcome = run(tmp_path, "not dsb", without=without)
    assert outcome.verdicts() == {"pass"}
    assert outcome.record["bench_time"]["operator"] // 300 == cablings


def test_the_texts_sweep_has_no_departure_and_the_calculated_search_states_one(tmp_path, monkeypatch):
    monkeypatch.setattr("pytest_qcvn.regulations.qcvn25.limits.RESPONSE_SPAN", (26.9e6, 27.8e6))
    responses = [*planted(27.7777e6), {"offset": "-12 kHz", "attenuation": "70 dB"}]
    swept, calculated = (run(tmp_path, choice=choice, responses=responses).only for choice in ("sweep", "calculated"))
    assert (failing(swept), swept["deviations"]) == ([pytest.approx(27.7777e6, abs=2e3)], [])
    assert (calculated["verdict"], "was not swept" in str(calculated["deviations"])) == ("pass", True)


@pytest.mark.parametrize(
    ("rows", "stated", "verdict"),
    [
        ("5795000,62", {}, "inconclusive"),
        ("100000,80\n5795000,62\n500000000,80", {}, "inconclusive"),
        ("5795000,40", {}, "fail"),
        ("5795000,62", {"deviation": "only the image was tried"}, "pass"),
        ("100000,80\n5795000,62\n1000000000,80", {}, "pass"),
    ],
)
def test_a_data_sheet_must_show_the_whole_range_or_state_a_departure(tmp_path, rows, stated, verdict):
    write(tmp_path / "responses.csv", f"Frequency (Hz),rejection (dB)\n{rows}\n")
    entries = {
        "inspection/squelch-off": {"answer": "yes"},
        "spurious-responses/27.185MHz-dsb-receive": {"series": [{"file": "responses.csv"}], **stated},
    }
    room = {"temperature": "24 degC", "humidity": "55 %", "supply_voltage": "13.2 V"}
    heading = {"purpose": "pre-compliance", "operator": "A. Tester", "conditions": room}
    sheet = write(tmp_path / "data.yaml", {**heading, "observations": entries})
    result = run_suite(tmp_path, "25", f"--qcvn-data={sheet}", clause="2.2.2.3", k="dsb", eut=MOBILE).only
    assert (result["verdict"], "shown only from" in result["reason"]) == (verdict, verdict == "inconclusive")
