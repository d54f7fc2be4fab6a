"""One piece of equipment against one regulation: its sources, its rules and its record."""

from __future__ import annotations

import contextlib
import datetime
import getpass
import logging
import time
from collections.abc import Iterable
from dataclasses import replace

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments.transcript import LOG
from pytest_qcvn.record import build, starting
from pytest_qcvn.record import inputs as copies
from pytest_qcvn.record.folder import INSTRUMENT_LOG, Link, RunFolder
from pytest_qcvn.record.results import ClauseEntry, Expected, InterpretationEntry, Result, Run
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text
from pytest_qcvn.runner import particulars
from pytest_qcvn.runner.inputs import Inputs
from pytest_qcvn.runner.replaced_limits import read_limits
from pytest_qcvn.runner.suite import MarkedTest, suite_tests
from pytest_qcvn.sim.laboratory import SimulatedLaboratory
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.sources.observations import Observations
from pytest_qcvn.sources.source import Source
from pytest_qcvn.verdict.conclusion import conclude
from pytest_qcvn.verdict.rules import Rules

# Each attempt is in attempts.jsonl at once. Off a live bench, results.json follows at most this often, in
# seconds, and takes at most this share of the time.
_SAVE_EVERY, _SAVING_SHARE = 2.0, 0.01


def now() -> str:
    return datetime.datetime.now().astimezone().isoformat(timespec="seconds")


class Assessment:
    def __init__(self, regulation: Regulation, inputs: Inputs) -> None:
        self.regulation, self.inputs = regulation, inputs
        self.documents = dict(inputs.documents)
        if inputs.declared:
            self.eut = inputs.declared[1]
        else:
            self.documents["eut"] = load_document(registry.sample(regulation))
            self.eut = registry.read_declaration(self.documents["eut"])[1]
        self.tests: list[MarkedTest] = []  # that were selected, in the order in which they run
        self.sources: list[Source] = []  # asked in order, before the bench
        self.rules = Rules(
            lambda environment: regulation.conditions(self.eut, environment),
            regulation.uncertainty_caps,
            guard=inputs.guard,
        )
        self.results: dict[str, Result] = {}  # each test's latest attempt
        self.simulator: SimulatedLaboratory | None = None
        self.bench: Bench | None = None
        self.warnings: list[Text] = []  # for the terminal
        self.continues = False  # its folder may already hold the run
        self.keeps_record = self.opens_bench = True  # under pytest-xdist, each process does only one of these
        self.log_name = INSTRUMENT_LOG
        self.started = False
        self.lent_bench = False  # to a test that reads the instruments itself
        self._closers = contextlib.ExitStack()
        self._next_save = 0.0

    @property
    def bench_file(self) -> BenchFile | None:
        """With the simulator's defaults, if it asks for one."""
        return self.simulator.spec if self.simulator else self.inputs.bench

    def prepare(self, folder: RunFolder, run_id: str = "", *, own_tests: bool = False) -> None:
        """Check the rest of the input, and open nothing. `own_tests` may use entries that the suite does not."""
        self.folder, regulation = folder, self.regulation
        if self.inputs.builds_simulator:
            simulation = regulation.simulation(self.eut)
            self.simulator = SimulatedLaboratory(simulation.model, simulation.facts, self.documents["bench"])
        if limits := self.documents.get("limits"):
            self.rules = replace(self.rules, replace_limits=read_limits(limits, regulation))
        spec, self.suite = self.bench_file, list(suite_tests(regulation, self.eut))
        self.run = Run(
            simulated=self.inputs.simulated,
            pre_compliance=spec is not None and spec.purpose == "pre-compliance",
            software=build.software(),
            build=build.judge(registry.folder_of(regulation.suite)),
            id=run_id,
            operator=self.inputs.sheet_operator or (spec and spec.operator) or _login(),
            started=now(),
            regulation=regulation.id,
            edition=regulation.edition,
            title=regulation.title,
            edition_note=regulation.edition_note,
            wording=regulation.wording,
            statements=tuple(regulation.statements(self.eut)),
            out_of_scope=self.eut.out_of_scope,
            equipment=self.documents["eut"].data,
            guard=self.inputs.guard_name,
            replaced_limits=tuple(particulars.replaced_limits(limits)) if limits else (),
            clauses=tuple(ClauseEntry(c.number, c.title, c.assessed) for c in regulation.clauses),
            interpretations=tuple(InterpretationEntry(i.id, i.kind, i.reading) for i in regulation.interpretations),
            expected=tuple(Expected(test.id, test.clause) for test in self.suite),
        )
        if sheet := self.inputs.sheet:
            from pytest_qcvn.runner.listing import Asked

            sheet.unused += Asked(regulation, self.eut).unused_in(sheet.sheet, own_tests=own_tests)
            self.sources.append(sheet)
            self.run = replace(
                self.run,
                simulated=self.run.simulated or sheet.simulated,
                pre_compliance=self.run.pre_compliance or sheet.sheet.purpose == "pre-compliance",
            )
        self.observations = Observations(self.sources, folder, refuse_simulated=self.inputs.require_measured)

    def start(self) -> None:
        """Begin the record in its folder, and open the bench."""
        folder = self.observations.folder = self.folder
        folder.sync = self.inputs.bench is not None and not self.inputs.builds_simulator
        try:
            if self.keeps_record and not self.continues:
                starting.claim(folder)
            folder.path.mkdir(parents=True, exist_ok=True)
            if self.keeps_record:
                self._begin_record()
        except OSError as error:
            raise InputError(starting.unwritable(error), folder.path) from None
        self._begin_chain()
        self.started = True
        if self.inputs.bench is not None and self.opens_bench:
            self._open_bench()

    def _begin_record(self) -> None:
        entries, files = dict(self.run.inputs), {}
        for key, source in self.documents.items():
            if key not in entries:
                for entry, name, content in copies.to_keep(self.folder, key, source):
                    entries[entry], files[name] = name, content
        self.run = replace(self.run, inputs=entries)
        with starting.adding_inputs(self.folder, files):
            self.save()
        self.add_particulars()
        self.save()

    def add_particulars(self) -> None:
        laboratories: list[Laboratory] = [self.bench_file] if self.bench_file else []
        if sheet := self.inputs.sheet:
            laboratories.append(sheet.sheet)
        self.run = particulars.with_particulars(self.run, laboratories, self.regulation.uncertainty_caps, self.folder)

    def _begin_chain(self) -> None:
        """Tie each observation to this run, its build and its inputs."""
        run, folder = self.run, self.folder
        inputs = {
            key: copies.kept_checksum(folder, run, key) if key in run.inputs else copies.checksum(document)
            for key, document in self.documents.items()
        }
        link = Link(run=run.id, build=run.build, serial=self.eut.serial, inputs=inputs)
        folder.begin_chain(link, resumed=self.continues)

    def _open_bench(self) -> None:
        log = logging.FileHandler(self.folder.path / self.log_name, encoding="utf-8")
        log.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
        LOG.addHandler(log)
        LOG.setLevel(logging.DEBUG)
        self._closers.callback(log.close)
        self._closers.callback(LOG.removeHandler, log)
        spec = self.inputs.bench
        if self.simulator:
            self._closers.callback(self.simulator.stop)
            spec = self.simulator.start()
        assert spec is not None
        self.bench = Bench(spec, self.eut.nominal_voltage)
        if keying := self.eut.keying:
            self.bench.limit_keying(keying.transmit, keying.rest)
        self._closers.callback(self.bench.close)
        self._closers.callback(self._note_bench_time, self.bench)
        self.sources.append(BenchSource(self.bench))

    def _note_bench_time(self, bench: Bench) -> None:
        self.add_bench_time(bench.clock.spent())

    def add_bench_time(self, spent: dict[str, float]) -> None:
        before = self.run.bench_time
        self.run = replace(self.run, bench_time={k: before.get(k, 0) + spent.get(k, 0) for k in {**before, **spent}})

    def record(self, result: Result) -> Result:
        earlier = self.results.get(result.id)
        if self.continues and result == earlier:  # replayed by --qcvn-resume
            return result
        if earlier and earlier.verdict == "fail" and result.verdict != "fail":
            return earlier
        if earlier:
            result = replace(result, attempt=earlier.attempt + 1)
        self.results[result.id] = result
        if not self.keeps_record:
            return result
        self.folder.add_attempt(result)
        if self.folder.sync or time.monotonic() > self._next_save:
            self.save()
        return result

    def update(self) -> None:
        """Bring `run` up to date with the results and what was observed."""
        self.run = replace(
            self.run,
            simulated=self.run.simulated or self.observations.simulated,
            pre_compliance=self.run.pre_compliance or self.observations.pre_compliance,
            results=tuple(self.results.values()),
        )

    def save(self) -> None:
        began = time.monotonic()
        self.update()
        self.folder.save(self.run)
        self._next_save = began + max(_SAVE_EVERY, (time.monotonic() - began) / _SAVING_SHARE)

    def close_bench(self) -> None:
        """Leave the bench safe. May be called again."""
        try:
            self._closers.close()
        except Inconclusive as error:
            self.run = replace(self.run, unsafe=(*self.run.unsafe, error.reason))

    def conclude(self) -> None:
        self.update()
        notices = tuple(dict.fromkeys((*self.run.notices, *self._unused_in_sheet())))
        self.run = replace(self.run, notices=notices, checksums=self.folder.log_checksums())
        self.run = replace(self.run, conclusion=conclude(self.run), finished=now())

    def _unused_in_sheet(self) -> Iterable[Text]:
        sheet = self.inputs.sheet
        if sheet is None or not sheet.unused:
            return []
        from pytest_qcvn.files.datasheet.model import plain_name

        cited = {file for result in self.results.values() for file in result.evidence}
        used = {plain_name(self.folder.observation(file, arrays=False).name) for file in cited}
        return [each.text for each in sheet.unused if plain_name(each.entry) not in used]


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return ""
