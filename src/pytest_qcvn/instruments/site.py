"""Drivers for the chamber, the turntable and the mast."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator

from pytest_qcvn.instruments.dialect import Driver, retried
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.rf.acquisition import Polarisation
from pytest_qcvn.rf.text import say

_POLL, _MOST_POLLS = 0.5, 360
_CHAMBER_PAUSE = 5.0  # seconds before a new set point shows


class ScpiChamber(Driver):
    @retried
    def aim(self, celsius: float) -> None:
        if (unit := self.link.query(self.commands["unit"] + "?")).upper() != "C":
            raise self.refused("temperature_unit", "C", unit)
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
            raise self.refused("set_point", f"{celsius:g}", f"{taken:g}")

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


class VoetschChamber(Driver):
    """The ASCII protocol: one line gives each set and actual value and the switches, and one line sets them all."""

    @retried
    def aim(self, celsius: float) -> None:
        values, bits = self._state()
        running = bits[0] + "1" + bits[2:]  # the second switch is Start; the rest stay as the lab set them
        self.link.write(" ".join([self._addressed("set_point"), f"{celsius:06.1f}", *values[2::2], running]))
        self.clock.wait(_CHAMBER_PAUSE, "dwells")
        values, bits = self._state()
        if abs((taken := float(values[0])) - celsius) > 0.051:
            problem = say(
                "keeps its set point of {taken} in place of {wanted}",
                "vẫn giữ nhiệt độ đặt {taken} thay vì {wanted}",
                remedy=(
                    "check its range; a controller that ignores this protocol needs `dialect: weiss-simserv`",
                    "hãy kiểm tra dải làm việc; bộ điều khiển bỏ qua giao thức này cần `dialect: weiss-simserv`",
                ),
                taken=taken,
                wanted=celsius,
            )
            raise InstrumentError(self.link.name, problem)
        if bits[1] != "1":
            raise self.refused("running", "1", bits[1])

    @retried
    def temperature(self) -> float:
        return float(self._state()[0][1])

    def _addressed(self, name: str) -> str:
        return self.commands[name].format(bus_address=self.bus_address)

    def _state(self) -> tuple[list[str], str]:
        reply = self.link.query(self._addressed("presence"))
        if " " not in reply:  # some controllers acknowledge a setting, and some do not
            reply = self.link.read()
        if not re.fullmatch(r"(-?\d+\.\d -?\d+\.\d )+[01]{2,}", reply := " ".join(reply.split())):
            raise self.link.damaged()
        *values, bits = reply.split()
        return values, bits


class SimServChamber(Driver):
    """Numbered commands with fields between pilcrows. A reply's first field is 1, or an error's code."""

    @retried
    def aim(self, celsius: float) -> None:
        self._ask(self.commands["set_point"].format(celsius))
        self._ask(self.commands["run"])
        if abs((taken := self._number("read_set_point")) - celsius) > 0.051:
            raise self.refused("set_point", f"{celsius:g}", f"{taken:g}")

    @retried
    def temperature(self) -> float:
        return self._number("presence")

    def _number(self, name: str) -> float:
        return self.link.as_number(self._ask(self.commands[name]), self.commands[name])

    def _ask(self, command: str) -> str:
        code, _, value = self.link.query(command).partition("¶")
        if code != "1":
            raise InstrumentError(self.link.name, say("reported {e}", "báo lỗi {e}", e=f"{code[:40]} ({command})"))
        return value


class Positioner(Driver):
    """A controller that serves its tables and masts as devices, one at a time."""

    @retried
    def turn(self, degrees: float) -> None:
        self._move("table", self.commands["turn"].format(degrees), "position", degrees)

    @retried
    def lift(self, metres: float) -> None:
        self._move("mast", self.commands["lift"].format(metres * 100), "position", metres * 100)

    @retried
    def polarise(self, polarisation: Polarisation) -> None:
        self._move("mast", self.commands[polarisation], "polarisation", float(polarisation == "vertical"), 0.1)

    @retried
    def start_turn(self, degrees: float) -> None:
        """Set the table going, and return at once. `finish_turn` or `stop` must follow."""
        self._start("table", self.commands["turn"].format(degrees))

    def finish_turn(self, degrees: float) -> None:
        try:
            self._arrive("position", degrees)
        except InstrumentError:  # it has been stopped, and a whole move is tried again as any other is
            self.turn(degrees)

    def stop(self) -> None:
        with contextlib.suppress(InstrumentError):
            self._order(self.commands["stop"])

    def _move(self, device: str, command: str, query: str, goal: float, tolerance: float = 1.0) -> None:
        self._start(device, command)
        self._arrive(query, goal, tolerance)

    def _start(self, device: str, command: str) -> None:
        select = self.commands["select"].format(self.device) if self.device else self.commands[device]
        if self.link.known.get("device") != select:
            self.link.known.pop("device", None)
            self._order(select)
            self.link.known["device"] = select
        with self._stopped_on_error():
            self._order(command)

    def _arrive(self, query: str, goal: float, tolerance: float = 1.0) -> None:
        with self._stopped_on_error():
            for _ in range(_MOST_POLLS):
                # Being idle is not enough: the controller may not have started yet.
                idle = not self.link.number(self.commands["busy"])
                if idle and abs(self.link.number(self.commands[query]) - goal) <= tolerance:
                    return
                self.clock.wait(_POLL, "positioners")
            problem = say(
                "did not reach its position", "không tới được vị trí yêu cầu", remedy=("free it", "hãy kiểm tra cơ cấu")
            )
            raise InstrumentError(self.link.name, problem)

    @contextlib.contextmanager
    def _stopped_on_error(self) -> Iterator[None]:
        try:
            yield
        except BaseException:  # also on Ctrl-C: nothing is left moving
            self.stop()
            raise

    def _order(self, command: str) -> None:
        if pause := self.dialect.facts.get("pause"):
            self.link.write(command)
            self.clock.wait(pause, "positioners")
            reply = self.link.query(self.commands["busy"])  # only a refusal is answered, and it would come first
        else:
            reply = self.link.query(command)
        if reply.startswith("E"):
            if pause:
                self.link.abandon()
            raise InstrumentError(self.link.name, say("reported {e}", "báo lỗi {e}", e=f"{reply[:40]} ({command})"))
