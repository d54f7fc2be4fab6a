"""Rebuilding a run's record from its inputs and its evidence, and comparing all of it."""

from __future__ import annotations

import contextlib
import getpass
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from pytest_qcvn.bench.loading import read_bench, simulates
from pytest_qcvn.cli.verification import arithmetic, evidence
from pytest_qcvn.cli.verification.findings import Findings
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
from pytest_qcvn.verdict.conclusion import conclude

# What no input and no observation gives again. Every other field is rebuilt and compared.
_OF_THE_DAY = (
    *("software", "build", "id", "started", "finished", "bench_time", "language", "baseline"),
    *("resumptions", "sittings", "notices", "unsafe", "metadata", "css"),
)
_CHECKED_APART = ("results", "conclusion", "checksums", "simulated", "pre_compliance")
_OF_THE_BENCH = ("operator", "details", "budgets", "setups")
_OF_ANY_BUILD = ("regulation", "equipment", "replaced_limits", "guard")
_OF_THE_ATTEMPT = ("started", "duration", "attempt", "baseline_margin", "plots")
_SEVERITY = {"not-applicable": 0, "pass": 0, "inconclusive": 1, "fail": 2}
_PLOTTED = 0.011  # a plot's levels are rounded to 0.01


class RecordCheck:
    def __init__(self, folder: RunFolder, run: Run, findings: Findings) -> None:
        self.folder, self.run, self.findings = folder, run, findings
        self.attempts = folder.attempts()
        self.links = {file: folder.link(file) for file in folder.evidence()}
        self.seen: dict[str, Observation] = {file: folder.observation(file, arrays=False) for file in self.links}
        self.installed = (build.software(), build.judge(registry.folder_of(registry.find(run.regulation).suite)))
        self.same_build = (run.software, run.build) == self.installed
        self.makers = {(each.id, each.attempt): self._maker(place) for place, each in enumerate(self.attempts)}
        self.worse: list[str] = []  # results that what happened in the run made worse than their evidence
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
                differs("record", result.id, f"it began at {result.started}, outside the run's time")
            for file in (*result.evidence, *result.plots):
                if not self.folder.inside(file).is_file():
                    differs("missing file", file, f"{result.id} cites it")
        if len(run.sittings) > len(run.resumptions) or any(s.attempts > len(self.attempts) for s in run.sittings):
            differs("record", "sittings", "they do not fit the resumptions and the attempts")
        if run.finished and run.build:
            logs = self.folder.log_checksums()
            for name in (name for name in {**logs, **run.checksums} if logs.get(name) != run.checksums.get(name)):
                differs("changed file", name, "it is not the one whose checksum the record holds")

    @cached_property
    def _documents(self) -> dict[str, Document]:
        found = {k: load_document(*kept) for k in evidence.INPUTS if (kept := copies.kept(self.folder, self.run, k))}
        if "eut" not in found:
            raise InputError("keeps no declaration", self.folder.path)
        try:
            if "bench" in found:
                read_bench(found["bench"])
        except InputError as error:  # it may name a laboratory's own driver, which is not installed here
            self.findings.only_hashed("a bench file that cannot be read here", [str(error)])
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
            found = [rebuilt.against_sheet.get(file, "")]
            # Another build's simulator has its own cables.
            if rebuilt.bench and file in on_bench and seen.origin.source == "bench" and (ours or not simulated):
                found += evidence.against_bench(seen, rebuilt.bench)
            for what in filter(None, found):
                if ours:
                    differs("evidence", file, what)
                else:
                    self.findings.lines.append(f"As the inputs are read today: {file}: {what}")

    def _result(self, stored: Result, rebuilt: Rebuilt) -> None:
        again = rebuilt.results.get(stored.id)
        name = stored.id + f" (attempt {stored.attempt})" * (stored.attempt > 1)
        if not self._is_ours(stored):
            self._of_another_build(stored, again, name)
        elif again is None:
            self.findings.differs("record", name, "the suite has no such test for this declaration")
        elif how := self._unlike(stored, again, rebuilt):
            only_worse = self._only_worse(stored, again, rebuilt)
            if only_worse and stored.verdict == "inconclusive" and (stored.id, stored.attempt + 1) in self.makers:
                self.repeated.append(stored)
            elif only_worse:
                self.worse.append(f"{name}: {stored.verdict}, {stored.reason}; its evidence gives {again.verdict}")
            elif stored.verdict != again.verdict:
                how = f"stored {stored.verdict}, judged again {again.verdict}: {again.reason}"
                self.findings.differs("record", name, how)
            else:
                self.findings.differs("record", name, how)

    def _unlike(self, stored: Result, again: Result, rebuilt: Rebuilt, but: Sequence[str] = ()) -> str:
        if how := first_unlike(stored, again, but=(*_OF_THE_ATTEMPT, *but)):
            return how
        plots = [self.folder.plot(name) for name in stored.plots], [rebuilt.plots[name] for name in again.plots]
        return next(unlike(*plots, "plots", tolerance=_PLOTTED), "")

    def _only_worse(self, stored: Result, again: Result, rebuilt: Rebuilt) -> bool:
        """A fault of the bench, an interruption, a subtest or a crash leaves no evidence, and never helps a verdict."""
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

    def _of_another_build(self, stored: Result, again: Result | None, name: str) -> None:
        cited = {self.seen[file].name: self.folder.observation(file) for file in stored.evidence if file in self.seen}
        for what in arithmetic.against_evidence(stored, cited):
            self.findings.differs("record", name, what)
        if again is None:
            self.findings.lines.append(f"By today's rules: {name}: stored {stored.verdict}; there is no such test")
        elif again.verdict != stored.verdict:
            change = f"stored {stored.verdict}, judged again {again.verdict}: {again.reason}"
            if again.verdict == "fail" and stored.verdict != "inconclusive":
                maker = self.makers.get((stored.id, stored.attempt), (self.run.software,))[0]
                self.findings.differs(
                    "limit", name, f"{change}. Verify with {maker} to see whether its rules passed it"
                )
            else:
                self.findings.lines.append(f"By today's rules: {name}: {change}")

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
        withdrawn = [f"{e.id}, attempt {e.attempt}" for e in earlier if e.verdict == "fail" and e.id in passed]
        self.findings.only_hashed("why a failed attempt was repeated", withdrawn)
        return len(ours)

    def _header(self, rebuilt: Rebuilt) -> None:
        run, again = self.run, rebuilt.run
        if self.same_build:
            but = [*_OF_THE_DAY, *_CHECKED_APART, *_OF_THE_BENCH * self.lacks_bench]
            with contextlib.suppress(OSError, KeyError):  # with no operator in the inputs, it is whoever ran it
                but += ["operator"] * (bool(run.resumptions) or again.operator in ("", getpass.getuser()))
            found = list(unlike(run, again, but=but))
        else:
            found = [how for name in _OF_ANY_BUILD for how in unlike(getattr(run, name), getattr(again, name), name)]
        for how in found:
            self.findings.differs("record", "results.json", how)
        for flag in ("simulated", "pre_compliance"):
            shown = getattr(again, flag) or any(getattr(seen.origin, flag) for seen in self.seen.values())
            if shown and not getattr(run, flag):
                self.findings.differs("record", flag, "the record denies it, but the inputs or the evidence say so")
            elif getattr(run, flag) and not (shown or run.resumptions or self._had_faults or self.lacks_bench):
                self.findings.differs("record", flag, "the record says so, but no input and no evidence does")
        for key, document in self._documents.items():
            for name, path in document.named_files.items():
                if f"{key}:{name}" not in run.inputs and path.is_file():
                    self.findings.differs("record", run.inputs[key], f"it names {name}, of which the run kept no copy")

    def _uncited(self, rebuilt: Rebuilt) -> None:
        run, findings = self.run, self.findings
        uncited = sorted(set(self.seen) - self._cited)
        of_own_tests = {file for result in run.results if result.own for file in result.evidence}
        for again in self._without_result(rebuilt):
            if again.verdict == "fail" and set(again.evidence) & set(uncited):
                findings.differs("record", again.id, f"it has no result, but the evidence fails it: {again.reason}")
            elif again.verdict == "fail" and set(again.evidence) & of_own_tests:
                findings.lines.append(f"Not run, but fails on an own test's evidence: {again.id}: {again.reason}")
                findings.unchecked.append("why tests of the suite that the evidence fails were not run")
                findings.partial = True
        if run.resumptions or not run.finished or self._had_faults:  # a crash may come between evidence and result
            findings.only_hashed("evidence that no attempt cites", uncited)
        else:
            for file in uncited:
                findings.differs("evidence", file, "no attempt cites it: a test or an attempt was removed")
        used = {*run.inputs.values(), *attached(run.details), *(p for each in self.attempts for p in each.plots)}
        used |= {file.removesuffix(".json") + ending for file in self.seen for ending in (".json", ".npz")}
        spare = [name for name in self.folder.checksums(("evidence/", "inputs/", "plots/")) if name not in used]
        findings.only_hashed("files that the record does not name", spare, partial=False)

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
            self.findings.lines += (
                f"Judged by {software}{f', build {made}' * bool(made)}; this is {', build '.join(self.installed)}"
                for software, made in self._other_makers
            )
            self.findings.lines.append(f"Today's rules conclude: {today} (stored: {run.conclusion})")
            self.findings.judged_again = today * (today != run.conclusion)
        elif today != run.conclusion:
            self.findings.differs("record", "conclusion", f"stored {run.conclusion}, judged again {today}")

    @cached_property
    def _other_makers(self) -> list[tuple[str, str]]:
        makers = dict.fromkeys([*self.makers.values(), (self.run.software, self.run.build)])
        return [maker for maker in makers if maker != self.installed]

    def _sum_up(self, results: int, earlier: int) -> None:
        findings, run = self.findings, self.run
        findings.lines.append(f"Results judged again from the evidence: {results}")
        ours = sum(self._is_ours(result) for result in run.results if not result.own)
        if ours or not self._other_makers:
            attempts = f" and {earlier} earlier attempts" * bool(earlier)
            findings.checked.append(f"{ours} results{attempts}, rebuilt from {len(self.seen)} observations")
        if self._other_makers:
            findings.checked.append(f"the readings and arithmetic of {results - ours} results of another build")
            today = f" (today's rules conclude {findings.judged_again or run.conclusion})"
            findings.unchecked.append(f"that the record is what {self._other_makers[0][0]} made of the evidence{today}")
            findings.partial = True
        findings.only_hashed("verdicts or reasons that the evidence alone does not give", self.worse)
        clauses = ", ".join(sorted({attempt.clause for attempt in self.repeated}))
        repeated = f"{len(self.repeated)} in {ATTEMPTS}, under clause {clauses}"
        findings.only_hashed("why earlier attempts were inconclusive", [repeated] * bool(self.repeated))
        own, of_suite = [result for result in run.results if result.own], {test.id for test in run.expected}
        disguised = any(result.id in of_suite for result in own)  # as a copy of the suite's files would be
        findings.only_hashed("own tests", [f"{result.id} ({result.verdict})" for result in own], partial=disguised)
        findings.only_hashed("the baseline's margins", [run.baseline] * bool(run.baseline), partial=False)
        findings.only_hashed("a style sheet, which can change how report.html looks", ["--css"] * bool(run.css))
        superseded = [run.inputs[each] for key in evidence.INPUTS for each in copies.versions(run, key) if each != key]
        findings.only_hashed("inputs from before the run was resumed", superseded, partial=False)
        logs = [name for name in self.folder.log_checksums() if name.endswith(".log")]
        findings.only_hashed("the instruments' log", logs, partial=False)
        findings.unchecked.append("the run's times, notices and operator, and that the readings are true")
