"""--qcvn-guard: a guard band inside each limit, as the run's decision rule."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.assessment import Assessment
from pytest_qcvn.plugin.session import Session
from pytest_qcvn.rf.units import UnitError, read_quantity


def register(session: Session) -> None:
    _read(session.config)  # so that a bad one is refused before anything is collected
    session.config.pluginmanager.register(Guard(session.config))


def _read(config: pytest.Config) -> float | Literal["U"]:
    typed = options.text(config, "guard").strip()
    if typed.upper() == "U":
        return "U"
    try:
        guard = read_quantity(typed or "0")
        if guard.unit in ("dB", "") and guard.value >= 0:
            return guard.value
    except UnitError:
        pass
    raise InputError(
        f"--qcvn-guard={typed} will not do: write 0 dB or more, as in 3dB, or U for each result's uncertainty"
    )


@dataclass(eq=False)
class Guard:
    config: pytest.Config

    @pytest.hookimpl(trylast=True)
    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        guard = _read(self.config)
        named = guard if guard == "U" else f"{guard:.12g} dB" if guard else ""
        if assessment.continues and named != assessment.run.guard:
            earlier = assessment.run.guard or "none"
            raise InputError(f"the run's guard band is {earlier}, and a run has one decision rule: drop --qcvn-guard")
        assessment.rules = replace(assessment.rules, guard=guard)
        assessment.run = replace(assessment.run, guard=named)
