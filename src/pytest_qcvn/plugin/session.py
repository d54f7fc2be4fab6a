"""The plugin once it is awake: selecting, parametrising, ordering, starting and ending."""

from __future__ import annotations

import contextlib
import importlib
import pkgutil
from collections.abc import Generator, Iterator
from dataclasses import replace
from pathlib import Path

import pytest

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.refusals import printed_form
from pytest_qcvn.plugin import (
    exit_status,
    features,
    fixtures,
    given_inputs,
    hooks,
    options,
    out_folder,
    pytest_internals,
)
from pytest_qcvn.plugin.clause_test import TEST, ClauseTest
from pytest_qcvn.plugin.outcomes import Outcomes
from pytest_qcvn.record.codec import decode
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Result
from pytest_qcvn.regulations.regulation import Regulation, is_under
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import Text, about, say
from pytest_qcvn.runner import cases
from pytest_qcvn.runner.assessment import Assessment
from pytest_qcvn.runner.cases import Case
from pytest_qcvn.runner.inputs import Inputs
from pytest_qcvn.runner.ordering import in_bench_order
from pytest_qcvn.runner.suite import MarkedTest, is_suite_file, within_scope


@contextlib.contextmanager
def usage_errors(config: pytest.Config | None = None) -> Iterator[None]:
    """Bad input ends the run with its message and no traceback; in Vietnamese, if `config` asks for that alone."""
    try:
        yield
    except InputError as error:
        raise pytest.UsageError(printed_form(error.reason, options.language(config) if config else "en")) from None


class Session:
    def __init__(self, config: pytest.Config) -> None:
        with usage_errors(config):
            pytest_internals.refuse_unknown_pytest(config)
        self.config = config
        self.inputs = Inputs()
        self.assessments: dict[str, Assessment] = {}  # by regulation
        self.outcomes = Outcomes(config)
        self.notices: list[Text] = []  # for the terminal, and for the record of each assessment
        self.stamp = options.stamp_of(config)
        self.runs_tests = not any(config.getoption(o, False) for o in ("collectonly", "setupplan", "showfixtures"))
        self._status = 0  # as decided here
        self._collected: dict[pytest.Item, int] = {}  # each test's place before any plugin moved it
        self._cases: dict[tuple[str, str, frozenset[str]], dict[str, Case]] = {}

    def configure(self) -> None:
        manager = self.config.pluginmanager
        manager.add_hookspecs(hooks)
        manager.register(self.outcomes)
        manager.register(fixtures)
        with usage_errors(self.config):
            for found in pkgutil.iter_modules(features.__path__):
                importlib.import_module(f"{features.__name__}.{found.name}").register(self)
            self.config.hook.pytest_qcvn_inputs(inputs=self.inputs)
            given_inputs.read_into(self.inputs, self.config)
            if folder := options.path(self.config, "out") or options.path(self.config, "resume"):
                out_folder.refuse_reporters_in(folder, self.config)
        if pytest_internals.has_fixture_manager(self.config):  # woken by a marker, after the session began
            self.pytest_sessionstart()

    @pytest.hookimpl(trylast=True)
    def pytest_sessionstart(self) -> None:
        with usage_errors(self.config):
            pytest_internals.filter_fixtures(self.config, fixtures.choose)

    def said(self, text: Text) -> str:
        """In the terminal's language."""
        return text.in_language(options.language(self.config))

    def assessment_of(self, regulation: Regulation) -> Assessment | None:
        """None for a regulation other than the declaration's."""
        if self.inputs.declared and self.inputs.declared[0].id != regulation.id:
            return None
        if regulation.id not in self.assessments:
            self.assessments[regulation.id] = Assessment(regulation, self.inputs)
        return self.assessments[regulation.id]

    def _cases_of(self, assessment: Assessment, clause: str, node: pytest.Item) -> dict[str, Case]:
        """The cases by id."""
        arguments = fixtures.open_arguments(node, own=not is_suite_file(node.path, assessment.regulation.suite))
        key = (assessment.regulation.id, clause, arguments)
        if key not in self._cases:
            points = assessment.regulation.points(assessment.eut, clause)
            self._cases[key] = {case.id: case for case in cases.cases(points, arguments)}
        return self._cases[key]

    def parametrise(self, metafunc: pytest.Metafunc) -> None:
        marker = metafunc.definition.get_closest_marker("qcvn")
        assert marker is not None
        try:
            regulation, clause = cases.read_marker(marker)
        except ValueError as error:
            message = self.said(about(metafunc.definition.nodeid, reason_of(error)))
            raise pytest.fail.Exception(message, pytrace=False) from None
        if assessment := self.assessment_of(regulation):
            found = list(self._cases_of(assessment, clause, metafunc.definition).values())
            if found[0].values:
                metafunc.parametrize(list(found[0].values), [pytest.param(*c.values.values(), id=c.id) for c in found])

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        self._collected[item] = len(self._collected)

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        wanted, kept, dropped = options.clauses(self.config), [], []
        regulations: dict[str, Regulation] = {}
        ids: set[str] = set()
        for item in items:
            marker = item.get_closest_marker("qcvn")
            if marker is None:
                kept.append(item)
                continue
            try:
                regulation, clause = cases.read_marker(marker)
            except ValueError as error:
                raise pytest.UsageError(self.said(about(item.nodeid, reason_of(error)))) from None
            regulations[regulation.id] = regulation
            assessment = self.assessment_of(regulation)
            if assessment is None and not is_suite_file(item.path, regulation.suite):
                self._name_as_dropped(item, regulation)
            if assessment is None or (wanted and not any(is_under(clause, heading) for heading in wanted)):
                dropped.append(item)
                continue
            item.stash[TEST] = self._new_test(item, assessment, clause, ids)
            kept.append(item)
        with usage_errors(self.config):
            self._check_selection(list(regulations.values()), wanted)
        if dropped:
            self.config.hook.pytest_deselected(items=dropped)
            items[:] = kept

    def _name_as_dropped(self, item: pytest.Item, regulation: Regulation) -> None:
        notice = say(
            "{test} was not run: it is marked for {other}, and the declaration is for another regulation",
            "không chạy {test}: bài này dành cho {other}, còn bản khai báo thuộc quy chuẩn khác",
            test=f"{item.path.name}::{getattr(item, 'originalname', item.name)}",
            other=regulation.edition,
        )
        if notice not in self.notices:
            self.notices.append(notice)

    def _new_test(self, item: pytest.Item, assessment: Assessment, clause: str, ids: set[str]) -> ClauseTest:
        found = self._cases_of(assessment, clause, item)
        first, given = next(iter(found.values())), getattr(getattr(item, "callspec", None), "params", {})
        case = found.get(cases.case_id({name: given.get(name) for name in first.values}), first)
        own = not is_suite_file(item.path, assessment.regulation.suite)
        function = item.function if isinstance(item, pytest.Function) and not own else None
        # The file's name alone, unless two files share it.
        tail = item.nodeid.partition("::")[2]
        depths = ("/".join(item.path.parts[-depth:]) + "::" + tail for depth in range(1, len(item.path.parts) + 1))
        result_id = next((candidate for candidate in depths if candidate not in ids), item.nodeid)
        ids.add(result_id)
        return ClauseTest(assessment, within_scope(MarkedTest(result_id, clause, case, function), assessment.eut))

    def _check_selection(self, regulations: list[Regulation], wanted: list[str]) -> None:
        if regulations and self.inputs.declared and self.inputs.declared[0] not in regulations:
            message = say(
                "declares {declared}, but the tests are for {tested}",
                "khai báo {declared}, nhưng các bài đo là của {tested}",
                remedy=("run the matching suite", "hãy chạy đúng bộ bài đo"),
                declared=self.inputs.declared[0].edition,
                tested=regulations[0].edition,
            )
            raise self.inputs.documents["eut"].error(("regulation",), message)
        numbers = [clause.number for regulation in regulations for clause in regulation.clauses]
        for heading in wanted if regulations else ():
            if not any(is_under(number, heading) for number in numbers):
                message = say(
                    "--qcvn-clause={heading} is no clause",
                    "--qcvn-clause={heading} không phải một mục",
                    remedy=("use one of {numbers}", "hãy dùng một trong {numbers}"),
                    heading=heading,
                    numbers=", ".join(numbers),
                )
                raise InputError(message)

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_finish(self, session: pytest.Session) -> None:
        """Sort here, where --ff can no longer undo it. Other tests keep their places."""
        places = [place for place, item in enumerate(session.items) if TEST in item.stash]
        marked = [session.items[place] for place in places]
        # Shuffled, a suite would retune the EUT and search the site's positions more often.
        suites = iter(sorted((i for i in marked if not i.stash[TEST].own), key=lambda i: self._collected.get(i, 0)))
        marked = [item if item.stash[TEST].own else next(suites) for item in marked]
        used = list(dict.fromkeys(item.stash[TEST].assessment for item in marked))
        ordered = [
            item
            for assessment in used
            for item in in_bench_order(
                [(i, i.stash[TEST].case) for i in marked if i.stash[TEST].assessment is assessment]
            )
        ]
        for place, item in zip(places, ordered, strict=True):
            session.items[place] = item
            item.stash[TEST].assessment.tests.append(item.stash[TEST].marked)
        self.assessments = {assessment.regulation.id: assessment for assessment in used}
        with usage_errors(self.config):
            for assessment in used:
                self.prepare(assessment, self._folder(assessment.regulation, several=len(used) > 1))

    def prepare(self, assessment: Assessment, folder: Path) -> None:
        suite = assessment.regulation.suite
        files = {item.path for item in self._collected if item.get_closest_marker("qcvn")}
        own_tests = not all(is_suite_file(file, suite) for file in files)
        run_id = f"{self.stamp}-{suite.rpartition('.')[2]}"  # pytest-xdist's workers share the stamp
        assessment.prepare(RunFolder(folder), run_id, own_tests=own_tests)
        self.config.hook.pytest_qcvn_prepare(assessment=assessment)

    def _folder(self, regulation: Regulation, *, several: bool) -> Path:
        suite = regulation.suite.rpartition(".")[2]
        if out := options.path(self.config, "out"):
            return out / suite if several else out
        return self.config.invocation_params.dir / "qcvn-runs" / f"{self.stamp}-{suite}"

    def start(self, assessment: Assessment) -> None:
        with usage_errors(self.config):
            out_folder.refuse_reporters_in(assessment.folder.path, self.config)
            assessment.start()
            self.config.hook.pytest_qcvn_started(assessment=assessment)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> None:
        """Each bench opens with its first test, and the one before is left safe."""
        test = item.stash.get(TEST, None)
        if test and self.runs_tests and not test.assessment.started:
            for other in self.assessments.values():
                other.close_bench()
            self.start(test.assessment)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        plain = getattr(report, "qcvn", None)
        if plain and (assessment := self.assessments[plain["regulation"]]).started:
            result = assessment.record(decode(Result, plain))
            self.config.hook.pytest_qcvn_result(assessment=assessment, result=result)

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        for assessment in self.assessments.values():
            assessment.close_bench()
        started = [assessment for assessment in self.assessments.values() if assessment.started]
        if hasattr(self.config, "workerinput") or not self.runs_tests:
            return
        if not started and not exit_status.asks_for_a_check(self.config):
            return
        ran = session.exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        unmet = list(exit_status.unmet(self.config, started)) if started else [exit_status.NOTHING_JUDGED]
        if ran:
            self.notices += unmet
        for assessment in started:
            assessment.run = replace(assessment.run, notices=(*assessment.run.notices, *self.notices))
            self.finish(assessment)
        session.exitstatus = self._status = exit_status.of_run(
            session.exitstatus, started, other_failures=bool(self.outcomes.other_failures), unmet=bool(unmet)
        )

    @pytest.hookimpl(wrapper=True, tryfirst=True, specname="pytest_sessionfinish")
    def pytest_sessionfinish_last(self, session: pytest.Session) -> Generator[None, None, None]:
        """A hook that turns a status into 0, as many do for "no tests collected", must not undo this one."""
        yield
        session.exitstatus = session.exitstatus or self._status

    def finish(self, assessment: Assessment) -> None:
        assessment.conclude()
        self.config.hook.pytest_qcvn_concluded(assessment=assessment)
        assessment.save()
        try:
            self.config.hook.pytest_qcvn_report(assessment=assessment)
        finally:
            assessment.folder.seal()

    def pytest_unconfigure(self) -> None:
        for assessment in self.assessments.values():
            assessment.close_bench()
