"""What a file that could not be read seems to be, for the error that refuses it."""

from __future__ import annotations

import re
from pathlib import Path

from pytest_qcvn.rf.text import NOTHING, Text

_BY_SIGNATURE = (
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8|BM.{4}\0\0\0\0",
        Text("a picture of the screen, which holds no numbers", "ảnh chụp màn hình, không chứa số liệu"),
    ),
    (rb"%PDF", Text("a PDF", "tệp PDF")),
    (
        rb"BZh|\x1f\x8b|7z\xbc|Rar!",
        Text("a compressed archive, which must be unpacked first", "tệp nén, cần được giải nén trước"),
    ),
    (rb"MATLAB|\x89HDF|\x93NUMPY|TDSm", Text("a program's binary data", "dữ liệu nhị phân của một chương trình")),
)
_BY_TEXT = (
    (r"\A\s*<(!doctype )?html", Text("a web page", "một trang web")),
    (r"\A\s*<\?xml", Text("XML, such as an instrument's saved state", "tệp XML, ví dụ trạng thái đã lưu của máy đo")),
    (r'\A\s*(\{\s*"|\[\s*\{)', Text("JSON", "tệp JSON")),
    (
        r"^(regulation|observations|instruments|simulate):",
        Text("a declaration, a bench or a data sheet", "bản khai báo, tệp hệ đo hoặc bảng số liệu"),
    ),
    (r"^\[(version|number of ports)\]|^# *[kmg]?hz +[syzhg] ", Text("a Touchstone file", "tệp Touchstone")),
    (r"^\W*type\W+[ef][a-z]{2,3}\b", Text("a Rohde & Schwarz export", "tệp xuất từ máy Rohde & Schwarz")),
    (r"\b[NM]9\d{3}[A-Z]\b|keysight|agilent", Text("a Keysight export", "tệp xuất từ máy Keysight")),
    (r"^machine module", Text("a Siglent export", "tệp xuất từ máy Siglent")),
    (r"^rf explorer", Text("an RF Explorer file", "tệp của RF Explorer")),
    (r"anritsu", Text("an Anritsu export", "tệp xuất từ máy Anritsu")),
    (r"^\[(traces|global parameters)\]|tektronix", Text("a Tektronix export", "tệp xuất từ máy Tektronix")),
    (
        r"\brigol\b|^\[vnagloble\]|^m_f64\w+=|^\d+\\amp[yz]=",
        Text(
            "a Rigol file: a .trs file is not read, but a CSV trace is",
            "tệp của máy Rigol: không đọc được tệp .trs, chỉ đọc vết dạng CSV",
        ),
    ),
    (r"^\[\w+\]\n[^\n=]+=", Text("an instrument's saved settings", "tệp lưu thiết lập của máy đo")),
    (
        r"\A(?:[^\n]*\n){0,60}?(?:[-+]?[\d.]+(?:e[-+]?\d+)? *\n){20}",
        Text("one column of numbers, with no axis", "một cột số, không có trục"),
    ),
)


def seems_to_be(path: Path) -> Text:
    """Empty where nothing in its first lines tells."""
    try:
        with path.open("rb") as file:
            head = file.read(4000)
    except OSError:
        return NOTHING
    text = head.decode("latin-1").replace("\0", "").replace("\r", "").lstrip("ÿþï»¿")
    by_signature = (kind for pattern, kind in _BY_SIGNATURE if re.match(pattern, head, re.DOTALL))
    by_text = (kind for pattern, kind in _BY_TEXT if re.search(pattern, text, re.IGNORECASE | re.MULTILINE))
    return next(by_signature, NOTHING) or next(by_text, NOTHING)
