"""The details of a report: the `report` block of a bench file or a data sheet, or a file of its own."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo, model_validator

from pytest_qcvn.files.fields import Date, Model
from pytest_qcvn.files.text import read_bytes

_SIGNATURES = {b"\x89PNG\r\n\x1a\n": ".png", b"\xff\xd8\xff": ".jpg"}


@dataclass(frozen=True)
class Image:
    data: bytes
    suffix: str


def _read_image(name: object, info: ValidationInfo) -> Image:
    """Only formats that can hold no script and fetch nothing."""
    if not isinstance(name, str):
        raise ValueError("expected the name of a PNG or JPEG file")
    assert info.context is not None
    data = read_bytes(info.context.file(name))
    for signature, suffix in _SIGNATURES.items():
        if data.startswith(signature):
            return Image(data, suffix)
    raise ValueError(f"{name!r} is neither PNG nor JPEG: save it as one of them")


ImageFile = Annotated[Image, PlainValidator(_read_image)]


class StatedPhotograph(Model):
    file: ImageFile
    caption: str = ""

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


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
