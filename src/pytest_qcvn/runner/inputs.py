"""Reading and checking a run's inputs, before anything is opened."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from pytest_qcvn.bench.loading import HEALTHY, read_bench, simulates
from pytest_qcvn.files import document
from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.instruments import simulated_lab
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.text import say
from pytest_qcvn.rf.units import UnitError, read_quantity

if TYPE_CHECKING:
    from pytest_qcvn.sources.datasheet.source import DataSource

_NOTHING_TO_MEASURE_WITH = say(
    "a declaration needs something to measure it with",
    "bản khai báo cần có phương tiện để đo",
    remedy=(
        "add --qcvn-bench=FILE, --qcvn-data=FILE, or --qcvn-bench=sim for a simulated run",
        "hãy thêm --qcvn-bench=FILE, --qcvn-data=FILE, hoặc --qcvn-bench=sim để chạy mô phỏng",
    ),
)
_NO_DECLARATION = say(
    "real measurements need their equipment's declaration",
    "phép đo thật cần bản khai báo thiết bị",
    remedy=("add --qcvn-eut=FILE", "hãy thêm --qcvn-eut=FILE"),
)
_SIMULATED_BENCH = say(
    "--qcvn-require=measured refuses a simulated bench",
    "--qcvn-require=measured từ chối hệ đo mô phỏng",
    remedy=("give a real bench or a data sheet", "hãy dùng hệ đo thật hoặc bảng số liệu"),
)
_SIMULATED_SHEET = say(
    "--qcvn-require=measured refuses simulated data",
    "--qcvn-require=measured từ chối số liệu mô phỏng",
    remedy=("give a measured sheet", "hãy dùng bảng số liệu đo thật"),
)


@dataclass
class Inputs:
    documents: dict[str, Document] = field(default_factory=dict)  # "eut", "bench", "data" and "limits"
    guard: float | Literal["U"] = 0.0
    require_measured: bool = False
    recorded: bool = False  # a data sheet or a record brings observations, so that no bench is needed
    only_plans: bool = False  # so that a declaration alone will do
    # What `read` makes of the documents:
    declared: tuple[Regulation, Declaration] | None = None
    bench: BenchFile | None = None
    sheet: DataSource | None = None

    def read(self) -> None:
        documents = self.documents
        if "data" in documents:
            self._read_sheet()
        if "eut" in documents:
            self.declared = registry.read_declaration(documents["eut"])
        if "bench" not in documents and not self.recorded:
            if self.declared and not self.only_plans:
                raise InputError(_NOTHING_TO_MEASURE_WITH)
            documents["bench"] = healthy_bench()
        if "bench" in documents:
            self.bench = read_bench(documents["bench"])
        if self.sheet:
            self.sheet.bench = self.bench
        if not self.declared and (self.recorded or not self.simulated):
            raise InputError(_NO_DECLARATION)
        if self.require_measured and self.simulated:
            raise InputError(_SIMULATED_BENCH)

    def _read_sheet(self) -> None:
        source, self.sheet = read_sheet(self.documents["data"])
        self.documents["data"], self.recorded = source, True
        if self.require_measured and self.sheet.simulated:
            raise source.error(("simulated",), _SIMULATED_SHEET)

    @property
    def builds_simulator(self) -> bool:
        return "bench" in self.documents and simulates(self.documents["bench"])

    @property
    def simulated(self) -> bool:
        """Whether the bench is."""
        return self.builds_simulator or (self.bench is not None and simulated_lab.KEY in self.bench.instruments)

    @property
    def sheet_operator(self) -> str:
        """Who is named for a run with a data sheet: by the bench file, or else by the sheet."""
        if self.sheet is None:
            return ""
        return (self.bench and self.bench.operator) or self.sheet.sheet.operator

    @property
    def guard_name(self) -> str:
        """The guard band as the record states it."""
        if self.guard == "U":
            return "U"
        return f"{self.guard:.12g} dB" if self.guard else ""


def read_sheet(typed: Document) -> tuple[Document, DataSource]:
    """A data sheet without its blank entries, and the source of its observations."""
    from pytest_qcvn.files.datasheet.model import without_blanks
    from pytest_qcvn.sources.datasheet.source import DataSource

    filled = without_blanks(typed)
    return filled, DataSource(filled)


def healthy_bench() -> Document:
    """What the word `sim` stands for."""
    return document.parse(HEALTHY, Path("sim"))


def read_guard(typed: str) -> float | Literal["U"]:
    """A guard band in dB, or U for each result's own uncertainty."""
    typed = typed.strip()
    if typed.upper() == "U":
        return "U"
    try:
        guard = read_quantity(typed or "0")
        if guard.unit in ("dB", "") and guard.value >= 0:
            return guard.value
    except UnitError:
        pass
    raise InputError(
        say(
            "--qcvn-guard={typed} will not do",
            "--qcvn-guard={typed} không hợp lệ",
            remedy=(
                "write 0 dB or more, as in 3dB, or U for each result's uncertainty",
                "hãy ghi từ 0 dB trở lên, ví dụ 3dB, hoặc U để dùng độ không đảm bảo đo của từng kết quả",
            ),
            typed=typed,
        )
    )
