"""The plugin's file options, for the commands that take them too."""

from __future__ import annotations

import argparse
from pathlib import Path

from pytest_qcvn.bench.loading import HEALTHY
from pytest_qcvn.files import document
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.regulations import registry
from pytest_qcvn.sim.laboratory import SimulatedLaboratory


def add_files(parser: argparse.ArgumentParser, *, bench: str, eut: str) -> None:
    parser.add_argument("--qcvn-bench", "--bench", dest="bench", metavar="FILE", help=bench)
    parser.add_argument("--qcvn-eut", "--eut", dest="eut", metavar="FILE", type=Path, help=eut)


def bench_document(given: str | None) -> Document:
    if given is None or given == "sim":
        return document.parse(HEALTHY, Path("sim"))
    return load_document(Path(given).expanduser())


def declaration_path(given: Path | None, regulation: str | None = None) -> Path:
    """The declaration that was given, or else a regulation's sample."""
    return given.expanduser() if given else registry.sample(registry.find(regulation or "70"))


def simulator(declaration: Path, bench: Document) -> SimulatedLaboratory:
    regulation, eut = registry.read_declaration(load_document(declaration))
    simulation = regulation.simulation(eut)
    return SimulatedLaboratory(simulation.model, simulation.facts, bench)
