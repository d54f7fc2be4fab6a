"""The data sheet as a workbook: the same keys as in YAML, as headings of columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pytest_qcvn.files.document import Document, Keys
from pytest_qcvn.files.errors import InputError, suggest
from pytest_qcvn.files.lab.laboratory import CONDITION_UNITS
from pytest_qcvn.files.tables import workbook
from pytest_qcvn.files.text import fold
from pytest_qcvn.rf.text import Text, first_line, say

HINT = "what"  # a column for the technician, which is not read
_NOTES = (HINT, "note", "notes", "remarks", "comment", "comments", "ghi_chu", "chu_thich", "stt", "tt", "no.", "#")
_ENTRY = ("date", "instruments", "temperature", "supply_voltage", "remark")
# Each sheet's headings in a blank workbook. The first names the row; any other key of the YAML form may be added.
SHEETS = {
    "General": ("key", "value", HINT),
    "Instruments": ("role", "identity", "serial", "calibration_due", "certificate"),
    "Paths": (
        *("path", "distance", "kind", "name", "loss", "gain", "file", "column", "frequency_unit", "sign"),
        *("serial", "calibration_due", "certificate", "proved", "corrected"),
    ),
    "Extremes": ("condition", HINT, "temperature", "supply_voltage"),
    "Uncertainty": ("measurand", "value", "coverage"),
    "Readings": ("observation", HINT, "value", "reading", "frequency", "path", *_ENTRY),
    "Files": (
        *("observation", HINT, "file", "stage", "trace", "unit", "rbw", "detector", "frequency_unit", "corrected"),
        *("path", "proved", *_ENTRY),
    ),
    "Finals": ("observation", "frequency", "value", "reading", "detector", "rbw", "path"),
    "Series": ("observation", HINT, "file", "trace", "name", "unit", "scale", *_ENTRY),
    "Answers": ("observation", HINT, "answer", "person", "remark"),
}
_SECTIONS = {"Instruments": "instruments", "Paths": "paths", "Extremes": "extremes", "Uncertainty": "uncertainty"}
_LISTS = {"Paths": "elements", "Files": "files", "Finals": "finals", "Series": "series"}  # where each row is one item
_OF_THE_WHOLE = {
    *("proved", "slowest_period", "date", "instruments", "uncertainty", "remark", "deviation", "reservation"),
    *CONDITION_UNITS,
}
_OF_THE_PATH = {"distance", "antenna_size", "proved", "corrected"}
_KINDS = {fold(kind): kind for kind in SHEETS}
_ROWS = 2**21  # a place is its sheet's number times this, plus its row


@dataclass(frozen=True)
class Doubt:
    """Something in the workbook that was not read, or was read by a guess."""

    text: Text
    observations: tuple[str, ...] | None = ()  # that it stops from passing; None is all


@dataclass(frozen=True)
class Book(Document):
    titles: tuple[str, ...] = ()
    doubts: list[Doubt] = field(default_factory=list)
    visible: Book | None = None  # as it is without its hidden sheets, if they add anything

    def without_hidden(self, error: InputError) -> Book:
        unread = say(
            "a hidden sheet holds results that cannot be read ({e})",
            "một trang tính ẩn có kết quả không đọc được ({e})",
            remedy=("unhide it, and mend or delete it", "hãy cho hiện trang đó, rồi sửa hoặc xóa nó"),
            e=first_line(error.reason),
        )
        book = self.visible or self
        return replace(book, doubts=[*book.doubts, Doubt(unread, None)])

    def error(self, keys: Any, message: Text) -> InputError:
        sheet, row = divmod(self.line(keys), _ROWS)
        return InputError(message, workbook.place(self.path, self.titles[sheet]), row)


def read_book(content: bytes, path: Path, named_files: Mapping[str, Path]) -> Book:
    sheets, hidden = workbook.read_workbook(content, path), workbook.read_workbook(content, path, hidden=True)
    book = Book(path, {}, content=content, named_files=dict(named_files), titles=(*sheets, *hidden))
    if not any(fold(title) in _KINDS for title in sheets):
        raise InputError(
            Text(
                "is no data sheet: `qcvn init --data=xlsx` writes a blank one; other files are YAML",
                "không phải bảng số liệu: `qcvn init --data=xlsx` tạo một bảng trống; các tệp khác dùng YAML",
            ),
            path,
        )
    for title, rows in sheets.items():
        _read_sheet(book, title, rows)
    for title, rows in hidden.items():
        book = _with_hidden(book, title, rows)
    return book


def _read_sheet(book: Book, title: str, rows: workbook.Rows) -> None:
    if kind := _KINDS.get(fold(title)):
        first_place = book.titles.index(title) * _ROWS
        for row, name, cells, implied in _records(rows, kind, workbook.place(book.path, title)):
            _add(book, kind, name, cells, first_place + row)
            if implied:
                book.doubts.append(_implied(kind, title, row, name, after_gap=not any(rows[row - 2])))
    elif any(fold(cell) == "observation" for row in rows[:20] for cell in row):
        raise InputError(
            say(
                "has a sheet {title!r}, which would not be read",
                "có trang tính {title!r} sẽ không được đọc",
                remedy=suggest(title, SHEETS),
                title=title,
            ),
            book.path,
        )


def _with_hidden(book: Book, title: str, rows: workbook.Rows) -> Book:
    """A hidden sheet counts like any other. One that cannot be read does not stop the run, but nothing passes."""
    tried = replace(book, data=deepcopy(book.data), lines=dict(book.lines), doubts=list(book.doubts))
    try:
        _read_sheet(tried, title, rows)
    except InputError as error:
        return book.without_hidden(error)
    if tried.data == book.data:
        return book
    tried.doubts.append(Doubt(say("the hidden sheet `{t}` was read too", "trang tính ẩn `{t}` cũng được đọc", t=title)))
    return replace(tried, visible=book.visible or book)


def _implied(kind: str, title: str, row: int, name: str, *, after_gap: bool) -> Doubt:
    """A row with no name continues the one above. After an empty row that is a guess, and its owner cannot pass."""
    text = say(
        "row {r} of the sheet `{t}` names no {k}, and was taken for `{n}`",
        "dòng {r} của trang tính `{t}` không ghi {k}, nên được coi là của `{n}`",
        remedy=("fill in the name", "hãy điền tên"),
        r=str(row),
        t=title,
        k=SHEETS[kind][0],
        n=name,
    )
    if not after_gap:
        return Doubt(text)
    return Doubt(text, None if kind == "Paths" else (name,))


def _key(heading: str) -> str:
    return re.sub("[ -]", "_", fold(heading))


def _records(rows: workbook.Rows, kind: str, place: str) -> Iterator[tuple[int, str, dict[str, str], bool]]:
    """Each row's number, owner and cells, and whether its owner is only implied."""
    first = SHEETS[kind][0]
    top = next((i for i, row in enumerate(rows) if first in map(_key, row)), None)
    if top is None:
        if any(map(any, rows)):
            raise InputError(
                say(
                    "has no heading {first!r}",
                    "không có tiêu đề {first!r}",
                    remedy=("put back the row of headings", "hãy khôi phục dòng tiêu đề"),
                    first=first,
                ),
                place,
                1,
            )
        return
    keys, name = [_key(cell) for cell in rows[top]], ""
    if twice := next((key for key in keys if key and keys.count(key) > 1), None):
        raise InputError(
            say(
                "has two columns {twice!r}", "có hai cột {twice!r}", remedy=("keep one", "hãy giữ một cột"), twice=twice
            ),
            place,
            top + 1,
        )
    notes = _NOTES if first == "observation" else (*_NOTES, "remark")  # an observation's is printed in the report
    for number, row in enumerate(rows[top + 1 :], top + 2):
        if stray := next((cell for i, cell in enumerate(row) if cell and not "".join(keys[i : i + 1])), None):
            raise InputError(
                say(
                    "has {stray} under no heading",
                    "có {stray} không nằm dưới tiêu đề nào",
                    remedy=("move it or delete it", "hãy chuyển đi hoặc xóa"),
                    stray=f"{stray!r:.60}",
                ),
                place,
                number,
            )
        cells = {key: cell for key, cell in zip(keys, row, strict=False) if cell and key not in notes}
        implied = first not in cells
        name = cells.pop(first, name if kind in _LISTS else "")  # further items may leave it out
        if cells and not name:
            raise InputError(
                say(
                    "has a row with no {first}",
                    "có một dòng thiếu {first}",
                    remedy=("fill it in", "hãy điền vào"),
                    first=first,
                ),
                place,
                number,
            )
        if cells:
            yield number, name, cells, implied


def _add(book: Book, kind: str, name: str, cells: dict[str, str], place: int) -> None:
    if kind == "General":
        key = _key(name)
        if "value" in cells:
            _put(
                book,
                ("conditions", key) if key in CONDITION_UNITS else tuple(key.split(".")),
                cells.pop("value"),
                place,
            )
        if cells:
            raise _error(
                book,
                place,
                say(
                    "{found!r} is not a known heading",
                    "{found!r} không phải tiêu đề hợp lệ",
                    remedy=("use key, value and {hint}", "hãy dùng key, value và {hint}"),
                    found=next(iter(cells)),
                    hint=HINT,
                ),
            )
        return
    root: Keys = (_SECTIONS.get(kind, "observations"), name)
    whole = _OF_THE_PATH if kind == "Paths" else _OF_THE_WHOLE
    item = {key: _value(key, cell) for key, cell in cells.items() if kind in _LISTS and key not in whole}
    for key, cell in cells.items():
        if key not in item:
            nested = key in CONDITION_UNITS and kind != "Extremes"
            _put(book, (*root, "conditions", key) if nested else (*root, key), cell, place)
    if item:
        items = _put(book, (*root, _LISTS[kind]), [], place)
        book.lines[(*root, _LISTS[kind], len(items))] = place
        items.append(item)


def _value(key: str, cell: str) -> object:
    if key in ("covers", "range"):
        return re.split(r"\s*(?:;|–| to | - |, )\s*", cell.strip("[]"))
    if key in ("settings", "scale"):
        return {name.strip(): value.strip() for name, _, value in (part.partition("=") for part in cell.split(";"))}
    return cell


def _put(book: Book, keys: Keys, value: Any, place: int) -> Any:
    node: Any = book.data
    for depth, key in enumerate(keys, 1):
        if not isinstance(node, dict):
            raise _error(
                book,
                place,
                say(
                    "{found!r} has a sheet or columns of its own",
                    "{found!r} có trang tính hoặc cột riêng",
                    remedy=("move it there", "hãy chuyển sang đó"),
                    found=keys[depth - 2],
                ),
            )
        book.lines.setdefault(keys[:depth], place)
        node = node.setdefault(key, value if depth == len(keys) else {})
    if type(node) is not type(value) or (isinstance(value, str) and node != value):
        raise _error(
            book,
            place,
            say(
                "{found!r} was given another value before, {node}",
                "{found!r} đã có giá trị khác ở trên, {node}",
                remedy=("keep one", "hãy giữ một giá trị"),
                found=keys[-1],
                node=f"{node!r:.60}",
            ),
        )
    return node


def _error(book: Book, place: int, message: Text) -> InputError:
    return InputError(message, workbook.place(book.path, book.titles[place // _ROWS]), place % _ROWS)


def write_book(data: Mapping[str, Any], hints: Mapping[Keys, str]) -> bytes:
    """A data sheet's content, as it would be in YAML, laid out on sheets."""
    rows: dict[str, list[dict[str, Any]]] = {kind: [] for kind in SHEETS}
    general: dict[Keys, str] = {(key,): value for key, value in data.items() if isinstance(value, str)}
    general |= {("conditions", key): value for key, value in data.get("conditions", {}).items()}
    general |= {(f"report.{key}",): value for key, value in data.get("report", {}).items()}
    rows["General"] = [{"key": k[-1], "value": value, HINT: hints.get(k, "")} for k, value in general.items()]
    for section in (*_SECTIONS.values(), "observations"):
        for name, content in data.get(section, {}).items():
            whole = dict(content) if isinstance(content, dict) else {"value": content}
            whole |= whole.pop("conditions", {})
            kind = next((k for k, s in _SECTIONS.items() if s == section), None)
            by_key = {"files": "Files", "series": "Series", "answer": "Answers"}
            kind = kind or next((title for key, title in by_key.items() if key in whole), "Readings")
            finals, items = whole.pop("finals", ()), whole.pop(_LISTS.get(kind, ""), None) or [{}]
            if hint := hints.get((section, name)):
                whole[HINT] = hint
            named = {SHEETS[kind][0]: name}
            for i, item in enumerate(items):
                own = hints.get((section, name, _LISTS.get(kind, ""), i), "")
                note = {HINT: "\n".join(filter(None, (whole.get(HINT) if not i else "", own)))} if own else {}
                rows[kind].append(named | (whole if not i else {}) | item | note)
            rows["Finals"] += [named | final for final in finals if any(final.values())]
    tables = {}
    for kind, records in rows.items():
        keys = list(dict.fromkeys([*SHEETS[kind], *(key for record in records for key in record)]))
        tables[kind] = [keys, *([_cell(record.get(key, "")) for key in keys] for record in records)]
    return workbook.write_workbook(tables)


def _cell(value: Any) -> str:
    if isinstance(value, dict):
        return str(value["en"]) if "en" in value else "; ".join(f"{key}={text}" for key, text in value.items())
    return "; ".join(value) if isinstance(value, list) else str(value)
