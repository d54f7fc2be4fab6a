"""A folder of jobs. A job's files are its only state, and nothing outside the folder is read or written."""

from __future__ import annotations

import hashlib
import re
import threading
import unicodedata
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.loading import load_document
from pytest_qcvn.files.text import decode
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.regulations import registry
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.regulation import Regulation
from pytest_qcvn.rf.text import Text, say
from pytest_qcvn.web.editing import edited

EUT, DATA, BOOK, DETAILS = "eut.yaml", "data.yaml", "data.xlsx", "report.yaml"
EXPORTS, PHOTOGRAPHS, RUNS, BENCHES = "exports", "photographs", "runs", "benches"
MOST_FILES, MOST_FILE_BYTES = 200, 50_000_000  # in one upload
_NEVER_UPLOADED = (".yaml", ".yml", ".py", ".pyc", ".pth", ".ini", ".toml", ".cfg")  # a bench file can run code
_SAVING = threading.Lock()


class Refused(Exception):
    """A request that is not carried out, with the reason for the person who made it."""

    def __init__(self, reason: Text, status: int = 400) -> None:
        super().__init__(reason.en)
        self.reason, self.status = reason, status


def inside(root: Path, path: Path) -> Path:
    if "\0" in str(path) or not path.resolve().is_relative_to(root.resolve()):
        raise InputError(
            say(
                "is outside the folder of jobs",
                "nằm ngoài thư mục công việc",
                remedy=("copy it into the job's folder", "hãy chép vào thư mục của công việc"),
            ),
            path,
        )
    return path


@dataclass(frozen=True)
class Confined(Document):
    """A document that may name no file outside the folder of jobs."""

    within: Path = Path()

    def file(self, name: str) -> Path:
        return inside(self.within, super().file(name))


@dataclass(frozen=True)
class Job:
    root: Path
    name: str

    @property
    def folder(self) -> Path:
        return self.root / self.name

    def path(self, *parts: str) -> Path:
        return inside(self.root, self.folder.joinpath(*parts))

    def document(self, name: str, data: dict[str, Any] | None = None) -> Document:
        """The file as it is; or with `data`, as it would be."""
        if data is not None:
            return Confined(self.path(name), data, within=self.root)
        found = load_document(self.path(name))
        return Confined(**{field.name: getattr(found, field.name) for field in fields(Document)}, within=self.root)

    def data(self, name: str) -> dict[str, Any]:
        return self.document(name).data if self.path(name).exists() else {}

    def declared(self, data: dict[str, Any] | None = None) -> tuple[Regulation, Declaration]:
        return registry.read_declaration(self.document(EUT, data))

    @property
    def sheet(self) -> str:
        """The data sheet's name. A workbook is read, and left for Excel to change."""
        return BOOK if self.path(BOOK).exists() and not self.path(DATA).exists() else DATA

    def version(self, name: str) -> str:
        """Changes whenever the file does."""
        return hashlib.sha256(self.path(name).read_bytes()).hexdigest()[:16] if self.path(name).exists() else ""

    def save(self, name: str, data: dict[str, Any], shown: str, *, blank: bytes = b"") -> None:
        """Change only what differs, and only in the version that was `shown`. A new file starts as `blank`."""
        with _SAVING:
            if self.version(name) != shown:
                reason = say(
                    "{name} has changed since this page was shown, so nothing was saved: open the page in a new tab",
                    "{name} đã thay đổi sau khi trang này được mở, nên chưa lưu gì: hãy mở trang trong thẻ mới",
                    name=name,
                )
                raise Refused(reason, 409)
            path = self.path(name)
            before = path.read_bytes() if shown else blank
            text = edited(decode(before, path) if before else "", data, path)
            if b"\r\n" in before:
                text = text.replace("\n", "\r\n")
            RunFolder(self.folder).write(name, text.encode())

    def files(self, folder: str) -> list[str]:
        """Relative to the job's folder, as a data sheet names them."""
        found = (path for path in self.path(folder).rglob("*") if path.is_file() and not path.name.startswith("."))
        kept = (path for path in found if path.resolve().is_relative_to(self.root.resolve()))
        return sorted(path.relative_to(self.folder).as_posix() for path in kept)

    def add_file(self, folder: str, typed: str, content: bytes) -> str:
        """Under its own name, or beside a different file of that name."""
        name = _file_name(typed)
        for number in range(1, 1000):
            free = name if number == 1 else f"{Path(name).stem} ({number}){Path(name).suffix}"
            path = self.path(folder, free)
            if not path.exists():
                RunFolder(path.parent).write(free, content)
            if path.read_bytes() == content:
                return f"{folder}/{free}"
        raise Refused(say("too many files are named {n}: rename it", "quá nhiều tệp tên {n}: hãy đổi tên", n=name))

    def benches(self) -> dict[str, Path]:
        """The bench files that someone has put there by hand. The page writes to none of these places."""
        found = (*self.folder.glob("bench*.yaml"), *self.root.glob("*.yaml"), *self.root.glob(f"{BENCHES}/*.yaml"))
        kept = (path for path in found if path.resolve().is_relative_to(self.root.resolve()))
        return {path.relative_to(self.root).as_posix(): path for path in sorted(kept)}

    def runs(self) -> list[str]:
        """The latest first."""
        return sorted((path.parent.name for path in self.path(RUNS).glob("*/results.json")), reverse=True)

    def run(self, name: str) -> RunFolder:
        if name not in self.runs():
            raise Refused(say("this job has no run {n}", "công việc này không có lần đo {n}", n=name), 404)
        return RunFolder(self.path(RUNS, name))


def check_upload(typed: str, size: int) -> None:
    if _file_name(typed).lower().endswith(_NEVER_UPLOADED):
        reason = say(
            "{n} was refused, and nothing was stored: the page accepts no bench file, settings or code",
            "{n} bị từ chối và chưa lưu tệp nào: trang này không nhận tệp hệ đo, tệp cấu hình hay mã",
            n=typed,
        )
        raise Refused(reason)
    if size > MOST_FILE_BYTES:
        most = f"{MOST_FILE_BYTES // 10**6} MB"
        raise Refused(
            say(
                "{n} is larger than {m}: export fewer points", "{n} lớn hơn {m}: hãy xuất ít điểm hơn", n=typed, m=most
            ),
            413,
        )


def _file_name(typed: str) -> str:
    """A name that every system can store. The folders that it came from stay in it, since they often say what it is."""
    parts = [part for part in re.split(r"[/\\]", unicodedata.normalize("NFC", typed)) if part.strip(". ")]
    name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", " ".join(parts[-3:]))[-80:].strip(". ")
    return name if name and not _is_reserved(name) else f"file {name}".strip()


def _is_reserved(name: str) -> bool:
    return bool(re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name))


def jobs_in(root: Path) -> list[Job]:
    found = (path.parent for path in root.glob(f"*/{EUT}") if path.resolve().is_relative_to(root.resolve()))
    return [Job(root, folder.name) for folder in sorted(found) if folder.name.lower() != BENCHES]


def job_named(root: Path, name: str) -> Job:
    job = Job(root, name)
    if job not in jobs_in(root):
        raise Refused(say("there is no job {n}", "không có công việc {n}", n=name), 404)
    return job


def new_job(root: Path, typed: str, regulation: Regulation) -> Job:
    name = unicodedata.normalize("NFC", typed).strip()
    if not re.fullmatch(r"\w(?:[\w .-]{0,58}\w)?", name) or name.lower() == BENCHES or _is_reserved(name):
        reason = Text(
            "a job's name is also its folder's: use up to 60 letters, digits, spaces, dots and dashes",
            "tên công việc cũng là tên thư mục: hãy dùng tối đa 60 chữ cái, chữ số, dấu cách, dấu chấm và gạch ngang",
        )
        raise Refused(reason)
    job = Job(root, name)
    if job.folder.exists():
        raise Refused(say("{n} exists already: choose another name", "{n} đã có: hãy chọn tên khác", n=name), 409)
    job.save(EUT, {"regulation": regulation.id}, "")
    return job
