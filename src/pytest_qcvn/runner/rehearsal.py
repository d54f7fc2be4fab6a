"""The source of a dry run: it takes each observation on the simulator, and notes what that needed."""

from __future__ import annotations

import contextlib
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Protocol, runtime_checkable

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.bench.instrument_calls import Step
from pytest_qcvn.instruments import roles
from pytest_qcvn.methods.method import Method, Need
from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.assessor.causes.time import Time
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Observation, Spectrum
from pytest_qcvn.rf.state import ColouredNoise, Environment, State
from pytest_qcvn.rf.text import NOTHING, Text
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.sources.carrier_filter import filter_for
from pytest_qcvn.sources.plan import Needed
from pytest_qcvn.sources.source import Source, observation_name

_NEAR = 1.3  # the ratio of two frequencies up to which a measurement takes the same time at both


def are_near(one: float, other: float) -> bool:
    return 1 / _NEAR < one / other < _NEAR


@runtime_checkable
class _Lengthy(Protocol):
    """A method with more steps than a rehearsal can take."""

    def for_rehearsal(self) -> Method[Any]: ...

    def quicker_way(self) -> Text: ...


@dataclass(frozen=True)
class _Toured(Method[Spectrum]):
    """A scan on a site that was rehearsed. For another like it, it only takes the same time again."""

    spectrum: Spectrum
    seconds: dict[str, float]  # by kind, after any cabling and soak
    needed: Needed

    def need(self) -> Need:
        return self.needed.need

    def run(self, bench: Bench) -> Spectrum:
        for kind, seconds in self.seconds.items():
            bench.clock.clock.wait(seconds, kind)
        return self.spectrum


def _kind_of_tour(method: Method[Any], need: Need) -> Hashable | None:
    """What decides the time of a scan on a site, apart from its carrier's frequency. None for any other method."""
    state = getattr(method, "state", None)
    if need.medium != "air" or need.scan is None or need.scan.centre is not None or state is None:
        return None
    bands = tuple((band.start, band.stop, band.rbw) for band in need.scan.bands)
    return type(method), need.setup, need.unit, bands, state.mode, state.burst, state.power and round(state.power / 10)


@dataclass
class Rehearsal:
    """A source that notes what each observation took."""

    bench: Bench
    earlier: list[Source]
    estimates: bool  # it then foresees doubts, and rehearses only one of several like scans on a site

    def __post_init__(self) -> None:
        self.needed: dict[str, Needed] = {}
        self.failed: list[str] = []
        self.controls: dict[str, list[str]] = {}
        self.uses_noise = False
        self._equipment, self.bench.equipment = self.bench.equipment, self
        self._source = BenchSource(self.bench)
        self._source.on_begin, self.bench.clock.on_step = self._begin, self._step
        self._roles: set[str] = set()
        self._ends: list[float] = []
        self._cabling: dict[str, float] = {}  # by observation: the operator's seconds before it began
        self._tours: dict[Hashable, list[_Toured]] = {}
        self._spent_before: dict[str, float] = {}  # as the observation was asked for
        self._spent_at_start: dict[str, float] = {}  # and as it began

    def repeated(self, needs: Iterable[Needed], was: str, now: str, last_setup: str) -> tuple[Needed, ...]:
        """A test's needs at another frequency: with no soak, and no cabling if it ends as it began."""
        copies, cabled = [], last_setup
        for needed in needs:
            name = needed.name.replace(was, now)
            if name not in self.needed:
                time = {kind: seconds for kind, seconds in needed.bench_time.items() if kind != "soaks"}
                if cabled in needed.setups and "operator" in time:
                    time["operator"] -= self._cabling.get(needed.name, 0.0)
                if needed.need.setup and cabled not in needed.setups:
                    cabled = needed.need.setup
                self.needed[name] = replace(needed, name=name, bench_time=time)
            copies.append(self.needed[name])
        return tuple(copies)

    def enter(self, state: State) -> None:
        for name, value in state.settings:
            self.controls[name] = list(dict.fromkeys([*self.controls.get(name, ()), value]))
        self._equipment.enter(state)

    def _begin(self, name: str) -> None:
        self._spent_at_start = self.bench.clock.spent()
        self._ends = [sum(self._spent_at_start.values())]
        self._cabling[name] = self._spent_since(self._spent_before).get("operator", 0.0)

    def _spent_since(self, before: dict[str, float]) -> dict[str, float]:
        spent = {kind: seconds - before.get(kind, 0.0) for kind, seconds in self.bench.clock.spent().items()}
        return {kind: seconds for kind, seconds in spent.items() if seconds > 0}

    def _step(self, step: Step) -> None:
        # Reading the conditions back is no need of this observation's.
        if step.role not in (roles.SUPPLY.key, roles.CHAMBER.key) or step.arguments:
            self._roles.add(step.role)
        if step.is_acquisition and not self.estimates:
            self._ends.append(self.bench.clock.clock.now())

    def observe(self, method: Method[Any], environment: Environment) -> Observation:
        name, need = observation_name(method, environment), method.need()
        needed = Needed(name, need, environment, (need.setup,) if need.setup else ())
        for source in self.earlier:
            with contextlib.suppress(Inconclusive):
                if found := source.observe(method, environment):
                    self.needed[name] = replace(needed, supplied=True)
                    return found
        self._spent_before, self._roles, self._ends = self.bench.clock.spent(), set(), []
        state = getattr(method, "state", None)
        if state and state.mode == "operating" and isinstance(state.modulation, ColouredNoise):
            self.uses_noise = True
        if isinstance(method, _Lengthy):
            needed, method = replace(needed, quicker_way=method.quicker_way()), method.for_rehearsal()
        kind = _kind_of_tour(method, need) if self.estimates else None
        for like in self._tours.get(kind, ()):
            if are_near(like.need().frequency or 1.0, need.frequency or 1.0):
                needed = replace(like.needed, name=name, need=need, environment=environment)
                observed = self._source.observe(replace(like, needed=needed), environment)
                self.needed[name] = replace(needed, bench_time=self._spent_since(self._spent_before))
                return observed
        try:
            observed = self._source.observe(method, environment)
        except Inconclusive:
            self.failed.append(name)
            raise
        finally:
            self.needed[name] = self._as_taken(needed)
        if self.estimates and isinstance(observed, Spectrum):
            self.needed[name] = _with_its_doubts(self.needed[name], observed)
            if kind is not None:
                toured = _Toured(observed, self._spent_since(self._spent_at_start), self.needed[name])
                self._tours.setdefault(kind, []).append(toured)
        return observed

    def _as_taken(self, needed: Needed) -> Needed:
        return replace(
            needed,
            setups=tuple(dict.fromkeys((*needed.setups, *self.bench.paths_used))),
            roles=tuple(sorted(self._roles)),
            bench_time=self._spent_since(self._spent_before),
            sweeps=tuple(b - a for a, b in pairwise(self._ends)),
        )


def _with_its_doubts(needed: Needed, healthy: Spectrum) -> Needed:
    """With what leaves even healthy equipment inconclusive on this bench."""
    if needed.need.scan is None:
        return needed
    assessed = assess(healthy, needed.need.scan)
    too_slow = next((doubt.reason for doubt in assessed.doubts if doubt.cause == Time.name), NOTHING)
    return replace(needed, carrier_filter=filter_for(needed.need, assessed), too_slow=too_slow)
