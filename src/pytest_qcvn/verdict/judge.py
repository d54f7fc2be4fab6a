"""The `judge` of one test: it gathers checks, and gives the verdict when the test has ended."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, cast

from pytest_qcvn.record.results import Assessed, Check, Verdict
from pytest_qcvn.rf import glossary
from pytest_qcvn.rf.assessor.causes import ambient
from pytest_qcvn.rf.cover import shortfall
from pytest_qcvn.rf.criterion import Criterion, Limits
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.limits import Basis, Limit
from pytest_qcvn.rf.observation import Accuracy, Answer, Observation, Reading, Spectrum
from pytest_qcvn.rf.plot import Plot
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import NORMAL, Environment
from pytest_qcvn.rf.text import NOTHING, Text, as_text, join, say
from pytest_qcvn.rf.units import Quantity
from pytest_qcvn.verdict import scans, validity
from pytest_qcvn.verdict.margin import at_its_worst, compare, compare_reading, decide, describe, while_warming
from pytest_qcvn.verdict.plots import scan_plot
from pytest_qcvn.verdict.reasons import first_few, why_inconclusive
from pytest_qcvn.verdict.rules import Rules

YES, NO = Text("yes", "có"), Text("no", "không")


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    reason: Text
    checks: tuple[Check, ...] = ()
    remarks: tuple[Text, ...] = ()
    deviations: tuple[Text, ...] = ()
    interpretations: tuple[str, ...] = ()
    plots: tuple[Plot, ...] = ()
    scans: tuple[Assessed, ...] = ()


class Judge:
    """No method here ends the test: a fail is known only when every check is in."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._checks: list[Check] = []
        self._seen: dict[str, Observation] = {}
        self._environments: dict[str, Environment] = {}
        self._seen_after: dict[str, int] = {}  # so many checks
        self._judged: set[str] = set()
        self._invalid: set[str] = set()
        self._bounds_allowed: dict[str, bool] = {}  # and whether a fail may rest on each
        self._of_bench: set[int] = set()  # checks of a condition, by place
        self._missing: list[Text] = []  # these stop a pass
        self._spoilers: list[Text] = []  # these stop a fail too
        self._no_pass_on: dict[str, list[tuple[Text, float]]] = {}  # by observation, should it be judged
        self._remarks: list[Text] = []
        self._departures: list[Text] = []
        self._interpretations: list[str] = []
        self._plots: list[Plot] = []
        self._scans: list[Assessed] = []

    def __call__(self, observation: Any, *limits: Limit | Scan | Basis | Criterion[Any]) -> None:
        """Judge a reading against limits, a spectrum against a scan, or an answer against its clause.

        A criterion makes its own checks, of whatever it takes.
        """
        if not limits:
            raise TypeError("judge() needs a limit; a value that has none goes to judge.report()")
        for limit in limits:
            if isinstance(limit, Criterion):
                limit.apply(observation, self)
            elif isinstance(observation, Reading) and isinstance(limit, Limit):
                self._add(observation, [self._reading(observation, self.in_force(limit))])
            elif isinstance(observation, Spectrum) and isinstance(limit, Scan):
                self._scan(observation, self.in_force(limit))
            elif isinstance(observation, Answer) and isinstance(limit, Basis):
                self.relies_on(*limit.interpretations)
                self._add(observation, [_answer(observation, limit.source)])
            else:
                raise TypeError(f"a {type(observation).__name__} is not judged against a {type(limit).__name__}")

    def in_force(self, limit: Limits) -> Limits:
        """The limit with the lab's own values, for working out another limit from it."""
        return cast(Limits, self.rules.replace_limits(limit))

    def declared(self, value: float, *limits: Limit) -> None:
        """Judge a figure from the declaration, given in the limits' unit."""
        for limit in map(self.in_force, limits):
            self.relies_on(*limit.basis.interpretations)
            self._checks.append(decide(compare(Quantity(value, limit.unit), limit), limit, None, Rules()))

    def holds(self, true: bool, claim: Text, basis: Basis, detail: Text = NOTHING) -> None:
        """Judge a claim that follows from the declaration."""
        self.relies_on(*basis.interpretations)
        note = join([YES if true else NO, detail], ", ")
        self._checks.append(Check(quantity=claim, verdict="pass" if true else "fail", source=basis.source, note=note))

    def condition(self, observation: Reading | Answer, *limits: Limit) -> None:
        """Check the bench, not the equipment: beyond a limit, or on a no, the whole test is inconclusive.

        Beyond an advisory limit, the report states the departure instead.
        """
        if isinstance(observation, Answer):
            checks = [_answer(observation, NOTHING)]
        else:
            checks = [self._condition(compare_reading(observation, limit), limit) for limit in limits]
            self.relies_on(*(name for limit in limits for name in limit.basis.interpretations))
        self._spoilers += [validity.unmet(check) for check in checks if check.verdict not in ("pass", "remark")]
        self._of_bench.update(range(len(self._checks), len(self._checks) + len(checks)))
        self._add(observation, [replace(c, verdict="inconclusive") if c.verdict == "fail" else c for c in checks])

    def _condition(self, check: Check, limit: Limit) -> Check:
        if check.verdict != "fail" or not limit.basis.advisory:
            return check
        self.departure(validity.outside_conditions(check))
        return replace(check, verdict="remark")

    def uncertainty(self, observation: Reading, measurand: str, source: Text) -> None:
        """Check that the bench states an uncertainty, within the regulation's cap if it has one."""
        quantity = say("uncertainty of {m}", "độ không đảm bảo đo của {m}", m=glossary.term(measurand))
        lacks = join(validity.uncertainty_problems(measurand, observation, self.rules))
        check = Check(quantity=quantity, verdict="pass", source=source)
        if given := observation.uncertainty:
            cap = self.rules.uncertainty_caps.get(measurand)
            check = replace(
                check, measured=given.value, unit=given.unit, note=say("k = {k}", "k = {k}", k=given.coverage)
            )
            if cap and cap.unit == given.unit:
                check = replace(check, limit=cap.value, margin=cap.value - given.value, margin_unit=cap.unit)
        if lacks:
            check = replace(
                check, verdict="remark" if observation.origin.pre_compliance else "inconclusive", note=lacks
            )
        self._of_bench.add(len(self._checks))
        self._add(observation, [check])

    def report(self, reading: Reading, quantity: Text, note: Text = NOTHING) -> None:
        """Keep a value that the text does not limit."""
        check = Check(quantity=quantity, verdict="remark", measured=reading.value, unit=reading.unit, note=note)
        self._add(reading, [_traced(check, reading)])

    def remark(self, text: Text) -> None:
        self._remarks.append(text)

    def departure(self, text: Text) -> None:
        """From the regulation's method or conditions, for the report to state."""
        self._departures.append(text)

    def relies_on(self, *interpretations: str) -> None:
        self._interpretations += interpretations

    def plot(self, plot: Plot) -> None:
        self._plots.append(plot)

    def missing(self, reason: Text) -> None:
        """Something that a pass needs is not there."""
        self._missing.append(reason)

    def no_pass_on(self, observation: Observation, reason: Text, margin: float = math.inf) -> None:
        """Unless it has so many dB of margin. It may still fail, and may still set the limit of another."""
        self._no_pass_on.setdefault(observation.name, []).append((reason, margin))

    @contextmanager
    def part(self) -> Iterator[None]:
        """Go on with the test if this part cannot be measured: another part may still fail."""
        try:
            yield
        except Inconclusive as error:
            self.missing(error.reason)

    def saw(self, observation: Observation, environment: Environment = NORMAL) -> None:
        """An observation that is never judged is taken to support what follows, as a power sets a limit."""
        if observation.name not in self._seen:
            self._missing += observation.reservations
            for departure, limit in validity.departures(observation, self.rules, environment):
                self.departure(departure)
                self.relies_on(*limit.basis.interpretations)
        self._seen.setdefault(observation.name, observation)
        self._environments.setdefault(observation.name, environment)
        self._seen_after.setdefault(observation.name, len(self._checks))

    def allow_bound(self, reading: Reading, accuracy: Accuracy, *, may_fail: bool = False) -> None:
        """Let a supporting reading be a bound that can only make the test stricter, so that a pass stands.

        `may_fail` says that the true value would give the same limit.
        """
        if reading.accuracy == accuracy:
            self._bounds_allowed[reading.name] = may_fail

    def _flaws(self, observation: Observation, *, failed: bool) -> list[Text]:
        """Why it cannot support what follows."""
        found = self._problems(observation)
        if isinstance(observation, Reading) and observation.accuracy != "exact":
            may_fail = self._bounds_allowed.get(observation.name)
            if may_fail is None or (failed and not may_fail):
                found.append(validity.only_a_bound(observation))
        return found

    def _problems(self, observation: Observation) -> list[Text]:
        return validity.problems(observation, self.rules, self._environments[observation.name])

    def _withheld(self, observation: Observation, checks: Sequence[Check]) -> list[Text]:
        """Why it cannot pass with the margin that it has."""
        least = min((check.margin or 0.0 for check in checks if check.margin_unit == "dB"), default=0.0)
        names = (observation.name, observation.rests_on if isinstance(observation, Reading) else "")
        return [why for name in names for why, margin in self._no_pass_on.get(name, ()) if least < margin]

    def _add(self, observation: Observation, checks: Sequence[Check]) -> None:
        self.saw(observation)
        self._judged.add(observation.name)
        self._missing += self._withheld(observation, checks)
        problems = self._problems(observation)
        if problems:
            self._missing += problems
            self._invalid.add(observation.name)
        for check in checks:
            named = replace(check, observation=observation.name)
            self._checks.append(_void(named) if problems else named)

    def _reading(self, reading: Reading, limit: Limit) -> Check:
        self.relies_on(*limit.basis.interpretations)
        worst = at_its_worst(reading, limit)
        check = while_warming(_traced(compare_reading(worst, limit), worst), reading, limit)
        return decide(check, limit, reading.uncertainty, self.rules)

    def _scan(self, spectrum: Spectrum, scan: Scan) -> None:
        assessment = scans.assessed(spectrum, scan)
        found = scans.checks(assessment)
        checks = [decide(check, limit, spectrum.uncertainty, self.rules) for check, limit in found]
        if unconfirmed := assessment.unconfirmed:
            self.remark(unconfirmed)
        if (cover := assessment.cover) and cover.short and cover.accepted:
            self.departure(shortfall(cover.short))
        if assessment.masked:
            self.departure(ambient.departure(assessment.masked))
        self.relies_on(*scan.interpretations, *(n for s in scan.limit.segments for n in s.basis.interpretations))
        self._add(spectrum, checks)
        self._missing += assessment.gap_reasons  # after what spoils the whole scan, which may be their cause
        proved = tuple(scans.proved(assessment)) if self._may_pass(spectrum, checks) else ()
        self._scans.append(Assessed(spectrum.name, proved, tuple(assessment.doubts), assessment.cover))
        self.plot(scan_plot(assessment, scan, checks, proved))

    def _may_pass(self, spectrum: Spectrum, checks: Sequence[Check]) -> bool:
        """A scan that is invalid, or whose path is in question, proves no level anywhere."""
        return not (spectrum.name in self._invalid or spectrum.reservations or self._withheld(spectrum, checks))

    def _spoilt_from(self) -> tuple[int, list[Text]]:
        """The place of the first check that has no verdict, and the reasons.

        An unmet condition spoils every check. A flawed observation that is not judged spoils those made after it.
        """
        failed = any(check.verdict == "fail" for check in self._checks)
        place, reasons = (0 if self._spoilers else len(self._checks)), list(self._spoilers)
        for name, observation in self._seen.items():
            if name not in self._judged and (flaws := self._flaws(observation, failed=failed)):
                place = min(place, self._seen_after[name])
                reasons += flaws
        return place, reasons

    def finding(self, *, asserted: bool = False) -> Finding:
        """The verdict. `asserted` says that a user's own test ran to its end, and so judged by itself."""
        sound, spoilers = self._spoilt_from()
        voided = [check if place < sound else _void(check) for place, check in enumerate(self._checks)]
        of_equipment = [check for place, check in enumerate(voided) if place not in self._of_bench]
        checks = [*of_equipment, *(voided[place] for place in sorted(self._of_bench))]
        doubted = (c for c in checks if c.verdict == "inconclusive" and c.observation not in self._invalid)
        doubts = [describe(c) for c in doubted if c.note and c.measured is not None]
        failed = [describe(check) for check in checks if check.verdict == "fail"]
        passed = [check for check in of_equipment or checks if check.verdict == "pass"]
        verdict: Verdict
        if failed:
            verdict, reason = "fail", first_few(failed)
        elif spoilers or self._missing or any(check.verdict == "inconclusive" for check in checks):
            notes = [c.note for c in checks if c.verdict == "inconclusive" and c.measured is None and not spoilers]
            verdict, reason = "inconclusive", why_inconclusive([*spoilers, *self._missing], doubts, notes)
        elif passed:
            closest = min(passed, key=lambda c: (c.margin is None, c.margin_unit != "dB", c.margin or 0))
            verdict, reason = "pass", describe(closest)
        elif checks or self._remarks:
            verdict, reason = "not-applicable", Text("the text sets no limit", "quy chuẩn không quy định giới hạn")
        elif asserted:
            verdict, reason = "pass", Text("the test's own assertions hold", "các điều kiện của bài thử đều đúng")
        else:
            verdict, reason = "inconclusive", Text("nothing was judged", "không có giá trị nào được đánh giá")
        seen = self._seen.values()
        remarks = [*self._remarks, *(r for o in seen for r in validity.remarks(o, self.rules))]
        if failed:  # whose reason does not tell them
            remarks += (reservation for o in seen for reservation in o.reservations)
        return Finding(
            verdict,
            reason,
            tuple(checks),
            tuple(dict.fromkeys(remarks)),
            tuple(dict.fromkeys([*self._departures, *(deviation for o in seen for deviation in o.deviations)])),
            tuple(dict.fromkeys([*self._interpretations, *(name for o in seen for name in o.interpretations)])),
            tuple(self._plots),
            tuple(self._scans),
        )


def _void(check: Check) -> Check:
    return check if check.verdict == "remark" else replace(check, verdict="inconclusive")


def _traced(check: Check, reading: Reading) -> Check:
    return replace(check, frequency_hz=reading.frequency, steps=reading.steps, settings=reading.settings)


def _answer(answer: Answer, source: Text) -> Check:
    as_said = glossary.term if answer.origin.simulated else as_text  # a real person's words are never translated
    note = say(
        "{answer}, answered {person}",
        "{answer}, do {person} trả lời",
        answer=YES if answer.yes else NO,
        person=as_said(answer.person),
    )
    note = join([note, as_said(answer.comment)], ": ")
    return Check(quantity=answer.question, verdict="pass" if answer.yes else "fail", source=source, note=note)
