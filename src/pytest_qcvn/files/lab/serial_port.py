"""The keys that describe a link's line endings and its serial port, for an instrument and for `control`."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from pytest_qcvn.files.fields import Help, Model

Terminator = Literal["LF", "CR", "CRLF", "NUL", ";"]
ENDINGS: dict[str, str] = {"LF": "\n", "CR": "\r", "CRLF": "\r\n", "NUL": "\0", ";": ";"}
PORT_KEYS = ("baud", "data_bits", "parity", "stop_bits", "flow_control")


class LinkSettings(Model):
    """What is left out is the dialect's, or 9600 baud, 8 data bits, no parity, 1 stop bit and no flow control."""

    terminator: Terminator | None = None
    reply_terminator: Annotated[
        Terminator | None, Help("where replies end otherwise than commands", "khi trả lời kết thúc khác với lệnh")
    ] = None
    baud: Annotated[int, Field(gt=0)] | None = None
    data_bits: Annotated[int, Field(ge=5, le=8)] | None = None
    parity: Literal["none", "odd", "even", "mark", "space"] | None = None
    stop_bits: Literal["1", "1.5", "2"] | None = None
    flow_control: Literal["none", "xon-xoff", "rts-cts", "dtr-dsr"] | None = None

    @field_validator("stop_bits", mode="before")
    @classmethod
    def _as_typed(cls, given: Any) -> Any:
        return f"{given:g}" if isinstance(given, int | float) else given

    @property
    def port(self) -> dict[str, Any]:
        """The serial settings that are given."""
        return {key: value for key in PORT_KEYS if (value := getattr(self, key)) is not None}
