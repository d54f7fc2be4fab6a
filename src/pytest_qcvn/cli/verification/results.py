"""Each stored result against the one that the evidence gives again."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pytest_qcvn.cli.verification import arithmetic
from pytest_qcvn.cli.verification.findings import Findings, outcome
from pytest_qcvn.cli.verification.replay import Rebuilt
from pytest_qcvn.cli.verification.stored_run import StoredRun
from pytest_qcvn.record.comparison import first_unlike, unlike
from pytest_qcvn.record.results import FAIL_STANDS, Result
from pytest_qcvn.rf.text import NOTHING, Text, about, as_text, say

_OF_THE_ATTEMPT = ("started", "duration", "attempt", "baseline_margin", "plots")
_SEVERITY = {"not-applicable": 0, "pass": 0, "inconclusive": 1, "fail": 2}
_PLOTTED = 0.011  # a plot's levels are rounded to 0.01
_TODAYS_RULES = Text("By today's rules", "Theo quy tắc hiện nay")


@dataclass
class ResultCheck:
    record: StoredRun
    findings: Findings
    worse: list[Text] = field(default_factory=list)  # results that a fault in the run made worse than their evidence
    repeated: list[Result] = field(default_factory=list)  # the same, of inconclusive attempts that were replaced

    @property
    def had_faults(self) -> bool:
        return bool(self.worse or self.repeated)

    def check(self, stored: Result, rebuilt: Rebuilt) -> None:
        again = rebuilt.results.get(stored.id)
        name = as_text(stored.id)
        if stored.attempt > 1:
            name = say("{test} (attempt {n})", "{test} (lượt đo {n})", test=stored.id, n=stored.attempt)
        if not self.record.is_ours(stored):
            self._of_another_build(stored, again, name)
        elif again is None:
            self.findings.differs(
                "record",
                name,
                Text(
                    "the suite has no such test for this declaration", "bộ bài đo không có bài này cho bản khai báo này"
                ),
            )
        elif how := self._unlike(stored, again, rebuilt):
            only_worse = self._only_worse(stored, again, rebuilt)
            if (
                only_worse
                and stored.verdict == "inconclusive"
                and (stored.id, stored.attempt + 1) in self.record.makers
            ):
                self.repeated.append(stored)
            elif only_worse:
                self.worse.append(
                    say(
                        "{name}: {stored}, {why}; its evidence gives {again}",
                        "{name}: {stored}, {why}; bằng chứng của nó cho {again}",
                        name=name,
                        stored=outcome(stored.verdict),
                        why=stored.reason,
                        again=outcome(again.verdict),
                    )
                )
            elif stored.verdict != again.verdict:
                self.findings.differs("record", name, _changed_verdict(stored, again))
            else:
                self.findings.differs("record", name, how)

    def _unlike(self, stored: Result, again: Result, rebuilt: Rebuilt, but: Sequence[str] = ()) -> Text:
        if how := first_unlike(stored, again, but=(*_OF_THE_ATTEMPT, *but)):
            return how
        plots = [self.record.folder.plot(name) for name in stored.plots], [rebuilt.plots[name] for name in again.plots]
        return next(unlike(*plots, "plots", tolerance=_PLOTTED), NOTHING)

    def _only_worse(self, stored: Result, again: Result, rebuilt: Rebuilt) -> bool:
        """True if the difference can come from what leaves no evidence: a fault of the bench, Ctrl-C or a crash.

        None of these makes a verdict better.
        """
        if _SEVERITY[stored.verdict] < max(_SEVERITY[again.verdict], 1):
            return False
        if stored.verdict == "fail" and stored.rerun_differed:
            again = replace(again, remarks=(*again.remarks, FAIL_STANDS), rerun_differed=True)
        cut_short = stored.id in rebuilt.lacking
        if stored.verdict == again.verdict and not cut_short and stored.attempt == 1 and stored.evidence:
            stopped = rebuilt.if_stopped.get(stored.id)
            return stopped is not None and not self._unlike(stored, stopped, rebuilt)
        if not self._unlike(stored, again, rebuilt, ["verdict", "reason", "stopped_by"]):
            return True
        # It ended before the replay did: all that it holds must be among what the evidence gives.
        return (
            stored.verdict == "inconclusive"
            and (cut_short or not stored.evidence or len(stored.checks) < len(again.checks))
            and stored.clause == again.clause
            and all(any(not first_unlike(c, o, but=["verdict"]) for o in again.checks) for c in stored.checks)
            and all(set(getattr(stored, n)) <= set(getattr(again, n)) for n in ("remarks", "deviations", "evidence"))
        )

    def _of_another_build(self, stored: Result, again: Result | None, name: Text) -> None:
        cited = {
            self.record.seen[file].name: self.record.folder.observation(file)
            for file in stored.evidence
            if file in self.record.seen
        }
        for what in arithmetic.against_evidence(stored, cited):
            self.findings.differs("record", name, what)
        if again is None:
            self.findings.lines.append(
                about(
                    _TODAYS_RULES,
                    about(
                        name,
                        say(
                            "stored {v}; there is no such test",
                            "được lưu là {v}; không còn bài đo này",
                            v=outcome(stored.verdict),
                        ),
                    ),
                )
            )
        elif again.verdict != stored.verdict:
            change = _changed_verdict(stored, again)
            if again.verdict == "fail" and stored.verdict != "inconclusive":
                maker = self.record.makers.get((stored.id, stored.attempt), (self.record.run.software,))[0]
                self.findings.differs(
                    "limit",
                    name,
                    say(
                        "{change}. Verify with {maker} to see whether its rules passed it",
                        "{change}. Hãy xác minh bằng {maker} để biết theo quy tắc của bản đó có đạt không",
                        change=change,
                        maker=maker,
                    ),
                )
            else:
                self.findings.lines.append(about(_TODAYS_RULES, about(name, change)))

    def check_earlier_attempts(self) -> int:
        """Returns how many were judged again. Each replay judges one attempt of each test."""
        latest = {(result.id, result.attempt) for result in self.record.run.results}
        earlier = [each for each in self.record.attempts if not each.own and (each.id, each.attempt) not in latest]
        ours = [each for each in earlier if self.record.is_ours(each)]
        for number in sorted({each.attempt for each in ours}):
            together = [each for each in ours if each.attempt == number]
            rebuilt = self.record.replay(together)
            for attempt in together:
                self.check(attempt, rebuilt)
        passed = {result.id for result in self.record.run.results if result.verdict != "fail"}
        withdrawn = [
            say("{test}, attempt {n}", "{test}, lượt đo {n}", test=each.id, n=each.attempt)
            for each in earlier
            if each.verdict == "fail" and each.id in passed
        ]
        self.findings.only_hashed(
            Text("why a failed attempt was repeated", "lý do một lượt đo không đạt được làm lại"), withdrawn
        )
        return len(ours)


def _changed_verdict(stored: Result, again: Result) -> Text:
    return say(
        "stored {stored}, judged again {again}: {why}",
        "được lưu là {stored}, đánh giá lại là {again}: {why}",
        stored=outcome(stored.verdict),
        again=outcome(again.verdict),
        why=again.reason,
    )
