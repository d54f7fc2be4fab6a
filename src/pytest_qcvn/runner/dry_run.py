"""Finding what a run will need, by running its tests on a simulator of their own with healthy equipment."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.bench.instrument_calls import Step
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.instruments import roles, simulated_lab
from pytest_qcvn.methods.method import Method
from pytest_qcvn.methods.scanning.filtered_path import SUFFIX
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.errors import Inconclusive, NotApplicable
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.state import ColouredNoise, Environment, State
from pytest_qcvn.rf.text import NOTHING, Text
from pytest_qcvn.rf.units import frequency_id
from pytest_qcvn.runner.assessment import Assessment
from pytest_qcvn.runner.inputs import healthy_bench
from pytest_qcvn.runner.suite import MarkedTest, why_unfinished
from pytest_qcvn.sim.laboratory import SimulatedLaboratory
from pytest_qcvn.sim.one_core import one_core
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.sources.carrier_filter import filter_for
from pytest_qcvn.sources.measure import Measure
from pytest_qcvn.sources.observations import Observations
from pytest_qcvn.sources.plan import Needed, Plan, PlannedTest
from pytest_qcvn.sources.source import Source, observation_name
from pytest_qcvn.verdict.judge import Judge

_OWN = Text("a test of your own, which is not rehearsed", "bài đo riêng của người dùng, không chạy thử")
_ALIKE = 1.3  # the ratio of two frequencies up to which a test takes the same time at both
# The keys of `simulate:` that describe the laboratory, or that cost time however healthy the equipment is.
_KEPT_KNOBS = ("analyzer", "analyzer_figures", "generator_figures", "site", "table_height", "size", "burst")
_METERS_ARM = {"elements": [{"kind": "attenuator", "loss": "60 dB"}]}  # a simulated laboratory has none of its own


@runtime_checkable
class _Lengthy(Protocol):
    """A method with more steps than a rehearsal can take."""

    def for_rehearsal(self) -> Method[Any]: ...

    def quicker_way(self) -> Text: ...


def dry_run(assessment: Assessment, *, estimate: bool = False) -> Plan:
    """Plans `assessment.tests`. Opens nothing that the bench file lists, and runs no user's code.

    Call it before the assessment starts.
    An `estimate` is for the time and the filters: it has the user's paths and analyser, and rehearses a test at only
    one of several near frequencies. At the others, only the names and times of its needs are right.
    """
    repeats = estimate and not assessment.sources and not assessment.results
    with tempfile.TemporaryDirectory() as scratch, _private_bench(assessment, closely=estimate) as bench, one_core():
        source = _Rehearsal(bench, assessment.sources, finds_filters=estimate)
        observations = Observations([source], RunFolder(Path(scratch)))
        rehearsed: dict[str, tuple[float, PlannedTest, str]] = {}
        tests = []
        for test in assessment.tests:
            frequency = test.case.values.get("frequency") if repeats and not test.case.exempt else None
            if not isinstance(frequency, float | int) or not frequency:
                tests.append(_rehearse(assessment, test, source, observations))
                continue
            kind = repr((test.id.replace(frequency_id(frequency), ""), test.case.setup, test.case.environment))
            if kind in rehearsed and 1 / _ALIKE < rehearsed[kind][0] / frequency < _ALIKE:
                at, like, last_setup = rehearsed[kind]
                needs = source.repeated(like.needs, frequency_id(at), frequency_id(frequency), last_setup)
                tests.append(replace(like, id=test.id, needs=needs))
                continue
            tests.append(planned := _rehearse(assessment, test, source, observations))
            if not planned.exempt and not planned.unplanned and not _depends_on_a_filter(planned):
                rehearsed[kind] = frequency, planned, bench.setup
    return Plan(assessment.regulation.id, tuple(tests), source.controls, source.uses_noise)


def _depends_on_a_filter(test: PlannedTest) -> bool:
    """Whether it lacks a filter or goes through one. A filter that suits one carrier need not suit the next."""
    return any(
        needed.carrier_filter or any(path.startswith(needed.need.setup + SUFFIX) for path in needed.setups)
        for needed in test.needs
    )


@contextlib.contextmanager
def _private_bench(assessment: Assessment, *, closely: bool) -> Iterator[Bench]:
    """The simulator's default bench, made as like the user's as it can be, with only the user's roles on show."""
    simulation, eut = assessment.regulation.simulation(assessment.eut), assessment.eut
    own = None if assessment.inputs.builds_simulator else assessment.inputs.bench

    def like_the_users(*, closely: bool) -> SimulatedLaboratory:
        healthy = healthy_bench()
        if stated := assessment.inputs.bench:
            healthy.data.update(_likeness(stated, closely=closely))
        return SimulatedLaboratory(simulation.model, simulation.facts, healthy)

    try:
        laboratory = like_the_users(closely=closely)
    except InputError:  # an analyser that the simulator has no model of
        laboratory = like_the_users(closely=False)
    try:
        whole = laboratory.start()
        listed = {*(own or whole).instruments, simulated_lab.KEY}
        shown = {key: entry for key, entry in whole.instruments.items() if key in listed}
        # What a real bench leaves unchosen is as the text has it, and not as the simulated laboratory chose.
        chosen = (own or whole).choices
        bench = Bench(whole.model_copy(update={"instruments": shown, "choices": chosen}), eut.nominal_voltage)
        bench.rack.spares = whole.instruments
        if keying := eut.keying:
            bench.limit_keying(keying.transmit, keying.rest)
        try:
            yield bench
        finally:
            with contextlib.suppress(Inconclusive):
                bench.close()
    finally:
        laboratory.stop()


def _likeness(stated: BenchFile, *, closely: bool) -> dict[str, Any]:
    """What of a bench file decides the needs of a run; `closely`, also the time that it takes."""
    instruments: dict[str, dict[str, str]] = {key: {} for key in stated.instruments if key != simulated_lab.KEY}
    paths = {roles.POWER_METER.key: _METERS_ARM} if roles.POWER_METER.key in instruments else {}
    if not closely:
        return {"choices": stated.choices, "instruments": instruments, "paths": paths}
    knobs = {key: value for key, value in (stated.simulate or {}).items() if key in _KEPT_KNOBS}
    if analyzer := stated.instruments.get(roles.ANALYZER.key):
        intercepts = {"second_intercept": analyzer.second_intercept, "third_intercept": analyzer.third_intercept}
        figures = {key: f"{dbm} dBm" for key, dbm in intercepts.items() if dbm is not None}
        instruments[roles.ANALYZER.key] = {"dialect": analyzer.dialect, **figures}
        if figures:
            knobs.setdefault("analyzer_figures", figures)
    size = {"eut_size": stated.eut_size} if stated.eut_size else {}
    like = {"choices": stated.choices, "instruments": instruments, "simulate": knobs, **size}
    return {**like, "paths": {**paths, **stated.paths}}


def _rehearse(assessment: Assessment, test: MarkedTest, source: _Rehearsal, observations: Observations) -> PlannedTest:
    case = test.case
    planned = PlannedTest(test.id, test.clause, case.setup, case.environment, exempt=case.exempt)
    if (earlier := assessment.results.get(test.id)) and earlier.verdict != "inconclusive":
        return replace(planned, settled=True)
    if planned.exempt:
        return planned
    if test.own:
        return replace(planned, unplanned=_OWN)
    judge = Judge(assessment.rules)
    measure = Measure(observations, judge, case.environment)
    source.failed = []
    error = test.call(assessment.eut, measure, judge)
    if isinstance(error, NotApplicable):
        planned = replace(planned, exempt=error.reason)
    elif error:
        planned = replace(planned, unplanned=why_unfinished(error))
    return replace(planned, needs=tuple(source.needed[name] for name in (*measure.evidence, *source.failed)))


@dataclass
class _Rehearsal:
    """A source that notes what each observation took."""

    bench: Bench
    earlier: list[Source]
    finds_filters: bool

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
        self._operator_before = 0.0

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
        self._ends = [self.bench.clock.clock.now()]
        self._cabling[name] = self.bench.clock.spent().get("operator", 0.0) - self._operator_before

    def _step(self, step: Step) -> None:
        # Reading the conditions back is no need of this observation's.
        if step.role not in (roles.SUPPLY.key, roles.CHAMBER.key) or step.arguments:
            self._roles.add(step.role)
        if step.is_acquisition:
            self._ends.append(self.bench.clock.clock.now())

    def observe(self, method: Method[Any], environment: Environment) -> Observation:
        name, need = observation_name(method, environment), method.need()
        needed = Needed(name, need, environment, (need.setup,) if need.setup else ())
        for source in self.earlier:
            with contextlib.suppress(Inconclusive):
                if found := source.observe(method, environment):
                    self.needed[name] = replace(needed, supplied=True)
                    return found
        before, self._roles, self._ends = self.bench.clock.spent(), set(), []
        self._operator_before, quicker_way = before.get("operator", 0.0), NOTHING
        state = getattr(method, "state", None)
        if state and state.mode == "operating" and isinstance(state.modulation, ColouredNoise):
            self.uses_noise = True
        if isinstance(method, _Lengthy):
            quicker_way, method = method.quicker_way(), method.for_rehearsal()
        carrier_filter = None
        try:
            observed = self._source.observe(method, environment)
            if self.finds_filters:
                carrier_filter = filter_for(need, observed)
            return observed
        except Inconclusive:
            self.failed.append(name)
            raise
        finally:
            spent = {kind: seconds - before.get(kind, 0.0) for kind, seconds in self.bench.clock.spent().items()}
            self.needed[name] = replace(
                needed,
                setups=tuple(dict.fromkeys((*needed.setups, *self.bench.paths_used))),
                quicker_way=quicker_way,
                carrier_filter=carrier_filter,
                roles=tuple(sorted(self._roles)),
                bench_time={kind: seconds for kind, seconds in spent.items() if seconds > 0},
                sweeps=tuple(b - a for a, b in zip(self._ends, self._ends[1:], strict=False)),
            )
