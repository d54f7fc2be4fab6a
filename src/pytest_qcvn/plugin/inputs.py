"""Reading and checking a run's inputs, before anything is opened."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import pytest

from pytest_qcvn.bench.loading import HEALTHY, read_bench, simulates
from pytest_qcvn.files import document
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.plugin import options
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.regulation import Regulation


@dataclass
class Inputs:
    config: pytest.Config
    documents: dict[str, Document] = field(default_factory=dict)  # by option; each is copied into the run's folder
    recorded: bool = False  # a feature brings observations of its own, so that no bench is needed
    declared: tuple[Regulation, Declaration] | None = None
    bench: BenchFile | None = None
    require_measured: bool = False
    only_plans: bool = False  # so that a declaration alone will do

    def read(self) -> None:
        documents, config = self.documents, self.config
        if "eut" not in documents and (path := options.path(config, "eut")):
            documents["eut"] = load_document(path)
        if "bench" not in documents and (path := options.path(config, "bench")):
            sim = options.text(config, "bench") == "sim"
            documents["bench"] = document.parse(HEALTHY, Path("sim")) if sim else load_document(path)
        if "eut" in documents:
            self.declared = registry.read_declaration(documents["eut"])
        if "bench" not in documents and not self.recorded:
            if self.declared and not self.only_plans:
                raise InputError(
                    "a declaration needs something to measure it with: "
                    "add --qcvn-bench=FILE, --qcvn-data=FILE, or --qcvn-bench=sim for a simulated run"
                )
            documents["bench"] = document.parse(HEALTHY, Path("sim"))
        if "bench" in documents:
            self.bench = read_bench(documents["bench"])
        if not self.declared and (self.recorded or not self.simulated):
            raise InputError("real measurements need their equipment's declaration: add --qcvn-eut=FILE")
        self._read_requirement()

    @property
    def builds_simulator(self) -> bool:
        return "bench" in self.documents and simulates(self.documents["bench"])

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
