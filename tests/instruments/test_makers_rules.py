"""Rules from the makers' documents and firmware, each of which the simulated model enforces."""

from dataclasses import replace

import pytest

from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import Sweep

CARRIER = Sweep(60.9e6, 61.1e6, 10e3, "peak", 201, 30.0)
PAD = {"power_meter": {"elements": [{"kind": "attenuator", "loss": "40 dB"}]}}


@pytest.mark.parametrize("model", ["tinysa", "tinysa-basic"])
@pytest.mark.parametrize("left", [{"unit": "dBuV"}, {"frozen": True}, {"subtracted": True}], ids=str)
def test_a_tinysa_reads_true_whatever_was_left_in_it(laboratory, model, left):
    lab = laboratory(analyzer=model, leftovers=False)
    lab.devices["analyzer"].state.update(left)
    level = lab.transmit()
    assert lab.driver("analyzer").sweep(CARRIER).levels.max() == pytest.approx(level, abs=0.3)


def test_a_normalised_tinysa_gives_no_reading_and_is_left_as_it_was(laboratory):
    lab = laboratory(analyzer="tinysa", leftovers=False)
    lab.devices["analyzer"].state["normalised"] = True
    with pytest.raises(InstrumentError, match="normalised"):
        lab.driver("analyzer").sweep(CARRIER)
    assert not lab.devices["analyzer"].state["subtracted"]


def test_a_tinysa_that_keeps_its_unit_gives_no_reading(laboratory):
    lab = laboratory(analyzer="tinysa")
    lab.devices["analyzer"]._trace = lambda words: [] if words else ["1: dBuV 97.0 10.0"]
    with pytest.raises(InstrumentError, match="dBuV for its unit"):
        lab.driver("analyzer").sweep(CARRIER)


@pytest.mark.parametrize("model", ["tinysa", "tinysa-basic"])
def test_a_tinysa_takes_every_bandwidth_that_it_is_credited_with(laboratory, model):
    analyzer = laboratory(analyzer=model).driver("analyzer")
    for rbw in analyzer.capabilities.bandwidths:
        assert analyzer.sweep(replace(CARRIER, rbw=rbw)).rbw == pytest.approx(rbw, rel=0.15)


@pytest.mark.parametrize("model", ["fsw", "esr", "n9020a"])
def test_an_antenna_factor_is_cleared_before_the_unit_that_it_locks(laboratory, model):
    lab = laboratory(analyzer=model)
    lab.devices["analyzer"].transducers = {"ANTENNA", *(f"T{n}" for n in range(7))}  # eight can be on
    level = lab.transmit()
    assert lab.driver("analyzer").sweep(CARRIER).levels.max() == pytest.approx(level, abs=0.05)


def test_an_x_series_is_not_asked_for_an_automatic_time_that_it_lacks(laboratory):
    lab = laboratory(analyzer="n9020a")
    analyzer, device = lab.driver("analyzer"), lab.devices["analyzer"]
    zero_span = replace(CARRIER, start=61e6, stop=61e6)
    analyzer.sweep(replace(zero_span, time=5.0))
    analyzer.sweep(zero_span)
    assert device.sweep_time < 0.01
    analyzer.sweep(replace(CARRIER, rbw=100.0))
    assert (device.fft, device.state["time"]) == (True, None)


@pytest.mark.parametrize("model", ["n9020a", "ssa3032x"])
@pytest.mark.parametrize(("rbw", "wanted"), [(100.0, 0.2), (100.0, 1.0), (1e3, 0.1)])
def test_a_time_too_short_for_a_swept_filter_is_filled_with_ffts(laboratory, model, rbw, wanted):
    """A swept filter would take 24 s in 100 Hz, and 0.24 s in 1 kHz."""
    lab = laboratory(analyzer=model)
    analyzer, level = lab.driver("analyzer"), lab.transmit()
    swept = analyzer.sweep(replace(CARRIER, rbw=rbw, points=751, time=wanted, count=3))
    assert (swept.time, swept.levels.max()) == (pytest.approx(wanted), pytest.approx(level, abs=0.5))
    assert 3 * wanted <= lab.clock.spent()["sweeps"] < 6 * wanted


def test_ffts_that_fill_an_rms_sweep_are_averaged_in_power(laboratory):
    analyzer = laboratory(analyzer="n9020a").driver("analyzer")
    noise = replace(CARRIER, rbw=100.0, detector="rms", points=2001)
    one, many = (10 ** (analyzer.sweep(replace(noise, time=time)).levels / 10) for time in (None, 3.6))
    assert many.mean() == pytest.approx(one.mean(), rel=0.1)
    assert many.std() / many.mean() == pytest.approx(1 / 25**0.5, rel=0.15)  # each FFT takes 0.14 s


def test_the_first_siglent_is_read_only_once_its_sweep_has_finished(laboratory):
    lab = laboratory(analyzer="ssa3032x")
    analyzer, sweep = lab.driver("analyzer"), replace(CARRIER, points=751)
    analyzer.sweep(sweep)
    level = lab.transmit()
    assert analyzer.sweep(sweep).levels.max() == pytest.approx(level, abs=0.05)


def test_a_siglent_that_repeats_its_trace_gives_no_reading(laboratory):
    lab = laboratory(analyzer="ssa3032x")
    analyzer, sweep = lab.driver("analyzer"), replace(CARRIER, points=751)
    analyzer.sweep(sweep)
    lab.devices["analyzer"].on("INITiate:[IMMediate]", lambda _: None)
    with pytest.raises(InstrumentError, match="same trace"):
        analyzer.sweep(sweep)


@pytest.mark.parametrize(
    ("identity", "highest", "asked"),
    [
        ("Siglent Technologies,SSA3032,SIMULATED,1.2", 3.2e9, True),
        ("Siglent Technologies,SSA3021X Plus,SIMULATED,3.2", 2.1e9, False),
        ("Siglent,SVA1015,SIMULATED,2.2", 1.5e9, False),
    ],
)
def test_only_the_first_siglent_is_asked_whether_it_has_finished(laboratory, traffic, identity, highest, asked):
    lab = laboratory(analyzer="ssa3032x")
    lab.devices["analyzer"].identity = identity
    analyzer = lab.driver("analyzer")
    analyzer.sweep(replace(CARRIER, points=751))
    assert (analyzer.capabilities.highest, any("SWE:STAT?" in line for line in traffic)) == (highest, asked)


@pytest.mark.parametrize("model", ["esr", "esrp", "esci"])
def test_a_receiver_reads_quasi_peak_at_one_frequency_on_its_first_input(laboratory, model):
    lab = laboratory(analyzer=model)
    level, device = lab.transmit(), lab.devices["analyzer"]
    final = lab.driver("analyzer").sweep(Sweep(61e6, 61e6, 120e3, "quasi-peak", 125, 20.0, 1.0, cispr=True))
    assert final.levels == pytest.approx([level], abs=0.05)
    assert not device.state.get("bar_follows_trace")


def test_a_maturo_controller_gives_its_identity_before_a_nul(laboratory):
    lab = laboratory({"turntable": {"dialect": "maturo-ncd"}})
    assert lab.driver("turntable").identity == "Maturo,NCD_SIMULATED"


def test_a_chamber_is_asked_at_its_own_bus_address(laboratory):
    lab = laboratory({"chamber": {"dialect": "voetsch-ascii", "bus_address": 0}})
    lab.driver("chamber").aim(-20.0)
    assert lab.world.set_point == -20


def test_a_controller_that_ignores_the_ascii_setting_is_pointed_to_simserv(laboratory):
    lab = laboratory({"chamber": {"dialect": "voetsch-ascii"}})
    device = lab.devices["chamber"]
    handle = device.handle
    device.handle = lambda line: None if line.startswith("$01E") else handle(line)
    with pytest.raises(InstrumentError, match="weiss-simserv"):
        lab.driver("chamber").aim(-20.0)


def test_a_bare_nrp_sensor_reads_the_power(laboratory):
    lab = laboratory({"power_meter": {"dialect": "rs-nrp-z"}}, paths=PAD)
    lab.transmit()
    sensor = lab.driver("power_meter")
    assert sensor.power(61e6) == pytest.approx(44.77 - 40, abs=0.02)
    assert "cleared: level offset ON" in sensor.notes[1].en
    lab.devices["power_meter"].on("FETCh?", lambda _: "-2.1E-10,0,0")
    with pytest.raises(InstrumentError, match="no power"):
        sensor.power(61e6)


def test_a_slower_tinysa_scan_averages_no_more_samples(laboratory):
    analyzer = laboratory(analyzer="tinysa").driver("analyzer")
    assert [analyzer.sweep(replace(CARRIER, detector="rms", time=time)).samples for time in (0.1, 10.0)] == [4, 4]
