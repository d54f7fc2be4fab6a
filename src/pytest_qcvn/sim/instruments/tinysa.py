"""A simulated tinySA Ultra: a shell that echoes each command, and ends each reply with its prompt."""

from __future__ import annotations

from pytest_qcvn.sim.damage import Endurance
from pytest_qcvn.sim.instruments.analyzer import nearest
from pytest_qcvn.sim.instruments.used_analyzer import UsedAnalyzer
from pytest_qcvn.sim.scpi import SERIAL
from pytest_qcvn.sim.world import World

_WORDS = ("mode low input", "calc off", "trigger auto", "repeat 1", "spur on", "trace 1 dBm", "lna off", "ultra on")
_MOST_POINTS = 450


class TinySa(UsedAnalyzer):
    name = "tinysa"
    identity = f"tinySA,tinySA4,{SERIAL},1.4"
    named_by_dialect = True
    highest = 5.3e9
    endurance = Endurance(attenuated=6.0, bare=6.0)
    bandwidths = (200.0, 1e3, 3e3, 10e3, 30e3, 100e3, 300e3, 600e3, 850e3)

    def __init__(self, world: World) -> None:
        super().__init__(world)
        gain = self.left_at("gain", [-30.0, 10.0]) if self.world.knobs.leftovers else 0.0
        self.state.update(rbw=600e3, vbw=600e3, attenuation=0, points=_MOST_POINTS, mode="WRIT", external_gain=gain)

    @property
    def six_db(self) -> bool:
        return False

    @property
    def detector(self) -> str:
        """It steps by about an RBW, and a point keeps the highest of its steps."""
        state = self.state
        return "peak" if state["stop"] - state["start"] > state["rbw"] * state["points"] else "sample"

    @property
    def sweep_time(self) -> float:
        state = self.state
        count = max((state["stop"] - state["start"]) / state["rbw"], state["points"])
        return float(max(state["time"] or 0.0, count * (1e-4 + 3 / state["rbw"])))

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
                return [f"tinySA4_v1.4-{SERIAL}", "HW Version:V0.4.5.1"]
            case ["rbw"]:
                return ["usage: rbw 0.2..850|auto", f"{state['rbw'] / 1e3:.1f}kHz"]
            case ["attenuate"]:
                return ["usage: attenuate 0..31|auto", f"{state['attenuation']:.2f}"]
            case ["sweeptime"]:
                return ["usage: sweeptime 0.003..60", f"{self.sweep_time:.3f}s"]
            case ["rbw", kilohertz]:
                state["rbw"] = state["vbw"] = nearest(float(kilohertz) * 1e3, self.bandwidths)
            case ["attenuate", decibels]:
                state["attenuation"] = min(int(decibels), 31)
            case ["sweeptime", seconds]:
                state["time"] = min(float(seconds), 60.0)
            case ["ext_gain", decibels]:
                state["external_gain"] = float(decibels)
            case ["scan", start, stop, points, "3"] if int(points) <= _MOST_POINTS:
                state.update(start=float(start), stop=float(stop), points=int(points))
                levels = self.shown()
                return [f"{x:.0f} {level:.6e} 0.000000000" for x, level in zip(self.x, levels, strict=True)]
            case _ if line not in _WORDS:
                return [f"{line.partition(' ')[0]}?"]
        return []
