"""A transmitter as it is keyed and unkeyed, seen through a diode detector and a frequency discriminator."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.equipment.model import Surroundings
from pytest_qcvn.sim.world import World

SET_UP, GENERATOR_PATH = "transient", "transient-generator"
_RAMP = 20e-6  # seconds: the time constant of the amplifier's supply
_PULLED, _LETS_GO = 2e-3, 3e-3  # after unkeying: the oscillator has been pulled away, and the amplifier stops
_CENTRE, _VOLTS_PER_HERTZ = 27.2e6, 4e-6  # of the discriminator
_DIODE_KNEE, _LIMITER_THRESHOLD = 0.03, 1e-3  # peak volts of carrier


@dataclass(frozen=True)
class Keyed:
    on: bool


@dataclass(frozen=True)
class Synthesiser:
    on_error: float  # hertz, as the amplifier starts
    settling: float  # the loop's time constant
    off_error: float

    def switched(self, times: Array, on: bool) -> tuple[Array, Array]:
        """The relative amplitude and the frequency error, against time from the key's movement."""
        since = np.maximum(times, 0)
        if on:
            return 1 - np.exp(-since / _RAMP), self.on_error * np.exp(-since / self.settling)
        return np.exp(-np.maximum(times - _LETS_GO, 0) / _RAMP), self.off_error * np.minimum(since / _PULLED, 1)


class Discriminator:
    """The detector on the oscilloscope's first channel, and the discriminator on its second."""

    def __init__(
        self, world: World, keyings: Sequence[Keyed], on_air: Callable[[Surroundings], tuple[float, float, Synthesiser]]
    ) -> None:
        self.world, self.keyings, self.on_air = world, keyings, on_air

    def events(self) -> int:
        return len(self.keyings)

    def volts(self, times: Array, event: int | None) -> Mapping[int, Array]:
        world = self.world
        if world.setup != SET_UP or not world.cabled:
            return {}
        amplitude, error = np.ones(len(times)), np.zeros(len(times))
        if event is not None or world.equipment.mode == "operating":
            frequency, level, synthesiser = self.on_air(world.surroundings())
            level -= world.loss(frequency)
            if event is not None:
                amplitude, error = synthesiser.switched(times, self.keyings[event].on)
        elif signal := next((signal for signal in world.generators.values() if signal.on), None):
            frequency, corrections = signal.frequency, world.paths[GENERATOR_PATH].corrections()
            level = signal.level - sum(float(c.nearest(np.array([frequency]))[0]) for c in corrections)
        else:
            return {}
        peak = amplitude * 10 ** ((level - 10) / 20)  # volts across 50 Ω
        limited = peak > _LIMITER_THRESHOLD
        detected = 10 * (np.hypot(peak, _DIODE_KNEE) - _DIODE_KNEE)  # square law, then linear; and an amplifier
        return {1: detected, 2: limited * (frequency + error - _CENTRE) * _VOLTS_PER_HERTZ}
