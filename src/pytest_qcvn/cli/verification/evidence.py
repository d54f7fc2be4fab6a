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
from pytest_qcvn.rf.glossary import term
from pytest_qcvn.rf.observation import Observation, Reading, Spectrum
from pytest_qcvn.rf.text import Text, say

INPUTS = {
    "eut": Text("declaration", "bản khai báo"),
    "bench": Text("bench file", "tệp hệ đo"),
    "data": Text("data sheet", "bảng số liệu"),
    "limits": Text("limits file", "tệp giới hạn"),
}
_CLOCK_SLACK = datetime.timedelta(minutes=1)  # a computer's clock may be stepped during a run
_PARTS = get_args(Element.model_fields["kind"].annotation)
_READ_LIVE = ("temperature", "supply_voltage")
_INTERPOLATION = 0.05  # dB between a table's value at the nominal frequency and at the measured one


def outside_run(run: Run, time: str) -> bool:
    def moment(iso: str) -> datetime.datetime:
        return datetime.datetime.fromisoformat(iso).astimezone()

    late = bool(run.finished) and moment(time) > moment(run.finished) + _CLOCK_SLACK
    return late or moment(time) < moment(run.started) - _CLOCK_SLACK


def of_chain(folder: RunFolder, run: Run, links: Mapping[str, Link | None]) -> Iterator[tuple[str, Text]]:
    """Each file with what is wrong with its link."""
    builds = {run.build, *(sitting.build for sitting in run.sittings)}
    kept = {key: {copies.kept_checksum(folder, run, each) for each in copies.versions(run, key)} for key in INPUTS}
    serial = next((value for key, value in run.equipment.items() if key.lower() == "serial"), "")
    followed: dict[str, str] = {}
    for file, link in links.items():
        if link is None:
            if "" not in builds:  # the first release kept no chain
                yield file, Text("it is tied to no run", "không gắn với lần đo nào")
            continue
        if link.serial.split() != str(serial).split():
            yield (
                file,
                say(
                    "it was measured on serial number {other}, and this run is of {serial}",
                    "được đo trên thiết bị có số sê-ri {other}, còn lần đo này là của {serial}",
                    other=link.serial,
                    serial=str(serial),
                ),
            )
        elif link.run != run.id:
            yield file, say("it belongs to another run, {run}", "thuộc về lần đo khác, {run}", run=link.run)
        elif link.build not in builds:
            yield (
                file,
                say(
                    "it was stored by build {build}, which the record does not name",
                    "do bản dựng {build} lưu, mà hồ sơ không nêu bản dựng này",
                    build=link.build,
                ),
            )
        elif outside_run(run, link.recorded):
            yield (
                file,
                say(
                    "it was stored at {time}, outside the run's time",
                    "được lưu lúc {time}, ngoài thời gian của lần đo",
                    time=link.recorded,
                ),
            )
        elif link.previous and link.previous not in links:
            yield (
                file,
                say(
                    "the observation before it, {previous}, is missing or was changed",
                    "kết quả quan sát trước nó, {previous}, bị thiếu hoặc đã bị sửa",
                    previous=link.previous,
                ),
            )
        elif link.previous and followed.setdefault(link.previous, file) != file:
            yield (
                file,
                say(
                    "it and {other} both claim to follow {previous}",
                    "tệp này và {other} cùng ghi là đứng ngay sau {previous}",
                    other=followed[link.previous],
                    previous=link.previous,
                ),
            )
        for key, checksum in link.inputs.items() if link.run == run.id else ():
            if checksum not in kept.get(key, {checksum}):
                where = run.inputs.get(key, "inputs")
                yield (
                    where,
                    say(
                        "this {input}, or a file that it names, is not the one under which the run measured",
                        "{input} này, hoặc một tệp mà nó nêu, không phải tệp đã dùng khi đo",
                        input=INPUTS[key],
                    ),
                )


def of_origin(run: Run, seen: Observation, *, simulated_bench: bool) -> Iterator[Text]:
    origin = seen.origin
    if origin.source == "bench" and (outside_run(run, origin.time) if origin.time else seen.measurand):
        yield say(
            "it was measured at {time}, outside the run's time",
            "được đo lúc {time}, ngoài thời gian của lần đo",
            time=origin.time or Text("no stated time", "không rõ"),
        )
    key = {"bench": "bench", "data sheet": "data"}.get(origin.source)
    if key and not copies.versions(run, key):
        yield say(
            "it comes from a {input}, and the run keeps none",
            "lấy từ một {input}, mà lần đo không lưu tệp nào như vậy",
            input=INPUTS[key],
        )
    if origin.source == "bench" and origin.time and not origin.simulated:
        if simulated_bench:
            yield Text(
                "it claims to be measured, and the kept bench file is a simulator's",
                "ghi là đo thật, nhưng tệp hệ đo được lưu là của hệ đo mô phỏng",
            )
        elif any(simulated_lab.MARK in used.identity for used in origin.instruments):
            yield Text(
                "it claims to be measured, and its instruments are simulated",
                "ghi là đo thật, nhưng các máy đo là mô phỏng",
            )


def against_bench(seen: Observation, bench: BenchFile) -> Iterator[Text]:
    """What an observation took from the bench file must be in it."""
    origin = seen.origin
    if not origin.time:
        return
    if origin.pre_compliance != (bench.purpose == "pre-compliance"):
        yield say("the bench file's purpose is {purpose}", "tệp hệ đo ghi `purpose: {purpose}`", purpose=bench.purpose)
    for key, stated in bench.conditions.stated().items():
        if key not in _READ_LIVE and origin.conditions.get(key) != stated:
            yield say(
                "the bench file states {key} as {stated}", "tệp hệ đo ghi `{key}` là {stated}", key=key, stated=stated
            )
    parts = [part for path in bench.paths.values() for part in path.parts()]
    for used in origin.instruments:
        if used.role in _PARTS and used not in parts:
            yield say(
                "the bench file has no such {role} as {identity!r}, with that calibration",
                "tệp hệ đo không có {role} nào là {identity!r} với thông tin hiệu chuẩn đó",
                role=term(used.role),
                identity=used.identity,
            )
        elif entry := bench.instruments.get(used.role):
            due = entry.calibration_due.isoformat() if entry.calibration_due else None
            if used.certificate != entry.certificate or (used.calibration_due != due and (due or not origin.simulated)):
                yield say(
                    "the bench file gives the {role} another calibration",
                    "tệp hệ đo ghi thông tin hiệu chuẩn khác cho {role}",
                    role=term(used.role),
                )
    own, listed = seen.uncertainty, bench.uncertainty_of(seen.measurand)
    if own and listed and own.unit == listed.unit and own.value < listed.value - 1e-9:
        yield say(
            "the bench file states a greater uncertainty for {measurand}",
            "tệp hệ đo ghi độ không đảm bảo đo lớn hơn cho `{measurand}`",
            measurand=seen.measurand,
        )
    yield from _corrections(seen, bench)


def _corrections(seen: Observation, bench: BenchFile) -> Iterator[Text]:
    tables = [element.as_correction() for path in bench.paths.values() for element in path.elements]
    if isinstance(seen, Spectrum):
        for applied in dict.fromkeys(correction for trace in seen.traces for correction in trace.corrections):
            named = [table for table in tables if (table.kind, table.name) == (applied.kind, applied.name)]
            if named and all(first_unlike(applied, table) for table in named):
                yield _other_correction(applied.name)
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
                yield _other_correction(step.name)


def _other_correction(name: str) -> Text:
    return say("its correction for {n} is not the bench file's", "số hiệu chỉnh cho {n} khác với tệp hệ đo", n=name)
