"""Taking a report's details, with their pictures, into a run's folder."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

from pytest_qcvn.files.lab.report_details import Image, ReportDetails
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.particulars import Details, Photograph


def completed(details: Details, stated: ReportDetails, folder: RunFolder, within: str, kept: Iterable[str]) -> Details:
    """What is stated replaces what was. A picture that is none of the `kept` files is copied into `within`."""
    copies = list(kept)

    def keep(image: Image) -> str:
        for name in copies:
            if (path := folder.inside(name)).is_file() and path.read_bytes() == image.data:
                return name
        name = f"{within}/picture-{hashlib.sha256(image.data).hexdigest()[:10]}{image.suffix}"
        folder.write(name, image.data)
        return name

    given: dict[str, Any] = {
        **dict(stated),
        "received": stated.received and stated.received.isoformat(),
        "logo": stated.logo and keep(stated.logo),
        "photographs": tuple(Photograph(keep(each.file), each.caption) for each in stated.photographs),
    }
    return replace(details, **{field.name: given[field.name] for field in fields(details) if given[field.name]})


def pictures(details: Details) -> list[str]:
    return [name for name in (details.logo, *(each.file for each in details.photographs)) if name]
