"""Simulated RF generators, audio generator and supplies."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from pytest_qcvn.rf import noise
from pytest_qcvn.rf.state import ColouredNoise
from pytest_qcvn.sim.scpi import SERIAL, Instrument, ScpiError, number, switch, word
from pytest_qcvn.sim.signals import Audio
from pytest_qcvn.sim.world import RfSignal, World

_SETTLING = 0.05  # seconds for each new setting


class Smb(Instrument):
    identity = f"Rohde&Schwarz,SMB100A,{SERIAL},1.0"

    def __init__(self, world: World, role: str) -> None:
        super().__init__(world)
        self.role = role
        self.setting("[SOURce]:FREQuency:[CW]", "frequency", 1e9, lambda t: number(t, 9e3, 40e9))
        level = "[SOURce]:POWer:[LEVel]:[IMMediate]"
        self.setting(f"{level}:[AMPLitude]", "level", -30.0, lambda t: round(number(t, -145, 18), 2))
        self.setting(f"{level}:OFFSet", "offset", 0.0)
        self.setting("UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("[SOURce]:LFOutput:FREQuency", "tone", 1e3, lambda t: number(t, 0.1, 1e6))
        self.setting("[SOURce]:AM:[DEPTh]", "depth", 30.0, lambda t: number(t, 0, 100))
        self.setting("[SOURce]:AM:STATe", "am", False, switch)
        self.setting("[SOURce]:FM:[DEViation]", "deviation", 1e3, lambda t: number(t, 0, 1e6))
        self.setting("[SOURce]:FM:STATe", "fm", False, switch)
        self.setting("OUTPut:[STATe]", "on", False, switch)

    def changed(self) -> None:
        s = self.state
        signal = RfSignal(
            s["frequency"], s["level"], s["on"], s["depth"] * s["am"], s["deviation"] * s["fm"], s["tone"]
        )
        if self.world.generators.get(self.role) != signal:
            self.world.generators[self.role] = signal
            self.world.elapse(_SETTLING, "dwells")


@lru_cache(maxsize=64)
def _audio(function: str, frequency: float, amplitude: float, waveform: tuple[float, ...], rate: float) -> Audio:
    """Cached, so that models can cache what they compute from it."""
    if function == "SIN":
        return Audio(amplitude / 2 * np.sin(2 * np.pi * np.arange(256) / 256), 1 / frequency)
    if function == "NOIS":  # as it leaves a lab's programme filter
        samples = noise.coloured_noise(ColouredNoise("", 0, 0, 8e3, 60), None)
        return Audio(amplitude / 4 * samples, len(samples) / noise.SAMPLE_RATE, noise_like=True)
    lines = np.abs(np.fft.rfft(waveform))
    many = np.count_nonzero(lines > lines.max() / 100) > 20
    return Audio(amplitude / 2 * np.array(waveform), len(waveform) / rate, noise_like=bool(many))


class Keysight33500(Instrument):
    identity = f"Agilent Technologies,33522B,{SERIAL},1.0"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.memory: dict[str, tuple[float, ...]] = {}
        self.setting("[SOURce]:FUNCtion", "function", "SIN", lambda t: word(t, "SINusoid", "NOISe", "ARB"))
        self.setting("[SOURce]:FREQuency", "frequency", 1e3, lambda t: number(t, 1e-6, 30e6))
        self.setting("[SOURce]:VOLTage", "amplitude", 0.1, lambda t: number(t, 1e-3, 20))
        self.setting("[SOURce]:VOLTage:UNIT", "unit", "VPP", lambda t: word(t, "VPP"))
        self.setting("[SOURce]:FUNCtion:ARBitrary", "waveform", "", self._stored)
        self.setting("[SOURce]:FUNCtion:ARBitrary:SRATe", "rate", 40e3, lambda t: number(t, 1e-6, 250e6))
        self.setting("OUTPut:[STATe]", "on", False, switch)
        self.on("[SOURce]:DATA:VOLatile:CLEar", lambda _: self.memory.clear())
        self.on("[SOURce]:DATA:ARBitrary", self._load)

    def _stored(self, name: str) -> str:
        if name not in self.memory:
            raise ScpiError(-221, "Settings conflict")
        return name

    def _load(self, text: str) -> None:
        name, *samples = text.split(",")
        self.memory[name] = tuple(number(sample, -1, 1) for sample in samples)

    def changed(self) -> None:
        s = self.state
        waveform = self.memory.get(s["waveform"], ()) if s["function"] == "ARB" else ()
        silent = not s["on"] or (s["function"] == "ARB" and not waveform)
        self.world.audio = (
            None if silent else _audio(s["function"], s["frequency"], s["amplitude"], waveform, s["rate"])
        )


class Supply(Instrument):
    """The DC and the AC model differ in a channel list, which one output makes needless."""

    def __init__(self, world: World, *, mains: bool) -> None:
        super().__init__(world)
        self.identity = f"{'California Instruments,CSW5550' if mains else 'Keysight Technologies,E36312A'},{SERIAL},1.0"
        self.setting("[SOURce]:VOLTage", "voltage", world.voltage, lambda t: number(t.split(",")[0], 0, 1000))
        self.setting("OUTPut:[STATe]", "on", True, lambda t: switch(t.split(",")[0]))
        self.on("MEASure:VOLTage?", lambda _: world.voltage)

    def changed(self) -> None:
        self.world.voltage = self.state["voltage"] * self.state["on"]
