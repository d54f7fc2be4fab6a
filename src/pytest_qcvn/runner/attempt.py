"""One attempt at a test: its `measure`, its `judge`, and how its end becomes a result."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import dropwhile

from pytest_qcvn.record.results import Result
from pytest_qcvn.regulations.regulation import value_id
from pytest_qcvn.rf.errors import NotApplicable
from pytest_qcvn.rf.text import Text
from pytest_qcvn.runner.assessment import Assessment, now
from pytest_qcvn.runner.cases import Case
from pytest_qcvn.runner.ordering import temperature_ahead
from pytest_qcvn.runner.suite import MarkedTest, why_unfinished
from pytest_qcvn.sources.measure import Measure
from pytest_qcvn.verdict.judge import Finding, Judge


class Attempt:
    def __init__(self, assessment: Assessment, test: MarkedTest) -> None:
        self.assessment, self.test = assessment, test
        self._started, self._clock = now(), time.monotonic()
        self._stopped_by: list[Text] = []
        if assessment.bench:
            assessment.bench.climate.ahead = temperature_ahead(self._remaining())

    def _remaining(self) -> Iterator[Case]:
        """This test and those after it, but for any that a resumed run has settled."""
        results = self.assessment.results
        for test in dropwhile(lambda test: test is not self.test, self.assessment.tests):
            if test.id not in results or results[test.id].verdict == "inconclusive":
                yield test.case

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.assessment.rules)

    @cached_property
    def measure(self) -> Measure:
        return Measure(self.assessment.observations, self.judge, self.test.case.environment)

    def run(self) -> Result:
        """Call a suite's test, without pytest."""
        exempt = self.test.case.exempt
        error = NotApplicable(exempt) if exempt else self.test.call(self.assessment.eut, self.measure, self.judge)
        return self.result(self.finding([error] if error else []))

    def finding(self, errors: Sequence[BaseException], *, asserted: bool = False) -> Finding:
        """The verdict of a test that raised these errors. `asserted` says that it has assertions of its own."""
        judge = self.judge
        judge.relies_on(*self.test.case.environment.interpretations)
        if len(errors) == 1 and isinstance(errors[0], NotApplicable):
            finding = judge.finding(asserted=True)
            if finding.verdict == "fail":
                return finding
            return replace(finding, verdict="not-applicable", reason=errors[0].reason)
        return self.finding_after([why_unfinished(error) for error in errors], asserted=asserted)

    def finding_after(self, stops: Sequence[Text], *, asserted: bool = False) -> Finding:
        """The verdict of a test that was cut short for these reasons."""
        for reason in stops:
            self.judge.missing(reason)
            self._stopped_by.append(reason)
        return self.judge.finding(asserted=asserted)

    def result(self, finding: Finding) -> Result:
        """Stores the finding's plots."""
        assessment, name = self.assessment, self.test.id.partition("::")[2]
        for interpretation in finding.interpretations:
            assessment.regulation.interpretation(interpretation)  # refuses one that the report could not print
        return replace(
            self.undecided(finding.reason),
            verdict=finding.verdict,
            stopped_by=tuple(dict.fromkeys(self._stopped_by)) if finding.verdict == "inconclusive" else (),
            interpretations=finding.interpretations,
            checks=finding.checks,
            scans=finding.scans,
            remarks=finding.remarks,
            deviations=finding.deviations,
            evidence=tuple(self.measure.evidence.values()),
            plots=tuple(assessment.folder.add_plot(name, plot) for plot in finding.plots),
            duration=round(time.monotonic() - self._clock, 3),
        )

    def undecided(self, reason: Text) -> Result:
        """An inconclusive result with no checks."""
        test = self.test
        return Result(
            id=test.id,
            regulation=self.assessment.regulation.id,
            clause=test.clause,
            verdict="inconclusive",
            reason=reason,
            parameters={name: value_id(value) for name, value in test.case.values.items() if value is not None},
            own=test.own,
            started=self._started,
        )
