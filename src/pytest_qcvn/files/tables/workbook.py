"""Excel workbooks as rows of text, in both directions."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.tables.wording import counted
from pytest_qcvn.files.text import MAX_BYTES, tidy
from pytest_qcvn.rf.text import say

MAX_CELLS = 20_000_000
Rows = list[list[str]]
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_OR_LOCKED))


def read_workbook(data: bytes, path: Path, *, hidden: bool = False) -> dict[str, Rows]:
    """Each visible sheet's rows, from row 1; or else each hidden sheet's."""
    if data.startswith(_OLD_OR_LOCKED):
        raise InputError(
            say(
                "is an old .xls workbook, or has a password",
                "là sổ tính .xls kiểu cũ, hoặc có mật khẩu",
                remedy=("save it as a plain .xlsx", "hãy lưu thành .xlsx thường"),
            ),
            path,
        )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise InputError(
                    say(
                        "unpacks to more than {most} MB",
                        "lớn hơn {most} MB sau khi giải nén",
                        remedy=("save the data as CSV", "hãy lưu số liệu thành CSV"),
                        most=MAX_BYTES // 1_000_000,
                    ),
                    path,
                )
            sheets = dict(_sheets(data, path, values=True, hidden=hidden))
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            if not hidden and any(re.search(rb"</f>(?!<v>[^<])", part) for part in parts):
                _refuse_uncalculated(sheets, dict(_sheets(data, path, values=False)), path)
            return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its XML and zip readers do
        raise InputError(
            say(
                "is not a whole .xlsx workbook ({error})",
                "không phải sổ tính .xlsx nguyên vẹn ({error})",
                remedy=("save it again", "hãy lưu lại"),
                error=f"{error!s:.80}",
            ),
            path,
        ) from None


def _sheets(data: bytes, path: Path, *, values: bool, hidden: bool = False) -> Iterator[tuple[str, Rows]]:
    import openpyxl

    cells = 0
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values).worksheets:
        if (sheet.sheet_state != "visible") != hidden:
            continue
        sheet.reset_dimensions()  # the stated size may be wrong either way
        rows = []
        for row in sheet.iter_rows():
            if (cells := cells + len(row) + 1) > MAX_CELLS:
                raise InputError(
                    say(
                        "has more than {max_cells} cells",
                        "có hơn {max_cells} ô",
                        remedy=("save the data as CSV", "hãy lưu số liệu thành CSV"),
                        max_cells=counted(MAX_CELLS),
                    ),
                    path,
                )
            rows.append([_text(cell) for cell in row])
        yield sheet.title, rows


def _refuse_uncalculated(values: dict[str, Rows], formulas: dict[str, Rows], path: Path) -> None:
    for title, rows in values.items():
        for number, (row, typed) in enumerate(zip(rows, formulas[title], strict=False), 1):
            if any(not value and f.startswith("=") and '""' not in f for value, f in zip(row, typed, strict=False)):
                message = say(
                    "holds a formula with no stored result",
                    "có công thức chưa lưu kết quả",
                    remedy=("open the workbook in Excel and save it", "hãy mở sổ tính bằng Excel rồi lưu lại"),
                )
                raise InputError(message, place(path, title), number)


def place(path: Path, sheet: str) -> str:
    return f"{path}[{sheet}]"


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if isinstance(value, int | float):
        return f"{value * 100:.15g} %" if cell.number_format.endswith("%") else f"{value:.15g}"
    return " ".join(tidy(str(value)).split())


def write_workbook(sheets: Mapping[str, Sequence[Sequence[str]]]) -> bytes:
    """Sheets whose first row is their heading. Every cell is text, and so is what is later typed into it."""
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    wrapped = Alignment(wrap_text=True, vertical="top")
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for column in range(len(rows[0])):
            texts = [ILLEGAL_CHARACTERS_RE.sub(" ", row[column]) if column < len(row) else "" for row in rows]
            for number, text in enumerate(texts, 1):
                cell = sheet.cell(number, column + 1, text or None)
                cell.number_format, cell.alignment = "@", wrapped
                if text:
                    cell.data_type = "s"  # never a formula
            heading = sheet.cell(1, column + 1)
            heading.font, heading.fill = Font(bold=True), PatternFill("solid", fgColor="DDE5F0")
            dimensions = sheet.column_dimensions[get_column_letter(column + 1)]
            dimensions.width, dimensions.number_format = min(max(12, *map(len, texts)) + 2, 70), "@"
        sheet.freeze_panes = "B2"
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
