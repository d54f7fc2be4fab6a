"""What a file that could not be read seems to be, for the error that refuses it."""

from __future__ import annotations

import re
from pathlib import Path

_BY_SIGNATURE = (
    (rb"\x89PNG|\xff\xd8\xff|GIF8|BM.{4}\0\0\0\0", "a picture of the screen, which holds no numbers"),
    (rb"%PDF", "a PDF"),
    (rb"BZh|\x1f\x8b|7z\xbc|Rar!", "a compressed archive, which must be unpacked first"),
    (rb"MATLAB|\x89HDF|\x93NUMPY|TDSm", "a program's binary data"),
)
_BY_TEXT = (
    (r"\A\s*<(!doctype )?html", "a web page"),
    (r"\A\s*<\?xml", "XML, such as an instrument's saved state"),
    (r'\A\s*(\{\s*"|\[\s*\{)', "JSON"),
    (r"^(regulation|observations|instruments|simulate):", "a declaration, a bench or a data sheet"),
    (r"^\[(version|number of ports)\]|^# *[kmg]?hz +[syzhg] ", "a Touchstone file"),
    (r"^\W*type\W+[ef][a-z]{2,3}\b", "a Rohde & Schwarz export"),
    (r"\b[NM]9\d{3}[A-Z]\b|keysight|agilent", "a Keysight export"),
    (r"^machine module", "a Siglent export"),
    (r"^rf explorer", "an RF Explorer file"),
    (r"anritsu", "an Anritsu export"),
    (r"^\[(traces?|global parameters)\]|tektronix", "a Tektronix export"),
    (r"\A(?:[^\n]*\n){0,60}?(?:[-+]?[\d.]+(?:e[-+]?\d+)? *\n){20}", "one column of numbers, with no axis"),
)


def seems_to_be(path: Path) -> str:
    """Empty where nothing in its first lines tells."""
    try:
        with path.open("rb") as file:
            head = file.read(4000)
    except OSError:
        return ""
    text = head.decode("latin-1").replace("\0", "").replace("\r", "").lstrip("ÿþï»¿")
    by_signature = (kind for pattern, kind in _BY_SIGNATURE if re.match(pattern, head, re.DOTALL))
    by_text = (kind for pattern, kind in _BY_TEXT if re.search(pattern, text, re.IGNORECASE | re.MULTILINE))
    return next(by_signature, "") or next(by_text, "")
