"""The bench as methods see it: instruments by role, one set-up at a time, and the equipment's state."""

from __future__ import annotations

import contextlib
import datetime
from collections.abc import Hashable
from dataclasses import replace
from typing import Any, TypeVar

from pytest_qcvn.bench.climate import Climate
from pytest_qcvn.bench.people import Unattended, WallClock
from pytest_qcvn.bench.rack import Rack
from pytest_qcvn.files.bench_file import BenchFile
from pytest_qcvn.files.paths import SignalPath
from pytest_qcvn.instruments import roles, simulated_lab
from pytest_qcvn.instruments.link import Link
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Origin
from pytest_qcvn.rf.state import OFF, Environment, State
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Quantity

T = TypeVar("T")
_ROOM = 23.0  # °C, where the bench file states none


class Bench:
    def __init__(self, spec: BenchFile, nominal_voltage: float) -> None:
        self.spec = spec
        self.clock: roles.Clock = WallClock()
        self.operator: roles.Operator = Unattended()
        self.equipment: roles.Equipment = Unattended()
        self._lab: Link | None = None
        if entry := spec.instruments.get(simulated_lab.KEY):
            self._lab = Link(simulated_lab.KEY, entry.resource)
            self.clock = self.operator = self.equipment = simulated_lab.SimulatedLab(self._lab)
        self.rack = Rack(spec.instruments, self.clock)
        self.climate = Climate(self.rack, spec.conditions.temperature or _ROOM, nominal_voltage)
        self.setup = ""
        self.proved = False  # a known signal has come through this set-up
        self.state: State | None = OFF  # None while it is not known
        self.memo: dict[Hashable, Any] = {}  # what methods found and need not find again, such as a drive level
        self._paths_used: dict[str, SignalPath] = {}

    def use(self, role: roles.Role[T]) -> T:
        """The instrument in a role; the observation under way will list it."""
        return self.rack.use(role)

    def has(self, role: roles.Role[Any]) -> bool:
        return role.key in self.spec.instruments

    def path(self, name: str) -> SignalPath:
        """A signal path, which the observation under way will list."""
        if name not in self.spec.paths:
            raise Inconclusive(
                say(
                    "the bench has no path {name}: describe it under `paths`",
                    "hệ đo không có đường tín hiệu {name}: hãy mô tả trong mục `paths`",
                    name=name,
                )
            )
        return self._paths_used.setdefault(name, self.spec.paths[name])

    def set_up(self, name: str) -> SignalPath:
        """Have the path of this name cabled, with nothing transmitting meanwhile."""
        path = self.path(name)
        if name != self.setup:
            self.rest()
            self.setup, self.proved = "", False
            parts = " → ".join(element.label for element in path.elements)
            self.operator.connect(name, say("connect the {n} path: {p}", "hãy nối đường {n}: {p}", n=name, p=parts))
            self.setup = name
        return path

    def reach(self, environment: Environment) -> None:
        self.climate.reach(environment, lambda: self.operate(OFF))

    def operate(self, state: State) -> None:
        """Put the equipment in a state. Its modulation is a method's business."""
        state = OFF if state.mode == "off" else replace(state, modulation=None)
        if self.climate.cold and state.mode != "off":
            for mode, seconds in self.climate.environment.warm_up:
                self._enter(state.in_mode(mode))
                self.clock.wait(seconds, "soaks")
            self.climate.cold = False
        self._enter(state)

    def _enter(self, state: State) -> None:
        if state == self.state:
            return
        if state.mode == "operating":
            self._protect_analyzer(state)
        self.state = None
        self.equipment.enter(state)
        self.state = state

    def _protect_analyzer(self, state: State) -> None:
        path = self.spec.paths.get(self.setup)
        if state.power is None or path is None or path.unit != "dBm" or not self.has(roles.ANALYZER):
            return
        stated = self.spec.instruments[roles.ANALYZER.key].damage_level
        damage = self.use(roles.ANALYZER).capabilities.damage_level if stated is None else stated
        arriving = state.power - sum(correction.at(state.frequency) for correction in path.corrections())
        if arriving > damage:
            raise Inconclusive(
                say(
                    "not keyed: {level} would reach an analyser that {damage} damages: add attenuation",
                    "không bật phát: {level} sẽ tới máy phân tích phổ chỉ chịu được {damage}: hãy thêm suy hao",
                    level=Quantity(arriving, "dBm"),
                    damage=Quantity(damage, "dBm"),
                )
            )

    def begin(self) -> None:
        """Start noting what one observation uses."""
        self.rack.used, self._paths_used = {}, {}

    def origin(self, *, measured: bool) -> Origin:
        conditions = {**self.spec.conditions.stated(), **(self.climate.readings() if measured else {})}
        parts = [part for path in self._paths_used.values() for part in path.parts()] if measured else []
        instruments = (*self.rack.used.values(), *parts)
        return Origin(
            source="bench",
            simulated=self.simulated or any(simulated_lab.MARK in i.identity for i in instruments),
            pre_compliance=self.spec.purpose == "pre-compliance",
            time=datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
            operator=self.spec.operator,
            setup=self.setup if measured else "",
            environment=self.climate.environment.id if measured else "normal",
            instruments=instruments,
            conditions=conditions,
        )

    @property
    def simulated(self) -> bool:
        return self._lab is not None

    def rest(self) -> None:
        """Unkey the transmitter and switch every generator off, each even if another fails."""
        with contextlib.ExitStack() as steps:
            for key, driver in self.rack.drivers.items():
                if "generator" in key:
                    steps.callback(driver.off)
            if self.state is None or self.state.mode == "operating":
                steps.callback(self._enter, OFF)

    def close(self) -> None:
        with contextlib.ExitStack() as steps:
            if self._lab:
                steps.callback(self._lab.close)
            steps.callback(self.rack.close)
            steps.callback(self.climate.to_ambient)
            steps.callback(self.rest)
