"""Serve the simulated instruments on 127.0.0.1, and print a bench file for them."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
import time
from pathlib import Path
from typing import Any

import yaml

from pytest_qcvn.bench.loading import read_bench, simulates
from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.cli import inputs
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import read_quantity, scale
from pytest_qcvn.sim.laboratory import SimulatedLaboratory

_HEADING = "# SIMULATED instruments, served by `qcvn sim` until it is stopped. No evidence of conformity.\n"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("regulation", nargs="?", help="simulate its sample equipment (default: 70)")
    inputs.add_files(parser, bench="a bench file with `simulate:` (default: healthy)", eut="the equipment to simulate")


def run(arguments: argparse.Namespace) -> int:
    source = inputs.bench_document(arguments.bench)
    if not simulates(source):
        raise InputError(
            say(
                "has no `simulate:` block",
                "không có mục `simulate:`",
                remedy=("add one, or leave this file out", "hãy thêm vào, hoặc bỏ tệp này"),
            ),
            source.path,
        )
    read_bench(source)
    declaration = inputs.declaration_path(arguments.eut, arguments.regulation)
    regulation, _ = registry.read_declaration(load_document(declaration))
    if arguments.regulation and registry.find(arguments.regulation) is not regulation:
        raise InputError(
            say(
                "declares {edition}",
                "khai báo {edition}",
                remedy=("name that regulation, or none", "hãy ghi đúng quy chuẩn đó, hoặc không ghi"),
                edition=regulation.edition,
            ),
            declaration,
        )
    laboratory = inputs.simulator(declaration, source)
    try:
        with interrupts.ending_as_ctrl_c(), contextlib.suppress(KeyboardInterrupt):
            served = describe(laboratory, source)
            # ASCII, whatever the shell does to a redirected stream; `...` tells a reader that it has it all.
            text = yaml.safe_dump(served, sort_keys=False, default_flow_style=None, width=160, explicit_end=True)
            print(_HEADING + text.replace("\\xB0C", "degC"), end="", flush=True)
            serving = say(
                "Serving SIMULATED {edition} equipment. Ctrl-C stops it.",
                "Đang MÔ PHỎNG thiết bị theo {edition}. Nhấn Ctrl-C để dừng.",
                edition=regulation.edition,
            )
            print(serving.in_language(arguments.lang), file=sys.stderr, flush=True)
            while True:
                time.sleep(1)
    finally:
        laboratory.stop()
    return 0


def describe(laboratory: SimulatedLaboratory, own: Document) -> dict[str, Any]:
    """Start the simulator, and return a bench file for it. The user's own file overrides the model's defaults."""
    served, default = laboratory.start(), laboratory.world.equipment.bench()
    default = _with_units(default, BenchFile.model_validate(default).model_dump(mode="json", exclude_unset=True))
    stated = {key.lower(): with_absolute_files(value, own) for key, value in own.data.items() if key != "simulate"}
    described = {**default, **stated}
    for key in ("paths", "choices", "conditions", "uncertainty"):
        if stated.get(key) or (key != "uncertainty" and key in default):
            described[key] = {**default.get(key, {}), **(stated.get(key) or {})}
    described.pop("instruments", None)
    entries = {role: entry.model_dump(mode="json", exclude_defaults=True) for role, entry in served.instruments.items()}
    entries["simulator"].pop("calibration_due", None)
    return {"instruments": entries, **described}


def with_absolute_files(value: Any, own: Document) -> Any:
    """Make each file name absolute, since the printed bench file may be kept in any folder."""
    if isinstance(value, dict):
        return {key: with_absolute_files(item, own) for key, item in value.items()}
    if isinstance(value, list):
        return [with_absolute_files(item, own) for item in value]
    for name, path in own.named_files.items():
        if value == name or value.startswith(name + ":"):
            return os.fspath(Path(path).absolute()) + value[len(name) :]
    return value


def _with_units(plain: Any, shown: Any) -> Any:
    """Add a unit to each bare number in `plain`, taking it from the same place in `shown`."""
    if isinstance(plain, dict):
        return {
            key: _with_units(item, shown.get(key) if isinstance(shown, dict) else None) for key, item in plain.items()
        }
    if isinstance(plain, list | tuple):
        return [_with_units(item, beside) for item, beside in zip(plain, shown or [None] * len(plain), strict=True)]
    if isinstance(plain, bool) or not isinstance(plain, int | float):
        return plain
    factor, unit = scale(plain, read_quantity(shown).unit) if isinstance(shown, str) else (1.0, "")
    return f"{plain / factor:.12g} {unit}".strip()
