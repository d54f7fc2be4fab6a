"""Every call to an instrument passes here: to be timed, paced to the duty cycle and kept from doing harm."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any, Protocol

from pytest_qcvn.bench.clock import BenchClock
from pytest_qcvn.bench.safety.duty_cycle import Duty
from pytest_qcvn.files.lab.bench_file import InstrumentEntry
from pytest_qcvn.instruments.roles import Role, Sweep
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import Quantity

_TIME_KINDS = {"analyzer": "dwells", "turntable": "positioners", "mast": "positioners", "chamber": "soaks"}
_LONGEST_AVERAGE = 0.8  # of the declared time on the air


@dataclass(frozen=True)
class Step:
    """A call that has returned."""

    role: str
    action: str
    arguments: tuple[Any, ...]
    result: Any

    @property
    def is_acquisition(self) -> bool:
        return bool(self.arguments) and isinstance(self.arguments[0], Sweep)


class Guard(Protocol):
    def before_call(self, role: Role[Any], arguments: tuple[Any, ...]) -> tuple[Any, ...]: ...
    def after_call(self, role: Role[Any], action: str, result: object) -> None: ...


class InstrumentCalls:
    """Also the clock that methods wait on, since a wait with the transmitter keyed is time on the air."""

    def __init__(self, clock: BenchClock) -> None:
        self.clock = clock
        self.duty: Duty | None = None
        self.guard: Guard | None = None
        self.on_step: Callable[[Step], None] = lambda step: None

    def wait(self, seconds: float, kind: str) -> None:
        (self.duty.hold if self.duty else self.clock.wait)(seconds, kind)

    def meanwhile(self, task: Callable[[], None]) -> AbstractContextManager[None]:
        return self.clock.meanwhile(task)

    def spent(self) -> dict[str, float]:
        return self.clock.spent()

    def _paced(self, key: tuple[Any, ...], seconds: float, action: Callable[[], Any]) -> Any:
        return self.duty.step(key, seconds, action) if self.duty else action()

    def call(self, watched: Watched, action: str, *arguments: Any, **keywords: Any) -> Any:
        role, entry, driver = watched.of
        kind, seconds = _TIME_KINDS.get(role.kind, "instruments"), 0.0
        if action == "apply" and entry.max_voltage is not None:
            _hold_under(entry.max_voltage, arguments[0] if arguments else keywords["volts"])
        if "sweep" in keywords or "signal" in keywords:  # the guard must see them however they are passed
            arguments = (keywords.pop("sweep", None) or keywords.pop("signal"), *arguments)
        if self.guard:
            arguments = self.guard.before_call(role, arguments)
        if arguments and isinstance(sweep := arguments[0], Sweep):
            if sweep.start != sweep.stop:
                kind = "sweeps"
                if self.duty and sweep.time and sweep.detector == "rms":  # a shorter average is still an average
                    sweep = replace(sweep, time=min(sweep.time, _LONGEST_AVERAGE * self.duty.transmit / sweep.count))
            arguments, seconds = (sweep, *arguments[1:]), (sweep.time or 0.0) * sweep.count
        with self.clock.timing(kind):
            function = getattr(driver, action)
            result = self._paced((role.key, action, kind), seconds, lambda: function(*arguments, **keywords))
        if self.guard:
            self.guard.after_call(role, action, result)
        self.on_step(Step(role.key, action, arguments, result))
        return result


class Watched:
    """A driver as methods see it."""

    def __init__(self, steps: InstrumentCalls, role: Role[Any], entry: InstrumentEntry, driver: Any) -> None:
        self._steps, self.of = steps, (role, entry, driver)
        for name in dir(type(driver)):  # isinstance() with a Protocol does not ask __getattr__
            if not name.startswith("_") and callable(getattr(type(driver), name)):
                setattr(self, name, getattr(self, name))

    def __getattr__(self, name: str) -> Any:
        found = getattr(self.of[2], name)
        if not callable(found):
            return found
        return lambda *arguments, **keywords: self._steps.call(self, name, *arguments, **keywords)


def _hold_under(ceiling: float, volts: float) -> None:
    if volts > ceiling:
        raise Inconclusive(
            say(
                "the supply was not set to {volts}, which is above its `max_voltage` of {ceiling}",
                "không đặt nguồn ở {volts} vì vượt `max_voltage` là {ceiling}",
                remedy=("check the declaration, or raise the ceiling", "hãy kiểm tra bản khai hoặc nâng mức trần"),
                volts=Quantity(volts, "V"),
                ceiling=Quantity(ceiling, "V"),
            )
        )
