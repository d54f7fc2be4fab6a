"""Finding what a run will need, by running its tests on a simulator of their own with healthy equipment."""

from __future__ import annotations

import contextlib
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.instruments import roles, simulated_lab
from pytest_qcvn.methods.scanning.filtered_path import SUFFIX
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.rf.errors import Inconclusive, NotApplicable
from pytest_qcvn.rf.observation import Spectrum
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.units import frequency_id
from pytest_qcvn.runner.assessment import Assessment
from pytest_qcvn.runner.inputs import healthy_bench
from pytest_qcvn.runner.quick_analyzer import QuickAnalyzer
from pytest_qcvn.runner.rehearsal import Rehearsal, are_near
from pytest_qcvn.runner.suite import MarkedTest, why_unfinished
from pytest_qcvn.sim.instruments.analyzer import Analyzer
from pytest_qcvn.sim.laboratory import SimulatedLaboratory
from pytest_qcvn.sim.one_core import one_core
from pytest_qcvn.sources.measure import Measure
from pytest_qcvn.sources.observations import Observations
from pytest_qcvn.sources.plan import Plan, PlannedTest
from pytest_qcvn.verdict.judge import Judge

_OWN = Text("a test of your own, which is not rehearsed", "bài đo riêng của người dùng, không chạy thử")
# The keys of `simulate:` that describe the laboratory, or that cost time however healthy the equipment is.
_KEPT_KNOBS = ("analyzer", "analyzer_figures", "generator_figures", "site", "table_height", "size", "burst")
_METERS_ARM = {"elements": [{"kind": "attenuator", "loss": "60 dB"}]}  # a simulated laboratory has none of its own


class _JudgeOfNoScan(Judge):
    """A rehearsal's verdicts are thrown away, and a scan's is costly."""

    def _scan(self, spectrum: Spectrum, scan: Scan) -> None:
        return


def dry_run(assessment: Assessment, *, estimate: bool = False) -> Plan:
    """Plans `assessment.tests`. Opens nothing that the bench file lists, and runs no user's code.

    Call it before the assessment starts.
    An `estimate` is for the time and the filters: it has the user's paths and analyser, and rehearses a test at only
    one of several near frequencies. At the others, only the names and times of its needs are right.
    """
    repeats = estimate and not assessment.sources and not assessment.results
    with tempfile.TemporaryDirectory() as scratch, _private_bench(assessment, closely=estimate) as bench, one_core():
        source = Rehearsal(bench, assessment.sources, estimates=estimate)
        observations = Observations([source], RunFolder(Path(scratch)))
        rehearsed: dict[str, tuple[float, PlannedTest, str]] = {}
        tests = []
        for test in assessment.tests:
            frequency = test.case.values.get("frequency") if repeats and not test.case.exempt else None
            if not isinstance(frequency, float | int) or not frequency:
                tests.append(_rehearse(assessment, test, source, observations))
                continue
            kind = repr((test.id.replace(frequency_id(frequency), ""), test.case.setup, test.case.environment))
            if kind in rehearsed and are_near(rehearsed[kind][0], frequency):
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
            if closely:
                model = cast(Analyzer, laboratory._devices[roles.ANALYZER.key])
                bench.rack.put_in_place(roles.ANALYZER, QuickAnalyzer(bench.rack.open(roles.ANALYZER), model))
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
    if stated.purpose == "pre-compliance":
        like["purpose"] = stated.purpose
    return {**like, "paths": {**paths, **stated.paths}}


def _rehearse(assessment: Assessment, test: MarkedTest, source: Rehearsal, observations: Observations) -> PlannedTest:
    case = test.case
    planned = PlannedTest(test.id, test.clause, case.setup, case.environment, exempt=case.exempt)
    if (earlier := assessment.results.get(test.id)) and earlier.verdict != "inconclusive":
        return replace(planned, settled=True)
    if planned.exempt:
        return planned
    if test.own:
        return replace(planned, unplanned=_OWN)
    judge = _JudgeOfNoScan(assessment.rules)
    measure = Measure(observations, judge, case.environment)
    source.failed = []
    error = test.call(assessment.eut, measure, judge)
    if isinstance(error, NotApplicable):
        planned = replace(planned, exempt=error.reason)
    elif error:
        planned = replace(planned, unplanned=why_unfinished(error))
    return replace(planned, needs=tuple(source.needed[name] for name in (*measure.evidence, *source.failed)))
