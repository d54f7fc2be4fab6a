"""Each analyser dialect against its simulated model, and against the identities and replies of real units."""

from dataclasses import replace

import numpy as np
import pytest

from pytest_qcvn.instruments.analyzer_replies import from_text
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import Sweep

MODELS = {
    "fsw": "rs-fsw",
    "fsv": "rs-fsv",
    "fpl": "rs-fpl",
    "fsp": "rs-fsu",
    "fsu": "rs-fsu",
    "esr": "rs-receiver",
    "esrp": "rs-receiver",
    "esci": "rs-esu",
    "n9020a": "keysight-x",
    "dsa815": "rigol-dsa800",
    "ssa3032x": "siglent-ssa3000x",
}


def about_the_carrier(can, **changes):
    return replace(Sweep(60.9e6, 61.1e6, 10e3, "peak", can.points[0], 20.0), **changes)


@pytest.mark.parametrize("model", MODELS)
def test_every_detector_reads_a_carrier_at_its_level_and_the_counter_at_its_frequency(laboratory, model):
    lab = laboratory(analyzer=model, frequency_error="1234 Hz")
    analyzer = lab.driver("analyzer")
    can = analyzer.examine()
    level = lab.transmit()
    assert analyzer.dialect.name == MODELS[model]
    for detector in can.detectors:  # quasi-peak is second, so its filter goes both on and off
        cispr = detector == "quasi-peak"
        rbw = 120e3 if cispr else 100e3
        swept = analyzer.sweep(Sweep(61e6, 61e6, rbw, detector, can.points[0], 20.0, 1.0, cispr))
        assert swept.levels == pytest.approx(level, abs=0.05), detector
        assert swept.overloaded is (None if model in ("dsa815", "ssa3032x") else False)
    swept = analyzer.sweep(about_the_carrier(can, count=3))
    assert swept.x[np.argmax(swept.levels)] == pytest.approx(61_001_234, abs=2e3)
    assert analyzer.count(about_the_carrier(can)) == pytest.approx(61_001_234, abs=1)
    assert lab.devices["analyzer"].errors == [] or model == "ssa3032x"


@pytest.mark.parametrize("model", MODELS)
def test_rms_is_a_mean_of_power_whatever_the_model_calls_it(laboratory, model):
    """Of Gaussian noise, the mean voltage reads 1.05 dB below the mean power."""
    analyzer = laboratory(analyzer=model).driver("analyzer")
    sweep = Sweep(100e6, 100e6, 100e3, "rms", analyzer.examine().points[0], 0.0, 10.0)
    rms, average = (analyzer.sweep(replace(sweep, detector=d)).levels.mean() for d in ("rms", "average"))
    assert rms - average == pytest.approx(1.05, abs=0.05)


@pytest.mark.parametrize(
    ("model", "points", "narrowest", "quasi_peak", "highest"),
    [
        ("fsw", (101, 100_001), 1, True, 85e9),
        ("fpl", (101, 32_001), 1, False, 7e9),
        ("n9020a", (101, 20_001), 1, True, 26e9),
        ("dsa815", (601, 601), 10, True, 1.5e9),
        ("ssa3032x", (751, 751), 10, True, 3.2e9),
    ],
)
def test_a_unit_is_credited_only_with_what_it_takes(laboratory, model, points, narrowest, quasi_peak, highest):
    can = laboratory(analyzer=model).driver("analyzer").examine()
    assert (can.points, can.bandwidths[0], can.highest) == (points, narrowest, highest)
    assert ("quasi-peak" in can.detectors, can.cispr) == (quasi_peak, quasi_peak)


@pytest.mark.parametrize("model", [*MODELS, "tinysa"])
def test_no_model_is_credited_with_less_phase_noise_than_its_simulation_has(laboratory, model):
    lab = laboratory(analyzer=model)
    offsets, claimed = np.array(lab.driver("analyzer").capabilities.phase_noise).T
    assert np.all(claimed >= lab.devices["analyzer"].front.phase_noise_at(offsets, 100e6))


def test_silence_is_a_refusal_where_there_is_no_error_queue(laboratory):
    lab = laboratory(analyzer="ssa3032x")
    lab.devices["analyzer"].on("FILTer:TYPE?", lambda _: None)
    can = lab.driver("analyzer").examine()
    assert (can.cispr, can.detectors) == (False, ("peak", "rms", "average", "sample"))


@pytest.mark.parametrize(
    ("identity", "dialect", "highest"),
    [
        ("Rohde&Schwarz,FSW-26,1331.5003K26/104358,6.20SP1", "rs-fsw", 26e9),
        ("Rohde&Schwarz,FSV-40,1321.3008K41/101501,3.60", "rs-fsv", 40e9),
        ("Rohde&Schwarz,FSV-30,0,3.60", "rs-fsv", 30e9),
        ("Rohde&Schwarz,FSV3013,0,1.50", "rs-fsv", 13e9),
        ("Rohde&Schwarz,ESW-26,0,1.0", "rs-receiver", 26e9),
        ("Rohde&Schwarz,ESR3,0,3.66", "rs-receiver", 3e9),
        ("Rohde&Schwarz,ESRP7,0,3.66", "rs-receiver", 7e9),
        ("Rohde&Schwarz,ESU-40,0,4.43", "rs-esu", 40e9),
        ("Rohde&Schwarz,ESCI-3,0,4.42", "rs-esu", 3e9),
        ("Rohde&Schwarz,FSP-13,0,4.50", "rs-fsu", 13e9),
        ("Agilent Technologies,N9020A,MY53420262,A.13.15", "keysight-x", 26e9),
        ("Keysight Technologies,N9030B,MY0,A.25.08", "keysight-x", 26e9),
        ("Rigol Technologies,DSA815,DSA8A194601374,00.01.18.00.02", "rigol-dsa800", 1.5e9),
        ("Rigol Technologies,DSA875,0,00.01", "rigol-dsa800", 7.5e9),
        ("Siglent Technologies,SSA3021X Plus,0,2.2", "siglent-ssa3000x", 2.1e9),
    ],
)
def test_the_identity_chooses_the_dialect_and_changes_no_setting(laboratory, traffic, identity, dialect, highest):
    lab = laboratory(analyzer="n9020a")
    lab.devices["analyzer"].identity = identity
    analyzer = lab.driver("analyzer")
    assert (analyzer.dialect.name, analyzer.capabilities.highest) == (dialect, highest)
    assert all(line.endswith("?") for line in traffic if " < " in line)


def test_an_unknown_identity_is_refused_with_the_dialects_that_there_are(laboratory):
    lab = laboratory()
    lab.devices["analyzer"].identity = "Rohde&Schwarz,FSWP-8,0,1.0"
    with pytest.raises(InstrumentError, match=r"FSWP-8.*give `dialect` as one of .*rigol-dsa800"):
        lab.driver("analyzer")
    assert lab.driver("analyzer", dialect="rs-fsw").examine().points == (101, 100_001)
    with pytest.raises(InstrumentError, match="has no dialect fsw"):
        lab.driver("analyzer", dialect="fsw")


@pytest.mark.parametrize("reply", ["#9000009014 -1.390530e+01, -7.108871e+01", "-13.9053,-71.08871,\0"])
def test_traces_as_text(reply):
    assert from_text(reply) == pytest.approx([-13.9053, -71.08871])


@pytest.mark.parametrize("bad", [9.91e37, np.nan, -np.inf])
def test_a_trace_with_a_point_that_is_no_reading_is_refused(laboratory, bad):
    lab = laboratory()
    device, analyzer = lab.devices["analyzer"], lab.driver("analyzer")
    device.declare_trace("TRACe?", lambda levels: device._write(np.append(levels[1:], bad)))
    with pytest.raises(InstrumentError, match="damaged data"):
        analyzer.sweep(about_the_carrier(analyzer.examine()))


def test_a_counter_with_no_signal_gives_no_frequency(laboratory):
    analyzer = laboratory().driver("analyzer")
    with pytest.raises(InstrumentError, match=r"9\.91E37, which is no reading"):
        analyzer.count(about_the_carrier(analyzer.examine()))


@pytest.mark.parametrize(("model", "problem"), [("dsa815", "Data out of range"), ("ssa3032x", "for its attenuation")])
def test_a_setting_that_was_not_taken_is_refused(laboratory, model, problem):
    analyzer = laboratory(analyzer=model).driver("analyzer")
    with pytest.raises(InstrumentError, match=problem):
        analyzer.sweep(about_the_carrier(analyzer.examine(), attenuation=60.0))


def test_a_span_is_never_swept_faster_than_the_analyser_would(laboratory):
    analyzer = laboratory().driver("analyzer")
    sweep = about_the_carrier(analyzer.examine(), rbw=10.0)
    own, hurried, slow = (analyzer.sweep(replace(sweep, time=t)).settings["sweep time"] for t in (None, 0.01, 30.0))
    assert (hurried, slow) == (own, "30 s")


def test_the_input_is_dc_coupled_only_for_low_frequencies(laboratory):
    lab = laboratory()
    analyzer = lab.driver("analyzer")
    for start, coupling in ((9e3, "DC"), (30e6, "AC")):
        analyzer.sweep(about_the_carrier(analyzer.examine(), start=start))
        assert lab.devices["analyzer"].state["coupling"] == coupling


def test_a_receiver_reads_quasi_peak_in_its_receiver_mode_and_comes_back(laboratory, traffic):
    lab = laboratory(analyzer="esr")
    level, analyzer = lab.transmit(), lab.driver("analyzer")
    can = analyzer.examine()
    final = analyzer.sweep(Sweep(61e6, 61e6, 120e3, "quasi-peak", 101, 20.0, 1.0, cispr=True))
    assert (final.settings["mode"], final.levels) == ("receiver", pytest.approx([level], abs=0.05))
    assert any("TRAC? SING" in line for line in traffic)
    assert analyzer.sweep(about_the_carrier(can)).levels.max() == pytest.approx(level, abs=0.05)


def test_a_repeated_sweep_is_one_exchange(laboratory, traffic):
    analyzer = laboratory().driver("analyzer")
    sweep = about_the_carrier(analyzer.examine())
    analyzer.sweep(sweep)
    traffic.clear()
    analyzer.sweep(sweep)
    assert (
        traffic[0] == "analyzer < INIT:IMM;*WAI;:TRAC? TRACE1;:BAND?;:STAT:QUES:POW:COND?;:STAT:QUES:COND?;:SYST:ERR?"
    )
    assert len(traffic) == 2
