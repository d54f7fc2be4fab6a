"""A simulated power sensor and counter, each on its own arm of the conducted set-up."""

from __future__ import annotations

import math
from collections.abc import Sequence

from pytest_qcvn.sim.acquisition import counted
from pytest_qcvn.sim.damage import total_level
from pytest_qcvn.sim.scpi import SERIAL, Instrument, Reply, ScpiError, number, switch, word
from pytest_qcvn.sim.signals import Component
from pytest_qcvn.sim.world import World

_SENSOR_NOISE = -65.0  # dBm
_SENSITIVITY = -30.0  # dBm, of the counter
_SENSOR_TAKES, _COUNTER_TAKES = 23.0, 27.0  # dBm
_TABLE, _DUTY = -2.0, 10.0  # dB that a stored correction table and a stored duty cycle add


def _conducted(world: World) -> list[Component]:
    return world.at_analyzer() if world.setup == "conducted" else []


class U2000(Instrument):
    identity = f"Agilent Technologies,U2000A,{SERIAL},1.0"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.reading: float | None = None
        self.setting("[SENSe]:FREQuency", "frequency", 50e6, lambda t: round(number(t, 1e3, 1e12), -3))
        self.setting("UNIT:POWer", "unit", "DBM", lambda t: word(t, "DBM"))
        self.setting("[SENSe]:CORRection:GAIN2", "offset", 0.0, left=[10.0, -3.0])
        self.setting("[SENSe]:CORRection:CSET2:STATe", "table", False, switch, left=[True], kept=True)
        self.setting("[SENSe]:CORRection:DCYCle:STATe", "duty", False, switch, left=[True, False])
        self.on("INITiate:[IMMediate]", self._measure)
        self.on("FETCh?", self._fetch)
        world.inputs["power_meter"] = lambda: (total_level(self._at_sensor(world.arriving()[0])), _SENSOR_TAKES)

    def _at_sensor(self, at_analyzer: list[Component]) -> list[Component]:
        world, arm = self.world, self.world.paths.get("power_meter")
        if arm is None or world.setup != "conducted":
            return []
        return [c.at(c.level + world.loss(c.frequency) - world.loss(c.frequency, "power_meter")) for c in at_analyzer]

    def _measure(self, _: str) -> None:
        """It has no filter, so it takes in the harmonics too."""
        world = self.world
        levels = [_SENSOR_NOISE, *(c.mean_level for c in self._at_sensor(world.at_analyzer()))]
        self.reading = 10 * math.log10(sum(10 ** (level / 10) for level in levels)) + self.state["offset"]
        if self.state["table"]:
            self.reading += _TABLE
        if self.state["duty"]:
            self.reading += _DUTY
        world.elapse(0.2, "dwells")

    def _fetch(self, _: str) -> Reply:
        if self.reading is None:
            raise ScpiError(-230, "Data corrupt or stale")
        return f"{self.reading:+.8E}"


class Nrp(U2000):
    """It gives watts until it is told otherwise."""

    identity = f"ROHDE&SCHWARZ,NRP2,{SERIAL},1.0"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.setting("[SENSe]:FREQuency:[CW]", "frequency", 50e6, lambda t: number(t, 0, 1e12))
        self.setting("UNIT:POWer", "unit", "W", lambda t: word(t, "DBM", "W"))
        self.setting("[SENSe]:CORRection:OFFSet:STATe", "table", False, switch, left=[True], kept=True)
        self.on("[SENSe]:CORRection:SPDevice:STATe?", lambda _: 0)

    def _fetch(self, text: str) -> Reply:
        dbm = super()._fetch(text)
        return f"{10 ** (float(dbm or 0) / 10 - 3):.8E}" if self.state["unit"] == "W" else dbm


class NrpZ(U2000):
    """A sensor with no base unit. It gives only watts, and answers 1 for off and 2 for on."""

    identity = f"ROHDE&SCHWARZ,NRP-Z11,{SERIAL},4.16"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._measuring = False
        for header in ("UNIT:POWer", "UNIT:POWer?"):
            self.on(header, _undefined)
        self.setting("[SENSe]:FUNCtion", "function", "POW:AVG", lambda t: word(t, "POW:AVG"))
        self._switch("INITiate:CONTinuous", "continuous")
        self._switch("[SENSe]:CORRection:OFFSet:STATe", "table", left=[True])
        self._switch("[SENSe]:CORRection:DCYCle:STATe", "duty", left=[True, False])
        self._switch("[SENSe]:CORRection:SPDevice:STATe", "device")
        self.on("STATus:OPERation:CONDition?", self._operation)

    def _switch(self, header: str, name: str, left: Sequence[bool] = ()) -> None:
        self.setting(header, name, False, switch, left=left, kept=True)
        self.on(header + "?", lambda _: 2 if self.state[name] else 1)

    def _measure(self, text: str) -> None:
        super()._measure(text)
        self._measuring = True

    def _operation(self, _: str) -> Reply:
        """A measurement is still under way at the first poll."""
        measuring, self._measuring = self._measuring, False
        return 16 if measuring else 0

    def _fetch(self, text: str) -> Reply:
        if self._measuring:
            raise ScpiError(-230, "Data corrupt or stale")
        return f"{10 ** (float(super()._fetch(text) or 0) / 10 - 3):.8E},0,0"


def _undefined(_: str) -> Reply:
    raise ScpiError(-113, "Undefined header")


class Counter53220(Instrument):
    identity = f"Agilent Technologies,53220A,{SERIAL},1.0"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.setting("CONFigure:FREQuency", "input", "(@1)", lambda t: word(t, "(@1)", "(@2)"))
        self.setting("[SENSe]:FREQuency:GATE:SOURce", "source", "TIME", lambda t: word(t, "TIME"))
        self.setting("[SENSe]:FREQuency:GATE:TIME", "gate", 0.1, lambda t: number(t, 1e-4, 1000))
        for channel in ("INPut", "INPut2"):
            self.setting(f"{channel}:FILTer", "low_pass", False, switch, left=[True])
            self.setting(f"{channel}:IMPedance", "impedance", 1e6)
        self.setting("CALCulate:STATe", "math", False, switch, left=[True, False])
        self.on("[SENSe]:ROSCillator:SOURce?", lambda _: "INT")
        self.on("READ?", self._read)
        world.inputs["counter"] = self._exposure

    def _exposure(self) -> tuple[float, float]:
        return (self.world.arriving()[1] if self.world.setup == "conducted" else -math.inf), _COUNTER_TAKES

    def _read(self, _: str) -> Reply:
        highest = 100e3 if self.state["low_pass"] else 350e6
        seen = [c for c in _conducted(self.world) if c.level > _SENSITIVITY and c.frequency <= highest]
        frequency = counted(self.world, seen, self.state["gate"]) if seen else 9.91e37
        self.world.elapse(self.state["gate"], "dwells")
        return f"{frequency:+.14E}"
