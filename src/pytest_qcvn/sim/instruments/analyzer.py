"""A simulated R&S FSW in spectrum mode."""

from __future__ import annotations

import math
import zlib
from dataclasses import replace

import numpy as np

from pytest_qcvn.sim import detection
from pytest_qcvn.sim.scpi import SERIAL, Instrument, Reply, block, number, switch, word
from pytest_qcvn.sim.world import World

HIGHEST = 85e9
BANDWIDTHS = (*(step * 10.0**power for power in range(7) for step in (1, 2, 3, 5)), 10e6)
SIX_DB_BANDWIDTHS = (10.0, 100.0, 200.0, 1e3, 9e3, 10e3, 100e3, 120e3, 1e6)
DETECTORS = {
    "POS": "peak",
    "APE": "peak",
    "SAMP": "sample",
    "RMS": "rms",
    "AVER": "average",
    "QPE": "quasi-peak",
}
_HIGH_NOISE = 75.0  # dB added by the fault noise-floor-high


class Fsw(Instrument):
    identity = f"Rohde&Schwarz,FSW-85,{SERIAL},1.0"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.front = detection.FrontEnd()
        if "noise-floor-high" in world.knobs.faults:
            self.front = replace(self.front, noise_density=self.front.noise_density + _HIGH_NOISE)
        self.levels = np.zeros(0)
        self.overloaded = self.hung = False
        self._declare_frequency()
        self._declare_sweep()
        self.setting("INPut:ATTenuation", "attenuation", 10.0, lambda t: round(number(t, 0, 75)))
        self.setting("DISPlay:[WINDow]:TRACe:Y:[SCALe]:RLEVel", "reference", 0.0, lambda t: number(t, -130, 30))
        self.setting("CALCulate:UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("FORMat:[DATA]", "format", "ASC", lambda t: word(t.replace(" ", ""), "ASCii", "REAL,32"))
        self.on("TRACe:[DATA]?", self._trace)
        self.on("STATus:QUEStionable:POWer:CONDition?", lambda _: int(self.overloaded))
        self.setting("CALCulate:MARKer:X", "marker", 0.0)
        self.on("CALCulate:MARKer:MAXimum:[PEAK]", self._marker_to_peak)
        self.setting("CALCulate:MARKer:COUNt", "counter", False, switch)
        self.on("CALCulate:MARKer:COUNt:FREQuency?", self._count)

    def _declare_frequency(self) -> None:
        state = self.state
        self.setting("[SENSe]:FREQuency:STARt", "start", 0.0)
        self.setting("[SENSe]:FREQuency:STOP", "stop", HIGHEST)

        def ends(start: float, stop: float) -> None:
            state.update(start=max(start, 0.0), stop=min(stop, HIGHEST))

        def about(centre: float, span: float) -> None:
            half = min(span / 2, centre, HIGHEST - centre)
            ends(centre - half, centre + half)

        def frequency(text: str) -> float:
            return number(text, 0, HIGHEST)

        self.on("[SENSe]:FREQuency:STARt", lambda t: ends(frequency(t), max(state["stop"], frequency(t) + 10)))
        self.on("[SENSe]:FREQuency:STOP", lambda t: ends(min(state["start"], frequency(t) - 10), frequency(t)))
        self.on("[SENSe]:FREQuency:CENTer", lambda t: about(frequency(t), state["stop"] - state["start"]))
        self.on("[SENSe]:FREQuency:SPAN", lambda t: about((state["start"] + state["stop"]) / 2, frequency(t)))
        self.on("[SENSe]:FREQuency:CENTer?", lambda _: (state["start"] + state["stop"]) / 2)
        self.on("[SENSe]:FREQuency:SPAN?", lambda _: state["stop"] - state["start"])

    def _declare_sweep(self) -> None:
        bandwidth = "[SENSe]:BANDwidth|BWIDth"
        self.setting(f"{bandwidth}:[RESolution]:TYPE", "filter", "NORM", lambda t: word(t, "NORMal", "PULSe"))
        self.setting(f"{bandwidth}:[RESolution]", "rbw", 3e6, lambda t: number(t, 1, 10e6))
        self.setting(f"{bandwidth}:VIDeo", "vbw", 3e6, lambda t: _snap(number(t, 1, 10e6), BANDWIDTHS))
        detectors = ("POSitive", "APEak", "SAMPle", "RMS", "AVERage", "QPEak")
        self.setting("[SENSe]:[WINDow]:DETector:[FUNCtion]", "detector", "APE", lambda t: word(t, *detectors))
        self.setting("[SENSe]:SWEep:[WINDow]:POINts", "points", 1001, lambda t: int(number(t, 101, 100_001)))
        self.setting("[SENSe]:SWEep:COUNt", "count", 0, lambda t: int(number(t, 0, 200_000)))
        self.setting("DISPlay:[WINDow]:TRACe:MODE", "mode", "WRIT", lambda t: word(t, "WRITe", "MAXHold"))
        self.setting("[SENSe]:SWEep:TIME", "time", None, lambda t: number(t, 1e-6, 16_000))
        self.on(
            "[SENSe]:SWEep:TIME:AUTO",
            lambda t: self.state.update(time=None if switch(t) else self.sweep_time),
        )
        self.on("[SENSe]:SWEep:TIME?", lambda _: self.sweep_time)
        self.on("[SENSe]:SWEep:DURation?", lambda _: self.sweep_time + 0.01)
        self.setting("INITiate:CONTinuous", "continuous", True, switch)
        self.on("INITiate:[IMMediate]", self._sweep)

    def changed(self) -> None:
        self.state["rbw"] = _snap(
            self.state["rbw"], SIX_DB_BANDWIDTHS if self.state["filter"] == "PULS" else BANDWIDTHS
        )

    def handle(self, line: str) -> bytes | None:
        reply = super().handle(line)
        return None if self.hung else reply

    @property
    def sweep_time(self) -> float:
        """The quicker of a swept filter and an FFT."""
        span, rbw = self.state["stop"] - self.state["start"], self.state["rbw"]
        return float(self.state["time"] or max(min(2.5 * span / rbw**2, 5e-5 * span / rbw + 4 / rbw), 1e-3))

    def _sweep(self, _: str) -> None:
        state, world = self.state, self.world
        self.hung = "analyzer-hangs" in world.knobs.faults
        settings = detection.Settings(
            state["start"],
            state["stop"],
            state["points"],
            state["rbw"],
            state["filter"] == "PULS",
            DETECTORS[state["detector"]],
            state["attenuation"],
            self.sweep_time * (max(state["count"], 1) if state["mode"] == "MAXH" else 1),
        )
        components = world.at_analyzer()
        self.overloaded = "overload" in world.knobs.faults or detection.is_overloaded(
            components, settings.attenuation, self.front
        )
        # Seeded by the measurement and not by its turn, so that the order of tests changes nothing.
        seed = zlib.crc32(repr((world.knobs.seed, settings, world.pose, world.equipment.mode)).encode())
        self.levels = detection.trace(components, settings, self.front, seed)
        world.elapse(settings.time + 0.01, "dwells" if settings.start == settings.stop else "sweeps")

    def _trace(self, _: str) -> Reply:
        if self.state["continuous"] or len(self.levels) != self.state["points"]:
            self._sweep("")
        if self.state["format"] == "ASC":
            return ",".join(f"{level:.3f}" for level in self.levels)
        return block(self.levels.astype("<f4").tobytes())

    def _marker_to_peak(self, _: str) -> None:
        x = np.linspace(self.state["start"], self.state["stop"], len(self.levels))
        self.state["marker"] = float(x[np.argmax(self.levels)]) if len(x) else 0.0

    def _count(self, _: str) -> Reply:
        """A counter follows the strongest signal in the filter; with none, it has no number."""
        seen = [c for c in self.world.at_analyzer() if abs(c.frequency - self.state["marker"]) <= self.state["rbw"]]
        if not seen or not self.state["counter"]:
            return "9.91E37"
        strongest = max(seen, key=lambda component: component.level)
        centroid = float(np.sum(strongest.shape.offsets * strongest.shape.shares)) if strongest.shape else 0.0
        return round(strongest.frequency + centroid, 1)


def _snap(value: float, steps: tuple[float, ...]) -> float:
    return min(steps, key=lambda step: abs(math.log(step / value)))
