"""Runs each test of a suite on one core, where the simulator is in this process."""

from __future__ import annotations

from collections.abc import Generator

import pytest

from pytest_qcvn.plugin.clause_test import TEST
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.sim.one_core import one_core


def register(session: Session) -> None:
    session.config.pluginmanager.register(SimulatorSpeed())


class SimulatorSpeed:
    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None, None, None]:
        __tracebackhide__ = True
        test = item.stash.get(TEST, None)
        simulator = test.assessment.simulator if test and not test.own else None
        if simulator is None or simulator.spec.control:  # whatever a user's code starts would inherit the one core
            return (yield)
        with one_core():
            return (yield)
