"""Bringing the chamber and the supply to a test condition, and reading what was reached."""

from __future__ import annotations

import contextlib
from collections.abc import Callable

from pytest_qcvn.bench.rack import Rack
from pytest_qcvn.instruments.roles import CHAMBER, SUPPLY, Operator
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import NORMAL, Environment
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity

SETTLED = 1.0  # °C from the set point
_POLL, _PATIENCE = 30.0, 4 * 3600.0


class Climate:
    def __init__(self, rack: Rack, room: float, nominal_voltage: float) -> None:
        self.rack, self.room, self.nominal_voltage = rack, room, nominal_voltage
        self.ahead: float | None = None  # the next temperature, while only tests on the site come before it
        self._offered = False  # the operator is asked only once to let the chamber go ahead
        self._kept_out = False  # the operator keeps the equipment out of the chamber until asked
        self.environment = NORMAL
        self.cold = False  # soaked with the equipment off, and not yet warmed up
        self._temperature: float | None = None
        self._aimed = False
        self._voltage: float | None = None
        self._out_of_reach: dict[float, Inconclusive] = {}

    def go_ahead(self, operator: Operator) -> None:
        """Send the empty chamber to the next temperature. If that cannot be done, it goes there when it is needed."""
        if self.ahead is None or self._offered or self._temperature is not None or CHAMBER.key not in self.rack.entries:
            return
        self._offered = True
        question = say(
            "The chamber can go to {t} during the tests on the site. Is it empty and closed, and will the equipment "
            "stay out of it until you are asked?",
            "Tủ nhiệt có thể về {t} trong khi đo bức xạ. Tủ có đang trống và đóng kín, và thiết bị sẽ ở ngoài tủ cho "
            "đến khi có yêu cầu không?",
            t=Quantity(self.ahead, "degC"),
        )
        with contextlib.suppress(Inconclusive):
            if operator.ask("chamber-empty", question).yes:
                self._kept_out = True
                chamber = self.rack.use(CHAMBER)
                self._aimed = True
                chamber.aim(self.ahead)

    def _have_it_put_in(self, operator: Operator) -> None:
        question = Text(
            "Put the equipment in the chamber, and close it. Is that done?",
            "Hãy đặt thiết bị vào tủ nhiệt và đóng cửa tủ. Đã thực hiện chưa?",
        )
        if not operator.ask("in-chamber", question).yes:
            raise Inconclusive(
                say(
                    "the equipment is not in the chamber",
                    "thiết bị chưa ở trong tủ nhiệt",
                    remedy=("put it in", "hãy đặt vào tủ"),
                )
            )
        self._kept_out = False

    def reach(self, environment: Environment, switch_off: Callable[[], None], operator: Operator) -> None:
        if environment.temperature != self._temperature:
            if environment.voltage is not None:
                self.rack.use(SUPPLY)  # a missing supply is known before the hours of soaking
            switch_off()
            if self._kept_out:
                self._have_it_put_in(operator)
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
