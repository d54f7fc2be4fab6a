"""Observations measured now."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.methods.method import Method
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Answer, Observation
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.sources.source import observation_name


class BenchSource:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.on_begin: Callable[[str], None] = lambda name: None

    def observe(self, method: Method[Any], environment: Environment) -> Observation:
        bench, need = self.bench, method.need()
        measured = bool(need.measurand)
        bench.deviations = []
        try:
            if measured:
                if need.setup:  # before any soak, since cabling opens the chamber
                    bench.set_up(method.setup_on(bench))
                bench.reach(environment)
            elif need.kind is Answer:  # which may be long in coming
                bench.unkey()
            bench.begin()
            self.on_begin(observation_name(method, environment))
            observation: Observation = method.run(bench)
            origin = bench.origin(measured=measured)
        except KeyboardInterrupt:
            bench.person.leaving = True
            with interrupts.uninterrupted(), contextlib.suppress(Inconclusive):
                bench.rest()
            raise
        except BaseException:
            with contextlib.suppress(Inconclusive):  # the first fault is the one to report
                bench.rest()
            raise
        return replace(
            need.noted_in(observation),
            origin=origin,
            uncertainty=observation.uncertainty or bench.spec.uncertainty_of(need.measurand),
            remarks=(*observation.remarks, *dict.fromkeys(bench.person.notes)),
            deviations=(*observation.deviations, *dict.fromkeys(bench.deviations)),
        )
