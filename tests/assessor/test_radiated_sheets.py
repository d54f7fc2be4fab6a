"""The cabinet of a 30 W transmitter on 61 MHz, at 10 m. Table 4 allows it about 42 dBµV/m below 230 MHz."""

import pytest
from assessor.physics import Signal, milliwatts
from assessor.sheets import ANTENNA, FAIL, PASS, Lab, doubts, in_doubt, outcome
from support import sample

GAIN = 25
FM_BAND = [{"span": ["87.5 MHz", "108 MHz"], "name": "FM broadcast"}]
STATION = {99.9e6: 57}


def sweep(lab, fields, span=(30e6, 1e9, 100e3), *, gain=GAIN, **more):
    """`fields` are in dBµV/m. An amplifier has a noise figure of 3 dB."""
    signals = [Signal(at, field - 15 - 107 + gain) for at, field in fields.items()]
    return lab.sweep(*span, signals, attenuation=0, density=milliwatts(-171 + gain), **more)


def sweeps(lab, fields, polarisations=("horizontal", "vertical"), **more):
    spans = (30e6, 1e9, 100e3), (59.29e6, 62.71e6, 10e3)
    return [
        sweep(lab, {61e6: 50, **fields}, span, settings={"polarisation": polarisation}, **more)
        for polarisation in polarisations
        for span in spans
    ]


def cabinet(lab, files, listed_gain=GAIN, **more):
    path = {"distance": "10 m", "elements": [ANTENNA, {"kind": "amplifier", "gain": f"{listed_gain} dB"}]}
    observations = {
        "mean-power/61MHz-unmodulated": "29.5 W",
        "inspection/cables": {"answer": "yes", "remark": "mains lead bundled"},
        "cabinet/61MHz-unmodulated": {"files": files},
    }
    return lab.judge(sample("70"), "2.3.1", "61MHz", {"radiated": path}, observations, **more)


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


@pytest.mark.parametrize(("field", "expected"), [(35, PASS), (65, FAIL)])
def test_an_honest_sheet_is_decided(lab, field, expected):
    assert outcome(cabinet(lab, sweeps(lab, {183e6: field}))) == expected


def test_a_listed_band_does_not_excuse_a_line_that_the_background_lacks(lab):
    files = [*sweeps(lab, {**STATION, 105e6: 75}), sweep(lab, STATION, stage="background")]
    result = cabinet(lab, files, ambients=FM_BAND)
    assert outcome(result) == FAIL
    assert result["checks"][0]["frequency_hz"] == pytest.approx(105e6, abs=1e6)


def test_a_listed_band_excuses_nothing_without_a_background(lab):
    assert outcome(cabinet(lab, sweeps(lab, STATION), ambients=FM_BAND)) == in_doubt("ambient")


def test_a_listed_station_that_the_background_shows_passes_as_a_departure(lab):
    quiet = cabinet(lab, sweeps(lab, {}))
    result = cabinet(lab, [*sweeps(lab, STATION), sweep(lab, STATION, stage="background")], ambients=FM_BAND)
    assert outcome(result) == PASS
    assert len(result["deviations"]) == len(quiet["deviations"]) + 1
    (scan,) = result["scans"]
    proved = [at for at in (95e6, 99.9e6, 105e6) if any(span["start"] < at < span["stop"] for span in scan["proved"])]
    assert proved == [95e6, 105e6]


def test_one_polarisation_is_not_enough(lab):
    result = cabinet(lab, sweeps(lab, {}, ["horizontal"]))
    assert outcome(result) == in_doubt("position")
    assert {doubt["next"]["polarisation"] for doubt in doubts(result)} == {"vertical"}


def test_a_narrow_video_filter_proves_nothing_under_a_peak_limit(lab):
    result = cabinet(lab, sweeps(lab, {}, header={"VBW": "10;Hz"}))
    widest = max(doubts(result), key=lambda doubt: doubt["stop"] - doubt["start"])
    assert (result["verdict"], widest["cause"]) == ("inconclusive", "video")
    assert not result["scans"][0]["proved"]


def test_noise_under_thermal_shows_that_the_listed_amplifier_was_bypassed(lab):
    assert outcome(cabinet(lab, sweeps(lab, {183e6: 65}, gain=0), listed_gain=40)) == in_doubt("path")


@pytest.mark.parametrize(("field", "expected"), [(35, PASS), (65, FAIL)])
def test_with_that_amplifier_in_circuit_the_sheet_is_decided(lab, field, expected):
    assert outcome(cabinet(lab, sweeps(lab, {183e6: field}, gain=40), listed_gain=40)) == expected
