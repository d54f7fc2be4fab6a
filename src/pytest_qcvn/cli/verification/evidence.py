"""Whether the evidence belongs to this run: to its chain, its time, its equipment and the inputs that it keeps."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator, Mapping
from typing import get_args

from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.lab.signal_paths import Element
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.record import inputs as copies
from pytest_qcvn.record.comparison import first_unlike
from pytest_qcvn.record.folder import Link, RunFolder
from pytest_qcvn.record.results import Run
from pytest_qcvn.rf.observation import Observation, Reading, Spectrum

INPUTS = {"eut": "declaration", "bench": "bench file", "data": "data sheet", "limits": "limits file"}
_CLOCK_SLACK = datetime.timedelta(minutes=1)  # a computer's clock may be stepped during a run
_PARTS = get_args(Element.model_fields["kind"].annotation)
_READ_LIVE = ("temperature", "supply_voltage")
_INTERPOLATION = 0.05  # dB between a table's value at the nominal frequency and at the measured one


def outside_run(run: Run, time: str) -> bool:
    def moment(iso: str) -> datetime.datetime:
        return datetime.datetime.fromisoformat(iso).astimezone()

    late = bool(run.finished) and moment(time) > moment(run.finished) + _CLOCK_SLACK
    return late or moment(time) < moment(run.started) - _CLOCK_SLACK


def of_chain(folder: RunFolder, run: Run, links: Mapping[str, Link | None]) -> Iterator[tuple[str, str]]:
    """Each file with what is wrong with its link."""
    builds = {run.build, *(sitting.build for sitting in run.sittings)}
    kept = {key: {copies.kept_checksum(folder, run, each) for each in copies.versions(run, key)} for key in INPUTS}
    serial = next((value for key, value in run.equipment.items() if key.lower() == "serial"), "")
    followed: dict[str, str] = {}
    for file, link in links.items():
        if link is None:
            if "" not in builds:  # the first release kept no chain
                yield file, "it is tied to no run"
            continue
        if link.serial.split() != str(serial).split():
            yield file, f"it was measured on serial number {link.serial}, and this run is of {serial}"
        elif link.run != run.id:
            yield file, f"it belongs to another run, {link.run}"
        elif link.build not in builds:
            yield file, f"it was stored by build {link.build}, which the record does not name"
        elif outside_run(run, link.recorded):
            yield file, f"it was stored at {link.recorded}, outside the run's time"
        elif link.previous and link.previous not in links:
            yield file, f"the observation before it, {link.previous}, is missing or was changed"
        elif link.previous and followed.setdefault(link.previous, file) != file:
            yield file, f"it and {followed[link.previous]} both claim to follow {link.previous}"
        for key, checksum in link.inputs.items() if link.run == run.id else ():
            if checksum not in kept.get(key, {checksum}):
                where = run.inputs.get(key, "inputs")
                yield where, f"this {INPUTS[key]}, or a file that it names, is not the one under which the run measured"


def of_origin(run: Run, seen: Observation, *, simulated_bench: bool) -> Iterator[str]:
    origin = seen.origin
    if origin.source == "bench" and (outside_run(run, origin.time) if origin.time else seen.measurand):
        yield f"it was measured at {origin.time or 'no stated time'}, outside the run's time"
    key = {"bench": "bench", "data sheet": "data"}.get(origin.source)
    if key and not copies.versions(run, key):
        yield f"it comes from a {INPUTS[key]}, and the run keeps none"
    if origin.source == "bench" and origin.time and not origin.simulated:
        if simulated_bench:
            yield "it claims to be measured, and the kept bench file is a simulator's"
        elif any(simulated_lab.MARK in used.identity for used in origin.instruments):
            yield "it claims to be measured, and its instruments are simulated"


def against_bench(seen: Observation, bench: BenchFile) -> Iterator[str]:
    """What an observation took from the bench file must be in it."""
    origin = seen.origin
    if not origin.time:
        return
    if origin.pre_compliance != (bench.purpose == "pre-compliance"):
        yield f"the bench file's purpose is {bench.purpose}"
    for key, stated in bench.conditions.stated().items():
        if key not in _READ_LIVE and origin.conditions.get(key) != stated:
            yield f"the bench file states {key} as {stated}"
    parts = [part for path in bench.paths.values() for part in path.parts()]
    for used in origin.instruments:
        if used.role in _PARTS and used not in parts:
            yield f"the bench file has no such {used.role} as {used.identity!r}, with that calibration"
        elif entry := bench.instruments.get(used.role):
            due = entry.calibration_due.isoformat() if entry.calibration_due else None
            if used.certificate != entry.certificate or (used.calibration_due != due and (due or not origin.simulated)):
                yield f"the bench file gives the {used.role} another calibration"
    own, listed = seen.uncertainty, bench.uncertainty_of(seen.measurand)
    if own and listed and own.unit == listed.unit and own.value < listed.value - 1e-9:
        yield f"the bench file states a greater uncertainty for {seen.measurand}"
    yield from _corrections(seen, bench)


def _corrections(seen: Observation, bench: BenchFile) -> Iterator[str]:
    tables = [element.as_correction() for path in bench.paths.values() for element in path.elements]
    if isinstance(seen, Spectrum):
        for applied in dict.fromkeys(correction for trace in seen.traces for correction in trace.corrections):
            named = [table for table in tables if (table.kind, table.name) == (applied.kind, applied.name)]
            if named and all(first_unlike(applied, table) for table in named):
                yield f"its correction for {applied.name} is not the bench file's"
    elif (
        isinstance(seen, Reading) and (at := seen.frequency) and seen.steps and seen.steps[0].kind in ("reading", "sum")
    ):
        for step in seen.steps[1:]:
            values = [
                table.at(at)
                for table in tables
                if (table.kind, table.name) == (step.kind, step.name) and table.covers(at, at)
            ]
            if values and not any(math.isclose(abs(step.value), abs(v), abs_tol=_INTERPOLATION) for v in values):
                yield f"its correction for {step.name} is not the bench file's"
