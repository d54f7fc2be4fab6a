"""Simulated equipment just over each limit of QCVN 70 fails there, and just under it passes.

Limits here are worked out from the text for 30 W (44.77 dBm): 75 and 70 dBc, and 60 + 10 log(30/2000) dBµV/m.
"""

import random

import pytest
from support import run_suite, sample, write

TABLE_1, TABLE_2 = -30.23, -25.23
TABLE_4_LOW, TABLE_4_HIGH = 41.76, 48.76
SIDES = [(1.0, "fail"), (-1.0, "pass")]


def reference_bandwidth(frequency):
    return 1e3 if frequency < 150e3 else 10e3 if frequency < 30e6 else 100e3


def spur(frequency, level, unit="dBm", **more):
    port = "antenna" if unit in ("dBm", "dBc") else "radiated"
    return {"port": port, "frequency": f"{frequency:.0f} Hz", "level": f"{level:.2f} {unit}", **more}


def assert_reported(result, planted, verdict, bandwidth=reference_bandwidth):
    """Each planted line, within 0.3 dB and one reference bandwidth; and nothing else fails."""
    assert result["verdict"] == verdict, result["reason"]
    matched = []
    for frequency, level in planted.items():
        near = [c for c in result["checks"] if abs((c["frequency_hz"] or 0) - frequency) <= bandwidth(frequency)]
        assert near, (frequency, result["checks"])
        assert near[0]["measured"] == pytest.approx(level, abs=0.3), frequency
        assert near[0]["verdict"] == verdict, near[0]["note"]
        matched += near
    assert [c for c in result["checks"] if c["verdict"] != "pass" and c not in matched] == []
    margins = [c["margin"] for c in result["checks"] if c["frequency_hz"]]
    assert margins == sorted(margins)


def conducted(tmp_path, planted, point="61MHz-unmodulated", **knobs):
    spurs = [spur(frequency, level) for frequency, level in planted.items()]
    return run_suite(tmp_path, "70", clause="2.2.3", k=point, simulate={"spurs": spurs, **knobs}).only


def test_the_sample_conforms(tmp_path):
    run = run_suite(tmp_path, "70")
    assert (run.status, run.record["conclusion"], run.record["simulated"]) == (0, "conforms", True)
    assert {r["parameters"]["frequency"] for r in run.results("2.3.1")} == {"54MHz", "61MHz", "68MHz"}
    assert len(run.results("2.2.3")) == 6
    assert "SIMULATED" in run.output


@pytest.mark.parametrize(("watts", "dbm", "verdict"), [(51, 47.08, "fail"), (49, 46.90, "pass")])
def test_power_is_measured_and_not_declared(tmp_path, watts, dbm, verdict):
    run = run_suite(tmp_path, "70", clause="2.2.1", simulate={"power": f"{watts} W"})
    assert run.verdicts() == {verdict}
    assert [r["checks"][0]["measured"] for r in run.results()] == pytest.approx([dbm] * 3, abs=0.03)


def test_healthy_equipment_rated_at_the_limit_passes(tmp_path):
    run = run_suite(tmp_path, "70", clause="2.2.1", eut=sample("70", rated_power="50 W"), simulate={})
    assert run.verdicts() == {"pass"}


@pytest.mark.parametrize(("error", "verdict"), [(3010, "fail"), (-3010, "fail"), (2990, "pass"), (-150_000, "fail")])
def test_frequency_error(tmp_path, error, verdict):
    run = run_suite(tmp_path, "70", clause="2.2.2", simulate={"frequency_error": f"{error} Hz"})
    assert run.verdicts() == {verdict}
    assert [r["checks"][0]["measured"] for r in run.results()] == pytest.approx([error] * 3, abs=1)


@pytest.mark.parametrize(("over", "verdict"), SIDES)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_spurs_at_random_frequencies(tmp_path, seed, over, verdict):
    chance = random.Random(seed)
    ranges = [(10e3, 140e3), (200e3, 29e6), (31e6, 59e6), (88e6, 120e6), (200e6, 999e6)]
    frequencies = [round(chance.uniform(*ends)) for ends in ranges]
    planted = {f: (TABLE_1 if 87e6 <= f <= 137e6 else TABLE_2) + over for f in frequencies}
    assert_reported(conducted(tmp_path, planted, seed=seed), planted, verdict)


@pytest.mark.parametrize(
    ("planted", "verdict"),
    [
        ({86.99e6: TABLE_2 - 1, 137.01e6: TABLE_2 - 1}, "pass"),  # over Table 1, which begins 10 kHz away
        ({87.01e6: TABLE_1 + 1, 136.99e6: TABLE_1 + 1}, "fail"),
        ({87e6: TABLE_1 + 1, 137e6: TABLE_1 + 1}, "fail"),
        ({87.01e6: TABLE_1 - 1, 136.99e6: TABLE_1 - 1}, "pass"),
    ],
)
def test_spurs_on_both_sides_of_a_step(tmp_path, planted, verdict):
    assert_reported(conducted(tmp_path, planted), planted, verdict, lambda _: 5e3)


def test_a_legal_spur_does_not_hide_an_illegal_one_across_the_step(tmp_path):
    result = conducted(tmp_path, {86.98e6: TABLE_2 - 1, 87.02e6: TABLE_1 + 1})
    (failed,) = [check for check in result["checks"] if check["verdict"] == "fail"]
    assert (failed["frequency_hz"], failed["measured"]) == (
        pytest.approx(87.02e6, abs=5e3),
        pytest.approx(-29.23, abs=0.3),
    )


@pytest.mark.parametrize(("over", "verdict"), SIDES)
@pytest.mark.parametrize("modulation", ["unmodulated", "noise"])
def test_spurs_300_khz_from_the_carrier(tmp_path, modulation, over, verdict):
    planted = {60.7e6: TABLE_2 + over, 61.3e6: TABLE_2 + over}
    assert_reported(conducted(tmp_path, planted, f"61MHz-{modulation}"), planted, verdict)


def test_the_spurious_limit_follows_the_measured_power(tmp_path):
    """At the declared 30 W this spur would pass; at a true 2 W the limit is -36 dBm."""
    result = conducted(tmp_path, {400e6: -35}, power="2 W")
    assert (result["verdict"], result["checks"][0]["limit"]) == ("fail", -36)


def test_the_analysers_own_harmonic_is_attenuated_away(tmp_path):
    """The model's second harmonic is 82 dB down; the mixer's own would add 2 dB to it."""
    result = conducted(tmp_path, {}, analyzer_figures={"second_intercept": "75 dBm", "noise_density": "-165 dBm/Hz"})
    (second,) = [check for check in result["checks"] if abs(check["frequency_hz"] - 122e6) < 100e3]
    assert second["measured"] == pytest.approx(44.77 - 82, abs=1.0)
    assert float(second["settings"]["attenuation"].split()[0]) > 15


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_mask(tmp_path, over, verdict):
    limits = {-200e3: -85, -125e3: -82.5, 80e3: -48, 110e3: -81}
    planted = {61e6 + offset: level + over for offset, level in limits.items()}
    spurs = [spur(frequency, level, "dBc") for frequency, level in planted.items()]
    result = run_suite(tmp_path, "70", clause="2.2.4", k="61MHz", simulate={"spurs": spurs}).only
    assert_reported(result, planted, verdict, lambda _: 1e3)


def test_too_much_pre_emphasis_widens_the_signal_over_the_mask(tmp_path):
    result = run_suite(tmp_path, "70", clause="2.2.4", k="61MHz", simulate={"pre_emphasis": "150 us"}).only
    assert result["verdict"] == "fail"
    assert 50e3 < abs(result["checks"][0]["frequency_hz"] - 61e6) < 150e3


def test_the_mask_needs_pre_emphasis_in_circuit(tmp_path):
    result = run_suite(tmp_path, "70", clause="2.2.4", k="61MHz", simulate={"inspections": {"pre-emphasis": "no"}}).only
    assert result["verdict"] == "inconclusive"
    assert "pre-emphasis" in result["reason"]


@pytest.mark.parametrize(("over", "verdict"), SIDES)
def test_cabinet_radiation(tmp_path, over, verdict):
    """One is seen from one azimuth only, one is beside the carrier, and one just past the step."""
    planted = {150e6: TABLE_4_LOW + over, 61.3e6: TABLE_4_LOW + over, 230.02e6: TABLE_4_HIGH + over}
    spurs = [spur(frequency, level, "dBuV/m") for frequency, level in planted.items()]
    spurs[0] |= {"azimuth": "127 deg", "height": "3.6 m", "polarisation": "vertical"}
    result = run_suite(tmp_path, "70", clause="2.3.1", k="61MHz", simulate={"spurs": spurs}).only
    assert_reported(result, planted, verdict)
    (beam,) = [check for check in result["checks"] if abs((check["frequency_hz"] or 0) - 150e6) < 100e3]
    assert (beam["settings"]["azimuth"], beam["settings"]["polarisation"]) == ("126°", "vertical")


def test_pulses_beside_the_carrier_are_not_passed_in_a_narrow_bandwidth(tmp_path):
    pulsed = spur(61.4e6, TABLE_4_LOW + 6, "dBuV/m", pulse={"width": "10 us", "rate": "100 Hz"})
    assert run_suite(tmp_path, "70", clause="2.3.1", k="61MHz", simulate={"spurs": [pulsed]}).status != 0


def test_cabinet_radiation_has_the_same_margin_at_3_m(tmp_path):
    antenna = {
        "kind": "antenna",
        "table": [["30 MHz", "18 dB/m"], ["100 MHz", "18.4 dB/m"], ["300 MHz", "19.7 dB/m"], ["1 GHz", "24 dB/m"]],
        "calibration_due": "2999-01-01",
    }
    bench = {"paths": {"radiated": {"distance": "3 m", "elements": [antenna]}}}
    simulate = {"spurs": [spur(300e6, TABLE_4_HIGH + 1, "dBuV/m")]}
    worst = run_suite(tmp_path, "70", clause="2.3.1", k="61MHz", bench=bench, simulate=simulate).only["checks"][0]
    assert worst["limit"] == pytest.approx(59.218, abs=0.05)
    assert worst["margin"] == pytest.approx(-1, abs=0.3)


@pytest.mark.parametrize(("frequency", "verdict"), [(100e6, "fail"), (900e6, "fail"), (300e6, "inconclusive")])
def test_a_bench_scans_on_both_sides_of_a_gap_in_its_antenna_table(tmp_path, frequency, verdict):
    table = write(tmp_path / "af.csv", "MHz,dB/m,Uncertainty\n30,18,1\n200,18,1\n300,,1\n400,18,1\n1000,18,1\n")
    antenna = {"kind": "antenna", "file": str(table), "calibration_due": "2999-01-01"}
    bench = {"paths": {"radiated": {"distance": "3 m", "elements": [antenna]}}}
    simulate = {"spurs": [spur(frequency, TABLE_4_HIGH + 5, "dBuV/m")]}
    result = run_suite(tmp_path, "70", clause="2.3.1", k="61MHz", bench=bench, simulate=simulate).only
    assert result["verdict"] == verdict
    assert verdict == "fail" or "af.csv:4: the table has no value" in result["reason"]
