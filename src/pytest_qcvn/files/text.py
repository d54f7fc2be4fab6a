"""The one decoder for text files."""

from __future__ import annotations

import codecs
import unicodedata
from pathlib import Path

from pytest_qcvn.files.errors import InputError


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}): check the name and the folder", path) from None


def read_text(path: Path) -> str:
    """A file's text, composed and with LF line ends."""
    data = read_bytes(path)
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError("is not UTF-8: save it so", path, data.count(b"\n", 0, error.start) + 1) from None
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\r", "\n")
