"""The one decoder for every text file that users save or type."""

from __future__ import annotations

import codecs
import re
import stat
import unicodedata
from pathlib import Path

import numpy as np

from pytest_qcvn.files.errors import InputError

MAX_BYTES = 500_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFFED, _STEP = 4096, 65_536  # bytes
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
# Windows-1258 writes a tone as a byte of its own after the vowel; Windows-1252 has letters at those bytes.
_TONE, _VOWEL = rb"[\xcc\xd2\xde\xec\xf2]", rb"[AEIOUYaeiouy\xc2\xc3\xca\xd4\xd5\xdd\xe2\xe3\xea\xf4\xf5\xfd]"
_VIETNAMESE = re.compile(_VOWEL + _TONE + rb"|[\xd0\xf0]|[\xdd\xfd][\xd5\xf5]")
_WESTERN = re.compile(rb"(?<!" + _VOWEL + rb")" + _TONE + rb"|[\x8a\x8e\x9a\x9e]|\xe3o\b|\xf5es\b")
_UTF8 = re.compile(rb"\xe1[\xba\xbb][\x80-\xbf]|\xc2[\xb0\xb5]|\xc3[\xa0-\xbd]|\xc4\x91")
# No Vietnamese or Western word has so many marked letters in a row.
_OTHER_SCRIPT = re.compile(rb"(?<![A-Za-z\x80-\xff])[\xa1-\xff]{4}(?![A-Za-z])|[\x80-\xff]{5}")
_EITHER = re.compile(rb"[\xc3\xd5\xdd\xe3\xf5\xfd]")


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    try:
        status = path.stat()
        if status.st_size <= limit:
            with path.open("rb") as file:
                data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limit + 1)
            if len(data) <= limit:
                return data
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", error)
        raise InputError(f"cannot be read ({why}): check the name and the folder", path) from None
    raise InputError(f"is larger than the {limit // 1_000_000} MB that such a file may have: split it", path)


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path, *, names_matter: bool = True) -> str:
    """Text that is composed, with LF line ends and plain spaces.

    Where the names in it reach no report, a letter that the two code pages read differently is no reason to stop.
    """
    text = _characters(data.replace(b"\r", b"") if _is_long_with_crlf(data) else data, path, names_matter)
    if _CONTROL.search(text, 0, _SNIFFED):
        raise InputError("is not a text file: export or save it as CSV, text or .xlsx", path)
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
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:_SNIFFED])
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(marked or "utf-8", "replace").count("\n") + 1
        if marked or (names_matter and _UTF8.search(data)):
            raise InputError("is cut short, or mixes encodings: save it again as UTF-8", path, line) from None
    return _code_page(data, path, names_matter)


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd, pairs = head[0::2].count(0), head[1::2].count(0), len(head) // 2
    if max(even, odd) <= 0.6 * pairs or min(even, odd) > 0.1 * pairs:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(data: bytes, path: Path, names_matter: bool) -> str:
    unknown = "is not in UTF-8, UTF-16, Windows-1258 or 1252: save it as UTF-8"
    if names_matter and (foreign := _OTHER_SCRIPT.search(data)):
        raise InputError(unknown, path, data.count(b"\n", 0, foreign.start()) + 1)
    telling = data if names_matter else data[: 16 * _SNIFFED]
    vietnamese, western = len(_VIETNAMESE.findall(telling)), len(_WESTERN.findall(telling))
    if names_matter and vietnamese == western and (doubt := _EITHER.search(data) or _VIETNAMESE.search(data)):
        raise InputError(
            f"may be in Windows-1258 or in Windows-1252, which read {doubt[0].decode('cp1258')!r} "
            f"or {doubt[0].decode('cp1252')!r} here: save it as UTF-8",
            path,
            data.count(b"\n", 0, doubt.start()) + 1,
        )
    try:
        return data.decode("cp1252" if western > vietnamese else "cp1258", "strict" if names_matter else "replace")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(unknown, path, line) from None


def fold(text: str) -> str:
    """For matching what people type: lower case, single spaces, µ as u, and no Vietnamese marks."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).lower().replace("μ", "u").replace("đ", "d")
        text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(text.lower().split())
