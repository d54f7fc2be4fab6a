"""Sources, meters, chambers and positioners: what a driver asks for is what happens in the simulated world."""

import importlib.metadata
import re

import numpy as np
import pytest
from support import ROOT, run_suite

from pytest_qcvn.instruments.dialect import dialects
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import TestSignal
from pytest_qcvn.sim.world import RfSignal

SENSITIVITY = "2.2.2.1"
BATTERY = {"mains": False, "voltage": 12.0}
PAGE = (ROOT / "docs" / "instruments.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("dialect", ["rs-smb", "keysight-mxg"])
def test_generators(laboratory, dialect):
    lab = laboratory({"generator": {"dialect": dialect}})
    generator = lab.driver("generator")
    assert generator.dialect.name == dialect
    generator.send(TestSignal(27_205_000.25, -107.0, am_depth=60, tone=400))
    assert lab.world.generators["generator"] == RfSignal(27_205_000.25, -107.0, True, 60, 0, 400)
    generator.send(TestSignal(27.215e6, -50.0, fm_deviation=1200))
    assert lab.world.generators["generator"] == RfSignal(27.215e6, -50.0, True, 0, 1200, 1000)
    generator.off()
    with pytest.raises(InstrumentError, match="out of range"):
        generator.send(TestSignal(27e6, 40.0))
    assert not lab.world.generators["generator"].on


def test_a_generator_with_a_stored_offset_sends_nothing(laboratory):
    lab = laboratory()
    lab.devices["generator"].on("POWer:OFFSet?", lambda _: 3.0)
    generator = lab.driver("generator")
    for _ in range(2):
        with pytest.raises(InstrumentError, match="offset"):
            generator.send(TestSignal(27e6, -50.0))
    assert not lab.world.generators["generator"].on


def test_a_radio_test_set_gives_the_sensitivity_that_two_instruments_do(tmp_path):
    tester = {"instruments": {role: {"dialect": "rs-cma180"} for role in ("generator", "audio_analyzer")}}
    point = {"clause": SENSITIVITY, "k": "27.185MHz and dsb", "simulate": {}}
    apart, together = (run_suite(tmp_path, "25", bench=bench, **point) for bench in ({}, tester))
    assert together.only["verdict"] == "pass", together.only["reason"]
    assert together.only["checks"][0]["measured"] == pytest.approx(apart.only["checks"][0]["measured"], abs=0.2)
    assert (together.folder / "instruments.log").read_text("utf-8").count("CONF:BASE:SCEN") == 1


def test_audio_generator(laboratory):
    lab = laboratory()
    generator = lab.driver("audio_generator")
    generator.tone(1250.0, 2.0)
    assert lab.world.audio.rms == pytest.approx(0.5**0.5)
    square = np.repeat([1.0, -1.0], 32).tolist()
    for _ in range(2):  # the second connection resets it, and must load the waveform again
        generator.waveform(square, 64e3, 1.0)
        assert lab.world.audio.rms == pytest.approx(0.5)
        generator.link.close()
        lab.devices["audio_generator"].memory.clear()
    generator.off()
    assert lab.world.audio is None


@pytest.mark.parametrize("dialect", ["keysight-e36300", "rigol-dp800"])
def test_a_supply_moves_only_the_output_that_the_bench_names(laboratory, dialect):
    lab = laboratory({"supply": {"dialect": dialect, "channel": 3}}, BATTERY)
    supply = lab.driver("supply")
    supply.off()
    assert lab.world.voltage == 0
    supply.apply(13.2)
    assert (supply.voltage(), lab.world.voltage, lab.devices["supply"].volts) == (13.2, 13.2, {3: 13.2})
    for channel, problem in ((None, "`channel`"), (4, "out of range|for its channel")):
        with pytest.raises(InstrumentError, match=problem):
            lab.driver("supply", channel=channel).apply(24.0)
    assert lab.devices["supply"].volts == {3: 13.2}


def test_an_ac_source_changes_range_with_its_output_off(laboratory):
    lab = laboratory(facts={"voltage": 110.0})
    lab.driver("supply").apply(242.0)
    assert (lab.world.voltage, lab.devices["supply"].state["range"]) == (242, 312)


def test_a_supply_at_its_current_limit_is_a_fault_of_the_bench(laboratory):
    lab = laboratory(facts=BATTERY)
    supply = lab.driver("supply")
    supply.apply(12.0)
    lab.devices["supply"].on("MEASure:VOLTage?", lambda _: 9.5)
    with pytest.raises(InstrumentError, match="current limit"):
        supply.voltage()


@pytest.mark.parametrize("dialect", ["watlow-f4t", "espec", "voetsch-ascii", "weiss-simserv"])
def test_chambers(laboratory, dialect):
    lab = laboratory({"chamber": {"dialect": dialect}}, mishaps=[{"fault": "chamber-never-settles", "after": 1}])
    chamber = lab.driver("chamber")
    for goal, reached in ((-20.0, -20.0), (60.0, 20.0)):
        chamber.aim(goal)
        lab.clock.wait(36_000, "soaks")
        assert chamber.temperature() == reached
    with pytest.raises(InstrumentError, match=r"set point|OUT OF RANGE"):
        chamber.aim(-100.0)


def test_a_chamber_keeps_the_labs_other_settings(laboratory):
    lab = laboratory({"chamber": {"dialect": "voetsch-ascii"}})
    lab.driver("chamber").aim(-20.0)
    device = lab.devices["chamber"]
    assert (device.set_values[:3], device.bits[:10]) == ([-20, 50, 90], "0100000100")


@pytest.mark.parametrize("dialect", ["keysight-u2000", "rs-nrp"])
def test_power_meters_read_the_power_whatever_was_left_in_them(laboratory, dialect):
    pad = {"power_meter": {"elements": [{"kind": "attenuator", "loss": "40 dB"}]}}
    lab = laboratory({"power_meter": {"dialect": dialect}}, paths=pad)
    lab.transmit()
    assert lab.driver("power_meter").power(61e6) == pytest.approx(44.77 - 40, abs=0.02)


@pytest.mark.parametrize(("dialect", "device"), [("innco-co3000", "DT1"), ("maturo-ncd", "1")])
def test_a_device_is_chosen_by_name(laboratory, traffic, dialect, device):
    lab = laboratory({"turntable": {"dialect": dialect}})
    lab.driver("turntable", device=device).turn(30.0)
    assert (lab.world.pose.azimuth, f"turntable < LD {device} DV" in traffic) == (30, True)
    absent = lab.driver("turntable", device="7")
    with pytest.raises(InstrumentError, match=r"E - S \(LD 7 DV\)"):
        absent.turn(60.0)
    assert lab.world.pose.azimuth == 30


@pytest.mark.parametrize("dialect", ["innco-co3000", "maturo-ncd"])
def test_positioners_select_a_device_only_when_it_changes(laboratory, traffic, dialect):
    lab = laboratory({"turntable": {"dialect": dialect}})
    table = lab.driver("turntable")
    table.turn(45.0)
    table.turn(90.0)
    table.lift(2.5)
    table.polarise("vertical")
    pose = lab.world.pose
    assert (pose.azimuth, pose.height, pose.polarisation) == (90, 2.5, "vertical")
    assert [line[-7:] for line in traffic if line.endswith("DV")] == ["LD 1 DV", "LD 0 DV"]


def test_a_stuck_table_is_stopped(laboratory, traffic):
    lab = laboratory()
    device = lab.devices["turntable"]
    answer = device._answer
    device._answer = lambda line: "1" if line.endswith("GO") else answer(line)
    with pytest.raises(InstrumentError, match="did not reach its position"):
        lab.driver("turntable").turn(90.0)
    assert traffic[-2] == "turntable < ST"


@pytest.mark.parametrize("dialect", dialects(), ids=lambda d: f"{d.kind}-{d.name}")
def test_the_manual_lists_each_dialect_and_its_unconfirmed_commands(dialect):
    assert f"`{dialect.name}`" in PAGE
    section = PAGE.partition("## What is unconfirmed")[2].partition("\n## ")[0]
    rows = " ".join(row for row in section.splitlines() if f"`{dialect.name}`" in row)
    for name in dialect.unconfirmed:
        assert dialect.commands[name].split("{")[0].strip() in rows


def test_the_manuals_own_dialect_is_found_by_its_entry_point(tmp_path, monkeypatch, request):
    section = PAGE.partition("## Adding a dialect")[2]
    (tmp_path / "example_lab_dialects.py").write_text(re.search(r"```python\n(.*?)```", section, re.S)[1], "utf-8")
    group, name, value = re.search(r'entry-points\."(.*)"\]\n(\S+) = "(.*)"', section).groups()
    installed = tmp_path / "example_lab-1.0.dist-info"
    installed.mkdir()
    (installed / "METADATA").write_text("Name: example-lab\nVersion: 1.0\n", "utf-8")
    (installed / "entry_points.txt").write_text(f"[{group}]\n{name} = {value}\n", "utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("pytest_qcvn.sim.instruments.analyzer_models.Fsw.identity", "Rohde&Schwarz,FSWP-8,SIMULATED,1")
    assert importlib.metadata.version("example-lab") == "1.0"
    dialects.cache_clear()
    request.addfinalizer(dialects.cache_clear)
    assert run_suite(tmp_path, "70", clause="2.2.1", k="61MHz", simulate={}).only["verdict"] == "pass"
