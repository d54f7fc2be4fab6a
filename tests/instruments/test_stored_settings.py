"""What a stranger left in an analyser changes no reading, and each model's own rules are kept."""

from dataclasses import replace

import numpy as np
import pytest
from support import run_suite

from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import Sweep

CARRIER = Sweep(60.9e6, 61.1e6, 10e3, "peak", 201, 20.0)


def ready(laboratory, model, **simulate):
    lab = laboratory(analyzer=model, **simulate)
    analyzer = lab.driver("analyzer")
    return lab, lab.devices["analyzer"], analyzer, replace(CARRIER, points=max(analyzer.examine().points[0], 201))


def test_an_external_gain_does_not_pass_60_watts_for_30(tmp_path):
    run = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", simulate={"analyzer": "n9020a", "power": "60 W"})
    assert run.only["verdict"] == "fail"
    evidence = "".join(path.read_text("utf-8") for path in run.folder.rglob("*.json"))
    assert "left from earlier work, and cleared: external gain" in evidence


@pytest.mark.parametrize("model", ["fsw", "esr", "n9020a", "dsa815", "ssa3032x"])
def test_a_reset_alone_would_read_wrongly(laboratory, model):
    lab, _, analyzer, sweep = ready(laboratory, model)
    level = lab.transmit()
    assert analyzer.sweep(sweep).levels.max() == pytest.approx(level, abs=0.05)
    assert "cleared" in analyzer.notes[1].en

    lab = laboratory(analyzer=model)
    lab.transmit()
    trusting = lab.driver("analyzer")
    trusting.dialect = replace(trusting.dialect, facts={**trusting.dialect.facts, "stored": ()})
    assert abs(trusting.sweep(sweep).levels.max() - level) > 1


def test_a_small_analyser_does_not_compress_51_watts_into_a_pass(tmp_path):
    run = run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", simulate={"analyzer": "dsa815", "power": "51 W"})
    assert run.only["verdict"] == "fail"


def test_every_transducer_is_switched_off(laboratory):
    lab = laboratory()
    lab.devices["analyzer"].transducers = {"CABLE", "PAD"}
    lab.driver("analyzer").examine()
    assert lab.devices["analyzer"].transducers == set()


def test_a_setting_that_stays_on_stops_every_reading(laboratory):
    lab = laboratory(analyzer="n9020a")
    lab.devices["analyzer"].on("CORRection:SA:GAIN?", lambda _: 3.0)
    analyzer = lab.driver("analyzer")
    for attempt in (analyzer.examine, lambda: analyzer.sweep(CARRIER)):
        with pytest.raises(InstrumentError, match="keeps its external gain 3"):
            attempt()


@pytest.mark.parametrize("model", ["fsw", "dsa815", "ssa3032x"])
def test_what_cannot_be_read_is_named(laboratory, model):
    lab = laboratory(analyzer=model)
    device = lab.devices["analyzer"]
    device._commands = [command for command in device._commands if not command[0].fullmatch(":FREQ:OFFS")]
    analyzer = lab.driver("analyzer")
    analyzer.examine()
    assert analyzer.notes[-1].en == "could not be read or cleared: frequency offset"


@pytest.mark.parametrize(("model", "reference"), [("n9020a", 23), ("ssa3032x", 20), ("fpl", 27)])
def test_the_attenuation_goes_before_the_reference_level(laboratory, model, reference):
    _, device, analyzer, sweep = ready(laboratory, model)
    analyzer.sweep(replace(sweep, attenuation=0.0))
    swept = analyzer.sweep(replace(sweep, attenuation=40.0))
    assert (device.state["reference"], swept.settings["reference level"]) == (reference, f"{reference}.0 dBm")


@pytest.mark.parametrize("model", ["n9020a", "ssa3032x"])
def test_an_analyser_sweeps_where_an_fft_cannot_be_given_the_time(laboratory, model):
    _, device, analyzer, sweep = ready(laboratory, model)
    narrow = replace(sweep, start=60.99e6, stop=61.01e6, rbw=100.0)
    assert analyzer.sweep(replace(narrow, time=20.0)).settings["sweep time"] == "20 s"
    assert not device.fft
    analyzer.sweep(narrow)
    assert device.fft


@pytest.mark.parametrize(("model", "asked", "taken"), [("fsu", 700, 1251), ("fsp", 700, 1001), ("esci", 101, 125)])
def test_listed_numbers_of_points_are_sent_again_after_a_reset(laboratory, model, asked, taken):
    _, _, analyzer, sweep = ready(laboratory, model)
    for _ in range(2):
        assert len(analyzer.sweep(replace(sweep, points=asked)).levels) == taken
        analyzer.link.close()


def test_a_receivers_protection_is_kept(laboratory):
    _, device, analyzer, sweep = ready(laboratory, "esr")
    assert analyzer.examine().min_attenuation == 10
    assert analyzer.sweep(replace(sweep, attenuation=0.0)).settings["attenuation"] == "10.0 dB"
    assert device.state["protected"]


@pytest.mark.parametrize(
    ("model", "register", "bits", "cause", "curable"),
    [
        ("fsw", "POWer:", 1, "input is overloaded", True),
        ("fsw", "POWer:", 4, "i.f. stage", True),
        ("fsw", "POWer:", 8, "disconnected its input", False),
        ("fsw", "", 256, "uncalibrated", False),
        ("esci", "POWer:", 8, "during max hold", True),
        ("n9020a", "INTegrity:", 8, "uncalibrated", False),
        ("n9020a", "INTegrity:", 16, "input is overloaded", True),
        ("n9020a", "INTegrity:", 32, "over its range", True),
    ],
)
def test_each_status_bit_has_its_own_cause(laboratory, model, register, bits, cause, curable):
    lab = laboratory(analyzer=model)
    lab.devices["analyzer"].on(f"STATus:QUEStionable:{register}CONDition?", lambda _: bits)
    analyzer = lab.driver("analyzer")
    if curable:
        swept = analyzer.sweep(CARRIER)
        assert (swept.overloaded, cause in swept.overload_cause.en) == (True, True)
    else:
        with pytest.raises(InstrumentError, match=cause):
            analyzer.sweep(CARRIER)


@pytest.mark.parametrize("model", ["fsw", "dsa815"])
def test_infinity_in_a_trace_is_overload_and_no_damaged_link(laboratory, traffic, model):
    lab = laboratory(analyzer=model)
    device, analyzer = lab.devices["analyzer"], lab.driver("analyzer")
    device.declare_trace("TRACe:[DATA]?", lambda levels: device._write(np.append(levels[1:], 9.9e37)))
    assert analyzer.sweep(replace(CARRIER, points=601)).overloaded is True
    assert not any("retry" in line for line in traffic)


def test_a_tinysa_reads_a_carrier_and_its_frequency(laboratory):
    lab = laboratory({"analyzer": {"dialect": "tinysa"}}, frequency_error="321 Hz")
    level, analyzer = lab.transmit(), lab.driver("analyzer", dialect="tinysa")
    assert analyzer.identity.startswith("tinySA4_v1.4")
    for detector in ("peak", "rms"):
        swept = analyzer.sweep(replace(CARRIER, detector=detector, attenuation=30.0))
        assert swept.levels.max() == pytest.approx(level, abs=0.3)
        assert swept.x[np.argmax(swept.levels)] == pytest.approx(61e6, abs=2e3)
    with pytest.raises(InstrumentError, match="for its rbw"):
        analyzer.sweep(replace(CARRIER, rbw=5e3))
    assert analyzer.count(replace(CARRIER, attenuation=30.0)) == pytest.approx(61_000_321, abs=5)
    lab.world.equipment.enter("off", 0.0, {})
    with pytest.raises(InstrumentError, match="no signal"):
        analyzer.count(CARRIER)


@pytest.mark.parametrize("dialect", ["keysight-e36300", "rigol-dp800"])
def test_a_supply_is_not_blamed_for_its_last_users_error(laboratory, dialect):
    lab = laboratory({"supply": {"dialect": dialect}}, {"mains": False, "voltage": 12.0})
    stranger = lab.link("supply")
    stranger.write("VOLTS 12")
    stranger.query("*IDN?")
    lab.driver("supply").apply(13.2)
    assert lab.world.voltage == 13.2
