"""Simulated meters."""

from __future__ import annotations

from pytest_qcvn.sim.scpi import SERIAL, Instrument, word
from pytest_qcvn.sim.world import World

_NOISE = 5e-6  # volts, with nothing connected


class Keithley2015(Instrument):
    identity = f"KEITHLEY INSTRUMENTS INC.,MODEL 2015,{SERIAL},1.0"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.setting("[SENSe]:FUNCtion", "function", "VOLT:AC", lambda t: word(t, "VOLT:AC"))
        self.on("READ?", self._read)

    def _read(self, _: str) -> float:
        self.world.elapse(0.5, "dwells")
        audio = self.world.equipment.audio_output(self.world.surroundings())
        return max(audio.rms if audio else 0.0, _NOISE)
