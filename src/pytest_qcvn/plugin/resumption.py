"""Going on with a run: its inputs, its verdicts so far, and what may not change."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pytest

from pytest_qcvn.bench.loading import simulates
from pytest_qcvn.bench.safety.lock import locked
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.methods.method import Method
from pytest_qcvn.plugin import options
from pytest_qcvn.plugin.clause_test import TEST
from pytest_qcvn.plugin.session import Session, usage_errors
from pytest_qcvn.record import inputs as copies
from pytest_qcvn.record import revisions, starting
from pytest_qcvn.record.folder import CHECKSUMS, NAME_A_RUN, RESULTS, RunFolder
from pytest_qcvn.record.integrity import file_differences, restore_line_ends
from pytest_qcvn.record.results import Result, Sitting
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.errors import Inconclusive, reason_of
from pytest_qcvn.rf.observation import Observation, Origin
from pytest_qcvn.rf.state import Environment
from pytest_qcvn.rf.text import Text, join, say
from pytest_qcvn.runner.assessment import Assessment, now
from pytest_qcvn.runner.inputs import Inputs, read_sheet
from pytest_qcvn.sources import across_gaps, reuse
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.sources.record import RecordSource

_MAY_CHANGE = {"bench": Text("bench file", "tệp hệ đo"), "data": Text("data sheet", "bảng số liệu")}
_CARRIED_ON = ("bench_time", "details", "budgets", "setups", "metadata", "css")
_ONE_KIND = say(
    "a run is either simulated or real, and this one would become the other",
    "một lần đo hoặc là mô phỏng hoặc là thật, không thể chuyển đổi",
    remedy=("start a new run", "hãy bắt đầu lần đo mới"),
)
_SIMULATED_RUN = Text(
    "is a SIMULATED run, which --qcvn-require=measured refuses",
    "là lần đo MÔ PHỎNG, nên bị --qcvn-require=measured từ chối",
)
_OTHER_LIMITS = say(
    "is not the run's own, and a run has one set of limits",
    "không phải tệp của lần đo này, và mỗi lần đo chỉ có một bộ giới hạn",
    remedy=("drop it", "hãy bỏ đi"),
)


class Resumption:
    def __init__(self, session: Session, path: Path) -> None:
        self.session, self.folder = session, RunFolder(path)
        if not (path / RESULTS).is_file():
            raise InputError(say("holds no {file}", "không có {file}", remedy=_what_to_name(path), file=RESULTS), path)
        if session.runs_tests:
            held = contextlib.ExitStack()
            session.config.add_cleanup(held.close)
            held.enter_context(locked([str(path.resolve())]))
        self._check_seal()
        self.run, self.attempts = self.folder.run(), self.folder.attempts()
        self._across_gaps: set[str] = set()  # files of evidence

    def _check_seal(self) -> None:
        """The resumed run seals the folder again, which must not bless an edit."""
        restore_line_ends(self.folder)
        for found in file_differences(self.folder) if (self.folder.path / CHECKSUMS).exists() else ():
            if found.is_in_record:
                message = say(
                    "was changed after the run ended ({found})",
                    "đã bị sửa sau khi lần đo kết thúc ({found})",
                    remedy=(
                        "restore it. A mended input goes in its option",
                        "hãy khôi phục. Tệp đầu vào đã sửa thì đưa vào bằng tùy chọn của nó",
                    ),
                    found=found.text,
                )
                raise InputError(message, self.folder.path)

    def _kept(self, key: str) -> Document | None:
        kept = copies.kept(self.folder, self.run, key)
        return load_document(*kept) if kept else None

    @pytest.hookimpl(tryfirst=True)
    def pytest_qcvn_inputs(self, inputs: Inputs) -> None:
        config = self.session.config
        if self.run.simulated and options.text(config, "require") == "measured":
            raise InputError(_SIMULATED_RUN, self.folder.path)
        for key in ("eut", "bench", "data", "limits"):
            if not options.text(config, key) and (kept := self._kept(key)):
                inputs.documents[key] = kept
        for option, earlier in (("guard", self.run.guard), ("lang", self.run.language)):
            if earlier and not options.text(config, option):
                setattr(config.option, f"qcvn_{option}", earlier)

    def pytest_qcvn_prepare(self, assessment: Assessment) -> None:
        self._check_unchanged(assessment)
        earlier, fresh = self.run, assessment.run
        changed = [key for key in _MAY_CHANGE if key in assessment.documents and self._differs(assessment, key)]
        assessment.folder, assessment.continues = self.folder, True
        assessment.results = {result.id: result for result in (*earlier.results, *self.attempts)}
        assessment.run = replace(
            fresh,
            simulated=earlier.simulated or fresh.simulated,
            pre_compliance=earlier.pre_compliance or fresh.pre_compliance,
            id=earlier.id or fresh.id,
            sittings=(*earlier.sittings, self._sitting()),
            started=earlier.started,
            operator=assessment.inputs.sheet_operator or earlier.operator,
            inputs=copies.superseded(earlier.inputs, changed),
            resumptions=(*earlier.resumptions, join(self._notes(assessment, changed))),
            **{name: getattr(earlier, name) for name in _CARRIED_ON},
        )
        benches = self._benches(assessment)
        self._across_gaps = self._corrected_across_gaps([*benches, *self._sheets(assessment)])
        sound = [file for file in self._evidence if file not in self._across_gaps]
        record = RecordSource(self.folder, reuse.trusted(sound, self.attempts))
        assessment.sources.insert(0, reuse.Reuse(record, lambda: assessment.rules, lambda o: _same(benches, o)))

    def _sheets(self, assessment: Assessment) -> Iterator[Laboratory]:
        """Every data sheet that the run has had."""
        if assessment.inputs.sheet:
            yield assessment.inputs.sheet.sheet
        for key in copies.versions(self.run, "data"):
            is_replaced = key != "data" or self._differs(assessment, key)
            if is_replaced and (kept := self._kept(key)):
                yield read_sheet(kept)[1].sheet

    def _corrected_across_gaps(self, laboratories: list[Laboratory]) -> set[str]:
        if not (tables := across_gaps.tables_with_gaps(laboratories)):
            return set()
        return {file for file in self._evidence if across_gaps.crosses_a_gap(self.folder.observation(file), tables)}

    def _stands(self, result: Result) -> bool:
        """A fail always does. A pass does unless it rests on a value that its correction table never gave."""
        if result.verdict == "pass":
            return self._across_gaps.isdisjoint(result.evidence)
        return result.verdict != "inconclusive"

    def _sitting(self) -> Sitting:
        last = max((revision.number for revision, _ in revisions.issued(self.folder)), default=0)
        return Sitting(self.run.software, self.run.build, len(self.attempts), last)

    @cached_property
    def _evidence(self) -> dict[str, Observation]:
        return reuse.stored(self.folder)

    def _differs(self, assessment: Assessment, key: str) -> bool:
        return not copies.is_kept(self.folder, self.run, key, assessment.documents.get(key))

    def _check_unchanged(self, assessment: Assessment) -> None:
        declared, now_declared = self._kept("eut"), assessment.documents["eut"]
        if declared and registry.read_declaration(declared)[1] != assessment.eut:
            key = next(iter(_differing(declared.data, now_declared.data)), "regulation")
            message = say(
                "{key} differs from the run's declaration, {path}",
                "{key} khác với bản khai báo của lần đo, {path}",
                remedy=("drop --qcvn-eut, or start a new run", "hãy bỏ --qcvn-eut, hoặc bắt đầu lần đo mới"),
                key=key,
                path=declared.path,
            )
            raise now_declared.error((key,), message)
        limits, now_limits = self._kept("limits"), assessment.documents.get("limits")
        if now_limits and (limits is None or limits.data != now_limits.data):
            raise InputError(_OTHER_LIMITS, now_limits.path)
        if bench := assessment.documents.get("bench"):
            before, is_simulated = self._kept("bench"), assessment.inputs.simulated
            was_simulated = before is not None and _is_simulated(before)
            if (is_simulated and not self.run.simulated) or (was_simulated and not is_simulated):
                raise InputError(_ONE_KIND, bench.path)
        if assessment.run.guard != self.run.guard:
            raise InputError(
                say(
                    "the run's guard band is {guard}, and a run has one decision rule",
                    "khoảng bảo vệ của lần đo là {guard}, và mỗi lần đo chỉ có một quy tắc quyết định",
                    remedy=("drop --qcvn-guard", "hãy bỏ --qcvn-guard"),
                    guard=self.run.guard or Text("none", "không có"),
                )
            )

    def _notes(self, assessment: Assessment, changed: list[str]) -> Iterator[Text]:
        yield say("{time}, {who}", "{time}, {who}", time=now(), who=assessment.run.operator)
        if assessment.run.software != self.run.software:
            yield say("until then {s}", "trước đó dùng {s}", s=self.run.software)
        for key in changed:
            before = self._kept(key)
            keys = ", ".join(_differing(before.data if before else {}, assessment.documents[key].data))
            where = keys or Text("comments or tables", "chú thích hoặc bảng số")
            yield say("the {file} was changed: {k}", "{file} đã thay đổi: {k}", file=_MAY_CHANGE[key], k=where)

    def _benches(self, assessment: Assessment) -> list[BenchFile]:
        """Every bench file that the run has had."""
        keys = copies.versions(self.run, "bench")
        earlier = [kept.validate(BenchFile) for key in keys if (kept := self._kept(key))]
        return [bench for bench in (*earlier, assessment.inputs.bench) if bench]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> None:
        if not (self.session.runs_tests and self.session.assessments) or session.testsfailed:
            return
        for place, item in enumerate(session.items):
            test = item.stash.get(TEST, None)
            if test and (result := test.assessment.results.get(test.id)) and self._stands(result):
                test.standing = result
                session.items[place] = AlreadyJudged.in_place_of(item)
        with usage_errors(session.config):
            try:
                starting.reopen(self.folder, self.run.inputs.values())
            except OSError as error:
                message = say("cannot be written ({why})", "không ghi được ({why})", why=reason_of(error))
                raise InputError(message, self.folder.path) from None

    @pytest.hookimpl(trylast=True)
    def pytest_qcvn_started(self, assessment: Assessment) -> None:
        """Keep simulated and real readings apart also where only the instruments' identities show a simulator."""
        measured = [o.origin for o in self._evidence.values() if o.measurand and o.origin.source == "bench"]
        simulated = any(origin.simulated for origin in measured)
        assessment.observations.simulated |= simulated
        if assessment.bench and {origin.setup for origin in measured} - {"", assessment.bench.setup}:
            assessment.bench.setup = ""  # it has been re-cabled since the file said `cabled`
        for place, source in enumerate(assessment.sources):
            if measured and isinstance(source, BenchSource):
                assessment.sources[place] = _OneKind(source, simulated)


@dataclass
class _OneKind:
    source: BenchSource
    simulated: bool

    def observe(self, method: Method[Any], environment: Environment) -> Observation:
        found = self.source.observe(method, environment)
        if found.measurand and found.origin.simulated != self.simulated:
            raise Inconclusive(_ONE_KIND)
        return found


class AlreadyJudged(pytest.Item):
    """Reports a verdict that stands, so that every reporter has the whole run. No fixture and no test runs."""

    original: pytest.Item

    @classmethod
    def in_place_of(cls, item: pytest.Item) -> AlreadyJudged:
        assert item.parent is not None
        stand_in = cls.from_parent(item.parent, name=item.name)
        stand_in.original, stand_in.stash[TEST] = item, item.stash[TEST]
        stand_in.own_markers, stand_in.keywords = item.own_markers, item.keywords
        if callspec := getattr(item, "callspec", None):  # Allure tells a test's cases apart by it
            stand_in.callspec = callspec  # type: ignore[attr-defined]
        return stand_in

    def runtest(self) -> None:
        return

    def reportinfo(self) -> tuple[os.PathLike[str] | str, int | None, str]:
        return self.original.reportinfo()


def _what_to_name(path: Path) -> Text:
    """The remedy for a folder that holds no run."""
    if (path / starting.JOURNAL).exists():
        return Text(
            "the run was stopped before it began, so start it again with --qcvn-out",
            "lần đo đã bị dừng trước khi bắt đầu, hãy chạy lại với --qcvn-out",
        )
    if inner := sorted(found.parent for found in path.glob(f"*/{RESULTS}")):
        return say(
            "name one run's folder, such as {path}", "hãy chọn thư mục của một lần đo, ví dụ {path}", path=inner[-1]
        )
    return NAME_A_RUN


def _same(benches: list[BenchFile], origin: Origin) -> bool:
    """True if every bench file of the run describes this observation's path, choices and noise alike."""
    described = [(bench.paths.get(origin.setup), bench.choices, bench.noise) for bench in benches]
    return all(each == described[0] for each in described)


def _is_simulated(bench: Document) -> bool:
    return simulates(bench) or simulated_lab.KEY in bench.validate(BenchFile).instruments


def _differing(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    return [key for key in {**after, **before} if before.get(key) != after.get(key)]
