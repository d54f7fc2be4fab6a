"""Bringing the chamber and the supply to a test condition, and reading what was reached."""

from __future__ import annotations

from collections.abc import Callable

from pytest_qcvn.bench.rack import Rack
from pytest_qcvn.instruments.roles import CHAMBER, SUPPLY
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import NORMAL, Environment
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Quantity

SETTLED = 1.0  # °C from the set point
_POLL, _PATIENCE = 30.0, 4 * 3600.0


class Climate:
    def __init__(self, rack: Rack, room: float, nominal_voltage: float) -> None:
        self.rack, self.room, self.nominal_voltage = rack, room, nominal_voltage
        self.environment = NORMAL
        self.cold = False  # soaked with the equipment off, and not yet warmed up
        self._temperature: float | None = None
        self._aimed = False
        self._voltage: float | None = None
        self._out_of_reach: dict[float, Inconclusive] = {}

    def reach(self, environment: Environment, switch_off: Callable[[], None]) -> None:
        if environment.temperature != self._temperature:
            if environment.voltage is not None:
                self.rack.use(SUPPLY)  # a missing supply is known before the hours of soaking
            switch_off()
            self._temperature = float("nan")  # unknown until it has soaked
            self._settle(self.room if environment.temperature is None else environment.temperature)
            self.rack.clock.wait(environment.soak, "soaks")
            self._temperature, self.cold = environment.temperature, True
        if environment.voltage is not None or SUPPLY.key in self.rack.entries:
            self.supply(environment.voltage or self.nominal_voltage)
        self.environment = environment

    def distrust(self) -> None:
        """An earlier run may have left the chamber far from the room's temperature."""
        if abs(self.rack.use(CHAMBER).temperature() - self.room) > 5 * SETTLED:
            self._temperature = float("nan")

    def supply(self, volts: float) -> None:
        if volts != self._voltage:
            self._voltage = None
            self.rack.use(SUPPLY).apply(volts)
            self._voltage = volts

    def _settle(self, celsius: float) -> None:
        if celsius in self._out_of_reach:  # hours were already lost on it
            raise self._out_of_reach[celsius]
        if CHAMBER.key not in self.rack.entries and celsius == self.room:
            return
        chamber = self.rack.use(CHAMBER)
        self._aimed = True
        chamber.aim(celsius)
        for _ in range(int(_PATIENCE / _POLL)):
            if abs((reached := chamber.temperature()) - celsius) <= SETTLED:
                return
            self.rack.clock.wait(_POLL, "soaks")
        reason = say(
            "the chamber stayed at {reached} and did not reach {goal}",
            "tủ nhiệt dừng ở {reached}, không đạt {goal}",
            remedy=("check its door and its range", "hãy kiểm tra cửa và dải nhiệt độ"),
            reached=Quantity(reached, "degC"),
            goal=Quantity(celsius, "degC"),
        )
        raise self._out_of_reach.setdefault(celsius, Inconclusive(reason))

    def readings(self) -> dict[str, Quantity]:
        found = {}
        if self._temperature is not None:
            found["temperature"] = Quantity(self.rack.use(CHAMBER).temperature(), "degC")
        if self._voltage is not None:
            found["supply_voltage"] = Quantity(self.rack.use(SUPPLY).voltage(), "V")
        return found

    def to_ambient(self) -> None:
        if self._aimed:
            self.rack.use(CHAMBER).aim(self.room)
            self._aimed, self._temperature = False, float("nan")
