"""Keeps every instrument's input safe: before a source is switched on, and for as long as it stays on."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pytest_qcvn.bench.rack import Rack
from pytest_qcvn.bench.safety import damage_level
from pytest_qcvn.files.lab.signal_paths import SignalPath
from pytest_qcvn.instruments.roles import ANALYZER, POWER_METER, Capabilities, Role, Sweep, Swept, TestSignal
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.rf.units import Quantity

_EQUIPMENT = "equipment"  # as a source, beside the generators' roles
_RATED = {ANALYZER.key: Text("analyser", "máy phân tích phổ"), POWER_METER.key: Text("power meter", "máy đo công suất")}
_HARMLESS = -20.0  # dBm, to any analyser however it is set
_PREAMPLIFIER = 20.0  # dB of gain, where one may be on
_USUAL, _STEP = 10.0, 5.0  # dB of attenuation
_FOR_UNKNOWN_LEVEL = 30.0  # dB of attenuation, where only a sweep can tell what arrives


class InputGuard:
    def __init__(self, rack: Rack, paths: dict[str, SignalPath], cabled: str) -> None:
        self.rack, self.paths = rack, paths
        self._path = paths.get(cabled)  # what the analyser is on; None for a bare cable
        self._expected: dict[str, float] = {}  # dBm at the analyser from each source that is on; -inf if not known
        self._seen = -math.inf  # the highest level swept since a source last changed
        self._protected: float | None = None  # the attenuation that the analyser is known to have at least
        self._overloads: list[tuple[SignalPath | None, Text]] = []  # each path on which a damaging level was measured
        self._excess = 0.0  # dB by which the equipment was then stronger than declared
        self.on_call: Callable[..., None] = lambda role, action, *arguments: None  # each of its own, to the driver

    @property
    def least_attenuation(self) -> float:
        """What no sweep may go below, with the sources as they are."""
        if not self._expected:
            return 0.0
        level = max(*self._expected.values(), self._seen)
        return self._analyzer().safe_attenuation(level) if level > _HARMLESS else 0.0

    def before_recabling(self, path: SignalPath | None) -> None:
        """`path` is what the analyser will be on; None for a bare cable from a generator."""
        self._path = path
        if ANALYZER.key in self.rack.drivers:
            self._protect(_USUAL)

    def cabled_for_check(self, path: SignalPath | None) -> None:
        """For a bench check, once the equipment is known to be off."""
        self.rack.use(ANALYZER)
        self.before_recabling(path)

    def before_keying(self, setup: str, state: State) -> None:
        """Also before any change on the air. Raises Inconclusive if the equipment must not transmit."""
        if state.power is not None:
            state = replace(state, power=state.power + self._excess)
        arriving = damage_level.check_keying(self.rack, self.paths, setup, state)
        self._path = self.paths[setup]
        level = -math.inf if arriving is None else arriving
        # During a change on the air, the old carrier is still there.
        self._expected[_EQUIPMENT] = max(level, self._expected.get(_EQUIPMENT, -math.inf))
        self._prepare(arriving)
        self._expected[_EQUIPMENT], self._seen = level, -math.inf

    def refuse_overloaded(self, path: SignalPath | None) -> None:
        """Raises Inconclusive if a damaging level was measured on this path. It stays out of use for the run."""
        for overloaded, finding in self._overloads:
            if overloaded is path:
                raise Inconclusive(finding)

    def unkeyed(self) -> None:
        self._switched_off(_EQUIPMENT)

    def generators_off(self) -> None:
        for source in self._expected.keys() - {_EQUIPMENT}:
            self._switched_off(source)

    def before_call(self, role: Role[Any], arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        """Every call to an instrument passes here. Returns its arguments, with a sweep's attenuation made safe."""
        match arguments:
            case (Sweep() as sweep, *others):
                self.refuse_overloaded(self._path)
                if sweep.attenuation < (least := self.least_attenuation):
                    arguments = (replace(sweep, attenuation=least), *others)
                # A driver is asked again before the next source. A person is asked only if this sweep goes lower.
                confirmed = self._protected is not None and self.rack.entry(ANALYZER).is_manual
                self._protected = max(sweep.attenuation, least) if confirmed else None
            case (TestSignal() as signal, *_):
                self.refuse_overloaded(self._path)
                self._before_sending(role.key, signal)
        return arguments

    def after_call(self, role: Role[Any], action: str, result: object) -> None:
        if action == "off":
            self._switched_off(role.key)
        elif isinstance(result, Swept) and self._expected and (level := float(result.levels.max())) > self._seen:
            self._seen = level
            if level > _HARMLESS:
                self._after_measuring(ANALYZER, level)
        elif role.key == POWER_METER.key and action == "power" and isinstance(result, float):
            self._after_measuring(POWER_METER, result)

    def _switched_off(self, source: str) -> None:
        if self._expected.pop(source, None) is not None:
            self._seen = -math.inf

    def _before_sending(self, source: str, signal: TestSignal) -> None:
        arriving = damage_level.arriving(signal.level, signal.frequency, self._path)
        if arriving is not None and arriving > _HARMLESS and ANALYZER.key in self.rack.used:
            damage_level.check_sending(self.rack, arriving)
        level = -math.inf if arriving is None else arriving
        self._expected[source] = max(level, self._expected.get(source, -math.inf))
        if signal.level > _HARMLESS or level > _HARMLESS:
            self._prepare(arriving)
        self._expected[source], self._seen = level, -math.inf

    def _after_measuring(self, role: Role[Any], level: float) -> None:
        """An instrument may show more than was declared, or what nothing declared, as over the air."""
        damage = damage_level.damage_level(self.rack, role)
        if level <= damage:
            return
        finding = say(
            "{level} reaches the {role}, which {damage} damages, so this run uses that path no more",
            "{level} đang tới {role} chỉ chịu được {damage}, nên lần đo này không dùng đường tín hiệu đó nữa",
            remedy=("add attenuation, and have its input checked", "hãy thêm suy hao và kiểm tra đầu vào"),
            level=Quantity(level, "dBm"),
            role=_RATED[role.key],
            damage=Quantity(damage, "dBm"),
        )
        self._overloads.append((self._path, finding))
        expected = self._expected.get(_EQUIPMENT, -math.inf)
        if role.key == ANALYZER.key and -math.inf < expected < level:
            self._excess += level - expected
        raise Inconclusive(finding)

    def _analyzer(self) -> Capabilities:
        return damage_level.analyzer_ratings(self.rack)

    def _prepare(self, arriving: float | None) -> None:
        """Set the analyser for a level that is about to arrive; None if it is not known."""
        in_use = ANALYZER.key in self.rack.drivers
        if not in_use and ANALYZER.key not in self.rack.entries:
            return
        if not self.rack.entry(ANALYZER).is_manual:
            linear = _FOR_UNKNOWN_LEVEL if arriving is None else arriving - self._analyzer().mixer_level
            self._protect(max(self.least_attenuation, math.ceil(linear / _STEP) * _STEP, _USUAL))
        elif in_use or (arriving is not None and self._analyzer().safe_attenuation(arriving + _PREAMPLIFIER) > 0):
            self._protect(max(self.least_attenuation, _USUAL))  # a person is asked only for what safety needs

    def _protect(self, attenuation: float) -> None:
        can = self._analyzer()
        attenuation = float(min(attenuation, can.max_attenuation))
        if self._protected is not None and self._protected >= attenuation:
            return
        analyzer = self.rack.open(ANALYZER)
        with self.rack.clock.timing("instruments"):
            if self.rack.entry(ANALYZER).is_manual:
                self.rack.person.instruct(_by_hand(attenuation))
            elif protect := getattr(analyzer, "protect", None):
                self.on_call(ANALYZER.key, "protect", attenuation)
                protect(attenuation)
            else:  # a lab's own driver sets the attenuation for a sweep
                centre = math.sqrt(max(can.lowest, 1e6) * can.highest)
                sweep = Sweep(centre, centre, can.bandwidths[-1], "peak", can.points[0], attenuation)
                self.on_call(ANALYZER.key, "sweep", sweep)
                analyzer.sweep(sweep)
        self._protected = attenuation


def _by_hand(attenuation: float) -> Text:
    return say(
        "on the analyser, set {a} dB of input attenuation or more, switch the preamplifier off, and check its screen",
        "trên máy phân tích phổ, hãy đặt suy hao đầu vào từ {a} dB, tắt bộ tiền khuếch đại, rồi kiểm tra màn hình",
        a=attenuation,
    )
