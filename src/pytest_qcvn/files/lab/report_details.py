"""The details of a report: the `report` block of a bench file or a data sheet, or a file of its own."""

from __future__ import annotations

import io
import zipfile
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import PlainValidator, ValidationInfo, model_validator

from pytest_qcvn.files.fields import Date, Model
from pytest_qcvn.files.text import read_bytes
from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import Text, say

_SIGNATURES = {b"\x89PNG\r\n\x1a\n": ".png", b"\xff\xd8\xff": ".jpg"}


@dataclass(frozen=True)
class Attachment:
    data: bytes
    suffix: str


def _read_image(name: object, info: ValidationInfo) -> Attachment:
    """Only formats that can hold no script and fetch nothing."""
    if not isinstance(name, str):
        raise BadValue(Text("expected the name of a PNG or JPEG file", "cần tên một tệp PNG hoặc JPEG"))
    assert info.context is not None
    data = read_bytes(info.context.file(name))
    for signature, suffix in _SIGNATURES.items():
        if data.startswith(signature):
            return Attachment(data, suffix)
    raise BadValue(
        say(
            "{name!r} is neither PNG nor JPEG",
            "{name!r} không phải PNG hay JPEG",
            remedy=("save it as one of them", "hãy lưu theo một trong hai dạng đó"),
            name=name,
        )
    )


def _read_template(name: object, info: ValidationInfo) -> Attachment:
    if not isinstance(name, str):
        raise BadValue(Text("expected the name of a Word file", "cần tên một tệp Word"))
    assert info.context is not None
    data = read_bytes(info.context.file(name))
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except zipfile.BadZipFile:
        parts = []
    if "word/document.xml" not in parts or "word/vbaProject.bin" in parts:
        raise BadValue(
            say(
                "{name!r} is no Word document without macros",
                "{name!r} không phải tài liệu Word không macro",
                remedy=("save it as .docx or .dotx", "hãy lưu thành .docx hoặc .dotx"),
                name=name,
            )
        )
    return Attachment(data, ".docx")


ImageFile = Annotated[Attachment, PlainValidator(_read_image)]
TemplateFile = Annotated[Attachment, PlainValidator(_read_template)]


class StatedPhotograph(Model):
    file: ImageFile
    caption: str = ""
    kind: Literal["outside", "setup", "label", "inside"] = "outside"

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("kind") == "set-up":
            return {**data, "kind": "setup"}
        return {"file": data} if isinstance(data, str) else data


class StatedSignatory(Model):
    role: Literal["tested", "reviewed", "approved"]
    name: str
    title: str = ""


class ReportDetails(Model):
    number: str = ""
    replaces: str = ""
    laboratory: str = ""
    laboratory_address: str = ""
    accreditation: str = ""
    place: str = ""
    customer: str = ""
    customer_address: str = ""
    received: Date | None = None
    received_condition: str = ""
    logo: ImageFile | None = None
    photographs: tuple[StatedPhotograph, ...] = ()
    signatories: tuple[StatedSignatory, ...] = ()
    remark: str = ""
    template: TemplateFile | None = None
