"""Finding regulations by entry point, and reading a declaration with its regulation's model."""

from __future__ import annotations

import importlib
import re
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

from pytest_qcvn.files.document import Document
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.errors import BadValue, reason_of
from pytest_qcvn.rf.text import about, say


@cache
def _installed() -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group="pytest_qcvn.regulations")}


def names() -> list[str]:
    return sorted(_installed())


@cache
def find(name: str) -> Regulation:
    """By its id, such as "70"; "QCVN 70" is the same."""
    key = re.sub(r"^(qcvn|tcn)\s*", "", str(name).strip(), flags=re.IGNORECASE).replace("_", "-")
    point = _installed().get(str(name)) or _installed().get(key)
    if point is None:
        raise BadValue(
            say(
                "{name} is not an installed regulation",
                "{name} không phải quy chuẩn đã cài đặt",
                remedy=("use one of {names}", "hãy dùng một trong {names}"),
                name=repr(name),
                names=", ".join(names()),
            )
        )
    regulation: Regulation = point.load()
    return regulation


def folder_of(package: str) -> Path:
    return Path(next(iter(importlib.import_module(package).__path__)))


def sample(regulation: Regulation) -> Path:
    return folder_of(regulation.samples) / "eut.yaml"


def read_declaration(document: Document) -> tuple[Regulation, Declaration]:
    key = next((key for key in document.data if key.lower() == "regulation"), None)
    if key is None:
        raise document.error(
            (),
            say(
                "regulation: is missing",
                "regulation: còn thiếu",
                remedy=("add it, as one of {names}", "hãy ghi một trong {names}"),
                names=", ".join(names()),
            ),
        )
    try:
        regulation = find(str(document.data[key]))
    except ValueError as error:
        raise document.error((key,), about("regulation", reason_of(error))) from None
    return regulation, document.validate(regulation.declaration)
