"""`measure`, the one seam between a test and wherever its observations come from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, cast, overload

from pytest_qcvn.methods.method import Method, Seen
from pytest_qcvn.methods.procedure import Observe, Procedure, Result
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.observation import Answer, Observation
from pytest_qcvn.rf.state import NORMAL, Environment
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.sources.cross_check import carrier_readings, evidence_of
from pytest_qcvn.sources.observations import Observations
from pytest_qcvn.verdict.consistency import discrepancies
from pytest_qcvn.verdict.consistency.evidence import Evidence
from pytest_qcvn.verdict.judge import Judge


@dataclass
class Measure:
    """One test's view: `measure(MeanPower(state))`."""

    observations: Observations
    judge: Judge
    environment: Environment = NORMAL

    def __post_init__(self) -> None:
        self.evidence: dict[str, str] = {}
        self._compared: list[Evidence] = []

    @overload
    def __call__(self, method: Method[Seen], environment: Environment | None = None) -> Seen: ...

    @overload
    def __call__(self, method: Procedure[Result], environment: Environment | None = None) -> Result: ...

    def __call__(self, method: Method[Any] | Procedure[Any], environment: Environment | None = None) -> Any:
        """Observe under the test's own condition, or under another, as for a reference at the normal one."""

        def observe(part: Any, environment: Environment | None = environment) -> Any:
            return self(part, environment)

        if isinstance(method, Procedure):
            return method.carry_out(cast(Observe, observe), self.judge)
        return self._observe(method, environment or self.environment)

    def _observe(self, method: Method[Seen], environment: Environment) -> Seen:
        observation = self.observations.get(_with_limits(method, self.judge.rules.replace_limits), environment)
        self.evidence[observation.name] = self.observations.files[observation.name]
        observation = self._cross_checked(evidence_of(method, observation, environment))
        if isinstance(observation, Answer) and method.need().described and observation.yes and not observation.comment:
            self.judge.no_pass_on(observation, _undescribed(observation.name))
        self.judge.saw(observation, environment)
        return cast(Seen, observation)

    def _cross_checked(self, new: Evidence) -> Observation:
        """The observation, with whatever contradicts it. That is not stored, but found again from the evidence."""
        observation = new.observation
        earlier = [each for each in self._compared if each.observation.name != observation.name]
        if not any(each.is_carrier_level and each.over_the_air == new.over_the_air for each in earlier):
            earlier += self._carrier_reading(new)
        for found in discrepancies(new, earlier):
            if found.effect == "invalid":
                observation = replace(observation, problems=(*observation.problems, found.text))
            elif found.effect == "no-pass":
                self.judge.no_pass_on(observation, found.text, found.hides)
            else:
                self.judge.remark(found.text)
        self._compared = [*earlier, new]
        return observation

    def _carrier_reading(self, scan: Evidence) -> list[Evidence]:
        for method in carrier_readings(scan):
            if found := self.observations.typed(method, scan.environment):
                self.evidence[found.name] = self.observations.files[found.name]
                return [evidence_of(method, found, scan.environment)]
        return []


def _undescribed(name: str) -> Text:
    return say(
        "{name} lacks the description that the report must give",
        "{name} thiếu phần mô tả mà báo cáo phải có",
        remedy=("add it as the answer's `remark`", "hãy ghi vào `remark` của câu trả lời"),
        name=glossary.observation(name),
    )


def _with_limits(method: Method[Seen], replace_limits: Callable[[Any], Any]) -> Method[Seen]:
    """A scan looks for candidates near the limit that will judge it, which may be the lab's own."""
    if not is_dataclass(method) or all(field.name != "scan" for field in fields(method)):
        return method
    return replace(method, scan=replace_limits(method.scan))
