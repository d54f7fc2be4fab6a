"""Drivers for the chamber, the turntable and the mast."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Driver
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import Polarisation
from pytest_qcvn.rf.text import Text

_POLL, _MOST_POLLS = 0.5, 360


class ScpiChamber(Driver):
    def aim(self, celsius: float) -> None:
        if (unit := self.link.query(self.commands["unit"] + "?")).upper() != "C":
            raise self.refused("temperature unit", "C", unit)
        self.set("set_point", celsius, tolerance=0.05)
        self.do("output", "ON")

    def temperature(self) -> float:
        return self.read("temperature")


class Positioner(Driver):
    """A controller that answers every command, and serves the table and the mast as two devices."""

    def turn(self, degrees: float) -> None:
        self._move("table", self.commands["turn"].format(degrees), "position", degrees)

    def lift(self, metres: float) -> None:
        self._move("mast", self.commands["lift"].format(metres * 100), "position", metres * 100)

    def polarise(self, polarisation: Polarisation) -> None:
        self._move("mast", self.commands[polarisation], "polarisation", float(polarisation == "vertical"), 0.1)

    def _move(self, device: str, command: str, query: str, goal: float, tolerance: float = 1.0) -> None:
        if self.link.known.get("device") != device:
            self.link.query(self.commands[device])
            self.link.known["device"] = device
        self.link.query(command)
        for _ in range(_MOST_POLLS):
            # Being idle is not enough: the controller may not have started yet.
            if (
                not self.link.number(self.commands["busy"])
                and abs(self.link.number(self.commands[query]) - goal) <= tolerance
            ):
                return
            self.clock.wait(_POLL, "positioners")
        self.link.query(self.commands["stop"])
        problem = Text("did not reach its position: free it", "không tới được vị trí yêu cầu: hãy kiểm tra cơ cấu")
        raise InstrumentError(self.link.name, problem)
