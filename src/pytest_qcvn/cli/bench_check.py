"""`qcvn doctor --measure`: the operator's one connection, the checks, the clauses, and the two files."""

from __future__ import annotations

import contextlib
import datetime
import itertools
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.bench.doctor.known_signal import KnownSignal, Setting
from pytest_qcvn.bench.doctor.transcript import Recorder
from pytest_qcvn.bench.operator.console import StandardConsole
from pytest_qcvn.bench.operator.names import chain_of
from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.bench.safety.damage_level import damage_level
from pytest_qcvn.cli.output import tell
from pytest_qcvn.files.errors import InputError, suggest
from pytest_qcvn.files.lab.bench_check import BenchCheck, CheckLine
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.instruments.roles import ANALYZER, GENERATOR, ROLES, Capabilities
from pytest_qcvn.rf.scan import Span
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.sources.plan import Plan

_USUAL_SPAN = (150e3, 1e9)
_USUAL_SETTINGS = (
    *(Setting(rbw, detector) for rbw in (1e3, 10e3, 100e3, 1e6) for detector in ("peak", "rms")),
    *(Setting(rbw, detector, cispr=True) for rbw in (200.0, 9e3, 120e3) for detector in ("peak", "quasi-peak")),
)
FAILED = Text("FAILED", "LỖI")
_OK = Text("ok", "đạt")
_ALLOWED = Text("allowed", "cho phép")
_DIRECT = Text(
    "switch the equipment off, and connect the generator to the analyser with a short cable and nothing else",
    "hãy tắt thiết bị, rồi nối máy tạo tín hiệu với máy phân tích phổ chỉ bằng một sợi cáp ngắn",
)


@dataclass(frozen=True)
class Measured:
    result: BenchCheck
    signal: KnownSignal
    dialect: str


def refuse_unfit(spec: BenchFile, through: str) -> None:
    for role in (ANALYZER, GENERATOR):
        if role.key not in spec.instruments:
            raise InputError(
                say(
                    "--measure needs an analyzer and a generator",
                    "--measure cần máy phân tích phổ và máy tạo tín hiệu",
                    remedy=("add {role} under `instruments`", "hãy thêm `{role}` vào mục `instruments`"),
                    role=role.key,
                )
            )
    if spec.instruments[ANALYZER.key].is_manual:
        raise InputError(
            say(
                "--measure checks the analyser's driver",
                "--measure kiểm tra trình điều khiển của máy phân tích phổ",
                remedy=("give the analyzer its VISA address", "hãy ghi địa chỉ VISA của máy"),
            )
        )
    if through and through not in spec.paths:
        raise InputError(
            say(
                "--through: {path!r} is not under `paths`",
                "--through: {path!r} không có trong mục `paths`",
                remedy=suggest(through, spec.paths),
                path=through,
            )
        )
    if through and spec.paths[through].unit != "dBm":
        raise InputError(
            say(
                "--through: {path} begins with an antenna or a probe",
                "--through: {path} bắt đầu bằng ăng ten hoặc đầu dò",
                remedy=("name a conducted path", "hãy chọn một đường đo dẫn"),
                path=through,
            )
        )


def measure(
    spec: BenchFile, plan: Plan | None, recorder: Recorder, through: str, *, connected: bool, language: str
) -> Measured:
    """Prints each check as it is made. The equipment's control is not loaded, so nothing can be keyed."""
    bench = Bench(spec.model_copy(update={"control": None, "checked": None}), 0.0)
    if sys.stdin and sys.stdin.isatty():
        bench.person.console = StandardConsole()
    elif not (connected or bench.simulated):
        raise InputError(
            say(
                "there is no terminal to ask at",
                "không có cửa sổ lệnh để hỏi",
                remedy=(
                    "connect the generator to the analyser, and add --connected",
                    "hãy nối máy tạo tín hiệu với máy phân tích phổ, rồi thêm --connected",
                ),
            )
        )
    with interrupts.ending_as_ctrl_c(), contextlib.closing(bench):
        signal = _connected(bench, recorder, through, ask=not connected)
        checks = []
        for line in signal.checks(_span(plan), _settings(plan) if plan else _USUAL_SETTINGS):
            tell(_shown(line, language), language)
            checks.append(line)
        analyzer = bench.rack.open(ANALYZER)
        for note in getattr(analyzer, "notes", ()):
            tell(say("  {note}", "  {note}", note=note), language)
        bench.rack.on_exchange = None
    result = BenchCheck(
        date=datetime.date.today().isoformat(),  # type: ignore[arg-type]
        simulated=bench.simulated or simulated_lab.MARK in bench.rack.identities[ANALYZER.key],
        software=f"pytest-qcvn {version('pytest-qcvn')}",
        operator=bench.person.name or spec.operator,
        analyzer=bench.rack.identities[ANALYZER.key],
        generator=bench.rack.described[GENERATOR.key].identity,
        path=through,
        checks=checks,
    )
    return Measured(result, signal, getattr(getattr(analyzer, "dialect", None), "name", ""))


def _connected(bench: Bench, recorder: Recorder, through: str, *, ask: bool) -> KnownSignal:
    rack, entries = bench.rack, bench.spec.instruments
    rack.on_exchange, bench.inputs.on_call = recorder.exchanged, recorder.calling
    for role in (ANALYZER, GENERATOR):
        if not entries[role.key].is_manual:
            recorder.opening(role.key, entries[role.key].dialect)
        rack.open(ROLES[role.key])

    def call(key: str, action: str, *arguments: Any) -> Any:
        arguments = bench.inputs.before_call(ROLES[key], arguments)
        if not entries[key].is_manual:
            recorder.calling(key, action, *arguments)
        result = getattr(rack.drivers[key], action)(*arguments)
        bench.inputs.after_call(ROLES[key], action, result)
        return result

    call(GENERATOR.key, "off")
    path = bench.spec.paths[through] if through else None
    instruction = _DIRECT
    if path:
        instruction = say(
            "switch the equipment off, and connect the generator in its place: {p} → analyser",
            "hãy tắt thiết bị, rồi nối máy tạo tín hiệu vào chỗ của nó: {p} → máy phân tích phổ",
            p=chain_of(path, " → "),
        )
    if bench.simulated:
        for setup in (through, "proof") if path else ("direct",):
            bench.operator.connect(setup, instruction)
    elif ask:
        bench.person.instruct(instruction)
    analyzer = rack.open(ANALYZER)
    can: Capabilities = call(ANALYZER.key, "examine") if hasattr(analyzer, "examine") else analyzer.capabilities
    bench.inputs.cabled_for_check(path)
    can = replace(can, phase_noise=tuple(entries[ANALYZER.key].phase_noise) or can.phase_noise)
    return KnownSignal(call, can, rack.open(GENERATOR).level_range, damage_level(rack, ANALYZER), path)


def _span(plan: Plan | None) -> Span:
    ends = [end for span in plan.spans.values() for end in span] if plan else []
    return (min(ends), max(ends)) if ends else _USUAL_SPAN


def _settings(plan: Plan) -> Iterator[Setting]:
    """The settings to check: each scan's own, peak for its prescan, and r.m.s. for a carrier's power."""
    yield Setting(100e3, "rms")
    for scan in filter(None, (needed.need.scan for needed in plan.needs if not needed.supplied)):
        for band in scan.bands:
            yield Setting(band.rbw, scan.detector, scan.cispr)
            yield Setting(band.rbw, "peak", scan.cispr or scan.detector == "quasi-peak")


def _shown(line: CheckLine, language: str) -> str:
    what, found, allowed = (text.in_language(language) for text in line.texts)
    mark = ""
    if not line.good:
        mark = FAILED.in_language(language)
    elif allowed:
        mark = _OK.in_language(language)
    shown = f"  {mark:<7}{what:<36}{found}"
    return f"{shown}  ({_ALLOWED.in_language(language)}: {allowed})" if allowed else shown


def free_names(folder: Path) -> tuple[Path, Path]:
    """Unused file names for the result and the transcript."""
    first = f"bench-check-{datetime.date.today()}"
    stems = itertools.chain([first], (f"{first}-{number}" for number in itertools.count(2)))
    pairs = ((folder / f"{stem}.yaml", folder / f"{stem}.jsonl") for stem in stems)
    return next(pair for pair in pairs if not any(path.exists() for path in pair))


def as_yaml(result: BenchCheck) -> str:
    data = result.model_dump(mode="json", exclude_defaults=True)
    heading = "# Written by `qcvn doctor --measure`. Name this file under `checked` in the bench file.\n"
    return heading + yaml.safe_dump(data, sort_keys=False, allow_unicode=True, default_flow_style=None, width=160)
