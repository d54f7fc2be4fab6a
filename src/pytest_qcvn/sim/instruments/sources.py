"""Simulated RF generators, audio generator and supplies."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf import noise
from pytest_qcvn.rf.state import ColouredNoise
from pytest_qcvn.sim.instruments.physics import GeneratorFigures
from pytest_qcvn.sim.scpi import SERIAL, Instrument, ScpiError, number, switch, word
from pytest_qcvn.sim.signals import Audio
from pytest_qcvn.sim.world import RfSignal, World

_USER_CORRECTION = 2.0  # dB, in the table that the last user left
_SETTLING = 0.05  # seconds for each new setting


class Smb(Instrument):
    identity = f"Rohde&Schwarz,SMB100A,{SERIAL},1.0"

    def __init__(self, world: World, role: str) -> None:
        super().__init__(world)
        self.role = role
        most_deviation = (world.knobs.generator_figures or GeneratorFigures.model_construct()).most_deviation
        self.setting("[SOURce]:FREQuency:[CW]", "frequency", 1e9, lambda t: number(t, 9e3, 40e9))
        level = "[SOURce]:POWer:[LEVel]:[IMMediate]"
        self.setting(f"{level}:[AMPLitude]", "level", -30.0, lambda t: round(number(t, -145, 18), 2))
        self.setting(f"{level}:OFFSet", "offset", 0.0, left=[6.0, -10.0])
        self.setting("[SOURce]:FREQuency:OFFSet", "frequency_offset", 0.0, left=[0.0, 10.7e6])
        self.setting("[SOURce]:CORRection:[STATe]", "corrected", False, switch, left=[True], kept=True)
        self.setting("[SOURce]:PULM:STATe", "pulsed", False, switch, left=[True, False])
        for kind in ("AM", "FM"):
            self.setting(f"[SOURce]:{kind}:SOURce", f"{kind} source", "INT", lambda t: word(t, "INTernal"))
        self.setting("UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("[SOURce]:LFOutput:FREQuency", "tone", 1e3, lambda t: number(t, 0.1, 1e6))
        self.setting("[SOURce]:AM:[DEPTh]", "depth", 30.0, lambda t: number(t, 0, 100))
        self.setting("[SOURce]:AM:STATe", "am", False, switch)
        self.setting("[SOURce]:FM:[DEViation]", "deviation", 1e3, lambda t: number(t, 0, most_deviation))
        self.setting("[SOURce]:FM:STATe", "fm", False, switch)
        self.setting("OUTPut:[STATe]", "on", False, switch)

    def changed(self) -> None:
        s = self.state
        am, fm = (s[kind] and s.get("modulation", True) for kind in ("am", "fm"))
        level = s["level"] - s["offset"] + _USER_CORRECTION * s["corrected"]
        signal = RfSignal(
            s["frequency"] - s["frequency_offset"], level, s["on"], s["depth"] * am, s["deviation"] * fm, s["tone"]
        )
        if self.world.generators.get(self.role) != signal:
            self.world.generators[self.role] = signal
            self.world.elapse(_SETTLING, "dwells")


class Mxg(Smb):
    """Its modulation also has a master switch."""

    identity = f"Agilent Technologies,N5181B,{SERIAL},1.0"

    def __init__(self, world: World, role: str) -> None:
        super().__init__(world, role)
        self.setting("[SOURce]:AM:[DEPTh]:[LINear]", "depth", 30.0, lambda t: number(t, 0, 100))
        for kind in ("AM", "FM"):
            self.setting(f"[SOURce]:{kind}:INTernal:FREQuency", "tone", 400.0, lambda t: number(t, 0.1, 1e6))
        self.setting("OUTPut:MODulation:[STATe]", "modulation", False, switch)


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
        self.setting("OUTPut:LOAD", "load", "50", lambda t: word(t, "INFinity", "50"))
        self.on("OUTPut:LOAD?", lambda _: "+9.9E+37" if self.state["load"] == "INF" else "+5.0E+01")
        self.setting("[SOURce]:VOLTage:OFFSet", "dc", 0.0, left=[1.0, 0.0])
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
        amplitude = s["amplitude"] * (1 if s["load"] == "INF" else 2)  # into an input that is not 50 Ω
        self.world.audio = None if silent else _audio(s["function"], s["frequency"], amplitude, waveform, s["rate"])


class _Supply(Instrument):
    """The equipment hangs on one output, which is already on at its nominal voltage. Others feed nothing."""

    outputs = 3

    def __init__(self, world: World, channel: int) -> None:
        super().__init__(world)
        self.channel = self.selected = channel
        self.volts, self.live = {channel: world.voltage}, {channel}
        self.on("[SOURce]:VOLTage", self._set)
        self.on("[SOURce]:VOLTage?", lambda t: self.volts.get(self.output(t), 0.0))
        self.on("OUTPut:[STATe]", self._switch)
        self.on("OUTPut:[STATe]?", lambda t: self.output(t) in self.live)
        self.on("MEASure:VOLTage:[DC]?", lambda t: self._delivered(self.output(t)))

    def output(self, text: str) -> int:
        return self.selected

    def most(self) -> float:
        return 1000.0  # of a real one, far less: but the simulated bench must power any equipment

    def _set(self, text: str) -> None:
        self.volts[self.output(text)] = number(text.partition(",")[0], 0, self.most())

    def _switch(self, text: str) -> None:
        (self.live.add if switch(text.partition(",")[0]) else self.live.discard)(self.output(text))

    def _delivered(self, output: int) -> float:
        return self.volts.get(output, 0.0) if output in self.live else 0.0

    def changed(self) -> None:
        self.world.voltage = self._delivered(self.channel)


class E36312(_Supply):
    identity = f"Keysight Technologies,E36312A,{SERIAL},1.0"

    def output(self, text: str) -> int:
        listed = re.search(r"\(@(\d+)\)", text)
        return int(number(listed[1], 1, self.outputs)) if listed else 1


class Dp832(_Supply):
    identity = f"RIGOL TECHNOLOGIES,DP832,{SERIAL},00.01.14"
    takes_compound = False

    def __init__(self, world: World, channel: int) -> None:
        super().__init__(world, channel)
        self.selected = 1
        self.on("INSTrument:NSELect", lambda t: setattr(self, "selected", int(number(t, 1, self.outputs))))
        self.on("INSTrument:NSELect?", lambda _: self.selected)
        self.on("OUTPut:[STATe]?", lambda _: "ON" if self.selected in self.live else "OFF")


class Csw5550(_Supply):
    identity = f"California Instruments,CSW5550,{SERIAL},1.0"

    def __init__(self, world: World, channel: int) -> None:
        super().__init__(world, channel)
        self.setting("[SOURce]:VOLTage:RANGe", "range", 156.0 if world.voltage <= 156 else 312.0, self._range)

    def _range(self, text: str) -> float:
        if self.live:
            raise ScpiError(-221, "Settings conflict")
        return number(text, 156, 1000)

    def most(self) -> float:
        return float(self.state["range"])
