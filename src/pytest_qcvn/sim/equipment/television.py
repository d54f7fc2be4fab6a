"""An analogue television transmitter: vision, sound, shoulders, and a synthesiser that is muted while it slews."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field

from pytest_qcvn.files.fields import Hertz, Model, in_any_of, measured_in
from pytest_qcvn.rf.television import SOUND_OFFSET
from pytest_qcvn.rf.units import Quantity, watts_to_dbm
from pytest_qcvn.sim import benches
from pytest_qcvn.sim.equipment import vision
from pytest_qcvn.sim.equipment.fm import SENSITIVITY, fm_shape
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.knobs import Knobs
from pytest_qcvn.sim.signals import Component
from pytest_qcvn.sim.timing import Gate

HARMONICS = {2: -92.0, 3: -95.0}  # dB from the vision carrier, after the output filter
CABINET = {1: -72.0, 2: -102.0, 3: -104.0}  # likewise, as e.r.p.
MUTED = Quantity(-105.0, "dBc")  # what a closed gate lets through
SLEWING = 0.2  # seconds
LATENCY = 0.5  # seconds, at most, from the command until the oscillator moves
FREE_RUNNING = 31e6  # how far from its channel an unlocked oscillator comes to rest
_SEEN_AT_10_M = 300.0  # watts: a lab measures a weaker transmitter at 3 m, to stay clear of its noise
PRE_EMPHASIS = 50e-6
_STOP_BAND, _FLAT_BESIDE = 20, 25e6  # of the bench's filter: dB, and hertz to each side of the tuning range


class Leak(Model):
    """What comes out while the transmitter should be mute."""

    level: Annotated[Quantity, in_any_of("dBm", "dBc")] = MUTED
    frequency: Hertz | None = None  # left out, it is where the oscillator happens to be
    every: Annotated[int, Field(ge=1)] = 1  # it leaks once in so many changes


class TelevisionKnobs(Knobs):
    compression: Annotated[float, measured_in("dB", 0.001, 6)] = 0.2  # of peak sync, in the power amplifier
    retune_leak: Leak = Leak()
    unlock_leak: Leak = Leak()
    stuck_picture: Literal["black", "350mV", "no-video"] | None = None  # of the bench's video generator


class TelevisionTransmitter(EquipmentModel):
    """Its further facts are `peak_power`, `tuning_range` and `sound_offset`.

    Its controls are `picture` and `frequency_control`.
    """

    knob_type = TelevisionKnobs
    knobs: TelevisionKnobs

    def __init__(self, knobs: TelevisionKnobs, facts: Mapping[str, Any]) -> None:
        super().__init__(knobs, facts)
        self._retunes = self._unlocks = 0
        self._slewing_from, self._passing = -math.inf, 0.0

    def bench(self) -> dict[str, Any]:
        """A band-stop filter weakens the tuning range, which lifts all other frequencies out of the noise."""
        low, high = self.facts["tuning_range"]
        low, high = low - _FLAT_BESIDE, high + _FLAT_BESIDE
        losses = {1e3: 1, 0.9 * low: 1, low: _STOP_BAND, high: _STOP_BAND, 1.1 * high: 1, 6e9: 1}
        table = [[frequency, f"{loss} dB"] for frequency, loss in losses.items()]
        pad = max(math.ceil(watts_to_dbm(self.facts["peak_power"]) - _STOP_BAND - 5), 0)  # +5 dBm at the analyser
        elements = [
            {"kind": "coupler" if pad >= 30 else "attenuator", "loss": f"{pad} dB"},
            {"kind": "filter", "table": table},
            benches.cable(6e9, 1.0),
        ]
        standard = super().bench()
        site = benches.radiated(
            10.0 if self.facts["peak_power"] >= _SEEN_AT_10_M else 3.0, gain=benches.STACKED, amplifier=30.0
        )
        return {**standard, "paths": {**standard["paths"], "conducted": {"elements": elements}, "radiated": site}}

    @property
    def _unlocked(self) -> bool:
        return self.settings.get("frequency_control") == "unlocked"

    def enter(self, mode: str, frequency: float, settings: Mapping[str, str]) -> None:
        if mode != self.mode:
            self._slewing_from = -math.inf
        elif mode == "operating" and frequency != self.frequency:
            self._retunes += 1
            delay = random.Random(f"{self.knobs.seed} {self._retunes}").uniform(0, LATENCY)
            self._slewing_from, self._passing = self.clock + delay, (self.frequency + frequency) / 2
        super().enter(mode, frequency, {**self.settings, **settings})  # a control stays where it was put
        self._unlocks += self._unlocked

    def own_emissions(self, around: Surroundings) -> Iterator[Component]:
        if self.mode != "operating":
            return
        if self._unlocked:
            yield self._leak(self.knobs.unlock_leak, self._unlocks, self.frequency + FREE_RUNNING)
            return
        if self.clock < self._slewing_from + SLEWING:
            leak = self._leak(self.knobs.retune_leak, self._retunes, self._passing)
            yield replace(leak, gates=(Gate.once(self._slewing_from, SLEWING),))
        yield from self._on_air(around)

    def _leak(self, leak: Leak, count: int, frequency: float) -> Component:
        level = MUTED if count % leak.every else leak.level
        return Component(leak.frequency or frequency, level.value + (self.power if level.unit == "dBc" else 0.0))

    def _on_air(self, around: Surroundings) -> Iterator[Component]:
        carrier = self.carrier_frequency(around)
        sync = self.power - vision.vision("black").level  # the mean power is that of a black picture
        picture = self.knobs.stuck_picture or self.settings.get("picture", "black")
        offset = self.facts.get("sound_offset", SOUND_OFFSET)
        own, shoulders = vision.vision(picture, offset), vision.shoulders(picture, self.knobs.compression, offset)
        for signal in (own, shoulders):
            yield Component(carrier, sync + signal.level, shape=signal.shape, weighting=signal.weighting)
        sound = fm_shape(around.audio, SENSITIVITY, PRE_EMPHASIS, None) if around.audio else None
        yield Component(carrier + offset, sync - vision.SOUND_BELOW_SYNC, shape=sound)
        for order, level in HARMONICS.items():
            yield Component(order * carrier, sync + own.level + level, weighting=own.weighting)
        for order, level in CABINET.items():
            pattern = self.pattern(order * carrier)
            yield Component(order * carrier, sync + own.level + level, "dBm", "radiated", None, pattern, own.weighting)
