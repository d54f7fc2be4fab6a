"""Reading and checking a run's inputs, before anything is opened."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import pytest

from pytest_qcvn.files import document
from pytest_qcvn.files.bench_file import BenchFile
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError, suggest
from pytest_qcvn.instruments import roles, simulated_lab
from pytest_qcvn.instruments.dialect import dialects
from pytest_qcvn.plugin import options
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.regulation import Regulation

HEALTHY = "simulate: {}\n"


@dataclass
class Inputs:
    config: pytest.Config
    documents: dict[str, Document] = field(default_factory=dict)  # by option; each is copied into the run's folder
    recorded: bool = False  # a feature brings observations of its own, so that no bench is needed
    declared: tuple[Regulation, Declaration] | None = None
    bench: BenchFile | None = None
    require_measured: bool = False

    def read(self) -> None:
        documents, config = self.documents, self.config
        if "eut" not in documents and (path := options.path(config, "eut")):
            documents["eut"] = document.load(path)
        if "bench" not in documents and (path := options.path(config, "bench")):
            sim = options.text(config, "bench") == "sim"
            documents["bench"] = document.parse(HEALTHY, Path("sim")) if sim else document.load(path)
        if "eut" in documents:
            self.declared = registry.read_declaration(documents["eut"])
        if "bench" not in documents and not self.recorded:
            if self.declared:
                raise InputError(
                    "a declaration needs something to measure it with: "
                    "add --qcvn-bench=FILE, --qcvn-data=FILE, or --qcvn-bench=sim for a simulated run"
                )
            documents["bench"] = document.parse(HEALTHY, Path("sim"))
        if "bench" in documents:
            self.bench = documents["bench"].validate(BenchFile)
            self._check_instruments(self.bench, documents["bench"])
        if not self.declared and (self.recorded or not self.simulated):
            raise InputError("real measurements need their equipment's declaration: add --qcvn-eut=FILE")
        self._read_requirement()

    @property
    def builds_simulator(self) -> bool:
        return "bench" in self.documents and "simulate" in self.documents["bench"].data

    @property
    def simulated(self) -> bool:
        return self.builds_simulator or (self.bench is not None and simulated_lab.KEY in self.bench.instruments)

    def _read_requirement(self) -> None:
        required = options.text(self.config, "require")
        if required not in ("", "measured"):
            raise InputError(f"--qcvn-require={required} is not known: write --qcvn-require=measured")
        self.require_measured = bool(required)
        if required and self.simulated:
            raise InputError("--qcvn-require=measured refuses a simulated bench: give a real bench or a data sheet")

    def _check_instruments(self, bench: BenchFile, source: Document) -> None:
        installed = dialects()  # loading them declares their roles
        known = {role.key: role.kind for role in roles.ROLES.values()}
        if not bench.instruments and not self.builds_simulator:
            raise source.error((), "a bench has `instruments:` or `simulate:`: add one of them")
        for key, entry in bench.instruments.items():
            place = ("instruments", key)
            if key not in known and key != simulated_lab.KEY:
                raise source.error(place, f"{key!r} is not an instrument's role: {suggest(key, known)}")
            if not entry.resource and not self.builds_simulator:
                raise source.error(place, f"{key}: resource is missing: add its VISA address")
            names = [dialect.name for dialect in installed if dialect.kind == known.get(key)]
            if entry.dialect and entry.dialect not in names:
                raise source.error(
                    (*place, "dialect"),
                    f"{entry.dialect!r} is no dialect for it: {suggest(entry.dialect, names)}",
                )
