"""Whether a run's files are those that were sealed."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from pytest_qcvn.record.folder import ATTEMPTS, CHECKSUMS, DIGESTED, REVISIONS, RunFolder, is_litter
from pytest_qcvn.rf.text import Text, about, say

_LINE = re.compile(r"([0-9a-f]{64}) [ *](.+)")
Kind = Literal["changed file", "missing file", "added file", "record", "evidence", "limit", "report", "signature"]
_KINDS_VI = {
    "changed file": "tệp bị sửa",
    "missing file": "tệp bị thiếu",
    "added file": "tệp thêm vào",
    "record": "hồ sơ",
    "evidence": "bằng chứng",
    "limit": "giới hạn",
    "report": "báo cáo",
    "signature": "chữ ký",
}
_NOT_SEALED = Text("it was removed, or the run did not end", "tệp đã bị xóa, hoặc lần đo chưa kết thúc")
_NOT_THERE = say("is listed in {sums}, but is not there", "có tên trong {sums}, nhưng không còn", sums=CHECKSUMS)
_NOT_LISTED = say("is not listed in {sums}", "không có tên trong {sums}", sums=CHECKSUMS)
_CHANGED = say("its checksum is not the one in {sums}", "mã kiểm tra của tệp khác với mã trong {sums}", sums=CHECKSUMS)
_MISNAMED = Text(
    "it or its arrays no longer match the checksum in its name",
    "tệp hoặc các mảng số liệu của nó không còn khớp với mã kiểm tra trong tên tệp",
)


@dataclass(frozen=True)
class Difference:
    kind: Kind
    where: str | Text  # a file, a key or a test's id; or else words
    what: Text

    @property
    def text(self) -> Text:
        return about(Text(self.kind.upper(), _KINDS_VI[self.kind].upper()), about(self.where, self.what))

    @property
    def is_in_record(self) -> bool:
        """Whether it is in a file that the digest covers, or in the attempts."""
        return isinstance(self.where, str) and self.where.startswith((*DIGESTED, ATTEMPTS))

    def __str__(self) -> str:
        return self.text.en


def listed(folder: RunFolder) -> dict[str, str]:
    """The checksums as they were sealed, by file."""
    entries = (entry for line in _lines(folder) if (entry := _LINE.fullmatch(line)))
    return {entry[2].removeprefix("./"): entry[1] for entry in entries if not is_litter(entry[2])}


def _lines(folder: RunFolder) -> list[str]:
    path = folder.path / CHECKSUMS
    return path.read_text("utf-8", "surrogateescape").splitlines() if path.is_file() else []


def restore_line_ends(folder: RunFolder) -> list[str]:
    """The files that differ from their seal only in line ends, as after git. The folder now reads them as sealed."""
    found = folder.checksums()
    for name, sealed in listed(folder).items():
        if found.get(name, sealed) != sealed:
            unix = (folder.path / name).read_bytes().replace(b"\r\n", b"\n")
            for content in (unix, unix.replace(b"\n", b"\r\n")):
                if hashlib.sha256(content).hexdigest() == sealed:
                    folder.restored[name] = content
    return list(folder.restored)


def file_differences(folder: RunFolder, places: Sequence[RunFolder] = ()) -> Iterator[Difference]:
    """Of the run's own files, and of the revisions in `places`."""
    yield from _against_list(folder, "")
    for place in places:
        yield from _against_list(place, f"{REVISIONS}/{place.path.name}/")
    for path in (folder.path / REVISIONS).glob("*"):
        if not (path.name.isdecimal() and path.is_dir()) and not is_litter(path.name):
            yield Difference(
                "added file", f"{REVISIONS}/{path.name}", Text("is no revision", "không phải một phiên bản báo cáo")
            )


def _against_list(folder: RunFolder, prefix: str) -> Iterator[Difference]:
    sealed = listed(folder)
    if (folder.path / CHECKSUMS).is_file():
        for number, line in enumerate(_lines(folder), 1):
            if not _LINE.fullmatch(line):
                yield Difference(
                    "changed file",
                    prefix + CHECKSUMS,
                    say("line {number} is no checksum", "dòng {number} không phải mã kiểm tra", number=number),
                )
    else:
        yield Difference("missing file", prefix + CHECKSUMS, _NOT_SEALED)
        sealed = folder.checksums()  # the names of the evidence can still be checked
    found = folder.checksums()
    for name in sorted({*sealed, *found}):
        if name not in found:
            yield Difference("missing file", prefix + name, _NOT_THERE)
        elif name not in sealed:
            yield Difference("added file", prefix + name, _NOT_LISTED)
        elif found[name] != sealed[name]:
            yield Difference("changed file", prefix + name, _CHANGED)
        elif not _named_by_content(folder, name, sealed, found):
            yield Difference("changed file", prefix + name, _MISNAMED)


def _named_by_content(folder: RunFolder, name: str, sealed: dict[str, str], found: dict[str, str]) -> bool:
    """Evidence and plots carry a checksum in their names, which results.json cites."""
    if not (name.startswith(("evidence/", "plots/")) and name.endswith(".json")):
        return True
    arrays = name.removesuffix(".json") + ".npz"
    if found.get(arrays) != sealed.get(arrays):
        return True  # already named as a difference
    content = b"".join((folder.path / each).read_bytes() for each in (name, arrays) if each in found)
    return name.endswith(f"-{hashlib.sha256(content).hexdigest()[:10]}.json")
