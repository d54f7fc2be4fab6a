"""The content of results.json. A new field needs a default, and none is ever renamed."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from pytest_qcvn.record.particulars import Budget, Details, ReplacedLimit, Setup
from pytest_qcvn.rf.assessor.bounds import Doubt
from pytest_qcvn.rf.cover import Cover
from pytest_qcvn.rf.observation import Step
from pytest_qcvn.rf.text import NOTHING, Text, as_text, say
from pytest_qcvn.rf.wording import Wording

FORMAT = 1
Verdict = Literal["pass", "fail", "inconclusive", "not-applicable"]
Conclusion = Literal["conforms", "does-not-conform", "incomplete", "out-of-scope"]
FAIL_STANDS = Text(
    "the test was run again and did not fail, which does not withdraw this result",
    "bài đo được chạy lại và không lặp lại kết quả này, nhưng kết quả vẫn được giữ",
)
_ORDER = ("fail", "inconclusive", "pass", "remark")


@dataclass(frozen=True, kw_only=True)
class Check:
    """One value against one limit. An inspection has neither; a remark has no limit."""

    quantity: Text
    verdict: Literal["pass", "fail", "inconclusive", "remark"]
    frequency_hz: float | None = None
    measured: float | None = None
    limit: float | None = None
    unit: str = ""
    margin: float | None = None  # positive on the passing side
    margin_unit: str = ""
    bound: Literal["max", "min", "magnitude"] = "max"
    uncertainty: float | None = None
    uncertainty_unit: str = ""
    source: Text = NOTHING  # the table or clause of the limit
    limit_name: str = ""
    limit_replaced: bool = False
    detector: str = ""
    rbw_hz: float | None = None
    observation: str = ""
    steps: tuple[Step, ...] = ()
    settings: dict[str, str] = field(default_factory=dict)
    note: Text = NOTHING
    noise: bool = False  # the highest point of a scan's noise floor, and no emission
    at_least: float | None = None  # the bounds on the true level in a scan; None where there is none
    at_most: float | None = None

    @property
    def rank(self) -> tuple[int, bool, bool, float]:
        """Sorts the worst first: by verdict; measurements, which have an uncertainty, before the conditions on them;
        margins in dB before others, which are taken as a share of their limit."""
        margin = (self.margin or 0.0) / (1.0 if self.margin_unit == "dB" else abs(self.limit or 1.0))
        return _ORDER.index(self.verdict), self.uncertainty is None, self.margin_unit != "dB", margin


@dataclass(frozen=True)
class Proved:
    """A span in which a scan's true level is proved to be within the limit."""

    start: float
    stop: float
    margin: float  # dB, the least in it


@dataclass(frozen=True)
class Assessed:
    """What one scan proves, and what it leaves open."""

    observation: str
    proved: tuple[Proved, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    cover: Cover | None = None  # what it was sure to catch, where a bench listened for rare emissions


@dataclass(frozen=True, kw_only=True)
class Result:
    id: str
    regulation: str
    clause: str
    verdict: Verdict
    reason: Text
    stopped_by: tuple[Text, ...] = ()  # the errors that cut an inconclusive test short
    rerun_differed: bool = False  # a plugin ran this failed test again, and it did not fail
    interpretations: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()
    scans: tuple[Assessed, ...] = ()
    remarks: tuple[Text, ...] = ()
    deviations: tuple[Text, ...] = ()
    parameters: dict[str, str] = field(default_factory=dict)
    own: bool = False  # a user's test, which does not stand in for the suite's
    evidence: tuple[str, ...] = ()  # files in the run's folder
    plots: tuple[str, ...] = ()
    started: str = ""
    duration: float = 0.0
    attempt: int = 1
    baseline_margin: float | None = None  # the baseline's margin for the check that `worst` gives

    @property
    def worst(self) -> Check | None:
        """The check that decided the verdict, or else the one with the least margin."""
        limited = [check for check in self.checks if check.margin is not None and check.verdict != "remark"]
        return min(limited, key=lambda check: check.rank, default=None)


@dataclass(frozen=True)
class ClauseEntry:
    number: str
    title: Text
    assessed: str


@dataclass(frozen=True)
class InterpretationEntry:
    id: str
    kind: str
    reading: Text


@dataclass(frozen=True)
class Expected:
    """A test of the whole suite, whether or not this run selected it."""

    id: str
    clause: str


@dataclass(frozen=True)
class Sitting:
    """What had been done, and by which software, when a run was resumed."""

    software: str
    build: str
    attempts: int  # in attempts.jsonl by then
    revisions: int  # of the report by then


@dataclass(frozen=True, kw_only=True)
class Run:
    format: int = FORMAT
    simulated: bool = False
    pre_compliance: bool = False
    conclusion: Conclusion = "incomplete"
    software: str
    build: str = ""  # a checksum of the code that judged
    id: str = ""  # which each of its observations carries
    operator: str = ""
    started: str
    finished: str = ""
    regulation: str
    edition: Text
    title: Text
    edition_note: Text = NOTHING
    wording: Wording | None = None  # the regulation's own words; releases up to 0.2 stored none
    statements: tuple[Text, ...] = ()  # that the statement of conformity must repeat
    out_of_scope: Text = NOTHING  # why the regulation does not apply to this equipment
    unsafe: tuple[Text, ...] = ()  # what could not be made safe at the end: the transmitter may still be keyed
    notices: tuple[Text, ...] = ()  # about the run and no verdict, such as a report format that was not written
    equipment: dict[str, Any] = field(default_factory=dict)  # the declaration, as typed
    inputs: dict[str, str] = field(default_factory=dict)  # each option's copy in the folder
    guard: str = ""  # the decision rule is shared risk unless this is set
    baseline: str = ""  # the run with which margins were compared
    baseline_simulated: bool = False
    resumptions: tuple[Text, ...] = ()  # when it was resumed, and which inputs had changed
    sittings: tuple[Sitting, ...] = ()  # those before each resumption
    checksums: dict[str, str] = field(default_factory=dict)  # of the logs, so that the digest covers them
    language: Literal["vi", "en", "both"] = "both"  # of its report
    metadata: dict[str, str] = field(default_factory=dict)  # from --metadata, for report.html
    css: str = ""  # from --css
    details: Details = Details()
    budgets: tuple[Budget, ...] = ()
    replaced_limits: tuple[ReplacedLimit, ...] = ()
    setups: tuple[Setup, ...] = ()
    bench_time: dict[str, float] = field(default_factory=dict)  # seconds by kind
    clauses: tuple[ClauseEntry, ...] = ()
    interpretations: tuple[InterpretationEntry, ...] = ()
    expected: tuple[Expected, ...] = ()
    results: tuple[Result, ...] = ()

    @property
    def baseline_name(self) -> Text:
        if self.baseline_simulated:
            return say("{run}, SIMULATED", "{run}, MÔ PHỎNG", run=self.baseline)
        return as_text(self.baseline)

    @property
    def untested(self) -> list[Expected]:
        done = {result.id for result in self.results if not result.own}
        return [test for test in self.expected if test.id not in done]
