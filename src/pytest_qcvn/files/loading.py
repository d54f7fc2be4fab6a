"""Opening a user's file as a document, whichever form it has."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from pytest_qcvn.files.datasheet.as_workbook import read_book
from pytest_qcvn.files.document import Document, parse
from pytest_qcvn.files.tables.workbook import is_workbook
from pytest_qcvn.files.text import decode, read_bytes

MAX_DOCUMENT = 10_000_000  # bytes


def load_document(path: Path, named_files: Mapping[str, Path] | None = None) -> Document:
    """A YAML file, or a data sheet in a workbook."""
    content = read_bytes(path, MAX_DOCUMENT)
    if is_workbook(content):
        return read_book(content, path, named_files or {})
    return replace(parse(decode(content, path), path), content=content, named_files=dict(named_files or {}))
