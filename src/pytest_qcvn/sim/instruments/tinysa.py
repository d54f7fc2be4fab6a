"""Simulated tinySAs: a shell that echoes each command, and ends each reply with its prompt."""

from __future__ import annotations

import numpy as np

from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.damage import Endurance
from pytest_qcvn.sim.instruments.analyzer import nearest
from pytest_qcvn.sim.instruments.used_analyzer import UsedAnalyzer
from pytest_qcvn.sim.scpi import SERIAL
from pytest_qcvn.sim.world import World

_UNITS = {"dBm": 0.0, "dBmV": 47.0, "dBuV": 107.0}  # what each adds to a level in dBm
_STORED_FLOOR = -100.0  # dBm, of the trace that its last user froze, subtracted or normalised to


class TinySa(UsedAnalyzer):
    """The Ultra."""

    name = "tinysa"
    identity = f"tinySA,tinySA4,{SERIAL},1.4"
    version: tuple[str, ...] = (f"tinySA4_v1.4-{SERIAL}", "HW Version:V0.4.5.1")
    named_by_dialect = True
    highest, most_points = 5.3e9, 450
    endurance = Endurance(attenuated=6.0, bare=6.0)
    bandwidths: tuple[float, ...] = (200.0, 1e3, 3e3, 10e3, 30e3, 100e3, 300e3, 600e3, 850e3)
    without_effect: tuple[str, ...] = ("mode low input", "calc off", "trigger auto", "repeat 1", "lna off", "ultra on")

    def __init__(self, world: World) -> None:
        super().__init__(world)
        state = self.state
        state.update(rbw=600e3, vbw=600e3, attenuation=0, points=self.most_points, mode="WRIT", external_gain=0.0)
        state.update(unit="dBm", frozen=False, subtracted=False, normalised=False, spur_removal=False)
        if world.knobs.leftovers:
            state["external_gain"] = self.left_at("gain", [-30.0, 10.0])
            state["unit"] = self.left_at("unit", ["dBuV", "dBmV"])
            state[self.left_at("trace", ["frozen", "subtracted"])] = True

    @property
    def six_db(self) -> bool:
        return False

    @property
    def detector(self) -> str:
        """It steps by about an RBW, and a point keeps the highest of its steps."""
        state = self.state
        return "peak" if state["stop"] - state["start"] > state["rbw"] * state["points"] else "sample"

    def quickest(self, span: float, rbw: float, points: int) -> float:
        return max(span / rbw, points) * (1e-4 + 3 / rbw)

    @property
    def sweep_time(self) -> float:
        state = self.state
        quickest = self.quickest(state["stop"] - state["start"], state["rbw"], state["points"])
        return float(max(state["time"] or 0.0, quickest))

    def filter_for(self, asked: float) -> float:
        return nearest(asked, self.bandwidths)

    def shown(self) -> Array:
        state, levels = self.state, super().shown()
        if state["frozen"]:
            levels = np.full(len(levels), _STORED_FLOOR)
        elif state["subtracted"] or state["normalised"]:
            levels = levels - _STORED_FLOOR
        return levels + _UNITS[state["unit"]]

    def handle(self, line: str) -> bytes:
        try:
            lines = self._answer(line)
        except ValueError:
            lines = [f"usage: {line.split()[0]}"]
        self.world.check_inputs()
        return "\r\n".join([line, *lines, "ch> "]).encode()

    def _answer(self, line: str) -> list[str]:
        state = self.state
        match line.split():
            case ["version"]:
                return list(self.version)
            case ["rbw"]:
                return ["usage: rbw 0.2..850|auto", f"{state['rbw'] / 1e3:.1f}kHz"]
            case ["attenuate"]:
                return ["usage: attenuate 0..31|auto", f"{state['attenuation']:.2f}"]
            case ["sweeptime"]:
                return ["usage: sweeptime 0.003..60", f"{self.sweep_time:.3f}s"]
            case ["rbw", kilohertz]:
                state["rbw"] = state["vbw"] = self.filter_for(float(kilohertz) * 1e3)
            case ["attenuate", decibels]:
                state["attenuation"] = min(int(decibels), 31)
            case ["sweeptime", seconds]:
                state["time"] = min(float(seconds), 60.0)
            case ["ext_gain", decibels]:
                state["external_gain"] = float(decibels)
            case ["spur", "on" | "off" as to]:
                state["spur_removal"] = to == "on"
            case ["trace", *words]:
                return self._trace(words)
            case ["scan", start, stop, points, "3"] if int(points) <= self.most_points:
                state.update(start=float(start), stop=float(stop), points=int(points))
                levels = self.shown()
                return [f"{x:.0f} {level:.6e} 0.000000000" for x, level in zip(self.x, levels, strict=True)]
            case _ if line not in self.without_effect:
                return [f"{line.partition(' ')[0]}?"]
        return []

    def _trace(self, words: list[str]) -> list[str]:
        """Any other form, such as `trace 1 dBm`, prints nothing and changes nothing."""
        state = self.state
        match words:
            case []:
                return [f"1: {state['unit']} -10.000000000 10.000000000 "]
            case [unit] if unit in _UNITS:
                state["unit"] = unit
            case ["1", "freeze", to]:
                state["frozen"] = to == "on"
            case ["1", "subtract", other] if other != "1":
                state["subtracted"] = not state["subtracted"]
        return []


class BasicTinySa(TinySa):
    name = "tinysa-basic"
    identity = f"tinySA,tinySA,{SERIAL},1.4"
    version = (f"tinySA_v1.4-{SERIAL}",)
    highest, most_points = 350e6, 290
    bandwidths = (3.1e3, 10.6e3, 32.2e3, 112.1e3, 335.5e3, 620.7e3)
    without_effect = ("mode low input", "calc off", "trigger auto", "repeat 1")

    def filter_for(self, asked: float) -> float:
        return 269.3e3 if self.state["spur_removal"] and asked > 300e3 else super().filter_for(asked)
