"""The bench as methods see it: instruments by role, one set-up at a time, and the equipment's state."""

from __future__ import annotations

import contextlib
import datetime
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from pytest_qcvn.bench.climate import Climate
from pytest_qcvn.bench.clock import BenchClock, VirtualClock, WallClock
from pytest_qcvn.bench.control.equipment import HALTED, ByOperator, ByRemote, BySimulator
from pytest_qcvn.bench.doctor import citation
from pytest_qcvn.bench.instrument_calls import InstrumentCalls
from pytest_qcvn.bench.operator.names import chain_of
from pytest_qcvn.bench.operator.person import Person
from pytest_qcvn.bench.rack import Rack
from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.bench.safety.duty_cycle import Duty
from pytest_qcvn.bench.safety.input_guard import InputGuard
from pytest_qcvn.bench.safety.transmitter import MAY_BE_KEYED
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.instruments import roles, simulated_lab
from pytest_qcvn.instruments.link import Link
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Origin
from pytest_qcvn.rf.state import OFF, Environment, State
from pytest_qcvn.rf.text import Text, join, say

T = TypeVar("T")
_ROOM = 23.0  # °C, where the bench file states none
_ONLY_STANDBY = Text(
    "the equipment was in standby where the method has it off, since its `control` has no `off`",
    "thiết bị ở chế độ chờ thay vì tắt như phương pháp đo yêu cầu, vì mục `control` không có `off`",
)
PUT_BACK = Text(
    "put the equipment back in place of the generator, and touch nothing else",
    "hãy đặt lại thiết bị vào chỗ của máy tạo tín hiệu, giữ nguyên các phần còn lại",
)
_TAKE_AWAY = Text("disconnect the generator from its antenna", "hãy tháo máy tạo tín hiệu khỏi ăng ten của nó")
_CUT_SHORT = Text("a second Ctrl-C cut a step short", "một bước bị ngắt do nhấn Ctrl-C lần thứ hai")


class Bench:
    def __init__(self, spec: BenchFile, nominal_voltage: float) -> None:
        self.spec = spec
        entry = spec.instruments.get(simulated_lab.KEY)
        self._lab = VirtualClock(Link(simulated_lab.KEY, entry.resource)) if entry else None
        clock: BenchClock = self._lab or WallClock()
        self.clock = InstrumentCalls(clock)
        self.person = Person(clock, "" if spec.operator == simulated_lab.OPERATOR else spec.operator)
        self.operator: roles.Operator = self._lab or self.person
        self._remote = self._remote_control()
        self._keying = self._remote or (BySimulator(self._lab) if self._lab else ByOperator(self.person))
        self.equipment: roles.Equipment = self._keying
        self.transmitter = self._keying.transmitter
        self.rack = Rack(spec.instruments, self.clock, self.person)
        self.climate = Climate(self.rack, spec.conditions.temperature or _ROOM, nominal_voltage)
        self.setup = "" if self._lab else spec.cabled
        self.inputs = self.clock.guard = InputGuard(self.rack, spec.paths, self.setup)
        self.displaced = False  # a generator's antenna stands in the equipment's place, until the equipment is needed
        self.proved = False  # a known signal has come through this set-up
        self.state: State | None = OFF  # None while it is not known
        self.memo: dict[Hashable, Any] = {}  # what methods found and need not find again, such as a drive level
        self.paths_used: dict[str, SignalPath] = {}
        self.deviations: list[Text] = []  # of the observation under way
        self._halted = False
        self._taken_over = "simulate" in spec.model_fields_set  # a simulator of the run's own has no past
        self._was_left_unsafe = False

    def _remote_control(self) -> ByRemote | None:
        if (control := self.spec.control) is None:
            return None
        from pytest_qcvn.bench.control.remotes import remote_for
        from pytest_qcvn.bench.control.simulated_radio import SimulatedRadio

        remote, clock = (
            remote_for(control, SimulatedRadio(self._lab) if self._lab else None, watched=True),
            self.clock.clock,
        )
        follower = None if getattr(remote, "drives_simulator", False) else self._lab
        return ByRemote(remote, self.person, lambda: clock.wait(control.settle, "dwells"), follower)

    def limit_keying(self, transmit: float, rest: float) -> None:
        """Keep to a declared duty cycle: at most so many seconds on the air, then at least so many off it."""
        settle = self.spec.control.settle if self.spec.control else 0.0
        self.equipment = self.clock.duty = Duty(self.equipment, self.clock.clock, transmit, rest, settle)

    def use(self, role: roles.Role[T]) -> T:
        """The instrument in a role; the observation under way will list it."""
        if role.key == roles.ANALYZER.key:  # its first use tries its lowest attenuation
            self._take_over()
        instrument = self.rack.use(role)
        if self.spec.checked and role.key == roles.ANALYZER.key:
            citation.refuse_if_failed(self.spec.checked, self.rack.identities[role.key])
        return instrument

    def has(self, role: roles.Role[Any]) -> bool:
        return role.key in self.spec.instruments

    def path(self, name: str) -> SignalPath:
        """A signal path, which the observation under way will list."""
        if name not in self.spec.paths:
            raise Inconclusive(
                say(
                    "the bench has no path {name}",
                    "hệ đo không có đường tín hiệu {name}",
                    remedy=("describe it under `paths`", "hãy mô tả trong mục `paths`"),
                    name=name,
                )
            )
        return self.paths_used.setdefault(name, self.spec.paths[name])

    def set_up(self, name: str) -> SignalPath:
        """Have the path of this name cabled, with nothing transmitting meanwhile."""
        path = self.path(name)
        self.inputs.refuse_overloaded(path)
        self._take_over()
        if name != self.setup:
            instruction = say(
                "with the transmitter unkeyed, connect the {n} path: {p}",
                "khi máy phát đã ngừng phát, hãy nối đường {n}: {p}",
                n=name,
                p=chain_of(path, " → "),
            )
            if self.displaced:
                instruction = join([_TAKE_AWAY, instruction])
            if self.operator is self.person:  # with nobody there, what is cabled stays so
                self.person.require(instruction)
            self.rest()
            self.setup, self.proved = "", False
            self.recable(name, instruction, path)
            self.setup, self.displaced = name, False
        self._put_back()
        return path

    def _put_back(self) -> None:
        if self.displaced and (setup := self.setup):
            self.setup = ""
            self.recable(setup, PUT_BACK, self.spec.paths[setup])
            self.setup, self.displaced = setup, False

    def recable(self, name: str, instruction: Text, path: SignalPath | None) -> None:
        """Protect the analyser, then ask for the change. `path` is what it will be on; None for a bare cable."""
        self.inputs.before_recabling(path)
        self.operator.connect(name, instruction)

    def was_left_unsafe(self) -> None:
        """An earlier run could not make it safe. This one must, even if it measures nothing."""
        self._was_left_unsafe, self._taken_over = True, False
        self.transmitter.may_be_keyed()

    def _take_over(self) -> None:
        """An earlier run may have left the transmitter keyed, a generator on or the chamber cold.

        Raises Inconclusive unless the transmitter is then off. An instrument that does not answer is reported by the
        first measurement that needs it.
        """
        if self._taken_over:
            return
        try:
            self._start_from_off()
            self._taken_over = True
        finally:
            self._take_over_instruments()

    def _start_from_off(self) -> None:
        """Have "off" confirmed, unless the state is known. With no control, no operator and no doubt, it is assumed."""
        if self.transmitter.keyed is not None:
            return
        if self.person.console or self.transmitter.needs_unkeying:
            self._keying.forget()
        self.state = None
        self._enter(OFF)

    def _take_over_instruments(self) -> None:
        remote = [key for key, entry in self.spec.instruments.items() if key in roles.ROLES and not entry.is_manual]
        for key in remote:
            with contextlib.suppress(Inconclusive):
                if "generator" in roles.ROLES[key].kind:
                    self.rack.open(roles.ROLES[key]).off()
                elif key == roles.CHAMBER.key:
                    self.climate.distrust()

    def reach(self, environment: Environment) -> None:
        self._take_over()
        self.climate.reach(environment, lambda: self.operate(OFF), self.operator)
        self.climate.go_ahead(self.operator)

    def operate(self, state: State) -> None:
        """Put the equipment in a state. Its modulation is a method's business."""
        self._put_back()
        state = OFF if state.mode == "off" else replace(state, modulation=None)
        if state.mode == "off" and self._remote and not self._remote.switches_off:
            self.deviations.append(_ONLY_STANDBY)
        if self.climate.cold and state.mode != "off":
            for mode, seconds in self.climate.environment.warm_up:
                self._enter(state.in_mode(mode))
                self.clock.wait(seconds, "soaks")
            self.climate.cold = False
        self._enter(state)

    def _enter(self, state: State) -> None:
        if state.mode == "operating" and self.setup in self.spec.paths:  # also if it is keyed already
            self.inputs.refuse_overloaded(self.spec.paths[self.setup])
        if state == self.state:
            return
        if state.mode == "operating":
            if self._halted:
                raise Inconclusive(HALTED)
            self.inputs.before_keying(self.setup, state)
        self.state = None
        self.equipment.enter(state)
        self.state = state
        if state.mode != "operating":
            self.inputs.unkeyed()

    def begin(self) -> None:
        """Start noting what one observation uses."""
        self.rack.used, self.paths_used, self.person.notes = {}, {}, []

    def origin(self, *, measured: bool) -> Origin:
        conditions = {**self.spec.conditions.stated(), **(self.climate.readings() if measured else {})}
        parts = [part for path in self.paths_used.values() for part in path.parts()] if measured else []
        instruments = (*self.rack.as_used(), *parts)
        marked = any(simulated_lab.MARK in instrument.identity for instrument in instruments)
        if self.spec.checked and roles.ANALYZER.key in self.rack.used:
            instruments += (citation.cited(self.spec.checked, self.rack.identities[roles.ANALYZER.key]),)
        fed = any(getattr(self.rack.drivers[key], "simulated", False) for key in self.rack.used)
        return Origin(
            source="bench",
            simulated=self.simulated or marked or fed,
            pre_compliance=self.is_pre_compliance,
            time=datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
            operator=self.person.name or self.spec.operator,
            setup=self.setup if measured else "",
            environment=self.climate.environment.id if measured else "normal",
            instruments=instruments,
            conditions=conditions,
        )

    @property
    def is_pre_compliance(self) -> bool:
        """By its purpose, or by an instrument that the observation under way uses."""
        rough = any(getattr(self.rack.drivers[key], "pre_compliance", False) for key in self.rack.used)
        return self.spec.purpose == "pre-compliance" or rough

    @property
    def simulated(self) -> bool:
        return self._lab is not None

    @property
    def keys_unaided(self) -> bool:
        """Whether the transmitter is unkeyed and keyed with no person's help."""
        if self._remote is None:
            return not isinstance(self._keying, ByOperator)
        remote = self._remote.remote
        return all(remote.offers(action) and not remote.is_manual(action) for action in ("standby", "transmit"))

    def _opened(self, kind: str) -> list[Any]:
        return [driver for key, driver in self.rack.drivers.items() if kind in roles.ROLES[key].kind]

    def unkey(self) -> None:
        """Stop transmitting, and leave the equipment warm."""
        if self.state is None or self.state.mode == "operating":
            self._enter(self.state.in_mode("standby") if self.state else OFF)

    def rest(self) -> None:
        """Switch a keyed transmitter and every generator off."""
        steps = [generator.off for generator in self._opened("generator")]
        if self.state is None or self.state.mode == "operating":
            steps.insert(0, lambda: self._enter(OFF))
        _each(steps)
        self.inputs.generators_off()

    def halt(self) -> None:
        """For another thread that is about to close the bench: the test's own thread keys nothing more."""
        self._halted = self.person.leaving = True
        if self._remote:
            self._remote.halted = True

    def close(self) -> None:
        """The safe state. Raises Inconclusive, naming all that could not be done."""
        was_leaving, self.person.leaving = self.person.leaving, True
        steps: list[Callable[[], object]] = [
            self._make_safe,
            lambda: self.person.hand_over(wait=not (was_leaving or interrupts.was_stopped())),
        ]
        if self._lab:
            steps.append(self._lab.link.close)
        reasons = _failures(steps)
        if self.transmitter.needs_unkeying:
            reasons.insert(0, MAY_BE_KEYED)
        if reasons:
            raise Inconclusive(join(reasons))

    def _make_safe(self) -> None:
        """Do all that the bench can do by itself. What needs the operator is only shown, and asked for afterwards."""
        steps: list[Callable[[], object]] = [self._switch_off]
        if self._was_left_unsafe and not self._taken_over:
            steps.append(self._take_over_instruments)
        steps += [generator.off for generator in self._opened("generator")]
        steps += [supply.off for supply in self._opened("supply")]
        steps.append(self.climate.to_ambient)
        if self._remote:
            steps.append(self._remote.remote.close)
        with interrupts.uninterrupted():
            _each([*steps, self.rack.close])

    def _switch_off(self) -> None:
        if self.transmitter.needs_unkeying and self.transmitter.keyed is None:
            self._keying.forget()
            self.state = None
        self._enter(OFF)


def _each(steps: Iterable[Callable[[], object]]) -> None:
    """Take every step, whichever fail; then raise Inconclusive for those that did."""
    if reasons := _failures(steps):
        raise Inconclusive(join(reasons))


def _failures(steps: Iterable[Callable[[], object]]) -> list[Text]:
    reasons = []
    for step in steps:
        try:
            step()
        except Inconclusive as error:
            reasons.append(error.reason)
        except KeyboardInterrupt:
            if not interrupts.is_holding():
                raise
            reasons.append(_CUT_SHORT)
        except Exception as error:
            reasons.append(Text(repr(error), repr(error)))
    return reasons
