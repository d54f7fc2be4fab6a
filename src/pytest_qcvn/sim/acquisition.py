"""One acquisition by an analyser: it waits for its trigger, sweeps on the virtual clock, and may be overdriven."""

from __future__ import annotations

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim import detection
from pytest_qcvn.sim.instruments.physics import FrontEnd
from pytest_qcvn.sim.passage import Settings
from pytest_qcvn.sim.propagation import Pose
from pytest_qcvn.sim.signals import Component
from pytest_qcvn.sim.world import World

_CLIPPING = 0.7  # dB of gain lost for each dB of overload
LATENCY = (0.005, 0.015)  # seconds from a command to its first sweep
_RETRACE = (0.0005, 0.0015)  # between the sweeps of one command
_AC_CORNER = 100e3  # hertz, of the input's blocking capacitor


@dataclass(frozen=True, eq=False)
class Acquired:
    levels: Array  # dBm
    overloaded: bool


def counted(world: World, seen: Sequence[Component], gate: float) -> float:
    """The cycles of the strongest in a gate of so many seconds from now, over that time. A pause has none."""
    strongest, now = max(seen, key=lambda component: component.level), np.array([world.equipment.clock])
    shape, frequency = strongest.shape, strongest.frequency
    if shape:
        frequency += float(np.sum(shape.offsets * shape.shares))
    if strongest.wander:
        frequency += float(strongest.wander.offset(now + np.linspace(0, gate, 1001)).mean())
    return frequency * math.prod(float(each.share(now, gate)[0]) for each in strongest.gates)


def acquire(
    world: World, settings: Settings, front: FrontEnd, trigger: tuple[float, float] | None = None, *, ac: bool = False
) -> Acquired | None:
    """None if the video trigger, a level in dBm and a delay, never fires."""
    components, equipment = world.at_analyzer(), world.equipment
    if ac:
        components = [c.at(c.level - 10 * math.log10(1 + (_AC_CORNER / c.frequency) ** 2)) for c in components]
    # Seeded by the measurement and not by its turn in the run, so that the order of tests changes nothing.
    drive = world.audio and (world.audio.period, float(world.audio.samples[1]))
    over_the_air = world.setup in world.paths and world.paths[world.setup].unit.endswith("/m")
    pose = world.pose if over_the_air else Pose()  # by cable, it is only where the last radiated test left it
    name = repr((world.knobs.seed, settings, pose, equipment.mode, equipment.frequency, equipment.settings, drive))
    equipment.acquisitions[name] += 1
    chance = np.random.default_rng([zlib.crc32(name.encode()), equipment.acquisitions[name]])
    now = equipment.clock
    begin = now + chance.uniform(*LATENCY)
    path_noise = world.path_noise(np.linspace(settings.start, settings.stop, settings.points))
    if trigger and not settings.spacing:
        level, delay = trigger
        density = 10 ** ((front.noise_density + settings.attenuation) / 10) + path_noise[0]
        if level > 10 * math.log10(10 * density * settings.width):  # else noise fires it
            edge = detection.first_edge(components, settings, level, begin + max(-delay, 0.0))
            if edge is None:
                return None
            begin = edge + delay
    starts = np.array([begin])
    if settings.count > 1:
        starts = begin + np.cumsum([0.0, *(settings.time + chance.uniform(*_RETRACE, settings.count - 1))])
    mixer = 10 * math.log10(sum(10 ** (c.level / 10) for c in components) + 1e-30) - settings.attenuation
    excess = mixer - front.overload
    if "overload" in world.knobs.faults:  # by something that attenuation lessens but never removes
        excess = max(excess, (80 - settings.attenuation) / 3)
    lost = front.gain_lost(mixer) + _CLIPPING * max(excess, 0.0)
    levels = detection.trace(components, settings, front, starts, chance, path_noise) - lost
    world.elapse(float(starts[-1]) + settings.time - now, "sweeps" if settings.spacing else "dwells")
    return Acquired(levels, excess > 0)
