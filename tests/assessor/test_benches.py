"""A simulated bench whose analyser has products and noise of its own."""

import pytest
from assessor.sheets import FAIL, PASS, doubts, in_doubt, outcome, pad
from support import run_suite, sample

HIGH_PASS = {
    "kind": "filter",
    "table": [["9 kHz", "60 dB"], ["70 MHz", "60 dB"], ["90 MHz", "1 dB"], ["1 GHz", "1 dB"]],
}
FILTERED = {"paths": {"conducted": {"elements": [pad(40)]}, "conducted_filtered": {"elements": [pad(40), HIGH_PASS]}}}


def spurious(folder, analyzer, harmonic, **inputs):
    spurs = [{"frequency": at, "level": f"{harmonic} dBc"} for at in ("122 MHz", "183 MHz")]
    simulate = {"analyzer": analyzer, "spurs": spurs}
    return run_suite(folder, "70", clause="2.2.3", k="61MHz-unmod", simulate=simulate, **inputs).only


@pytest.mark.parametrize("analyzer", ["fsv", "n9020a"])
def test_a_healthy_transmitter_by_cable_passes_or_is_told_of_the_filter(tmp_path, analyzer):
    result = spurious(tmp_path, analyzer, -100, eut=sample("70", rated_power="10 W"))
    advice = {doubt["next"]["action"] for doubt in doubts(result)}
    assert (result["verdict"], advice) in [("pass", set()), ("inconclusive", {"filter"})]


@pytest.mark.parametrize(("harmonic", "expected"), [(-100, PASS), (-65, FAIL)])
def test_with_that_filter_its_harmonics_are_decided(tmp_path, harmonic, expected):
    assert outcome(spurious(tmp_path, "n9020a", harmonic, eut=sample("70"), bench=FILTERED)) == expected


def television_mask(folder, intercept, spurs):
    simulate = {"analyzer_figures": {"third_intercept": f"{intercept} dBm"}, "spurs": spurs}
    return run_suite(folder, "68-246", clause="4.2.2", k="ch33", eut=sample("68-246"), simulate=simulate).only


def test_a_mask_that_is_swept_again_with_more_attenuation_keeps_its_first_excess(tmp_path):
    at_first = {"duration": "46 s", "period": "1 h", "start": "0 s"}
    result = television_mask(tmp_path, 5, [{"offset": "-12 MHz", "level": "-66 dBc", "intermittent": at_first}])
    assert outcome(result) == in_doubt("crossing")
    assert all(doubt["start"] < 555.25e6 < doubt["stop"] for doubt in doubts(result))


def test_an_excess_that_is_the_mixers_own_falls_with_attenuation_and_passes(tmp_path):
    assert outcome(television_mask(tmp_path, 7, [])) == PASS


def fm_mask(folder, **simulate):
    return run_suite(folder, "70", clause="2.2.4", k="61MHz", eut=sample("70"), simulate=simulate).only


def test_phase_noise_that_no_generator_has_measured_is_no_fail(tmp_path):
    result = fm_mask(tmp_path, without=["generator"], analyzer_figures={"phase_noise": "-90 dBc/Hz"})
    assert (result["verdict"], doubts(result)[0]["cause"]) == ("inconclusive", "phase-noise")


@pytest.mark.parametrize(("spurs", "expected"), [([], PASS), ([{"offset": "200 kHz", "level": "-60 dBc"}], FAIL)])
def test_a_quiet_analyser_needs_no_generator_to_decide_a_mask(tmp_path, spurs, expected):
    assert outcome(fm_mask(tmp_path, without=["generator"], spurs=spurs)) == expected


def test_a_final_that_is_tuned_elsewhere_does_not_bound_the_mixers_harmonic(tmp_path):
    bench = {"paths": {"conducted": {"elements": [pad(40)]}}}
    result = run_suite(tmp_path, "70", clause="2.2.3", k="61MHz-noise", bench=bench, simulate={"analyzer": "fsv"}).only
    assert result["verdict"] == "inconclusive"


def test_a_reading_on_the_flank_of_the_mixers_harmonic_is_no_fail(tmp_path):
    result = run_suite(tmp_path, "70", clause="2.2.3", k="68MHz-noise", simulate={"analyzer": "fsv"}).only
    assert result["verdict"] == "inconclusive", result["reason"]
