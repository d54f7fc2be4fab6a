"""A `measure` that only notes what is asked of it. Its values let a test go on, and are never judged or recorded."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from pytest_qcvn.files.lab.laboratory import CONDITION_UNITS
from pytest_qcvn.methods.method import Method, Need
from pytest_qcvn.methods.procedure import Procedure
from pytest_qcvn.rf.observation import Answer, Observation, Origin, Reading, Spectrum, Trace, Waveform
from pytest_qcvn.rf.state import Environment, State
from pytest_qcvn.rf.units import Quantity
from pytest_qcvn.sources.source import observation_name
from pytest_qcvn.verdict.judge import Judge
from pytest_qcvn.verdict.rules import Rules

_OTHERWISE = 10.0  # in any unit: a usual distance, and a harmless level
_ORIGIN = Origin(conditions={key: Quantity(_OTHERWISE, unit) for key, unit in CONDITION_UNITS.items()})
_STRONGER = 10.0  # dB over the declared level, so that a test also asks for what only a strong sample needs


@dataclass(frozen=True)
class Request:
    name: str  # as a data sheet holds it
    need: Need
    environment: Environment
    state: State | None


class Unjudged(Judge):
    def __init__(self) -> None:
        super().__init__(Rules())

    def __call__(self, observation: Any, *limits: Any) -> None:
        pass

    def condition(self, observation: Reading | Answer, *limits: Any) -> None:
        pass


@dataclass
class StandIns:
    requests: dict[str, Request]
    judge: Judge
    environment: Environment
    strong: bool = False

    def __call__(self, method: Method[Any] | Procedure[Any], environment: Environment | None = None) -> Any:
        environment = environment or self.environment
        if isinstance(method, Procedure):
            return method.carry_out(StandIns(self.requests, self.judge, environment, self.strong), self.judge)
        name = observation_name(method, environment)
        request = Request(name, method.need(), environment, getattr(method, "state", None))
        self.requests.setdefault(name, request)
        return self._observation(request)

    def _observation(self, request: Request) -> Observation:
        need, name = request.need, request.name
        if issubclass(need.kind, Answer):
            return Answer(name=name, question=need.what, yes=True, person="")
        if issubclass(need.kind, Waveform):
            return Waveform(name=name, x=np.zeros(0), x_unit="", series={}, units={})
        if issubclass(need.kind, Spectrum):
            levels = np.full(101, 100.0 if self.strong else -200.0)
            traces = (
                Trace(x=np.linspace(b.start, b.stop, 101), raw=levels, raw_unit=need.unit, rbw=b.rbw, detector="peak")
                for b in (need.scan.bands if need.scan else ())
            )
            return Spectrum(name=name, unit=need.unit, traces=tuple(traces))
        value = _value(need, request.state) + (_STRONGER if self.strong and need.unit.startswith("dB") else 0.0)
        if self.strong and need.role == "bandwidth":
            value = need.frequency or value  # wide enough to reach any band's edge
        return Reading(name=name, value=value, unit=need.unit, frequency=need.frequency, origin=_ORIGIN)


def _value(need: Need, state: State | None) -> float:
    if state is None:
        return _OTHERWISE
    if need.unit == "Hz":
        return state.bandwidth if need.role == "bandwidth" else state.frequency
    if need.unit == "dBm" and state.power is not None:
        return state.power
    return state.rated.value if state.rated and state.rated.unit == need.unit else _OTHERWISE
