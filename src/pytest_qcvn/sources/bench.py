"""Observations measured now."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from typing import Any

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.methods.method import Method
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.state import Environment


class BenchSource:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench

    def observe(self, method: Method[Any], environment: Environment) -> Observation:
        bench, need = self.bench, method.need()
        measured = bool(need.measurand)
        try:
            if measured:
                if need.setup:  # before any soak, since cabling opens the chamber
                    bench.set_up(need.setup)
                bench.reach(environment)
            bench.begin()
            observation: Observation = method.run(bench)
            origin = bench.origin(measured=measured)
        except BaseException:
            with contextlib.suppress(Inconclusive):  # the first fault is the one to report
                bench.rest()
            raise
        return replace(
            observation,
            origin=origin,
            measurand=need.measurand,
            uncertainty=observation.uncertainty or bench.spec.uncertainty_of(need.measurand),
        )
