"""What all models of equipment share: a state, planted spurs, and the bench that a lab would build for them."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from pytest_qcvn.rf.units import watts_to_dbm
from pytest_qcvn.sim import benches, pulses
from pytest_qcvn.sim.knobs import Drift, Knobs, Spur
from pytest_qcvn.sim.signals import Audio, Component, Pattern


@dataclass
class Surroundings:
    """What reaches the equipment from the bench."""

    temperature: float
    voltage: float
    audio: Audio | None = None
    signals: list[Any] = field(default_factory=list)  # from RF generators, as they arrive


class EquipmentModel:
    """Facts that every model takes: `power` in watts, `voltage`, and whether that is `mains`."""

    knob_type: ClassVar[type[Knobs]] = Knobs

    def __init__(self, knobs: Knobs, facts: Mapping[str, Any]) -> None:
        self.knobs, self.facts = knobs, facts
        self.mode, self.frequency = "off", 0.0
        self.settings: Mapping[str, str] = {}

    def bench(self) -> dict[str, Any]:
        """The default bench, as a bench file would describe it."""
        return benches.standard(self.facts)

    def instruments(self, world: Any) -> dict[str, Any]:
        """Further simulated instruments that such equipment is measured with, by role."""
        return {}

    def enter(self, mode: str, frequency: float, settings: Mapping[str, str]) -> None:
        self.mode, self.frequency, self.settings = mode, frequency, settings

    @property
    def power(self) -> float:
        """In dBm."""
        return watts_to_dbm(self.knobs.power or self.facts["power"])

    def carrier_frequency(self, around: Surroundings) -> float:
        """A healthy crystal is half a part per million off."""
        error = self.knobs.frequency_error
        drift = sum(drift.frequency for drift in self._drifts(around))
        return self.frequency + (self.frequency * 0.5e-6 if error is None else error) + drift

    def level_drift(self, around: Surroundings) -> float:
        """In dB; `emissions` adds it to all that the design gives off while it transmits."""
        return sum(drift.level for drift in self._drifts(around))

    def _drifts(self, around: Surroundings) -> list[Drift]:
        return [drift for drift in self.knobs.drift if drift.applies(around.temperature, around.voltage)]

    def own_emissions(self, around: Surroundings) -> Iterator[Component]:
        """What the design itself gives off in its present state."""
        return iter(())

    def audio_output(self, around: Surroundings) -> Audio | None:
        """What an audio analyser sees; a transmitter's is across its input."""
        return around.audio

    def emissions(self, around: Surroundings) -> list[Component]:
        if self.mode == "off" or around.voltage <= 0:
            return []
        own = list(self.own_emissions(around))
        if self.mode == "operating" and (drift := self.level_drift(around)):
            own = [replace(component, level=component.level + drift) for component in own]
        spurs = [s for s in self.knobs.spurs if s.state == self.mode and s.applies(around.temperature, around.voltage)]
        planted = [self.spur(spur, around) for spur in spurs]

        def restated(harmonic: Component) -> bool:
            """A spur planted on one of the design's own harmonics states that harmonic's level."""
            on_it = (p.port == harmonic.port and abs(p.frequency / harmonic.frequency - 1) < 2e-4 for p in planted)
            return harmonic.frequency > 1.5 * self.frequency and any(on_it)

        return [*(component for component in own if not restated(component)), *planted]

    def spur(self, spur: Spur, around: Surroundings) -> Component:
        frequency = spur.frequency or self.frequency + (spur.offset or 0.0)
        relative = spur.level.unit == "dBc"
        level, unit = (self.power + spur.level.value, "dBm") if relative else (spur.level.value, spur.level.unit)
        weighting = pulses.weighting(frequency, spur.pulse.width, spur.pulse.rate) if spur.pulse else None
        if spur.port == "antenna":
            return Component(frequency, level, unit, weighting=weighting)
        chance = self.pattern(frequency)
        pattern = Pattern(
            chance.azimuth if spur.azimuth is None else spur.azimuth,
            spur.height or chance.height,
            spur.polarisation or chance.polarisation,
            *((chance.beamwidth, chance.depth) if spur.azimuth is None else (24.0, 40.0)),
        )
        return Component(frequency, level, unit, "radiated", pattern=pattern, weighting=weighting)

    def pattern(self, frequency: float) -> Pattern:
        """A cabinet's broad lobe, in a direction that depends on the seed and the frequency."""
        chance = random.Random(self.knobs.seed * 1_000_003 + math.floor(frequency / 1e4 + 0.5))
        return Pattern(chance.uniform(0, 360), chance.uniform(1, 4), chance.choice(["horizontal", "vertical"]))
