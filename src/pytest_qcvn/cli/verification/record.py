"""Rebuilding a run's record from its inputs and its evidence, and comparing all of it."""

from __future__ import annotations

import contextlib
import getpass
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from pytest_qcvn.bench.loading import read_bench, simulates
from pytest_qcvn.cli.verification import arithmetic, evidence
from pytest_qcvn.cli.verification.findings import Findings, outcome
from pytest_qcvn.cli.verification.replay import Rebuilt, Served, replay
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.record import build
from pytest_qcvn.record import inputs as copies
from pytest_qcvn.record.comparison import first_unlike, unlike
from pytest_qcvn.record.details import attached
from pytest_qcvn.record.folder import ATTEMPTS, RunFolder
from pytest_qcvn.record.results import FAIL_STANDS, Result, Run
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.text import NOTHING, Text, about, as_text, say
from pytest_qcvn.verdict.conclusion import conclude

# What no input and no observation gives again. Every other field is rebuilt and compared.
_OF_THE_DAY = (
    *("software", "build", "id", "started", "finished", "bench_time", "language", "baseline", "baseline_simulated"),
    *("resumptions", "sittings", "notices", "unsafe", "metadata", "css"),
)
_CHECKED_APART = ("results", "conclusion", "checksums", "simulated", "pre_compliance")
_OF_THE_BENCH = ("operator", "details", "budgets", "setups")
_OF_ANY_BUILD = ("regulation", "equipment", "replaced_limits", "guard")
_OF_THE_ATTEMPT = ("started", "duration", "attempt", "baseline_margin", "plots")
_SEVERITY = {"not-applicable": 0, "pass": 0, "inconclusive": 1, "fail": 2}
_PLOTTED = 0.011  # a plot's levels are rounded to 0.01
_TODAYS_RULES = Text("By today's rules", "Theo quy tắc hiện nay")


class RecordCheck:
    def __init__(self, folder: RunFolder, run: Run, findings: Findings) -> None:
        self.folder, self.run, self.findings = folder, run, findings
        self.attempts = folder.attempts()
        self.links = {file: folder.link(file) for file in folder.evidence()}
        self.seen: dict[str, Observation] = {file: folder.observation(file, arrays=False) for file in self.links}
        self.installed = (build.software(), build.judge(registry.folder_of(registry.find(run.regulation).suite)))
        self.same_build = (run.software, run.build) == self.installed
        self.makers = {(each.id, each.attempt): self._maker(place) for place, each in enumerate(self.attempts)}
        self.worse: list[Text] = []  # results that what happened in the run made worse than their evidence
        self.repeated: list[Result] = []  # the same, of inconclusive attempts that a later one replaced
        self.lacks_bench = False

    def _maker(self, place: int) -> tuple[str, str]:
        """The software and the build that judged this attempt."""
        sittings = (each for each in self.run.sittings if place < each.attempts)
        return next(((each.software, each.build) for each in sittings), (self.run.software, self.run.build))

    @property
    def _had_faults(self) -> bool:
        return bool(self.worse or self.repeated)

    def _is_ours(self, result: Result) -> bool:
        return self.makers.get((result.id, result.attempt), (self.run.software, self.run.build)) == self.installed

    def check(self) -> None:
        self._within_itself()
        latest = [result for result in self.run.results if not result.own]
        rebuilt = self._replay(latest, whole=True)
        self._evidence(rebuilt)
        for result in latest:
            self._result(result, rebuilt)
        earlier = self._earlier_attempts()
        self._header(rebuilt)
        self._uncited(rebuilt)
        self._conclusion(rebuilt)
        self._sum_up(len(latest), earlier)

    def _within_itself(self) -> None:
        run, differs = self.run, self.findings.differs
        for where, what in (*arithmetic.of_run(run), *arithmetic.of_attempts(run, self.attempts)):
            differs("record", where, what)
        for result in (*run.results, *self.attempts):
            for what in arithmetic.of_result(result):
                differs("record", result.id, what)
            if result.started and evidence.outside_run(run, result.started):
                differs(
                    "record",
                    result.id,
                    say(
                        "it began at {time}, outside the run's time",
                        "bắt đầu lúc {time}, ngoài thời gian của lần đo",
                        time=result.started,
                    ),
                )
            for file in (*result.evidence, *result.plots):
                if not self.folder.inside(file).is_file():
                    differs("missing file", file, say("{test} cites it", "{test} có dẫn tệp này", test=result.id))
        if len(run.sittings) > len(run.resumptions) or any(s.attempts > len(self.attempts) for s in run.sittings):
            differs(
                "record",
                "sittings",
                Text(
                    "they do not fit the resumptions and the attempts", "không khớp với các lần đo tiếp và các lượt đo"
                ),
            )
        if run.finished and run.build:
            logs = self.folder.log_checksums()
            for name in (name for name in {**logs, **run.checksums} if logs.get(name) != run.checksums.get(name)):
                differs(
                    "changed file",
                    name,
                    Text(
                        "it is not the one whose checksum the record holds",
                        "không phải tệp có mã kiểm tra ghi trong hồ sơ",
                    ),
                )

    @cached_property
    def _documents(self) -> dict[str, Document]:
        found = {k: load_document(*kept) for k in evidence.INPUTS if (kept := copies.kept(self.folder, self.run, k))}
        if "eut" not in found:
            raise InputError(Text("keeps no declaration", "không lưu bản khai báo nào"), self.folder.path)
        try:
            if "bench" in found:
                read_bench(found["bench"])
        except InputError as error:  # it may name a laboratory's own driver, which is not installed here
            self.findings.only_hashed(
                Text("a bench file that cannot be read here", "một tệp hệ đo không đọc được trên máy này"),
                [error.reason],
            )
            self.lacks_bench = True
            del found["bench"]
        return found

    def _under_input_in_force(self, key: str) -> list[str]:
        """The evidence that was stored under the input that the run ended with."""
        if key not in self._documents:
            return []
        now, never_changed = copies.kept_checksum(self.folder, self.run, key), len(copies.versions(self.run, key)) == 1
        resumed = bool(self.run.resumptions)
        return [
            file
            for file, link in self.links.items()
            if (never_changed and not resumed) or (link and link.inputs.get(key) == now)
        ]

    @cached_property
    def _cited(self) -> set[str]:
        return {file for result in (*self.attempts, *self.run.results) for file in result.evidence}

    def _by_name(self, files: Sequence[str]) -> Served:
        return {self.seen[file].name: file for file in files if file in self.seen}

    def _replay(self, results: Sequence[Result], *, whole: bool = False) -> Rebuilt:
        """Another build's test may have needed other observations, so it is served all that the run has."""
        in_order = sorted(self.seen, key=lambda file: self.seen[file].origin.time)
        everything = self._by_name([*in_order, *(file for result in self.run.results for file in result.evidence)])
        served = {r.id: {**({} if self._is_ours(r) else everything), **self._by_name(r.evidence)} for r in results}
        stopped_by = {result.id: result.stopped_by for result in results}
        if not whole:
            return replay(self.folder, self.run, self._documents, served, stopped_by=stopped_by)
        judged = {file for result in (*self.attempts, *self.run.results) if not result.own for file in result.evidence}
        others = everything if not self.same_build or set(self.seen) - judged else None
        of_sheet = self._under_input_in_force("data")
        return replay(
            self.folder, self.run, self._documents, served, others=others, of_sheet=of_sheet, stopped_by=stopped_by
        )

    def _evidence(self, rebuilt: Rebuilt) -> None:
        differs = self.findings.differs
        for where, what in evidence.of_chain(self.folder, self.run, self.links):
            differs("evidence", where, what)
        on_bench = set(self._under_input_in_force("bench"))
        simulated = "bench" in self._documents and simulates(self._documents["bench"])
        for file, link in self.links.items():
            seen = self.folder.observation(file)
            origin = evidence.of_origin(self.run, seen, simulated_bench=simulated and file in on_bench)
            for what in filter(None, (*origin, arithmetic.of_observation(seen))):
                differs("evidence", file, what)
            ours = link is not None and link.build == self.installed[1]
            found = [rebuilt.against_sheet.get(file, NOTHING)]
            # Another build's simulator has its own cables.
            if rebuilt.bench and file in on_bench and seen.origin.source == "bench" and (ours or not simulated):
                found += evidence.against_bench(seen, rebuilt.bench)
            for what in filter(None, found):
                if ours:
                    differs("evidence", file, what)
                else:
                    self.findings.lines.append(
                        say(
                            "As the inputs are read today: {file}: {what}",
                            "Theo cách đọc các tệp đầu vào hiện nay: {file}: {what}",
                            file=file,
                            what=what,
                        )
                    )

    def _result(self, stored: Result, rebuilt: Rebuilt) -> None:
        again = rebuilt.results.get(stored.id)
        name = as_text(stored.id)
        if stored.attempt > 1:
            name = say("{test} (attempt {n})", "{test} (lượt đo {n})", test=stored.id, n=stored.attempt)
        if not self._is_ours(stored):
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
            if only_worse and stored.verdict == "inconclusive" and (stored.id, stored.attempt + 1) in self.makers:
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
        plots = [self.folder.plot(name) for name in stored.plots], [rebuilt.plots[name] for name in again.plots]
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
        cited = {self.seen[file].name: self.folder.observation(file) for file in stored.evidence if file in self.seen}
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
                maker = self.makers.get((stored.id, stored.attempt), (self.run.software,))[0]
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

    def _earlier_attempts(self) -> int:
        """Each replay judges one attempt of each test."""
        latest = {(result.id, result.attempt) for result in self.run.results}
        earlier = [each for each in self.attempts if not each.own and (each.id, each.attempt) not in latest]
        ours = [each for each in earlier if self._is_ours(each)]
        for number in sorted({each.attempt for each in ours}):
            together = [each for each in ours if each.attempt == number]
            rebuilt = self._replay(together)
            for attempt in together:
                self._result(attempt, rebuilt)
        passed = {result.id for result in self.run.results if result.verdict != "fail"}
        withdrawn = [
            say("{test}, attempt {n}", "{test}, lượt đo {n}", test=each.id, n=each.attempt)
            for each in earlier
            if each.verdict == "fail" and each.id in passed
        ]
        self.findings.only_hashed(
            Text("why a failed attempt was repeated", "lý do một lượt đo không đạt được làm lại"), withdrawn
        )
        return len(ours)

    def _header(self, rebuilt: Rebuilt) -> None:
        run, again = self.run, rebuilt.run
        if self.same_build:
            but = [*_OF_THE_DAY, *_CHECKED_APART]
            if self.lacks_bench:
                but += _OF_THE_BENCH
            with contextlib.suppress(OSError, KeyError):  # with no operator in the inputs, it is whoever ran it
                if run.resumptions or again.operator in ("", getpass.getuser()):
                    but.append("operator")
            found = list(unlike(run, again, but=but))
        else:
            found = [how for name in _OF_ANY_BUILD for how in unlike(getattr(run, name), getattr(again, name), name)]
        for how in found:
            self.findings.differs("record", "results.json", how)
        for flag in ("simulated", "pre_compliance"):
            shown = getattr(again, flag) or any(getattr(seen.origin, flag) for seen in self.seen.values())
            if shown and not getattr(run, flag):
                self.findings.differs(
                    "record",
                    flag,
                    Text(
                        "the record denies it, but the inputs or the evidence say so",
                        "hồ sơ ghi là không, nhưng các tệp đầu vào hoặc bằng chứng cho thấy là có",
                    ),
                )
            elif getattr(run, flag) and not (shown or run.resumptions or self._had_faults or self.lacks_bench):
                self.findings.differs(
                    "record",
                    flag,
                    Text(
                        "the record says so, but no input and no evidence does",
                        "hồ sơ ghi là có, nhưng không tệp đầu vào hay bằng chứng nào cho thấy vậy",
                    ),
                )
        for key, document in self._documents.items():
            for name, path in document.named_files.items():
                if f"{key}:{name}" not in run.inputs and path.is_file():
                    self.findings.differs(
                        "record",
                        run.inputs[key],
                        say(
                            "it names {name}, of which the run kept no copy",
                            "có nêu {name}, mà lần đo không lưu bản sao",
                            name=name,
                        ),
                    )

    def _uncited(self, rebuilt: Rebuilt) -> None:
        run, findings = self.run, self.findings
        uncited = sorted(set(self.seen) - self._cited)
        of_own_tests = {file for result in run.results if result.own for file in result.evidence}
        for again in self._without_result(rebuilt):
            if again.verdict == "fail" and set(again.evidence) & set(uncited):
                findings.differs(
                    "record",
                    again.id,
                    say(
                        "it has no result, but the evidence fails it: {why}",
                        "không có kết quả, nhưng theo bằng chứng thì không đạt: {why}",
                        why=again.reason,
                    ),
                )
            elif again.verdict == "fail" and set(again.evidence) & of_own_tests:
                findings.lines.append(
                    say(
                        "Not run, but fails on an own test's evidence: {test}: {why}",
                        "Không chạy, nhưng không đạt theo bằng chứng của một bài đo riêng: {test}: {why}",
                        test=again.id,
                        why=again.reason,
                    )
                )
                findings.unchecked.append(
                    Text(
                        "why tests of the suite that the evidence fails were not run",
                        "lý do không chạy những bài đo mà theo bằng chứng thì không đạt",
                    )
                )
                findings.partial = True
        if run.resumptions or not run.finished or self._had_faults:  # a crash may come between evidence and result
            findings.only_hashed(
                Text("evidence that no attempt cites", "bằng chứng không được lượt đo nào dẫn"), uncited
            )
        else:
            for file in uncited:
                findings.differs(
                    "evidence",
                    file,
                    Text(
                        "no attempt cites it: a test or an attempt was removed",
                        "không lượt đo nào dẫn tệp này: một bài đo hoặc một lượt đo đã bị xóa",
                    ),
                )
        used = {*run.inputs.values(), *attached(run.details), *(p for each in self.attempts for p in each.plots)}
        used |= {file.removesuffix(".json") + ending for file in self.seen for ending in (".json", ".npz")}
        spare = [name for name in self.folder.checksums(("evidence/", "inputs/", "plots/")) if name not in used]
        findings.only_hashed(
            Text("files that the record does not name", "các tệp mà hồ sơ không nêu"), spare, partial=False
        )

    def _without_result(self, rebuilt: Rebuilt) -> Iterator[Result]:
        stored = {result.id for result in self.run.results if not result.own}
        return (result for name, result in rebuilt.results.items() if name not in stored)

    def _conclusion(self, rebuilt: Rebuilt) -> None:
        """Today's conclusion, from the tests that the run ran and those that its release did not have."""
        run, known = self.run, {test.id for test in self.run.expected}
        results = [r if self._is_ours(r) else rebuilt.results.get(r.id) for r in run.results if not r.own]
        results += [result for result in self._without_result(rebuilt) if result.id not in known]
        today = conclude(replace(rebuilt.run, results=tuple(filter(None, results)))) if run.finished else "incomplete"
        if self._other_makers:
            for maker in self._other_makers:
                self.findings.lines.append(
                    say(
                        "Judged by {maker}; this is {installed}",
                        "Do {maker} đánh giá; bản đang chạy là {installed}",
                        maker=_maker_named(*maker),
                        installed=_maker_named(*self.installed),
                    )
                )
            self.findings.lines.append(
                say(
                    "Today's rules conclude: {today} (stored: {stored})",
                    "Kết luận theo quy tắc hiện nay: {today} (đã lưu: {stored})",
                    today=outcome(today),
                    stored=outcome(run.conclusion),
                )
            )
            self.findings.judged_again = today if today != run.conclusion else ""
        elif today != run.conclusion:
            self.findings.differs(
                "record",
                "conclusion",
                say(
                    "stored {stored}, judged again {today}",
                    "được lưu là {stored}, đánh giá lại là {today}",
                    stored=outcome(run.conclusion),
                    today=outcome(today),
                ),
            )

    @cached_property
    def _other_makers(self) -> list[tuple[str, str]]:
        makers = dict.fromkeys([*self.makers.values(), (self.run.software, self.run.build)])
        return [maker for maker in makers if maker != self.installed]

    def _sum_up(self, results: int, earlier: int) -> None:
        findings, run = self.findings, self.run
        findings.lines.append(
            say(
                "Results judged again from the evidence: {n}",
                "Số kết quả được đánh giá lại từ bằng chứng: {n}",
                n=results,
            )
        )
        ours = sum(self._is_ours(result) for result in run.results if not result.own)
        if ours or not self._other_makers:
            judged = say("{n} results", "{n} kết quả", n=ours)
            if earlier:
                judged = say("{x} and {n} earlier attempts", "{x} và {n} lượt đo trước đó", x=judged, n=earlier)
            findings.checked.append(
                say(
                    "{judged}, rebuilt from {n} observations",
                    "{judged}, dựng lại từ {n} kết quả quan sát",
                    judged=judged,
                    n=len(self.seen),
                )
            )
        if self._other_makers:
            findings.checked.append(
                say(
                    "the readings and arithmetic of {n} results of another build",
                    "số đọc và phép tính trong {n} kết quả của bản dựng khác",
                    n=results - ours,
                )
            )
            findings.unchecked.append(
                say(
                    "that the record is what {maker} made of the evidence (today's rules conclude {today})",
                    "hồ sơ có đúng là do {maker} lập từ bằng chứng hay không (quy tắc hiện nay kết luận {today})",
                    maker=self._other_makers[0][0],
                    today=outcome(findings.judged_again or run.conclusion),
                )
            )
            findings.partial = True
        self._list_only_hashed()
        findings.unchecked.append(
            Text(
                "the run's times, notices and operator, and that the readings are true",
                "thời gian, thông báo và người đo của lần đo, và các số đọc có trung thực hay không",
            )
        )

    def _list_only_hashed(self) -> None:
        only_hashed, run = self.findings.only_hashed, self.run
        only_hashed(
            Text(
                "verdicts or reasons that the evidence alone does not give",
                "các đánh giá hoặc lý do không suy ra được chỉ từ bằng chứng",
            ),
            self.worse,
        )
        if self.repeated:
            repeated = say(
                "{n} in {file}, under clause {clauses}",
                "{n} lượt trong {file}, thuộc mục {clauses}",
                n=len(self.repeated),
                file=ATTEMPTS,
                clauses=", ".join(sorted({attempt.clause for attempt in self.repeated})),
            )
            only_hashed(
                Text("why earlier attempts were inconclusive", "lý do các lượt đo trước chưa kết luận được"), [repeated]
            )
        own, of_suite = [result for result in run.results if result.own], {test.id for test in run.expected}
        disguised = any(result.id in of_suite for result in own)  # as a copy of the suite's files would be
        named = [say("{test} ({v})", "{test} ({v})", test=result.id, v=outcome(result.verdict)) for result in own]
        only_hashed(Text("own tests", "bài đo riêng"), named, partial=disguised)
        if run.baseline:
            only_hashed(Text("the baseline's margins", "độ dự trữ của lần đo gốc"), [run.baseline_name], partial=False)
        if run.css:
            only_hashed(
                Text(
                    "a style sheet, which can change how report.html looks",
                    "một tệp định kiểu, có thể làm report.html hiển thị khác đi",
                ),
                ["--css"],
            )
        superseded = [run.inputs[each] for key in evidence.INPUTS for each in copies.versions(run, key) if each != key]
        only_hashed(
            Text("inputs from before the run was resumed", "các tệp đầu vào trước khi đo tiếp"),
            superseded,
            partial=False,
        )
        logs = [name for name in self.folder.log_checksums() if name.endswith(".log")]
        only_hashed(Text("the instruments' log", "nhật ký của các máy đo"), logs, partial=False)


def _changed_verdict(stored: Result, again: Result) -> Text:
    return say(
        "stored {stored}, judged again {again}: {why}",
        "được lưu là {stored}, đánh giá lại là {again}: {why}",
        stored=outcome(stored.verdict),
        again=outcome(again.verdict),
        why=again.reason,
    )


def _maker_named(software: str, made: str) -> Text:
    return say("{s}, build {b}", "{s}, bản dựng {b}", s=software, b=made) if made else as_text(software)
