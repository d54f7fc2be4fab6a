"""A job's data sheet, as the screens read and change it."""

from __future__ import annotations

from typing import Any

from pytest_qcvn.files.datasheet.as_yaml import write_yaml
from pytest_qcvn.files.datasheet.model import DataSheet, plain_name
from pytest_qcvn.files.document import Keys
from pytest_qcvn.rf.state import NORMAL
from pytest_qcvn.rf.text import Text
from pytest_qcvn.sources.datasheet.blank import blank_sheet
from pytest_qcvn.web import forms
from pytest_qcvn.web.checklist import requests
from pytest_qcvn.web.editing import filled
from pytest_qcvn.web.jobs import DATA, Job, Refused

_IS_A_BOOK = Text(
    "this job's data sheet is data.xlsx, which the page only reads: change it in Excel",
    "bảng số liệu của công việc này là data.xlsx, trang này chỉ đọc: hãy sửa trong Excel",
)


def blank(job: Job) -> tuple[dict[str, Any], dict[Keys, str]]:
    """What `qcvn init --data` writes."""
    regulation, eut = job.declared()
    return blank_sheet(requests(job).values(), regulation.conditions(eut, NORMAL))


def content(job: Job) -> dict[str, Any]:
    return job.data(job.sheet) or blank(job)[0]


def entry(data: dict[str, Any], name: str) -> dict[str, Any]:
    """One observation's keys, to be changed in place. It is added, or its short form written out, if need be."""
    observations = data["observations"] = data.get("observations") or {}
    key = next((key for key in observations if plain_name(key) == plain_name(name)), name)
    given = observations.get(key) or {}
    if not isinstance(given, dict):
        given = {"value" if any(letter.isdigit() for letter in str(given)) else "answer": given}
    observations[key] = given
    return given


def items(entry: dict[str, Any], key: str) -> list[Any]:
    """Its files, finals or series as a list, to be changed in place."""
    given = entry.get(key) or []
    found = entry[key] = given if isinstance(given, list) else [given]
    return found


def problems(job: Job, data: dict[str, Any]) -> dict[str, Text]:
    return forms.problems(job.document(DATA, filled(data) or {}), DataSheet)


def notice(job: Job) -> Text | None:
    """Said before anything is typed that could not be saved."""
    return _IS_A_BOOK if job.sheet != DATA else None


def save(job: Job, data: dict[str, Any], shown: str) -> None:
    if job.sheet != DATA:
        raise Refused(_IS_A_BOOK)
    job.save(DATA, data, shown, blank=write_yaml(*blank(job)))
