"""The simulated site against the two-ray model's geometry, and the knobs that put equipment in time."""

import math
from pathlib import Path

import numpy as np
import pytest

from pytest_qcvn.files import document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.sim.acquisition import acquire, counted
from pytest_qcvn.sim.instruments.physics import front_end
from pytest_qcvn.sim.laboratory import SimulatedLaboratory
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.propagation import Pose

HEIGHTS = np.arange(1, 4.001, 0.01)
FACTS = {"power": 1.0, "voltage": 12.0, "mains": False}


def world_of(knobs, setup="conducted", **facts):
    bench = document.parse(f"simulate: {{{knobs}}}\n", Path("bench.yaml"))
    world = SimulatedLaboratory("pytest_qcvn.sim.equipment.fm:FmTransmitter", FACTS | facts, bench).world
    world.connect(setup)
    world.equipment.enter("operating", 60e6, {})
    return world


def nearest(world, frequency):
    return min(world.at_analyzer(), key=lambda component: (abs(component.frequency - frequency), -component.level))


def radiating(level, more="", frequency=900):
    spur = f"port: radiated, frequency: {frequency} MHz, level: {level}, azimuth: 0 deg, polarisation: horizontal"
    world = world_of(f"spurs: [{{{spur}}}]{more}", "radiated")
    fields = []
    for height in HEIGHTS:
        world.pose = Pose(0.0, height)
        fields.append(nearest(world, frequency * 1e6).level + world.loss(frequency * 1e6))
    return np.array(fields)


def test_a_ground_plane_has_a_null_where_the_paths_differ_by_a_wavelength():
    fields = radiating("50 dBuV/m")
    null = HEIGHTS[np.argmin(fields[:150])]
    assert math.hypot(10, null + 1) - math.hypot(10, null - 1) == pytest.approx(299.79 / 900, abs=0.002)
    assert (fields.max(), fields.min() < 30) == (pytest.approx(50, abs=0.01), True)


@pytest.mark.parametrize(
    ("frequency", "more", "gain"), [(900, "", 5.5), (30, "", -7.2), (900, ", site: fully-anechoic", 0), (2000, "", 0)]
)
def test_the_ground_changes_the_field_of_an_erp(frequency, more, gain):
    """1 mW in a dipole gives 86.9 dBµV/m at 10 m. Its image doubles that in a lobe, and cancels it at 30 MHz."""
    assert radiating("0 dBm", more, frequency).max() - 86.92 == pytest.approx(gain, abs=0.4)


def test_lobes_narrow_with_frequency_and_size():
    small, large = (world_of(f"size: {size} m").equipment for size in (0.5, 1))
    widths = [small.pattern(600e6).beamwidth, small.pattern(1200e6).beamwidth, large.pattern(1200e6).beamwidth]
    assert widths == pytest.approx([51, 25.5, 12.7], abs=0.1)


def test_shielding_lowers_the_cabinets_leak_and_not_the_carrier():
    for setup, lower in (("radiated", 40), ("conducted", 0)):
        usual, quiet = (nearest(world_of(knobs, setup), 60e6).level for knobs in ("", "shielding: 40 dB"))
        assert usual - quiet == pytest.approx(lower)


def test_bursts_gate_the_carrier_and_its_spurs_as_the_knob_and_not_the_declaration_has_it():
    spurs = "spurs: [{frequency: 70 MHz, level: 0 dBm}, {frequency: 80 MHz, level: 0 dBm, continuous: yes}]"
    for knob, duty in (("", 0.5), (", burst: {duration: 1 ms, period: 10 ms}", 0.1), (", burst: no", 1)):
        world = world_of(spurs + knob, burst=(0.03, 0.06))
        duties = [10 ** ((c.mean_level - c.level) / 10) for c in (nearest(world, f) for f in (60e6, 70e6, 80e6))]
        assert duties == pytest.approx([duty, duty, 1])


def test_a_counter_whose_gate_spans_the_pauses_reads_low():
    world = world_of("frequency_error: 0 Hz, burst: {duration: 10 ms, period: 40 ms, start: 0 s}")
    assert [counted(world, world.at_analyzer(), gate) for gate in (0.005, 0.4)] == pytest.approx([60e6, 15e6])


def test_a_carrier_drifts_as_it_warms_and_starts_again_when_keyed_anew():
    world = world_of("frequency_error: 0 Hz, warm_up: {frequency: 1 kHz, time_constant: 1 min}")
    world.elapse(60, "dwells")
    assert nearest(world, 60e6).frequency - 60e6 == pytest.approx(1e3 * (1 - 1 / math.e))
    for mode in ("off", "operating"):
        world.equipment.enter(mode, 60e6, {})
    assert nearest(world, 60e6).frequency == 60e6


@pytest.mark.parametrize(("setup", "density"), [("conducted", -154.0), ("radiated", -151.0)])
def test_a_preamplifier_adds_its_noise_and_a_passive_path_none(setup, density):
    """At 1 GHz: -174 dBm/Hz, 2.5 dB of noise figure, 20 dB of gain and 2.5 dB of cable equal the analyser's own."""
    world = world_of("", setup)
    world.equipment.enter("off", 0.0, {})
    levels = acquire(world, Settings(0.99e9, 1.01e9, 101, 1e6, False, "rms", 0.0, 1.0), front_end("fsw")).levels
    assert np.median(levels) == pytest.approx(density + 10 * math.log10(1.065e6), abs=0.1)


def test_a_sweep_repeats_in_another_run_whatever_came_before_and_not_within_one():
    knobs = "spurs: [{frequency: 70 MHz, level: 0 dBm, wander: {span: 1 MHz, period: 7 s}}]"
    fresh, used = world_of(knobs), world_of(knobs)

    def sweep(world):
        return acquire(world, Settings(69e6, 71e6, 1001, 10e3, False, "peak", 10.0, 0.1), front_end("fsw")).levels

    sweep(used)
    for mode in ("off", "operating"):
        used.equipment.enter(mode, 60e6, {})
    used.elapse(12.3, "positioners")
    first = sweep(fresh)
    assert (np.array_equal(first, sweep(used)), np.array_equal(first[:50], sweep(fresh)[:50])) == (True, False)


@pytest.mark.parametrize(
    ("knobs", "told"),
    [
        ("burst: {duration: 2 s, period: 1 s}", "leaves no pause"),
        ("burst: {duration: 2 s}", "period"),
        ("burst: often", "burst"),
        ("site: garden", "semi-anechoic"),
        ("analyzer_figures: {phase_noise: -100 dBm}", "dBc/Hz"),
    ],
)
def test_a_senseless_knob_is_refused_with_its_line(knobs, told):
    with pytest.raises(InputError, match=f"bench.yaml.*1.*{told}"):
        world_of(knobs)


def test_stated_figures_replace_the_models_own_and_move_its_whole_phase_noise_curve():
    stated = world_of("analyzer_figures: {noise_density: -140 dBm/Hz, phase_noise: -100 dBc/Hz}").knobs.analyzer_figures
    own, front = front_end("fsw"), front_end("fsw", stated)
    assert (front.noise_density, front.phase_noise[2], front.compression) == (-140, -100, own.compression)
    assert np.ptp(np.subtract(front.phase_noise, own.phase_noise)) == 0
