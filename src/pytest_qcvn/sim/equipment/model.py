"""What all models of equipment share: a state, planted spurs, and the bench that a lab would build for them."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, ClassVar

from pytest_qcvn.rf.units import SPEED_OF_LIGHT, watts_to_dbm
from pytest_qcvn.sim import benches
from pytest_qcvn.sim.knobs import Drift, Knobs, Spur
from pytest_qcvn.sim.signals import Audio, Component, Pattern, flat_noise
from pytest_qcvn.sim.timing import Gate, Wander

_BEAMWIDTH = 51.0  # degrees, of a source one wavelength across
_NARROWEST_BEAM, _WIDEST_BEAM = 10.0, 120.0


@dataclass
class Surroundings:
    """What reaches the equipment from the bench."""

    temperature: float
    voltage: float
    audio: Audio | None = None
    signals: list[Any] = field(default_factory=list)  # from RF generators, as they arrive


class EquipmentModel:
    """Facts that every model takes: `power` in watts, `voltage`, and whether that is `mains`.

    With the fact `burst`, a duration and a period, all that it gives off while operating comes in bursts.
    """

    knob_type: ClassVar[type[Knobs]] = Knobs

    def __init__(self, knobs: Knobs, facts: Mapping[str, Any]) -> None:
        self.knobs, self.facts = knobs, facts
        self.mode, self.frequency = "off", 0.0
        self.settings: Mapping[str, str] = {}
        self.clock = 0.0  # seconds in this mode
        self.kept_out_at: float | None = None  # °C of the room, while the chamber goes to its temperature empty
        self.acquisitions: Counter[str] = Counter()  # how often each has been made in this mode

    def bench(self) -> dict[str, Any]:
        """The default bench, as a bench file would describe it."""
        return benches.standard(self.facts)

    def instruments(self, world: Any) -> dict[str, Any]:
        """Further simulated instruments that such equipment is measured with, by role."""
        return {}

    def enter(self, mode: str, frequency: float, settings: Mapping[str, str]) -> None:
        if mode != self.mode:  # so that no test depends on those before it
            self.clock = 0.0
            self.acquisitions.clear()
        self.mode, self.frequency, self.settings = mode, frequency, settings

    def bursts(self) -> tuple[float, float] | None:
        """Their true duration and period, in the present state."""
        knob = self.knobs.burst
        if knob is None:
            return self.facts.get("burst") or None
        return (knob.duration, knob.period) if knob else None

    @property
    def power(self) -> float:
        """In dBm."""
        return watts_to_dbm(self.knobs.power or self.facts["power"])

    def carrier_frequency(self, around: Surroundings) -> float:
        """A healthy crystal is half a part per million off."""
        error, warm_up = self.knobs.frequency_error, self.knobs.warm_up
        drift = sum(drift.frequency for drift in self._drifts(around))
        if warm_up:
            drift += warm_up.frequency * warm_up.share(self.clock)
        return self.frequency + (self.frequency * 0.5e-6 if error is None else error) + drift

    def level_drift(self, around: Surroundings) -> float:
        """In dB; `emissions` adds it to all that the design gives off while it transmits."""
        warm_up = self.knobs.warm_up
        warmed = warm_up.level * warm_up.share(self.clock) if warm_up else 0.0
        return warmed + sum(drift.level for drift in self._drifts(around))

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
        if self.mode == "operating" and (sweep := self.knobs.sweep):
            own = [replace(c, wander=Wander(sweep.span * c.frequency / self.frequency, sweep.period)) for c in own]
        if self.knobs.shielding and any(component.port == "antenna" for component in own):
            own = [replace(c, level=c.level - self.knobs.shielding) if c.port == "radiated" else c for c in own]
        spurs = [s for s in self.knobs.spurs if s.state == self.mode and s.applies(around.temperature, around.voltage)]
        planted = [self.spur(spur, around) for spur in spurs]

        def restated(harmonic: Component) -> bool:
            """A spur planted on one of the design's own harmonics states that harmonic's level."""
            on_it = (p.port == harmonic.port and abs(p.frequency / harmonic.frequency - 1) < 2e-4 for p in planted)
            return harmonic.frequency > 1.5 * self.frequency and any(on_it)

        return [*(component for component in own if not restated(component)), *planted]

    def on_air(self, around: Surroundings) -> list[Component]:
        """The emissions, each with its place in time."""
        if self.kept_out_at is not None:
            around = replace(around, temperature=self.kept_out_at)
        found, bursts = self.emissions(around), self.bursts() if self.mode == "operating" else None
        if bursts:
            burst = Gate(*bursts, self.knobs.burst.start if self.knobs.burst else None)
            found = [c if c.continuous or c.envelope else replace(c, gates=(*c.gates, burst)) for c in found]
        return [self.timed(component) for component in found]

    def timed(self, component: Component) -> Component:
        """With every start that was left open drawn from the seed. What has the same period keeps in step."""
        if not component.gates and not component.wander:
            return component

        def start(cycle: Gate | Wander) -> float:
            if cycle.start is not None:
                return cycle.start
            return cycle.period * _draw(f"{self.knobs.seed} {self.mode} {self.frequency} {cycle.period}")[0]

        gates = tuple(replace(gate, start=start(gate)) for gate in component.gates)
        wander = component.wander and replace(component.wander, start=start(component.wander))
        return replace(component, gates=gates, wander=wander)

    def spur(self, spur: Spur, around: Surroundings) -> Component:
        frequency = spur.frequency or self.frequency + (spur.offset or 0.0)
        relative = spur.level.unit == "dBc"
        level, unit = (self.power + spur.level.value, "dBm") if relative else (spur.level.value, spur.level.unit)
        pattern = self._lobe(spur, frequency) if spur.port == "radiated" else None
        if spur.warm_up:
            warmed = spur.warm_up.share(self.clock)
            frequency, level = frequency + spur.warm_up.frequency * warmed, level + spur.warm_up.level * warmed
        gates = [Gate(spur.pulse.width, 1 / spur.pulse.rate)] if spur.pulse else []
        if pauses := spur.intermittent:
            gates.append(Gate(pauses.duration, pauses.period, pauses.start))
        return Component(
            frequency,
            level,
            unit,
            spur.port,
            flat_noise(spur.bandwidth) if spur.bandwidth else None,
            pattern,
            gates=tuple(gates),
            wander=Wander(spur.wander.span, spur.wander.period) if spur.wander else None,
            continuous=spur.continuous,
        )

    def _lobe(self, spur: Spur, frequency: float) -> Pattern:
        usual, aimed = self.pattern(frequency), spur.azimuth is not None
        return Pattern(
            usual.azimuth if spur.azimuth is None else spur.azimuth,
            spur.height or usual.height,
            spur.polarisation or usual.polarisation,
            spur.beamwidth or (min(usual.beamwidth, 24.0) if aimed else usual.beamwidth),
            40.0 if aimed else usual.depth,
            spur.source_height or (None if spur.height else usual.source_height),
        )

    def pattern(self, frequency: float) -> Pattern:
        """A cabinet's lobe: narrower as the frequency rises, in a direction that depends on the seed."""
        knobs = self.knobs
        turn, lift, tilt = _draw(knobs.seed * 1_000_003 + math.floor(frequency / 1e4 + 0.5))
        beamwidth = _BEAMWIDTH * SPEED_OF_LIGHT / max(frequency, 1.0) / knobs.size
        return Pattern(
            360 * turn,
            1 + 3 * lift,
            "vertical" if tilt else "horizontal",
            min(max(round(beamwidth, 1), _NARROWEST_BEAM), _WIDEST_BEAM),
            source_height=knobs.table_height,
        )


@lru_cache(maxsize=1024)
def _draw(seed: int | str) -> tuple[float, float, bool]:
    chance = random.Random(seed)
    return chance.random(), chance.random(), chance.choice([False, True])
