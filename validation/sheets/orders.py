"""A pytest plugin that notes which scans a suite asks for, so that a technician can take the same ones by hand."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any
from unittest import mock

import pytest

from pytest_qcvn.methods.method import Method, Need
from pytest_qcvn.methods.switching.max_hold_scan import HeldScan, MutedScan
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import Environment, State
from pytest_qcvn.sim.equipment.model import Surroundings
from pytest_qcvn.sim.signals import Component
from pytest_qcvn.sim.world import World as Laboratory
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.sources.source import observation_name


@dataclass(frozen=True)
class Change:
    """Of a held scan: the equipment goes to another state and back."""

    other: State
    settling: float  # seconds
    watched: bool  # False where it is swept only once it has settled


@dataclass(frozen=True)
class Order:
    """What a blank data sheet would say of one scan, and the test signal and supply that it is taken with."""

    name: str
    need: Need
    scan: Scan
    state: State
    surroundings: Surroundings
    change: Change | None


@dataclass(eq=False)
class OrderBook:
    orders: dict[str, Order] = field(default_factory=dict)
    laboratory: Laboratory | None = None

    @pytest.hookimpl(optionalhook=True)
    def pytest_qcvn_started(self, assessment: Any) -> None:
        self.laboratory = assessment.simulator.world
        for source in assessment.sources:
            if isinstance(source, BenchSource):
                self._listen_to(source, assessment.simulator.world)

    def _listen_to(self, source: Any, laboratory: Laboratory) -> None:
        observe, at_analyzer = source.observe, laboratory.at_analyzer

        def noted(method: Method[Any], environment: Environment) -> Observation:
            need, state = method.need(), getattr(method, "state", None)

            def note() -> list[Component]:
                if need.scan and state and laboratory.equipment.mode == state.mode:
                    around = Surroundings(laboratory.temperature, laboratory.voltage, laboratory.audio)
                    name = observation_name(method, environment)
                    self.orders[name] = Order(name, need, need.scan, state, around, _change(method))
                return at_analyzer()

            with mock.patch.object(laboratory, "at_analyzer", note):
                found: Observation = observe(method, environment)
            return found

        source.observe = noted


def _change(method: Method[Any]) -> Change | None:
    if not isinstance(method, HeldScan):
        return None
    return Change(method.other, method.settling, watched=not isinstance(method, MutedScan))
