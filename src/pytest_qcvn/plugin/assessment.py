"""One piece of equipment against one regulation: its sources, its rules and its record."""

from __future__ import annotations

import contextlib
import datetime
import getpass
import logging
import time
from dataclasses import replace
from importlib.metadata import version

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments.transcript import LOG
from pytest_qcvn.plugin import cases, out_folder
from pytest_qcvn.plugin.inputs import Inputs
from pytest_qcvn.record import inputs as copies
from pytest_qcvn.record.folder import INSTRUMENT_LOG, RunFolder
from pytest_qcvn.record.results import ClauseEntry, InterpretationEntry, Result, Run
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.sim.laboratory import SimulatedLaboratory
from pytest_qcvn.sources.bench import BenchSource
from pytest_qcvn.sources.measure import Observations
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
        self.regulation, self.inputs, self.config = regulation, inputs, inputs.config
        self.documents = dict(inputs.documents)
        if inputs.declared:
            self.eut = inputs.declared[1]
        else:
            self.documents["eut"] = load_document(registry.sample(regulation))
            self.eut = registry.read_declaration(self.documents["eut"])[1]
        self.sources: list[Source] = []  # asked in order, before the bench
        self.rules = Rules(
            lambda environment: regulation.conditions(self.eut, environment), regulation.uncertainty_caps
        )
        self.results: dict[str, Result] = {}  # each test's latest attempt
        self.simulator: SimulatedLaboratory | None = None
        self.bench: Bench | None = None
        self.warnings: list[str] = []  # for the terminal
        self.continues = False  # its folder may already hold the run
        self.keeps_record = self.opens_bench = True  # under pytest-xdist, each process does only one of these
        self.log_name = INSTRUMENT_LOG
        self.started = False
        self.lent_bench = False  # to a test that reads the instruments itself
        self._closers = contextlib.ExitStack()
        self._next_save = 0.0

    def prepare(self, folder: RunFolder) -> None:
        """Check the rest of the input, and open nothing."""
        self.folder, regulation = folder, self.regulation
        if self.inputs.builds_simulator:
            simulation = regulation.simulation(self.eut)
            self.simulator = SimulatedLaboratory(simulation.model, simulation.facts, self.documents["bench"])
        spec = self.simulator.spec if self.simulator else self.inputs.bench
        self.run = Run(
            simulated=self.inputs.simulated,
            pre_compliance=spec is not None and spec.purpose == "pre-compliance",
            software=f"pytest-qcvn {version('pytest-qcvn')}",
            operator=(spec and spec.operator) or _login(),
            started=now(),
            regulation=regulation.id,
            edition=regulation.edition,
            title=regulation.title,
            edition_note=regulation.edition_note,
            statements=tuple(regulation.statements(self.eut)),
            out_of_scope=self.eut.out_of_scope,
            equipment=self.documents["eut"].data,
            clauses=tuple(ClauseEntry(c.number, c.title, c.assessed) for c in regulation.clauses),
            interpretations=tuple(InterpretationEntry(i.id, i.kind, i.reading) for i in regulation.interpretations),
            expected=tuple(cases.expected(regulation, self.eut)),
        )

    def start(self) -> None:
        folder = self.folder
        if self.keeps_record and folder.holds_run() and not self.continues:
            raise InputError("already holds a run: name a new folder, or go on with --qcvn-resume", folder.path)
        out_folder.refuse_reporters_in(folder.path, self.config)
        if self.opens_bench and self.keeps_record and not self.continues:
            out_folder.refuse_files_in(folder.path)
        folder.sync = self.inputs.bench is not None and not self.inputs.builds_simulator
        self.observations = Observations(self.sources, folder, refuse_simulated=self.inputs.require_measured)
        try:
            folder.path.mkdir(parents=True, exist_ok=True)
            if self.keeps_record:
                self._keep_inputs()
        except OSError as error:
            raise InputError(
                f"cannot be written ({error.strerror}): name another with --qcvn-out", folder.path
            ) from None
        self.started = True
        if self.inputs.bench is not None and self.opens_bench:
            self._open_bench()

    def _keep_inputs(self) -> None:
        kept = dict(self.run.inputs)
        for key, source in self.documents.items():
            if key not in kept:
                kept |= copies.keep(self.folder, key, source)
        self.run = replace(self.run, inputs=kept)
        self.save()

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
        self.run = replace(self.run, conclusion=conclude(self.run), finished=now())


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return ""
