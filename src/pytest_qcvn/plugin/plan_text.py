"""A plan as the terminal shows it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from pytest_qcvn.bench.clock import duration
from pytest_qcvn.plugin.assessment import Assessment
from pytest_qcvn.rf.units import show
from pytest_qcvn.sources.plan import Plan, PlannedTest
from pytest_qcvn.sources.readiness import lacks

_WORKING_DAY = 8 * 3600.0


def lines(plan: Plan, assessment: Assessment) -> Iterator[tuple[str, bool]]:
    """Each line, and whether it tells of something missing."""
    yield from ((line, False) for line in _points(plan))
    wanted = [needed for needed in plan.needs if not needed.supplied]
    supplied = len(plan.needs) - len(wanted)
    yield "", False
    yield f"Points: {len(plan.tests)}. Observations: {len(wanted)} to take, {supplied} already at hand.", False
    bench = assessment.simulator.spec if assessment.simulator else assessment.inputs.bench
    if bench is None:
        yield from ((f"Missing from the data sheet: {needed.name} ({needed.need.what})", True) for needed in wanted)
        return
    yield f"Set-ups: {', '.join(plan.setups) or 'none'}", False
    yield f"Instruments: {', '.join(plan.roles) or 'none'}", False
    if plan.controls:
        controls = (f"{name} ({', '.join(values)})" for name, values in plan.controls.items())
        yield f"The equipment's controls: {'; '.join(controls)}", False
    missing = list(lacks(bench, plan, own_simulator=assessment.simulator is not None))
    yield from ((line, True) for line in missing)
    if not missing:
        yield "Nothing is missing from the bench.", False
    spent = sorted(plan.bench_time.items(), key=lambda kind: -kind[1])
    kinds = ", ".join(f"{kind} {duration(seconds)}" for kind, seconds in spent)
    yield f"Bench time: about {duration(sum(plan.bench_time.values()))}" + (f" ({kinds})" if kinds else ""), False
    long = [needed for needed in wanted if sum(needed.bench_time.values()) > _WORKING_DAY]
    for way, same in groupby(long, lambda needed: needed.quicker_way):
        times = [sum(needed.bench_time.values()) for needed in same]
        told = f"Observations that take more than a working day: {len(times)}, of up to {duration(max(times))} each"
        yield told + (f"; {way}." if way else "."), True
    yield "Estimated on a SIMULATED bench with healthy equipment. No instrument was touched.", False


def _points(plan: Plan) -> Iterator[str]:
    width = max((len(_name(test)) for test in plan.tests), default=0)
    counted: set[str] = set()
    for heading, tests in groupby(plan.tests, _stage):
        yield heading
        for test in tests:
            new = [needed for needed in test.needs if needed.name not in counted]
            counted.update(needed.name for needed in new)
            seconds = sum(sum(needed.bench_time.values()) for needed in new)
            note = f"not applicable: {test.exempt}" if test.exempt else duration(seconds) if seconds else ""
            note = "done" if test.settled else f"{note} ({test.unplanned})" if test.unplanned else note
            yield f"  {test.clause:<9} {_name(test):<{width}}  {note.strip()}".rstrip()


def _name(test: PlannedTest) -> str:
    return test.id.partition("::")[2]


def _stage(test: PlannedTest) -> str:
    if test.settled:
        return "Judged before"
    setup = f"set-up {test.setup}" if test.setup and not test.exempt else "no set-up"
    celsius = None if test.exempt else test.environment.temperature
    return f"{'Room temperature' if celsius is None else show(celsius, 'degC')}, {setup}"
