"""The bench file."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from pytest_qcvn.files.fields import Date, Dbm, Help, Hertz, KeyProblem, Metres, Model, Volts
from pytest_qcvn.files.lab.analyzer_figures import StatedFigures
from pytest_qcvn.files.lab.bench_check import NamedCheck
from pytest_qcvn.files.lab.control import MANUAL, Control
from pytest_qcvn.files.lab.laboratory import Laboratory
from pytest_qcvn.files.lab.serial_port import LinkSettings
from pytest_qcvn.files.lab.signal_paths import Table
from pytest_qcvn.rf.text import Text


class InstrumentEntry(LinkSettings, StatedFigures):
    resource: Annotated[str, Help("a VISA address, or the word manual", "địa chỉ VISA, hoặc từ manual")] = ""
    name: Annotated[
        str,
        Help(
            "for the report, where the instrument cannot give its own",
            "để ghi vào báo cáo, khi máy đo không tự báo tên",
        ),
    ] = ""
    dialect: Annotated[str, Help("chosen from *IDN? unless given", "nếu để trống thì chọn theo *IDN?")] = ""
    channel: Annotated[
        Annotated[int, Field(ge=1)] | None,
        Help("a supply's output, a counter's input", "đầu ra của nguồn cấp, hoặc đầu vào của máy đếm"),
    ] = None
    visa_library: Annotated[
        str,
        Help(
            "as PyVISA's ResourceManager takes it; pyvisa-py unless given",
            "theo cách ghi của ResourceManager trong PyVISA; nếu để trống thì dùng pyvisa-py",
        ),
    ] = ""
    calibration_due: Date | None = None
    certificate: str = ""
    damage_level: Dbm | None = None
    max_voltage: Annotated[Volts | None, Help("a supply's ceiling", "điện áp cao nhất cho phép của nguồn cấp")] = None
    device: Annotated[
        str,
        Field(pattern="^\\w*$"),
        Help("which of a controller's tables or masts", "bàn xoay hoặc cột ăng ten nào của bộ điều khiển"),
    ] = ""
    bus_address: Annotated[int, Field(ge=0, le=99), Help("a Vötsch chamber's", "của tủ nhiệt Vötsch")] = 1

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        return {"resource": data} if isinstance(data, str) else data

    @property
    def is_manual(self) -> bool:
        return self.resource.lower() == MANUAL


class NoiseSource(Table):
    """Where coloured noise comes from: the lab's own filter after the generator, or a response table."""

    source: Literal["built-in", "external", "table"] = "built-in"

    @model_validator(mode="after")
    def _table_iff_named(self) -> Self:
        if (self.source == "table") != bool(self.table or self.file):
            raise KeyProblem(
                "source",
                Text(
                    "`source: table` goes with a `table` or a `file`, and nothing else does",
                    "`source: table` phải đi kèm `table` hoặc `file`, và các nguồn khác thì không",
                ),
            )
        return self


class Ambient(Model):
    """Somebody else's signal that is always on the site."""

    span: tuple[Hertz, Hertz]
    name: str = ""

    @model_validator(mode="after")
    def _ascends(self) -> Self:
        if self.span[0] >= self.span[1]:
            raise KeyProblem(
                "span", Text("must go from a lower frequency to a higher one", "phải đi từ tần số thấp tới tần số cao")
            )
        return self


class BenchFile(Laboratory):
    instruments: dict[str, InstrumentEntry] = {}
    control: Control | None = None
    cabled: Annotated[
        str, Help("the path that is connected when a run starts", "đường tín hiệu đang được nối khi bắt đầu đo")
    ] = ""
    checked: NamedCheck | None = None
    ambients: list[Ambient] = []
    eut_size: Annotated[
        Annotated[Metres, Field(gt=0)] | None,
        Help("its largest dimension, with its cables", "kích thước lớn nhất của thiết bị, kể cả cáp"),
    ] = None
    noise: NoiseSource = NoiseSource()
    # Choices that a regulation leaves to the bench; each regulation names those that it reads.
    choices: dict[str, str] = {}
    simulate: dict[str, Any] | None = None  # checked by the simulator's model of the equipment

    @field_validator("control", mode="before")
    @classmethod
    def _by_operator(cls, given: Any) -> Any:
        return None if isinstance(given, str) and given.lower() in (MANUAL, "operator") else given

    @property
    def resources(self) -> list[str]:
        """Every address that a run on it may open."""
        listed = [entry.resource for entry in self.instruments.values() if not entry.is_manual]
        return [resource for resource in (*listed, self.control and self.control.resource) if resource]
