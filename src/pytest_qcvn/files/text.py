"""The one decoder for every text file that users save or type."""

from __future__ import annotations

import re
import stat
import unicodedata
from pathlib import Path

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import say

MAX_BYTES = 500_000_000

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1258", "cp1252")
_SNIFFED, _STEP = 4096, 65_536  # bytes
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
# Some analysers end a field with a NUL, pad the file with more, or close it with Ctrl-Z. None of that is text.
_PADDING = re.compile(rb"\0(?<!\0.\0)(?:,\0)*(?!.\0)|\0{4,}|\x1a+\Z", re.DOTALL)
_NOT_TEXT = say(
    "is not a text file",
    "không phải tệp văn bản",
    remedy=("export or save it as CSV, text or .xlsx", "hãy xuất hoặc lưu thành CSV, văn bản hoặc .xlsx"),
)


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    try:
        status = path.stat()
        if status.st_size <= limit:
            with path.open("rb") as file:
                data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limit + 1)
            if len(data) <= limit:
                return data
    except (OSError, ValueError) as error:
        unreadable = say(
            "cannot be read ({why})",
            "không đọc được ({why})",
            remedy=("check the name and the folder", "hãy kiểm tra tên tệp và thư mục"),
            why=reason_of(error),
        )
        raise InputError(unreadable, path) from None
    too_large = say(
        "is larger than the {most} MB that such a file may have",
        "lớn hơn mức {most} MB cho phép với loại tệp này",
        remedy=("split it", "hãy chia nhỏ"),
        most=limit // 1_000_000,
    )
    raise InputError(too_large, path)


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path, *, names_matter: bool = True) -> str:
    """Text that is composed, with LF line ends and plain spaces.

    Where the names in it reach no report, as in a trace, only its start is examined and a stray byte is passed over.
    """
    text = _characters(data.replace(b"\r", b"") if _is_long_with_crlf(data) else data, path, names_matter)
    if _CONTROL.search(text, 0, _SNIFFED):
        raise InputError(_NOT_TEXT, path)
    text = tidy(text)
    if "\0" in text:  # some analysers end each field with one
        text = text.replace("\0", "")
    if "\r" in text:
        if "\r\r\n" in text[:_SNIFFED]:  # CRLF that went through a text-mode file again
            text = text.replace("\r\r\n", "\n")
        text = text.replace("\r\n", "\n")
        text = text.replace("\r", "\n") if "\r" in text else text
    return text.rstrip("\x1a")


def _is_long_with_crlf(data: bytes) -> bool:
    """Whether an LF follows every CR, which may then be deleted: far quicker than replacing the pairs."""
    if len(data) < _STEP or b"\r\n" not in data[:_SNIFFED] or b"\0" in data[:_SNIFFED] or data.endswith(b"\r"):
        return False
    parts = (np.frombuffer(data, np.uint8)[at : at + _STEP + 1] for at in range(0, len(data), _STEP))
    return not any(((part[:-1] == 13) & (part[1:] != 10)).any() for part in parts)


def tidy(text: str) -> str:
    """Composed, and without the invisible characters that pasting brings."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
        for odd, plain in (("\ufeff", ""), ("\u200b", ""), ("\xa0", " "), ("\u202f", " ")):
            text = text.replace(odd, plain)
    return text


def _characters(data: bytes, path: Path, names_matter: bool) -> str:
    import chardet

    sample = _PADDING.sub(lambda found: b" " * len(found[0]), data if names_matter else data[:_STEP])
    encoding = chardet.detect(sample, include_encodings=_ENCODINGS, max_bytes=len(sample) + 1)["encoding"]
    if encoding is None:
        raise InputError(_NOT_TEXT, path)
    try:
        return data.decode(encoding, "strict" if names_matter else "replace")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        damaged = say(
            "is cut short, or mixes encodings",
            "bị cắt cụt, hoặc lẫn nhiều bảng mã",
            remedy=("save it again as UTF-8", "hãy lưu lại thành UTF-8"),
        )
        raise InputError(damaged, path, line) from None


def fold(text: str) -> str:
    """For matching what people type: lower case, single spaces, µ as u, and no Vietnamese marks."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).lower().replace("μ", "u").replace("đ", "d")
        text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(text.lower().split())
