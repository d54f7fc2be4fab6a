"""A simulated transmitter just over each limit of QCVN 25 fails there, and just under it passes."""

import json
import math

import pytest
from support import ROOT, run_suite, sample, site_with_a_horn

CHANNEL = 27.185e6
MOBILE = sample("25", test_channels=["19"])
PORTABLE = sample("25", "hand-portable.yaml", test_channels=["19"])
SIDES = [(1.0, "fail"), (-1.0, "pass")]
NANOWATTS_4, MICROWATTS_20 = -53.98, -16.99
QUIET = {"noise_density": "-172 dBm/Hz"}  # noise adds to the peak of a weak line


def run(folder, clause, k=None, eut=MOBILE, bench=None, **knobs):
    return run_suite(folder, "25", clause=clause, k=k, eut=eut, bench=bench, simulate=knobs)


def by_mode(outcome):
    return {result["parameters"]["mode"]: result for result in outcome.results() if "mode" in result["parameters"]}


def verdicts(outcome):
    return {mode: result["verdict"] for mode, result in by_mode(outcome).items()}


def spur(frequency, level, port="antenna", **more):
    return {"port": port, "frequency": f"{frequency:.0f} Hz", "level": f"{level:.2f} dBm", **more}


def assert_reported(result, planted, verdict):
    """Each planted line is reported at its level, and nothing else fails."""
    assert result["verdict"] == verdict, result["reason"]
    near = {f: [c for c in result["checks"] if abs((c["frequency_hz"] or 0) - f) < f / 500] for f in planted}
    for frequency, level in planted.items():
        assert (near[frequency][0]["measured"], near[frequency][0]["verdict"]) == (
            pytest.approx(level, abs=0.4),
            verdict,
        )
    assert [
        c for c in result["checks"] if c["verdict"] != "pass" and not any(c in found for found in near.values())
    ] == []


def test_the_mobile_conforms(tmp_path):
    """On one channel and in two modes; the benchmarks run the whole sample."""
    outcome = run(tmp_path, None, eut={**MOBILE, "modes": ["dsb", "lsb"]})
    assert (outcome.status, outcome.record["conclusion"]) == (0, "conforms"), outcome.output
    judged = {clause["number"] for clause in outcome.record["clauses"] if clause["assessed"] != "not-about-equipment"}
    assert {result["clause"] for result in outcome.results()} == judged
    assert {r["clause"] for r in outcome.results() if r["verdict"] == "not-applicable"} == {"2.1.3.7", "2.2.1.3"}


@pytest.mark.outside
def test_the_hand_portable_conforms(tmp_path):
    outcome = run(tmp_path, None, eut=ROOT / "fixtures" / "qcvn25" / "hand-portable.yaml", k="not (spurious and 27.1)")
    assert outcome.status == 0, outcome.output
    for clause in ("2.2.1.2", "2.2.1.6", "2.2.2.1", "2.2.2.2", "2.2.2.3", "2.2.2.4"):
        assert outcome.verdicts(clause) == {"not-applicable"}
    assert outcome.verdicts("2.2.1.3") == outcome.verdicts("2.1.3.7") == {"pass"}


def test_rated_power(tmp_path):
    modes = {"dsb": {"power": "0.61 W"}, "usb": {"peak_power": "6.2 W"}, "lsb": {"peak_power": "6.5 W"}}
    outcome = run(tmp_path, "2.1.3.4", modes=modes)
    assert verdicts(outcome) == {"dsb": "fail", "usb": "pass", "lsb": "fail"}
    assert [r["checks"][0]["measured"] for r in outcome.results()] == pytest.approx([-2.15, 1.90, 2.11], abs=0.06)


@pytest.mark.parametrize(("error", "verdict"), [(605, "fail"), (-605, "fail"), (595, "pass")])
def test_frequency_error_on_one_sideband(tmp_path, error, verdict):
    outcome = run(
        tmp_path, "2.2.1.1", "normal", frequency_error="-595 Hz", modes={"lsb": {"frequency_error": f"{error} Hz"}}
    )
    assert verdicts(outcome) == {"dsb": "pass", "usb": "pass", "lsb": verdict}
    assert [r["checks"][0]["measured"] for r in outcome.results()] == pytest.approx([-595, -595, error], abs=1)


def test_faults_at_one_extreme_only(tmp_path):
    drift = [
        {"hotter_than": "50 C", "voltage_below": "11 V", "frequency": "650 Hz"},
        {"colder_than": "-5 C", "voltage_above": "15 V", "level": "0.5 dB"},
    ]
    outcome = run(tmp_path, "2.2.1", "(frequency_error or carrier_power) and dsb", drift=drift)
    failed = {(r["clause"], r["parameters"]["environment"]) for r in outcome.results() if r["verdict"] != "pass"}
    assert (failed, len(outcome.results())) == ({("2.2.1.1", "hot-low"), ("2.2.1.2", "cold-high")}, 10)
    assert outcome.verdicts() == {"pass", "fail"}


@pytest.mark.parametrize(("factor", "verdict"), [(1.03, "fail"), (0.97, "pass")])
def test_carrier_and_peak_envelope_power(tmp_path, factor, verdict):
    outcome = run(tmp_path, "2.2.1.2", "normal", power=f"{factor} W", peak_power=f"{4 * factor} W")
    assert outcome.verdicts() == {verdict}
    expected = [10 * math.log10(watts * factor * 1e3) for watts in (1, 4, 4)]
    assert [r["checks"][0]["measured"] for r in outcome.results()] == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize(("factor", "verdict"), [(1.1, "fail"), (0.9, "pass")])
@pytest.mark.parametrize("antenna", ["integral", "both"])
def test_radiated_power_by_substitution(tmp_path, antenna, factor, verdict):
    eut = {**MOBILE, "station": "hand-portable", "antenna": antenna, "modes": ["dsb", "usb"]}
    knobs = {"power": f"{factor} W", "peak_power": f"{4 * factor} W", "ground_reflection": "4 dB"}
    outcome = run(tmp_path, "2.2.1.3", "MHz", eut=eut, **knobs)
    assert outcome.verdicts() == {verdict}
    expected = [10 * math.log10(watts * factor * 1e3) for watts in (1, 4)]
    assert [r["checks"][0]["measured"] for r in outcome.results()] == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize(("over", "verdict"), [(0.3, "fail"), (-0.3, "pass")])
def test_power_in_one_adjacent_channel_only(tmp_path, over, verdict):
    """5.75 kHz from the carrier is the filter's 6 dB point."""
    line = {"offset": "-5.75 kHz", "level": f"{MICROWATTS_20 + 6 + over:.2f} dBm"}
    result = run(tmp_path, "2.2.1.4", "dsb", spurs=[line]).only
    found = {(check["frequency_hz"] - CHANNEL, check["verdict"]) for check in result["checks"]}
    assert (found, len(result["checks"])) == ({(10e3, "pass"), (-10e3, verdict)}, 4)
    assert min(check["margin"] for check in result["checks"]) == pytest.approx(-over, abs=0.15)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_adjacent_power_through_a_fixture_of_unknown_loss(tmp_path, over, verdict):
    line = {"port": "radiated", "offset": "10 kHz", "level": f"{MICROWATTS_20 + over:.2f} dBm"}
    result = run(tmp_path, "2.2.1.4", eut=PORTABLE, spurs=[line], fixture_loss="26 dB").only
    assert (result["verdict"], result["checks"][0]["margin"]) == (verdict, pytest.approx(-over, abs=0.3))


def test_splatter_arises_from_the_modulation(tmp_path):
    """A saturated amplifier spills to the side of its sideband; overmodulation and an unfiltered clipper to both."""
    modes = {"dsb": {"modulation_limit": "160 %"}, "lsb": {"amplifier_headroom": "0 dB"}}
    found = by_mode(run(tmp_path, "2.2.1.4", modes=modes))
    failed = {m: {c["frequency_hz"] - CHANNEL for c in r["checks"] if c["verdict"] == "fail"} for m, r in found.items()}
    assert failed == {"dsb": {10e3, -10e3}, "usb": set(), "lsb": {-10e3}}


def test_splatter_that_only_the_1_5_volts_bring_out(tmp_path):
    checks = run(tmp_path, "2.2.1.4", "dsb", splatter_filter="4.55 kHz").only["checks"]
    assert {("1.5V" in check["observation"], check["verdict"]) for check in checks} == {(False, "pass"), (True, "fail")}
    assert float(checks[-1]["settings"]["microphone level"].split()[0]) == pytest.approx(1.5, abs=0.01)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_conducted_spurious(tmp_path, over, verdict):
    """862 MHz ends the last 4 nW band, and 20 kHz from the carrier is just past the adjacent channel."""
    limits = {100e3: -36.02, CHANNEL + 20e3: -36.02, 861e6: NANOWATTS_4, 866e6: -36.02, 1.2e9: -30}
    planted = {frequency: level + over for frequency, level in limits.items()}
    quiet = {5e6: -56.99 + over, 1.2e9: -46.99 + over}
    spurs = [*(spur(*line) for line in planted.items()), *(spur(*line, state="standby") for line in quiet.items())]
    outcome = run(tmp_path, "2.2.1.5", "conducted and usb", spurs=spurs, analyzer_figures=QUIET)
    found = {r["parameters"]["state"]: r for r in outcome.results()}
    assert_reported(found["operating"], planted, verdict)
    assert_reported(found["standby"], quiet, verdict)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
@pytest.mark.parametrize("eut", [MOBILE, PORTABLE], ids=["cabinet", "integral"])
def test_radiated_spurious(tmp_path, eut, over, verdict):
    planted = {100e6: NANOWATTS_4 + over, 300e6: -36.02 + over, 1.2e9: -30 + over}
    spurs = [spur(*line, "radiated") for line in planted.items()]
    spurs[1] |= {"azimuth": "130 deg", "height": "4 m"}  # a narrow beam, midway between two of the prescan's positions
    result = run(tmp_path, "2.2.1.5", "radiated and dsb and operating", eut=eut, spurs=spurs).only
    assert_reported(result, planted, verdict)


@pytest.mark.parametrize(
    ("clause", "point", "port", "state", "threshold", "limit"),
    [
        ("2.2.1.5", "conducted and operating", "antenna", "operating", -40, -30),
        ("2.2.1.5", "conducted and standby", "antenna", "standby", -60, -46.99),
        ("2.2.2.5", "radiated", "radiated", "receive", -60, -46.99),
    ],
)
@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_3_ghz_is_scanned_only_because_of_1_8_ghz(
    tmp_path, clause, point, port, state, threshold, limit, over, verdict
):
    spurs = [spur(1.8e9, threshold + over, port, state=state), spur(3e9, limit + 5, port, state=state)]
    bench = site_with_a_horn(3) if port == "radiated" else None
    result = run(tmp_path, clause, f"dsb and {point}", bench=bench, spurs=spurs, analyzer_figures=QUIET).only
    failed = [round(check["frequency_hz"], -7) for check in result["checks"] if check["verdict"] == "fail"]
    assert (result["verdict"], failed) == (verdict, [3e9] if over > 0 else [])
    assert any("went on to 4 GHz" in json.dumps(remark) for remark in result["remarks"]) == (over > 0)


def test_a_radiated_excess_is_measured_again_with_quasi_peak(tmp_path):
    """The same pulses fail by cable, and in the receiver, where the text reads only peaks."""
    pulse = {"width": "20 us", "rate": "10 Hz"}
    spurs = [
        spur(300e6, -54, port, state=s, pulse={**pulse})
        for port in ("antenna", "radiated")
        for s in ("standby", "receive")
    ]
    slow = {"choices": {"slowest_period": "100 ms"}}
    outcome = run(tmp_path, "2.2", "spurious and dsb and not operating and not response", bench=slow, spurs=spurs)
    found = {(r["clause"], r["parameters"]["port"]): r for r in outcome.results()}
    assert [key for key, result in found.items() if result["verdict"] != "fail"] == [("2.2.1.5", "radiated")]
    result = found["2.2.1.5", "radiated"]
    assert result["verdict"] == "pass"
    assert [c["detector"] for c in result["checks"] if abs((c["frequency_hz"] or 0) - 300e6) < 100e3] == ["quasi-peak"]


@pytest.mark.parametrize(("declared", "verdicts"), [("yes", ["pass", "fail"]), ("no", ["pass"])])
def test_the_scan_is_repeated_while_calling(tmp_path, declared, verdicts):
    eut, spurs = {**MOBILE, "selective_calling": declared}, [spur(100e6, -50)]
    outcome = run(tmp_path, "2.2.1.5", "conducted and dsb and not standby", eut=eut, selective_call_spurs=spurs)
    assert [result["verdict"] for result in outcome.results()] == verdicts


@pytest.mark.parametrize(("factor", "verdict"), [(1.03, "fail"), (0.97, "pass")])
def test_transients(tmp_path, factor, verdict):
    """One period in each mode. With a time constant of 10 ms, the error has fallen to e^-0.5 when t2 begins."""
    modes = {
        "dsb": {"switch_on_error": f"{10e3 * factor:.0f} Hz"},
        "usb": {"switch_on_error": f"{-5e3 * factor * math.exp(0.5):.0f} Hz", "settling": "10 ms"},
        "lsb": {"switch_off_error": f"{10e3 * factor:.0f} Hz"},
    }
    outcome = run(tmp_path, "2.2.1.6", frequency_error="0 Hz", modes=modes)
    checks = {
        (r["parameters"]["mode"], c["quantity"][-2:]): c
        for r in outcome.results()
        for c in r["checks"]
        if c["unit"] == "Hz"
    }
    for key, hertz in {("dsb", "t1"): 10e3, ("usb", "t2"): -5e3, ("lsb", "t3"): 10e3}.items():
        check = checks.pop(key)
        assert (check["verdict"], check["measured"]) == (verdict, pytest.approx(hertz * factor, rel=0.01))
    assert [check["verdict"] for check in checks.values()] == ["pass"] * 6


def test_a_transient_beyond_the_discriminators_range_fails_and_is_plotted(tmp_path):
    outcome = run(tmp_path, "2.2.1.6", "dsb", switch_on_error="60 kHz")
    on, off = outcome.results()
    assert (on["verdict"], off["verdict"]) == ("fail", "pass")
    assert "at least that" in json.dumps(on["remarks"])
    drawn = [(outcome.folder / result["plots"][0]).read_text(encoding="utf-8") for result in (on, off)]
    assert [[name for name in ("t1", "t2", "t3") if f'"{name}"' in plot] for plot in drawn] == [["t1", "t2"], ["t3"]]
