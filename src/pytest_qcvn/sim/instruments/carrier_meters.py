"""A simulated power sensor and counter, each on its own arm of the conducted set-up."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from pytest_qcvn.sim.instruments.analyzer import counted_frequency
from pytest_qcvn.sim.scpi import SERIAL, Instrument, Reply, ScpiError, number, word
from pytest_qcvn.sim.signals import Component
from pytest_qcvn.sim.world import World

_SENSOR_NOISE = -65.0  # dBm
_SENSITIVITY = -30.0  # dBm, of the counter


def _conducted(world: World) -> list[Component]:
    return world.at_analyzer() if world.setup == "conducted" else []


class U2000(Instrument):
    identity = f"Agilent Technologies,U2000A,{SERIAL},1.0"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.reading: float | None = None
        self.setting("[SENSe]:FREQuency", "frequency", 50e6, lambda t: round(number(t, 1e3, 1e12), -3))
        self.setting("UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("[SENSe]:CORRection:GAIN2", "offset", 0.0)
        self.on("INITiate:[IMMediate]", self._measure)
        self.on("FETCh?", self._fetch)

    def _measure(self, _: str) -> None:
        """It has no filter, so it takes in the harmonics too."""
        world, arm = self.world, self.world.paths.get("power_meter")

        def at_sensor(c: Component) -> Component:
            assert arm
            loss = sum(float(part.nearest(np.array([c.frequency]))[0]) for part in arm.corrections())
            return replace(c, level=c.level + world.loss(c.frequency) - loss)

        levels = [_SENSOR_NOISE, *(at_sensor(c).level for c in _conducted(world) if arm)]
        self.reading = 10 * math.log10(sum(10 ** (level / 10) for level in levels)) + self.state["offset"]
        world.elapse(0.2, "dwells")

    def _fetch(self, _: str) -> Reply:
        if self.reading is None:
            raise ScpiError(-230, "Data corrupt or stale")
        return f"{self.reading:+.8E}"


class Counter53220(Instrument):
    identity = f"Agilent Technologies,53220A,{SERIAL},1.0"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.setting("CONFigure:FREQuency", "input", "(@1)", lambda t: word(t, "(@1)", "(@2)"))
        self.setting("[SENSe]:FREQuency:GATE:SOURce", "source", "TIME", lambda t: word(t, "TIME"))
        self.setting("[SENSe]:FREQuency:GATE:TIME", "gate", 0.1, lambda t: number(t, 1e-4, 1000))
        self.on("READ?", self._read)

    def _read(self, _: str) -> Reply:
        self.world.elapse(self.state["gate"], "dwells")
        seen = [c for c in _conducted(self.world) if c.level > _SENSITIVITY and c.frequency <= 350e6]
        return f"{counted_frequency(seen):+.14E}" if seen else "+9.91000000000000E+037"
