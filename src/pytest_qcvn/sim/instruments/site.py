"""The simulated chamber, the positioners, and the laboratory's own link."""

from __future__ import annotations

import json
import re
from typing import Any

from pytest_qcvn.sim.instruments.mishaps import striking
from pytest_qcvn.sim.scpi import SERIAL, Instrument, number, switch
from pytest_qcvn.sim.world import World

_METRES_PER_SECOND, _POLARISING = 0.2, 4.0
_ANSWERING = 30.0  # seconds for an inspection


class _Plant:
    """The heater and the compressor behind either controller."""

    def __init__(self, world: World) -> None:
        self.world, self.aimed, self.set_points = world, world.set_point, 0

    def aim(self, celsius: float) -> None:
        if celsius == self.aimed:
            return
        world, reach = self.world, celsius
        if striking(world, "chamber-never-settles", self.set_points):
            reach = world.temperature + (celsius - world.temperature) / 2
        world.set_point, self.aimed = reach, celsius
        self.set_points += 1


class F4t(Instrument):
    identity = f"Watlow Electric,F4T,{SERIAL},1.0"
    takes_compound = False

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.plant = _Plant(world)
        self.on("UNIT:TEMPERATURE?", lambda _: "C")
        self.setting("SOURCE:CLOOP:SPOINT", "set_point", world.temperature, lambda t: number(t, -70, 180))
        self.setting("OUTPUT:STATE", "on", False, switch)
        self.on("SOURCE:CLOOP:PVALUE?", lambda _: round(world.temperature, 1))

    def changed(self) -> None:
        if self.state["on"]:
            self.plant.aim(self.state["set_point"])


class Espec:
    """Not SCPI: every command is answered, and lines end in CR LF."""

    def __init__(self, world: World) -> None:
        self.world, self.plant = world, _Plant(world)
        self.set_point, self.running = world.temperature, False

    def handle(self, line: str) -> bytes:
        return f"{self._answer(line)}\r".encode()

    def _answer(self, line: str) -> str:
        if line == "TEMP?":
            return f"{self.world.temperature:.1f},{self.set_point:.1f},180.0,-70.0"
        if goal := re.fullmatch(r"TEMP, ?S(-?\d+\.\d)", line):
            if not -70 <= float(goal[1]) <= 180:
                return "NA:DATA OUT OF RANGE"
            self.set_point = float(goal[1])
        elif mode := re.fullmatch(r"MODE, ?(CONSTANT|STANDBY)", line):
            self.running = mode[1] == "CONSTANT"
        else:
            return "NA:CMD_ERR"
        if self.running:
            self.plant.aim(self.set_point)
        return f"OK:{line}"


class Voetsch:
    """The ASCII protocol, for a chamber with humidity and a fan. It takes all its set values or none."""

    ending = b"\r"

    def __init__(self, world: World) -> None:
        self.world, self.plant = world, _Plant(world)
        self.bus_address = 1  # it is silent to any other
        self.set_values, self.bits = [world.temperature, 50.0, 90.0, 0.0, 0.0, 0.0, 0.0], "0000000100".ljust(32, "0")

    def handle(self, line: str) -> bytes | None:
        if line == f"${self.bus_address:02}I":
            actual = [self.world.temperature, *self.set_values[1:]]
            pairs = (f"{a:06.1f} {b:06.1f}" for a, b in zip(self.set_values, actual, strict=True))
            return " ".join([*pairs, self.bits]).encode()
        if not re.fullmatch(rf"\${self.bus_address:02}" + r"E( [-\d]\d{3}\.\d){7} [01]{32}", line):
            return None
        _, *values, bits = line.split()
        if -77 <= float(values[0]) <= 182:
            self.set_values, self.bits = list(map(float, values)), bits
        if self.bits[1] == "1":
            self.plant.aim(self.set_values[0])
        return b"0"


class SimServ:
    ending, reply_ending = b"\r", b"\r\n"

    def __init__(self, world: World) -> None:
        self.world, self.plant = world, _Plant(world)
        self.set_point, self.running = world.temperature, False

    def handle(self, line: str) -> bytes:
        return "¶".join(self._answer(line.split("¶"))).encode("latin-1")

    def _answer(self, fields: list[str]) -> list[str]:
        match fields:
            case ["11004", "1", "1"]:
                return ["1", f"{self.world.temperature:.1f}"]
            case ["11002", "1", "1"]:
                return ["1", f"{self.set_point:.1f}"]
            case ["11001", "1", "1", goal] if re.fullmatch(r"-?\d+\.?\d*", goal):
                self.set_point = min(max(float(goal), -70.0), 180.0)
            case ["14001", "1", "1", on]:
                self.running = on == "1"
            case _:
                return ["-5"]
        if self.running:
            self.plant.aim(self.set_point)
        return ["1"]


class Co3000:
    """An Innco controller: not SCPI, and every command is answered."""

    identity = f"innco GmbH,CO3000,{SERIAL},1.0"
    devices = {"1": True, "0": False, "DT1": True, "MA1": False}  # whether each is the table

    def __init__(self, world: World) -> None:
        self.world, self.table = world, True

    def handle(self, line: str) -> bytes | None:
        return self._answer(line).encode()

    def _answer(self, line: str) -> str:
        pose = self.world.pose
        if line == "*IDN?":
            return self.identity
        if (device := re.fullmatch(r"LD (\w+) DV", line)) and device[1] in self.devices:
            self.table = self.devices[device[1]]
        elif (goal := re.fullmatch(r"LD (\d+\.?\d*) (DG|CM) NP GO", line)) and self.table == (goal[2] == "DG"):
            if self.table:
                self.world.turning_to = float(goal[1])
            else:
                self.world.elapse(abs(float(goal[1]) / 100 - pose.height) / _METRES_PER_SECOND, "positioners")
                pose.height = float(goal[1]) / 100
        elif line in ("PH", "PV"):
            pose.polarisation = "horizontal" if line == "PH" else "vertical"
            self.world.elapse(_POLARISING, "positioners")
        elif line == "ST":
            self.world.turning_to = None
        else:
            if line == "BU":  # as if it were asked again and again
                self.world.finish_turn()
            position = pose.azimuth if self.table else pose.height * 100
            return {"BU": "0", "CP": f"{position:.1f}", "P?": str(int(pose.polarisation == "vertical"))}.get(
                line, "E - S"
            )
        return "1"


class Ncd(Co3000):
    """A maturo controller: Innco's words, but a setting is answered only if it is refused."""

    identity = f"Maturo,NCD_{SERIAL}"
    devices = {"1": True, "0": False}
    reply_ending = b"\0"

    def handle(self, line: str) -> bytes | None:
        reply = self._answer("CP" if line == "RP" else line)
        is_setting = line.startswith("LD ") or line in ("PH", "PV", "ST")
        return None if is_setting and not reply.startswith("E") else reply.encode()


class Attendant:
    """The clock, the operator and the equipment's controls: one JSON object to a line, each way."""

    def __init__(self, world: World) -> None:
        self.world = world

    def handle(self, line: str) -> bytes:
        if line.upper() == "*IDN?":
            return f"pytest-qcvn,laboratory,{SERIAL},1.0".encode()
        try:
            request = json.loads(line)
            return json.dumps({"result": getattr(self, "do_" + request.pop("action"))(**request)}).encode()
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            return json.dumps({"error": repr(error)}).encode()

    def do_wait(self, seconds: float, kind: str) -> None:
        self.world.elapse(seconds, kind)

    def do_spent(self) -> dict[str, float]:
        return dict(self.world.spent)

    def do_connect(self, setup: str) -> None:
        self.world.connect(setup)
        self.world.check_inputs()

    def do_ask(self, key: str) -> bool:
        self.world.elapse(_ANSWERING, "operator")
        yes = self.world.knobs.inspections.get(key, True)
        if yes and key in ("chamber-empty", "in-chamber"):
            self.world.equipment.kept_out_at = self.world.temperature if key == "chamber-empty" else None
        return yes

    def do_move(self, axis: str, to: float | str) -> None:
        if axis not in ("azimuth", "height", "polarisation"):
            raise ValueError(axis)
        if getattr(self.world.pose, axis) != to:
            setattr(self.world.pose, axis, to)
            self.world.elapse(_ANSWERING, "operator")

    def do_behave(self, knobs: dict[str, Any]) -> None:
        equipment = self.world.equipment
        given = equipment.knob_type.model_validate(knobs)
        changes = {name: getattr(given, name) for name in given.model_fields_set}
        self.world.knobs = equipment.knobs = equipment.knobs.model_copy(update=changes)

    def do_enter(self, mode: str, frequency: float, settings: dict[str, Any]) -> None:
        self.world.equipment.enter(mode, frequency, settings)
        self.world.check_inputs()
