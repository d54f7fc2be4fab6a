"""Drivers for the chamber, the turntable and the mast."""

from __future__ import annotations

import contextlib

from pytest_qcvn.instruments.dialect import Driver, retried
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import Polarisation
from pytest_qcvn.rf.text import Text, say

_POLL, _MOST_POLLS = 0.5, 360


class ScpiChamber(Driver):
    @retried
    def aim(self, celsius: float) -> None:
        if (unit := self.link.query(self.commands["unit"] + "?")).upper() != "C":
            raise self.refused("temperature unit", "C", unit)
        self.set("set_point", celsius, tolerance=0.05)
        self.choose("output", "ON")

    @retried
    def temperature(self) -> float:
        return self.read("temperature")


class EspecChamber(Driver):
    """Not SCPI: every command is answered, and the controller needs a pause after each."""

    @retried
    def aim(self, celsius: float) -> None:
        for command in (self.commands["set_point"].format(celsius), self.commands["run"]):
            if not (reply := self._ask(command, 0.5)).startswith("OK:"):
                raise InstrumentError(self.link.name, say("reported {e}", "báo lỗi {e}", e=reply[:80]))
        if abs((taken := self._temperatures(1)) - celsius) > 0.051:
            raise self.refused("set point", f"{celsius:g}", f"{taken:g}")

    @retried
    def temperature(self) -> float:
        return self._temperatures(0)

    def _temperatures(self, field: int) -> float:
        """The first field is what it measures, and the second its set point."""
        fields = self._ask(self.commands["presence"], 0.2).split(",")
        return self.link.as_number(fields[min(field, len(fields) - 1)], self.commands["presence"])

    def _ask(self, command: str, pause: float) -> str:
        reply = self.link.query(command)
        self.clock.wait(pause, "dwells")
        return reply


class Positioner(Driver):
    """A controller that answers every command, and serves the table and the mast as two devices."""

    @retried
    def turn(self, degrees: float) -> None:
        self._move("table", self.commands["turn"].format(degrees), "position", degrees)

    @retried
    def lift(self, metres: float) -> None:
        self._move("mast", self.commands["lift"].format(metres * 100), "position", metres * 100)

    @retried
    def polarise(self, polarisation: Polarisation) -> None:
        self._move("mast", self.commands[polarisation], "polarisation", float(polarisation == "vertical"), 0.1)

    def _move(self, device: str, command: str, query: str, goal: float, tolerance: float = 1.0) -> None:
        if self.link.known.get("device") != device:
            self.link.known.pop("device", None)
            self._order(self.commands[device])
            self.link.known["device"] = device
        try:
            self._order(command)
            for _ in range(_MOST_POLLS):
                # Being idle is not enough: the controller may not have started yet.
                idle = not self.link.number(self.commands["busy"])
                if idle and abs(self.link.number(self.commands[query]) - goal) <= tolerance:
                    return
                self.clock.wait(_POLL, "positioners")
            problem = Text("did not reach its position: free it", "không tới được vị trí yêu cầu: hãy kiểm tra cơ cấu")
            raise InstrumentError(self.link.name, problem)
        except BaseException:  # also on Ctrl-C: nothing is left moving
            with contextlib.suppress(InstrumentError):
                self.link.query(self.commands["stop"])
            raise

    def _order(self, command: str) -> None:
        if (reply := self.link.query(command)).startswith("E"):
            raise InstrumentError(self.link.name, say("reported {e}", "báo lỗi {e}", e=f"{reply[:40]} ({command})"))
