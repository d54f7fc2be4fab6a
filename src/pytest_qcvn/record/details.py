"""Taking a report's details, with their pictures and template, into a run's folder."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

from pytest_qcvn.files.lab.report_details import Attachment, ReportDetails
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.particulars import Details, Photograph, Signatory


def completed(details: Details, stated: ReportDetails, folder: RunFolder, within: str, kept: Iterable[str]) -> Details:
    """What is stated replaces what was. A file that is none of the `kept` files is copied into `within`."""
    copies = list(kept)

    def keep(file: Attachment) -> str:
        for name in copies:
            if folder.inside(name).is_file() and folder.read(name) == file.data:
                return name
        name = f"{within}/attached-{hashlib.sha256(file.data).hexdigest()[:10]}{file.suffix}"
        folder.write(name, file.data)
        return name

    given: dict[str, Any] = {
        **dict(stated),
        "received": stated.received and stated.received.isoformat(),
        "logo": stated.logo and keep(stated.logo),
        "photographs": tuple(Photograph(keep(each.file), each.caption, each.kind) for each in stated.photographs),
        "signatories": tuple(Signatory(each.role, each.name, each.title) for each in stated.signatories),
        "template": stated.template and keep(stated.template),
    }
    return replace(details, **{field.name: given[field.name] for field in fields(details) if given[field.name]})


def attached(details: Details) -> list[str]:
    return [name for name in (details.logo, details.template, *(each.file for each in details.photographs)) if name]
