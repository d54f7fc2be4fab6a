"""Whether a run's files are those that were sealed."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pytest_qcvn.record import revisions
from pytest_qcvn.record.folder import CHECKSUMS, REVISIONS, RunFolder

_LINE = re.compile(r"([0-9a-f]{64}) [ *](.+)")
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")  # left by a file manager that only looked


@dataclass(frozen=True)
class Difference:
    kind: Literal["changed file", "missing file", "added file", "record", "limit", "report"]
    where: str
    what: str

    def __str__(self) -> str:
        return f"{self.kind.upper()}: {self.where}: {self.what}"


def file_differences(folder: RunFolder) -> Iterator[Difference]:
    yield from _against_list(folder, "")
    places = revisions.places(folder)
    for place in places:
        yield from _against_list(place, f"{REVISIONS}/{place.path.name}/")
    for path in (folder.path / REVISIONS).glob("*"):
        if path not in [place.path for place in places] and path.name not in _LITTER:
            yield Difference("added file", f"{REVISIONS}/{path.name}", "is no revision")


def _against_list(folder: RunFolder, prefix: str) -> Iterator[Difference]:
    if not (folder.path / CHECKSUMS).is_file():
        yield Difference("missing file", prefix + CHECKSUMS, "it was removed, or the run did not end")
        return
    listed: dict[str, str] = {}
    for number, line in enumerate((folder.path / CHECKSUMS).read_text("utf-8", "surrogateescape").splitlines(), 1):
        if entry := _LINE.fullmatch(line):
            listed[entry[2].removeprefix("./")] = entry[1]
        else:
            yield Difference("changed file", prefix + CHECKSUMS, f"line {number} is no checksum")
    found = folder.checksums()
    for name in sorted({*listed, *found}):
        if name not in found:
            yield Difference("missing file", prefix + name, f"is listed in {CHECKSUMS}, but is not there")
        elif name not in listed:
            if Path(name).name not in _LITTER:
                yield Difference("added file", prefix + name, f"is not listed in {CHECKSUMS}")
        elif found[name] != listed[name]:
            yield Difference("changed file", prefix + name, f"its checksum is not the one in {CHECKSUMS}")
        elif not _named_by_content(folder, name, listed, found):
            yield Difference("changed file", prefix + name, "it or its arrays no longer match the checksum in its name")


def _named_by_content(folder: RunFolder, name: str, listed: dict[str, str], found: dict[str, str]) -> bool:
    """Evidence and plots carry a checksum in their names, which results.json cites."""
    if not (name.startswith(("evidence/", "plots/")) and name.endswith(".json")):
        return True
    arrays = name.removesuffix(".json") + ".npz"
    if found.get(arrays) != listed.get(arrays):
        return True  # already named as a difference
    content = b"".join((folder.path / each).read_bytes() for each in (name, arrays) if each in found)
    return name.endswith(f"-{hashlib.sha256(content).hexdigest()[:10]}.json")
