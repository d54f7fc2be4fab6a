"""QCVN 25's channel plan and inspections, and what a faulty bench may and may not say of the equipment."""

import pytest
from support import run_suite, sample

MOBILE = sample("25", test_channels=["19"])
PORTABLE = sample("25", "hand-portable.yaml", test_channels=["19"])
TABLE_2 = {
    "frequency": "0.1 ppm",
    "audio_frequency": "0.1 Hz",
    "power": "0.75 dB",
    "deviation": "5 %",
    "adjacent_channel_power": "5 dB",
    "conducted_emission": "4 dB",
    "audio_power": "0.5 dB",
    "sensitivity": "3 dB",
    "receiver_conducted_emission": "3 dB",
    "two_signal": "4 dB",
    "three_signal": "3 dB",
    "radiated_emission": "6 dB",
    "receiver_radiated_emission": "6 dB",
    "transient_time": "20 %",
    "transient_frequency": "250 Hz",
}


def run(folder, clause, k=None, eut=MOBILE, bench=None, **knobs):
    return run_suite(folder, "25", clause=clause, k=k, eut=eut, bench=bench, simulate=knobs)


def not_passed(outcome):
    return {(r["clause"], r["verdict"]) for r in outcome.results() if r["verdict"] != "pass"}


@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ({"channels": ["19", "27.195 MHz"]}, ["2.1.1.2"]),
        ({"channels": ["1-40", "27.415 MHz"], "channel_spacing": "5 kHz"}, ["2.1.1.1", "2.1.1.2", "2.1.1.3"]),
        ({"latching": "yes"}, ["2.1.1.6"]),
        ({"latching": "yes", "timeout": "15.5 s"}, ["2.1.1.6"]),
        ({"latching": "yes", "timeout": "15 s", "voice_switch": "yes"}, []),
    ],
)
def test_the_declared_design(tmp_path, changes, failed):
    assert not_passed(run(tmp_path, "2.1.1", eut={**MOBILE, **changes})) == {(clause, "fail") for clause in failed}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"antenna": "integral"}, "antenna socket"),
        ({"modes": ["fm"], "rated_power": {"fm": "4 W"}}, "angle modulation"),
    ],
)
def test_equipment_outside_the_scope_neither_conforms_nor_fails(tmp_path, changes, words):
    outcome = run(tmp_path, None, eut={**MOBILE, **changes})
    assert (outcome.status, outcome.record["conclusion"], outcome.verdicts()) == (7, "out-of-scope", {"not-applicable"})
    assert words in outcome.results("1.1")[0]["reason"]


def test_inspections(tmp_path):
    """A mode that was not declared was not tested, which is no fail. A fixed threshold goes with no socket."""
    noes = dict.fromkeys(("no-other-channels", "modes", "voice-fixed", "no-other-input", "power-not-adjustable"), "no")
    found = [
        not_passed(run(tmp_path, None, "design or raised", eut={**eut, "voice_switch": "yes"}, inspections=noes))
        for eut in (MOBILE, PORTABLE)
    ]
    common = {("2.1.1.4", "fail"), ("2.1.1.5", "inconclusive"), ("2.1.1.7", "fail")}
    assert found[0] == {*common, ("2.2.1.2", "fail"), ("2.2.1.3", "not-applicable")}
    assert found[1] == {*common, ("2.1.1.6", "fail"), ("2.2.1.2", "not-applicable"), ("2.2.1.3", "fail")}


@pytest.mark.parametrize(("factor", "verdict"), [(1, "pass"), (1.02, "inconclusive")])
def test_each_row_of_table_2(tmp_path, factor, verdict):
    stated = {key: f"{float(cap.split()[0]) * factor:g} {cap.split()[1]}" for key, cap in TABLE_2.items()}
    checks = run(tmp_path, "2.1.5", bench={"uncertainty": stated}).only["checks"]
    assert [check["verdict"] for check in checks] == [verdict] * len(TABLE_2)


def test_an_uncertainty_over_its_cap_voids_only_the_clauses_that_use_it(tmp_path):
    bench = {"uncertainty": {"three_signal": "3.1 dB", "transient_time": "25 %"}}
    outcome = run(tmp_path, "2.2", "dsb and (selectivity or intermodulation or transient)", bench=bench)
    assert not_passed(outcome) == {("2.2.2.4", "inconclusive"), ("2.2.1.6", "inconclusive")}
    assert outcome.verdicts("2.2.2.2") == {"pass"}


def test_a_room_outside_its_range_is_recorded(tmp_path):
    result = run(tmp_path, "2.1.2", bench={"conditions": {"humidity": "85 %"}}).only
    assert result["verdict"] == "pass"
    assert "relative humidity was 85 %" in str(result["remarks"])


@pytest.mark.parametrize(("loss", "verdict"), [(29.5, "pass"), (30.5, "inconclusive")])
def test_the_fixtures_loss(tmp_path, loss, verdict):
    result = run(tmp_path, "2.1.3.7", eut=PORTABLE, fixture_loss=f"{loss} dB").only
    assert result["verdict"] == verdict
    assert loss == pytest.approx(next(check["measured"] for check in result["checks"] if check["limit"] == 30), abs=0.2)


def test_a_site_shorter_than_half_a_wavelength(tmp_path):
    factors = [
        [f"{megahertz} MHz", f"{factor} dB/m"]
        for megahertz, factor in ((25, 18), (100, 18), (400, 20), (1500, 24), (4000, 35))
    ]
    antenna = {"kind": "antenna", "table": factors}
    bench = {"paths": {"radiated": {"distance": "3 m", "elements": [antenna]}}}
    assert run(tmp_path, "A.1", bench=bench).only["verdict"] == "inconclusive"


@pytest.mark.parametrize("fault", ["cable-off", "overload", "noise-floor-high"])
def test_a_faulty_bench_neither_passes_nor_fails_the_emissions(tmp_path, fault):
    point = "usb and (adjacent_channel_power or conducted)"
    assert run(tmp_path, "2.2", point, faults=[fault]).verdicts() == {"inconclusive"}


def test_an_unplugged_discriminator(tmp_path):
    outcome = run(tmp_path, "2.2.1.6", "dsb", faults=["cable-off"])
    assert [(r["verdict"], "does not follow" in r["reason"]) for r in outcome.results()] == [("inconclusive", True)] * 2


def test_a_transmitter_that_never_reaches_a_tenth_of_its_power_gives_no_transient(tmp_path):
    outcome = run(tmp_path, "2.2.1.6", "dsb", power="90 mW")
    assert [(r["verdict"], "never crossed" in r["reason"]) for r in outcome.results()] == [("inconclusive", True)] * 2


def test_a_tone_that_does_not_reach_the_modulator_earns_no_pass(tmp_path):
    assert run(tmp_path, "2.2.1.4", microphone="no").verdicts() == {"inconclusive"}


def test_an_unknown_choice_says_what_would_do(tmp_path):
    result = run(tmp_path, "2.2.2.3", "dsb", bench={"choices": {"25-response-search": "quick"}}).only
    assert (result["verdict"], "calculated" in result["reason"]) == ("inconclusive", True)
