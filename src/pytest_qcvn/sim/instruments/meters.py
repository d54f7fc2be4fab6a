"""Simulated meters."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from pytest_qcvn.rf.audio import sinad_of_spectrum
from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.scpi import SERIAL, Instrument, ScpiError, number, switch, word
from pytest_qcvn.sim.signals import Audio
from pytest_qcvn.sim.world import World

_NOISE = 5e-6  # volts, with nothing connected
_REFERENCE = 0.1  # volts, that a relative reading takes off
NOTCH = 25.0  # hertz on each side


class Keithley2015(Instrument):
    identity = f"KEITHLEY INSTRUMENTS INC.,MODEL 2015,{SERIAL},1.0"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        distortion = "[SENSe]:DISTortion"
        self.setting("[SENSe]:FUNCtion", "function", "VOLT:AC", lambda t: word(t, "VOLT:AC", "DISTortion"))
        self.setting(f"{distortion}:TYPE", "type", "SINAD", lambda t: word(t, "SINAD"))
        self.setting("UNIT:DISTortion", "unit", "DB", lambda t: word(t, "DB"))
        self.setting(f"{distortion}:SFILter", "weighting", "NONE", lambda t: word(t, "NONE", "CCITT"))
        self.setting(f"{distortion}:RANGe:AUTO", "auto_range", True, switch)
        self.setting(f"{distortion}:FREQuency", "notch", 1e3, lambda t: number(t, 20, 20e3))
        self.setting(f"{distortion}:FREQuency:AUTO", "auto_notch", True, switch)
        self.on(f"{distortion}:FREQuency:ACQuire", lambda _: self._acquire(self._audio()))
        self.setting("INITiate:CONTinuous", "continuous", False, switch, left=[True])
        self.setting("[SENSe]:VOLTage:AC:REFerence:STATe", "relative", False, switch, left=[True, False])
        self.setting("CALCulate:STATe", "math", False, switch)
        self.on("READ?", self._read)

    def _audio(self) -> Audio | None:
        self.world.elapse(0.5, "dwells")
        return self.world.equipment.audio_output(self.world.surroundings())

    def _acquire(self, audio: Audio | None) -> None:
        if audio is not None:
            frequencies, power = lines_of(audio)
            self.state["notch"] = min(max(float(frequencies[np.argmax(power)]), 20.0), 20e3)

    def _read(self, _: str) -> float:
        if self.state["continuous"]:
            raise ScpiError(-213, "Init ignored")
        audio, state = self._audio(), self.state
        if state["function"] == "VOLT:AC":
            volts = max(audio.rms if audio else 0.0, _NOISE)
            return volts - _REFERENCE if state["relative"] else volts
        if audio is None:
            return 0.0
        if state["auto_notch"]:
            self._acquire(audio)
        return _sinad(audio, state["notch"], weighted=state["weighting"] != "NONE")


@lru_cache(maxsize=16)
def _sinad(audio: Audio, notch: float, *, weighted: bool) -> float:
    return round(sinad_of_spectrum(*lines_of(audio), notch, NOTCH, weighted=weighted), 3)


def lines_of(audio: Audio) -> tuple[Array, Array]:
    """A whole period needs no window."""
    power = np.abs(np.fft.rfft(audio.samples)[1:]) ** 2
    return np.arange(1, len(power) + 1) / audio.period, power
