"""A simulated Keysight InfiniiVision, with the receiver's audio on channel 3."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.scpi import SERIAL, Instrument, Reply, ScpiError, block, number, switch, word
from pytest_qcvn.sim.signals import Audio
from pytest_qcvn.sim.world import World

CHANNELS = ("CHANnel1", "CHANnel2", "CHANnel3", "CHANnel4")
AUDIO = 3
_MIDDLE, _HALF_SCREEN = 0x8000, 0x7F00
_AROUND_AN_EVENT = np.arange(-2e-3, 0.1, 1e-5)  # seconds, in which the trigger looks for its edge


class Wiring(Protocol):
    """What is connected to the other channels."""

    def events(self) -> int:
        """How many times something has been switched so far."""

    def volts(self, times: Array, event: int | None) -> Mapping[int, Array]:
        """By channel: around one of those events, or as things stand."""


class InfiniiVision(Instrument):
    identity = f"KEYSIGHT TECHNOLOGIES,DSO-X 3024T,{SERIAL},1.0"

    def __init__(self, world: World, wiring: Wiring | None = None) -> None:
        super().__init__(world)
        self.wiring = wiring
        self.waiting_since: int | None = None  # the first event that may trigger it
        self.armed = False
        self.times, self.volts = np.zeros(0), dict[int, Array]()
        for channel, name in enumerate(CHANNELS, 1):
            self.setting(f"{name}:DISPlay", f"shown {channel}", channel == 1, switch)
            self.setting(f"{name}:RANGe", f"range {channel}", 40.0, lambda t: number(t, 8e-3, 40))
            self.setting(f"{name}:OFFSet", f"offset {channel}", 0.0, lambda t: number(t, -50, 50))
            self.setting(f"{name}:PROBe", f"probe {channel}", 1.0)
            self.setting(f"{name}:INVert", f"inverted {channel}", False, switch)
        self.setting("TIMebase:RANGe", "span", 1e-3, lambda t: number(t, 1e-8, 500))
        self.setting("TIMebase:POSition", "position", 0.0)
        self.setting("TRIGger:SWEep", "sweep", "AUTO", lambda t: word(t, "AUTO", "NORMal"))
        self.setting("TRIGger:[EDGE]:SOURce", "trigger", "CHAN1", lambda t: word(t, *CHANNELS))
        self.setting("TRIGger:[EDGE]:SLOPe", "slope", "POS", lambda t: word(t, "POSitive", "NEGative"))
        self.setting("TRIGger:[EDGE]:LEVel", "level", 0.0)
        self.setting("WAVeform:POINts", "points", 1000, lambda t: int(number(t, 100, 62_500)))
        self.setting("WAVeform:SOURce", "source", "CHAN1", lambda t: word(t, *CHANNELS))
        only = {
            "ACQuire:TYPE": "HRESolution",
            "TIMebase:REFerence": "CENTer",
            "TRIGger:MODE": "EDGE",
            "WAVeform:FORMat": "WORD",
            "WAVeform:BYTeorder": "LSBFirst",
            "WAVeform:UNSigned": "1",
        }
        for header, choice in only.items():
            self.setting(header, header, word(choice, choice), lambda t, choice=choice: word(t, choice))  # type: ignore[misc]
        self.on("DIGitize", lambda _: self._acquire(None, 0.0))
        self.on("SINGle", self._single)
        self.on("STOP", lambda _: setattr(self, "waiting_since", None))
        self.on("AER?", self._was_armed)
        self.on("OPERegister:CONDition?", self._operation)
        self.on("WAVeform:PREamble?", self._preamble)
        self.on("WAVeform:DATA?", self._data)

    def _single(self, _: str) -> None:
        self.waiting_since, self.armed = self.wiring.events() if self.wiring else 0, True

    def _was_armed(self, _: str) -> Reply:
        armed, self.armed = self.armed, False
        return int(armed)

    def _operation(self, _: str) -> Reply:
        state = self.state
        if self.waiting_since is not None and self.wiring:
            for event in range(self.waiting_since, self.wiring.events()):
                volts = self.wiring.volts(_AROUND_AN_EVENT, event).get(int(state["trigger"][-1]), np.zeros(2))
                beyond = (volts > state["level"]) == (state["slope"] == "POS")
                if len(edges := np.flatnonzero(beyond[1:] & ~beyond[:-1])):
                    self._acquire(event, float(_AROUND_AN_EVENT[edges[0] + 1]))
                    break
        return 0 if self.waiting_since is None else 8

    def _acquire(self, event: int | None, trigger: float) -> None:
        state, world = self.state, self.world
        self.waiting_since = None
        self.times = state["position"] + state["span"] * (np.arange(state["points"]) / state["points"] - 0.5)
        self.volts = dict(self.wiring.volts(self.times + trigger, event)) if self.wiring else {}
        if state[f"shown {AUDIO}"] and (audio := world.equipment.audio_output(world.surroundings())):
            self.volts[AUDIO] = _sampled(audio, self.times)
        world.elapse(state["span"] + 0.1, "dwells")

    def _scale(self) -> tuple[int, float, float]:
        channel = int(self.state["source"][-1])
        if not len(self.times) or not self.state[f"shown {channel}"]:
            raise ScpiError(-221, "Settings conflict")
        return channel, self.state[f"range {channel}"] / 2 / _HALF_SCREEN, self.state[f"offset {channel}"]

    def _preamble(self, _: str) -> Reply:
        step, offset = self._scale()[1:]
        x = self.times
        return ",".join(f"{v:+.12g}" for v in (1, 3, len(x), 1, x[1] - x[0], x[0], 0, step, offset, _MIDDLE))

    def _data(self, _: str) -> Reply:
        channel, step, offset = self._scale()
        codes = np.round((self.volts.get(channel, np.zeros(len(self.times))) - offset) / step)
        return block((np.clip(codes, -_HALF_SCREEN, _HALF_SCREEN) + _MIDDLE).astype("<u2").tobytes())


def _sampled(audio: Audio, times: Array) -> Array:
    """Interpolated through the spectrum, so that the sampling adds no distortion of its own."""
    size = 16 * len(audio.samples)
    fine = np.fft.irfft(np.fft.rfft(audio.samples), size) * 16
    return np.interp(times % audio.period, np.arange(size + 1) * audio.period / size, np.append(fine, fine[0]))
