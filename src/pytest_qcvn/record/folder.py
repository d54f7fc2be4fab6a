"""A run's folder. Each observation and result reaches it before the next begins."""

from __future__ import annotations

import contextlib
import datetime
import hashlib
import io
import json
import os
import re
import time
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.record.codec import decode, encode
from pytest_qcvn.record.open_files import HeldOpen
from pytest_qcvn.record.results import FORMAT, Result, Run
from pytest_qcvn.record.upgrade import stamped, up_to_date
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.observation import Answer, Observation, Reading, Spectrum, Waveform
from pytest_qcvn.rf.plot import Plot
from pytest_qcvn.rf.text import Text, say

NAME_A_RUN = Text("name a run's folder", "hãy chọn thư mục của một lần đo")
RESTORE = Text("restore it from a copy", "hãy khôi phục từ bản sao")
RESULTS = "results.json"
ATTEMPTS = "attempts.jsonl"
CHECKSUMS = "SHA256SUMS"
INSTRUMENT_LOG = "instruments.log"
REVISIONS = "revisions"  # each has checksums of its own
DIGESTED = (RESULTS, "evidence/", "inputs/", "plots/")
T = TypeVar("T")
_KINDS: dict[str, type[Observation]] = {k.__name__.lower(): k for k in (Reading, Spectrum, Waveform, Answer)}

_LITTER = re.compile(r"(?:.*/)?(?:\.DS_Store|Thumbs\.db|desktop\.ini|\._[^/]*|~\$[^/]*|\.~lock\.[^/]*)", re.IGNORECASE)
_HELD_FOR = (0.05, 0.1, 0.2, 0.4, 0.8, 1.0, 1.0, 1.0, 1.0)  # seconds between tries


@dataclass(frozen=True, kw_only=True)
class Link:
    """What ties a stored observation to its run, and to the observation before it."""

    run: str
    build: str = ""
    serial: str = ""
    inputs: dict[str, str] = field(default_factory=dict)  # a checksum of each, with the files that it names
    recorded: str = ""
    previous: str = ""  # empty for the first that a process stored


def is_litter(name: str) -> bool:
    """True for a file that a file manager or a word processor leaves behind."""
    return bool(_LITTER.fullmatch(name))


class RunFolder:
    def __init__(self, path: Path, *, sync: bool = False) -> None:
        self.path = path
        self.sync = sync  # on a live bench, where a power cut would cost hours
        self._checksums: dict[tuple[str, int, int], str] = {}  # by name, size and time: the report asks before the seal
        self.restored: dict[str, bytes] = {}  # as they were sealed, for files whose line ends were converted since
        self._link: Link | None = None
        self._earlier: dict[str, list[str]] = {}  # the evidence that was there before, by the stem of its name

    def holds_run(self) -> bool:
        return (self.path / RESULTS).exists() or (self.path / ATTEMPTS).exists()

    def write(self, name: str, data: bytes) -> None:
        """Write a file whole or not at all."""
        target = self.path / name
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f"{target.name}.{os.getpid()}.part")
        with partial.open("wb") as file:
            file.write(data)
            if self.sync:
                file.flush()
                os.fsync(file.fileno())
        for pause in _HELD_FOR:  # on Windows, a virus scanner holds a new file for a moment
            with contextlib.suppress(PermissionError):
                partial.replace(target)
                return
            time.sleep(pause)
        partial.unlink()
        raise HeldOpen(target)

    def read(self, name: str) -> bytes:
        return self.restored.get(name) or self.inside(name).read_bytes()

    def _add(self, folder: str, name: str, plain: Any, arrays: bytes = b"") -> str:
        """Files are named by their content, so that no attempt and no worker overwrites another's."""
        data = _json(plain)
        digest = hashlib.sha256(data + arrays).hexdigest()[:10]
        stem = f"{_stem(folder, name)}-{digest}"
        if arrays:
            self.write(stem + ".npz", arrays)
        self.write(stem + ".json", data)
        return stem + ".json"

    def begin_chain(self, link: Link, *, resumed: bool = False) -> None:
        """Tie each observation from here on to a run. A resumed run goes on from the last that it holds."""
        files = self.evidence() if resumed else []
        for file in files:
            self._earlier.setdefault(file.rpartition("-")[0], []).append(file)
        links = {file: found for file in files if (found := self.link(file))}
        ends = set(links) - {each.previous for each in links.values()}
        self._link = replace(link, previous=max(ends, key=lambda file: (links[file].recorded, file), default=""))

    def add_observation(self, observation: Observation) -> str:
        """Store an observation. If a resumed run already holds it, it keeps its file and its place in the chain."""
        plain, packed = _packed(observation)
        for file in self._earlier.get(_stem("evidence", observation.name), ()):
            if _packed(self.observation(file)) == (plain, packed):
                return file
        if self._link is None:
            return self._add("evidence", observation.name, plain, packed)
        link = replace(self._link, recorded=datetime.datetime.now().astimezone().isoformat(timespec="seconds"))
        file = self._add("evidence", observation.name, {**plain, "link": encode(link)}, packed)
        self._link = replace(link, previous=file)
        return file

    def evidence(self) -> list[str]:
        """Every observation's file, whether or not a result cites it."""
        names = sorted(path.name for path in (self.path / "evidence").glob("*.json"))
        return [f"evidence/{name}" for name in names if not is_litter(name)]

    def link(self, name: str) -> Link | None:
        """None for an observation of a release that kept no chain."""
        plain = self._read(name)
        with self._decoding(name):
            return decode(Link, plain["link"]) if "link" in plain else None

    def add_plot(self, name: str, plot: Plot) -> str:
        return self._add("plots", name, stamped(encode(plot)))

    def add_attempt(self, result: Result) -> None:
        with (self.path / ATTEMPTS).open("ab") as file:
            file.write(_json(stamped(encode(result))) + b"\n")
            if self.sync:
                file.flush()
                os.fsync(file.fileno())

    def save(self, run: Run) -> None:
        self.store(RESULTS, run)

    def store(self, name: str, value: Any) -> None:
        self.write(name, _json(stamped(encode(value)), indent=1) + b"\n")

    def checksums(self, prefixes: tuple[str, ...] = ("",)) -> dict[str, str]:
        """The checksums of files whose names begin so, in order. Litter, revisions and the list are left out."""
        found = {}
        for parent, folders, files in os.walk(self.path):
            within = Path(parent).relative_to(self.path).as_posix() + "/"
            if within == "./":
                within, folders[:] = "", [name for name in folders if name != REVISIONS]
            for name in (within + file for file in files):
                if name == CHECKSUMS or not name.startswith(prefixes) or is_litter(name):
                    continue
                if name in self.restored:
                    found[name] = hashlib.sha256(self.restored[name]).hexdigest()
                elif (path := self.path / name).is_file():
                    status = path.stat()
                    key = (name, status.st_size, status.st_mtime_ns)
                    found[name] = self._checksums[key] = self._checksums.get(key) or checksum(path)
        return dict(sorted(found.items()))

    def digest(self) -> str:
        """One checksum for the results, the evidence, the inputs and the plots: that of their lines in the list."""
        return hashlib.sha256(_listing(self.checksums(DIGESTED))).hexdigest()

    def log_checksums(self) -> dict[str, str]:
        """Of the attempts and the instruments' traffic, for `Run.checksums`."""
        found = self.checksums((ATTEMPTS, "instruments"))
        return {
            name: each for name, each in found.items() if re.fullmatch(r"attempts\.jsonl|instruments[^/]*\.log", name)
        }

    def seal(self) -> None:
        """List every file's checksum, in the format of sha256sum."""
        self.write(CHECKSUMS, _listing(self.checksums()))

    def inside(self, name: str) -> Path:
        """A file that the record names; a folder from elsewhere cannot point outside itself."""
        path = self.path / name
        if not path.resolve().is_relative_to(self.path.resolve()):
            raise InputError(
                say(
                    "names {name!r}, which is outside the run's folder",
                    "nêu tệp {name!r} nằm ngoài thư mục của lần đo",
                    name=name,
                ),
                self.path / RESULTS,
            )
        return path

    def _read(self, name: str) -> Any:
        path = self.inside(name)
        try:
            return up_to_date(json.loads(path.read_bytes()))
        except OSError as error:
            raise InputError(
                say("cannot be read ({why})", "không đọc được ({why})", remedy=NAME_A_RUN, why=reason_of(error)), path
            ) from None
        except ValueError as error:
            line = getattr(error, "lineno", None)
            raise InputError(say("is damaged", "bị hỏng", remedy=RESTORE), path, line) from None

    def run(self) -> Run:
        plain = self._read(RESULTS)
        if not isinstance(plain, dict) or not isinstance(plain.get("format"), int):
            raise InputError(
                say("is not a run's record", "không phải hồ sơ của một lần đo", remedy=NAME_A_RUN), self.path / RESULTS
            )
        if plain["format"] > FORMAT:
            raise InputError(
                say(
                    "has format {format}",
                    "có định dạng số {format}",
                    remedy=("upgrade pytest-qcvn", "hãy nâng cấp pytest-qcvn"),
                    format=plain["format"],
                ),
                self.path / RESULTS,
            )
        with self._decoding(RESULTS):
            return decode(Run, plain)

    def load(self, kind: type[T], name: str) -> T:
        plain = self._read(name)
        with self._decoding(name):
            return decode(kind, plain)

    @contextlib.contextmanager
    def _decoding(self, name: str) -> Iterator[None]:
        try:
            yield
        except (TypeError, KeyError, AttributeError, ValueError, OSError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(
                say("is damaged ({error})", "bị hỏng ({error})", remedy=RESTORE, error=f"{error!r:.80}"),
                self.path / name,
            ) from None

    def attempts(self) -> list[Result]:
        """Every attempt in order, but for a line that a crash cut short."""
        path, found = self.path / ATTEMPTS, []
        for line in path.read_bytes().splitlines() if path.exists() else ():
            try:
                found.append(decode(Result, up_to_date(json.loads(line))))
            except (ValueError, TypeError, KeyError, AttributeError):
                continue
        return found

    def observation(self, name: str, *, arrays: bool = True) -> Observation:
        """One piece of evidence; without `arrays`, only what all observations have in common."""
        if not arrays:
            return self.load(Observation, name)
        plain, packed = self._read(name), (self.path / name).with_suffix(".npz")
        with self._decoding(name):
            if not packed.exists():
                return decode(_KINDS[plain["kind"]], plain)
            with np.load(packed, allow_pickle=False) as stored:
                return decode(_KINDS[plain["kind"]], plain, dict(stored))

    def plot(self, name: str) -> Plot:
        return self.load(Plot, name)


def _stem(folder: str, name: str) -> str:
    return f"{folder}/{re.sub(r'[^A-Za-z0-9.+]+', '-', name).strip('-.')[:70]}"


def _packed(observation: Observation) -> tuple[dict[str, Any], bytes]:
    """Its JSON data, and its arrays as the content of a .npz file."""
    arrays: dict[str, Any] = {}
    plain = stamped({"kind": type(observation).__name__.lower(), **encode(observation, arrays)})
    packed = io.BytesIO()
    if arrays:
        np.savez(packed, **arrays)
    return plain, packed.getvalue()


def _listing(checksums: dict[str, str]) -> bytes:
    return "".join(f"{found}  {name}\n" for name, found in checksums.items()).encode(errors="surrogateescape")


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _json(plain: Any, indent: int | None = None) -> bytes:
    return json.dumps(plain, ensure_ascii=False, allow_nan=False, indent=indent).encode(errors="replace")
