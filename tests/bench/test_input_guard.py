"""No input is damaged: the simulated instruments would record it."""

import contextlib
from dataclasses import replace

import pytest
from lab_support import serving
from support import write

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.bench.loading import read_bench
from pytest_qcvn.bench.operator.person import Person
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments import roles
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import OFF, State
from pytest_qcvn.rf.text import Text

KEYED = State("operating", 61e6, 44.77)  # the sample's 30 W
QUIET = roles.Sweep(120e6, 124e6, 100e3, "peak", 751, 0.0)  # away from the carrier, with no attenuation
FINAL = roles.Sweep(122e6, 122e6, 120e3, "quasi-peak", 101, 0.0, 1.0, cispr=True)


@pytest.fixture
def padded(tmp_path):
    """A bench whose conducted path is one pad, and the simulated laboratory behind it."""
    with contextlib.ExitStack() as closers:

        def build(loss, instruments=None, **simulate):
            paths = {"conducted": {"elements": [{"kind": "attenuator", "loss": f"{loss} dB"}]}}
            stated = {"paths": paths, "instruments": instruments or {}}
            served = closers.enter_context(serving(bench=stated, **simulate))
            bench = Bench(read_bench(load_document(write(tmp_path / "bench.yaml", served.bench))), 220.0)
            closers.callback(bench.close)
            bench.set_up("conducted")
            return bench, served

        yield build


def test_the_simulator_records_what_an_unguarded_sweep_does(padded, damage_log):
    bench, served = padded(20)
    bench.operate(KEYED)
    assert not served.world.damage
    bench.rack.open(roles.ANALYZER).sweep(QUIET)
    damage = served.world.damage["analyzer"]
    assert (damage.level, damage.most) == (pytest.approx(24.77, abs=0.1), 20)
    assert damage_log.read_text(encoding="utf-8").startswith("analyzer: +24.")
    damage_log.unlink()


@pytest.mark.parametrize(
    ("model", "loss", "least"),
    [("fsv", 20, 10), ("fsp", 20, 10), ("n9020a", 20, 10), ("dsa815", 30, 10), ("ssa3032x", 30, 10), ("fpl", 20, 40)],
)
def test_no_sweep_lowers_the_attenuation_under_a_carrier(padded, model, loss, least):
    bench, served = padded(loss, analyzer=model)
    analyzer = bench.use(roles.ANALYZER)
    quiet = replace(QUIET, points=analyzer.examine().points[0])
    for state, attenuation in ((KEYED, least), (OFF, 0), (KEYED, least)):
        bench.operate(state)
        assert analyzer.sweep(quiet).settings["attenuation"] == f"{attenuation:.1f} dB"
    analyzer.count(sweep=replace(quiet, start=60e6, stop=62e6))
    assert not served.world.damage


def test_a_preamplifier_switched_on_meanwhile_is_off_before_keying(padded):
    bench, served = padded(20)
    bench.use(roles.ANALYZER).sweep(QUIET)
    bench.rack.open(roles.ANALYZER).link.query("INP:GAIN:STAT ON;*OPC?")
    bench.operate(KEYED)
    assert (served.was_keyed, served.world.damage) == (True, {})


def test_a_receivers_other_mode_is_protected_too(padded):
    bench, served = padded(20, analyzer="esr")
    bench.rack.open(roles.ANALYZER).link.query("INP:ATT:PROT OFF;*OPC?")
    receiver = bench.use(roles.ANALYZER)
    assert receiver.sweep(FINAL).settings["attenuation"] == "0.0 dB"
    bench.operate(KEYED)
    assert receiver.sweep(FINAL).settings["attenuation"] == "10.0 dB"
    assert not served.world.damage


def test_a_broken_link_does_not_reset_the_attenuation_that_a_mixer_needs(padded):
    bench, served = padded(20, analyzer="fpl")
    bench.operate(KEYED)
    bench.rack.open(roles.ANALYZER).link.close()
    assert bench.use(roles.ANALYZER).sweep(QUIET).settings["attenuation"] == "40.0 dB"
    assert not served.world.damage


def test_more_than_was_declared_raises_the_least_attenuation(padded):
    bench, _ = padded(40, analyzer="fpl", power="150 W")
    bench.operate(KEYED)
    analyzer = bench.use(roles.ANALYZER)
    analyzer.sweep(roles.Sweep(60e6, 62e6, 1e6, "peak", 751, 40.0))
    assert analyzer.sweep(QUIET).settings["attenuation"] == "25.0 dB"  # +11.8 dBm, for -13 dBm at the mixer


def test_nothing_is_keyed_if_the_attenuation_does_not_read_back(padded):
    bench, served = padded(20)
    bench.use(roles.ANALYZER).examine()
    analyzer = bench.rack.open(roles.ANALYZER)
    analyzer.commands = {**analyzer.commands, "attenuation": "INP:NONE"}
    with pytest.raises(Inconclusive, match="analyzer reported"):
        bench.operate(KEYED)
    assert not served.was_keyed


def test_a_generator_is_held_to_the_same_rules(padded):
    bench, served = padded(20, analyzer="ssa3032x")
    analyzer, generator = bench.use(roles.ANALYZER), bench.use(roles.GENERATOR)
    bench.recable("direct", Text("connect", "nối"), None)
    analyzer.sweep(QUIET)
    generator.send(roles.TestSignal(61e6, 14.0))
    assert analyzer.sweep(QUIET).settings["attenuation"] == "10.0 dB"
    generator.off()
    assert analyzer.sweep(QUIET).settings["attenuation"] == "0.0 dB"
    assert not served.world.damage


def test_a_generator_is_not_set_above_what_a_tinysa_takes(padded):
    bench, served = padded(20, analyzer="tinysa")
    bench.use(roles.ANALYZER)
    bench.recable("direct", Text("connect", "nối"), None)
    with pytest.raises(Inconclusive, match=r"10\.0 dBm would reach the analyzer"):
        bench.use(roles.GENERATOR).send(roles.TestSignal(61e6, 10.0))
    assert not any(signal.on for signal in served.world.generators.values())


def test_a_counter_with_no_stated_rating_is_protected(padded):
    bench, served = padded(16, {"counter": {}})
    with pytest.raises(Inconclusive, match="would reach the counter"):
        bench.operate(KEYED)
    assert not served.was_keyed


def test_the_operator_confirms_a_hand_operated_analysers_attenuation_once(tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(Person, "require", lambda person, task: None)
    monkeypatch.setattr(Person, "instruct", lambda person, task: asked.append(task.en))
    monkeypatch.setattr(Person, "make_safe", lambda person, task, when_confirmed: when_confirmed())
    paths = {"conducted": {"elements": [{"kind": "attenuator", "loss": "30 dB"}]}}
    stated = {"instruments": {"analyzer": "manual"}, "cabled": "conducted", "paths": paths}
    bench = Bench(read_bench(load_document(write(tmp_path / "bench.yaml", stated))), 220.0)
    for state in (KEYED, OFF, KEYED):
        bench.operate(state)
    assert ["10 dB of input attenuation" in task for task in asked] == [True, False, False]


def test_a_sweep_that_shows_more_than_the_stated_rating_ends_the_test(padded):
    bench, _ = padded(40, {"analyzer": {"damage_level": "10 dBm"}}, power="300 W")
    bench.operate(KEYED)
    with pytest.raises(Inconclusive, match=r"14\.\d dBm reaches the analyser") as caught:
        bench.use(roles.ANALYZER).sweep(roles.Sweep(60e6, 62e6, 1e6, "peak", 751, 40.0))
    assert "máy phân tích phổ" in caught.value.reason.vi


def test_a_path_on_which_a_damaging_level_was_measured_is_not_keyed_again(padded, damage_log):
    bench, _ = padded(16, analyzer="fsw", power="300 W")
    bench.operate(KEYED)
    with pytest.raises(Inconclusive, match="have its input checked"):
        bench.use(roles.ANALYZER).sweep(roles.Sweep(60e6, 62e6, 1e6, "peak", 1001, 60.0))
    with pytest.raises(Inconclusive, match="have its input checked"):
        bench.operate(KEYED)  # as it still is
    bench.rest()
    damage_log.unlink()
    with pytest.raises(Inconclusive, match="have its input checked"):
        bench.operate(replace(KEYED, frequency=68e6))
    assert bench.transmitter.keyed is False

    bench.spec.paths["alike"] = bench.spec.paths["conducted"].model_copy()
    bench.setup = "alike"
    with pytest.raises(Inconclusive, match=r"not keyed: 38\.\d dBm would reach"):
        bench.operate(KEYED)
