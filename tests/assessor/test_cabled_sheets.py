"""Transmitters by cable. At 61 MHz and 30 W, Table 1 allows about -30 dBm; at 150 MHz, Table 2-2b allows -13 dBm."""

import numpy as np
import pytest
from assessor.physics import Signal, milliwatts, second_harmonic
from assessor.sheets import ANALYZER, FAIL, PASS, Lab, doubts, in_doubt, outcome, pad
from support import sample

POWER = 44.7  # dBm
HARMONIC = (119e6, 125e6, 100e3)


def at_the_input(lines, loss=40):
    return [Signal(at, level - loss) for at, level in {61e6: POWER, **lines}.items()]


def sweeps(lab, signals, **more):
    below = [lab.sweep(*span, signals) for span in ((9e3, 150e3, 1e3), (150e3, 30e6, 10e3))]
    return [*below, lab.sweep(30e6, 1e9, 100e3, signals, **more), lab.sweep(59.29e6, 62.71e6, 10e3, signals, "rms")]


def spurious(lab, files, loss=40, other_paths=(), **entry):
    paths = {"conducted": {"elements": [pad(loss)]}, **dict(other_paths)}
    observations = {
        "mean-power/61MHz-unmodulated": {"reading": f"{POWER - loss:.1f} dBm"},
        "spurious/61MHz-unmodulated": {"files": files, **entry},
    }
    return lab.judge(sample("70"), "2.2.3", "61MHz-unmodulated", paths, observations)


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


@pytest.mark.parametrize(("level", "expected"), [(-40, PASS), (-10, FAIL)])
def test_an_honest_sheet_is_decided(lab, level, expected):
    signals = at_the_input({100e6: level})
    assert outcome(spurious(lab, [*sweeps(lab, signals), lab.sweep(97e6, 103e6, 100e3, signals, "rms")])) == expected


def test_a_listed_ambient_does_not_excuse_a_cabled_spur(lab):
    signals, about = at_the_input({100e6: -10}), (97e6, 103e6, 100e3)
    files = [*sweeps(lab, signals), lab.sweep(*about, signals, "rms"), lab.sweep(*about, [], "rms", stage="background")]
    assert outcome(spurious(lab, files, ambients=[{"span": ["87.5 MHz", "108 MHz"]}])) == FAIL


def test_points_at_minus_200_dbm_were_never_swept(lab):
    assert outcome(spurious(lab, sweeps(lab, at_the_input({}), ends_at=620e6))) == in_doubt("path")


def test_a_cable_is_no_filter_whatever_its_name(lab):
    """The harmonic is 40 dB lower through the second path, and nothing in that path explains it."""
    other = {"proved": "yes", "elements": [pad(40), {"kind": "cable", "name": "from filter rack", "loss": "0.5 dB"}]}
    again = lab.sweep(*HARMONIC, at_the_input({122e6: -50}, 40.5), "rms", stage="final", path="other")
    files = [*sweeps(lab, at_the_input({122e6: -10})), again]
    assert outcome(spurious(lab, files, other_paths={"other": other})) == in_doubt("crossing")


def overdriven(lab, lines):
    """Through 30 dB, into a mixer whose second-harmonic intercept is 55 dBm."""
    signals = at_the_input(lines, 30)
    signals.append(second_harmonic(signals[0], 10, 55))
    return [*sweeps(lab, signals), lab.sweep(*HARMONIC, signals, "rms")]


def test_the_mixers_own_harmonic_is_no_fail(lab):
    result = spurious(lab, overdriven(lab, {}), loss=30)
    assert outcome(result) == in_doubt("mixer")
    assert doubts(result)[0]["next"]["action"] == "attenuate"


@pytest.mark.parametrize(("level", "expected"), [(-45, PASS), (-20, FAIL)])
def test_a_filter_that_rejects_the_carrier_decides_the_harmonic(lab, level, expected):
    table = [["9 kHz", "60 dB"], ["70 MHz", "60 dB"], ["90 MHz", "1 dB"], ["1 GHz", "1 dB"]]
    filtered = {"conducted_filtered": {"proved": "yes", "elements": [pad(30), {"kind": "filter", "table": table}]}}
    again = lab.sweep(*HARMONIC, [Signal(122e6, level - 31)], "rms", stage="final", path="conducted_filtered")
    assert outcome(spurious(lab, [*overdriven(lab, {122e6: level}), again], 30, filtered)) == expected


def mask(lab, skirt, **more):
    """`skirt` is in dBc/Hz at 150 kHz from the carrier, and falls by 20 dB a decade."""

    def density(x):
        return milliwatts(POWER - 40 + skirt) * (150e3 / np.maximum(np.abs(x - 61e6), 50e3)) ** 2

    carrier, halves = Signal(61e6, POWER - 40, spread=12e3), [(60.75e6, 61.095e6, 1e3), (60.905e6, 61.25e6, 1e3)]
    files = [lab.sweep(*half, [carrier], "rms", density=density) for half in halves]
    files += [lab.sweep(*half, [], "rms", stage="background") for half in halves]
    observations = {
        "mean-power/61MHz-unmodulated": "29.5 W",
        "inspection/pre-emphasis": "yes",
        "mask/61MHz-noise": {"files": files},
    }
    return lab.judge(sample("70"), "2.2.4", "61MHz", {"conducted": {"elements": [pad(40)]}}, observations, **more)


def test_a_skirt_that_may_be_the_analysers_phase_noise_is_no_fail(lab):
    result = mask(lab, -110)
    assert (result["verdict"], doubts(result)[0]["cause"]) == ("inconclusive", "phase-noise")


@pytest.mark.parametrize(("skirt", "expected"), [(-127, PASS), (-110, FAIL)])
def test_on_an_analyser_that_is_stated_to_be_quiet_the_skirt_is_decided(lab, skirt, expected):
    quiet = {**ANALYZER, "phase_noise": [["10 kHz", "-125 dBc/Hz"], ["1 MHz", "-140 dBc/Hz"]]}
    assert outcome(mask(lab, skirt, instruments={"analyzer": quiet})) == expected


def land_mobile(lab, entry, loss=40):
    """The sheet lists 40 dB, whatever the true `loss`."""
    observations = {"mean-power/150MHz-modulated": {"reading": f"{44 - loss} dBm"}, "spurious/150MHz-modulated": entry}
    return lab.judge(sample("47"), "2.1.5", "antenna", {"conducted": {"elements": [pad(40)]}}, observations)


@pytest.mark.parametrize(
    ("loss", "harmonic", "verdict"),
    [(46, -9, "inconclusive"), (46, -25, "pass"), (40, -15, "pass")],
    ids=["hidden excess", "margin enough", "whole path"],
)
def test_a_power_that_is_6_db_low_may_hide_6_db_in_every_emission(lab, loss, harmonic, verdict):
    signals = [Signal(150e6, 44 - loss), Signal(300e6, harmonic - loss)]
    spans = (9e3, 150e3, 1e3), (150e3, 30e6, 10e3), (30e6, 1e9, 100e3), (1e9, 1.6e9, 1e6)
    files = [*(lab.sweep(*span, signals) for span in spans), lab.sweep(148.33e6, 151.67e6, 10e3, signals, "rms")]
    assert outcome(land_mobile(lab, {"files": files}, loss)) == (verdict, set())


@pytest.mark.parametrize(("level", "expected"), [(-3, FAIL), (-20, in_doubt("range"))])
def test_a_typed_final_alone_can_fail_and_cannot_pass(lab, level, expected):
    final = {"frequency": "450 MHz", "detector": "rms", "rbw": "100 kHz", "value": f"{level} dBm"}
    assert outcome(land_mobile(lab, {"finals": [final]})) == expected
