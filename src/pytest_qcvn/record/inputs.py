"""Copies of a run's inputs, with every file that they name."""

from __future__ import annotations

import hashlib
import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.text import read_bytes
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Run


def to_keep(folder: RunFolder, key: str, document: Document) -> Iterator[tuple[str, str, bytes]]:
    """Each file to copy for an input: its entry in `Run.inputs`, its name in the folder, and its content.

    The entries are `key`, and `key:name` for each file that the input names.
    """
    stems = (f"{key}-{number}" if number > 1 else key for number in itertools.count(1))
    stem = next(stem for stem in stems if not any(folder.path.glob(f"inputs/{stem}.*")))  # earlier ones stay
    yield key, f"inputs/{stem}{document.path.suffix or '.yaml'}", document.content
    for number, (name, path) in enumerate(document.named_files.items(), 1):
        if path.is_file():
            yield f"{key}:{name}", f"inputs/{stem}-files/{number}-{path.name}", read_bytes(path)


def kept(folder: RunFolder, run: Run, key: str) -> tuple[Path, dict[str, Path]] | None:
    """An input's copy, and the `named_files` with which to load it."""
    if key not in run.inputs:
        return None
    named = {k.partition(":")[2]: folder.inside(copy) for k, copy in run.inputs.items() if k.startswith(key + ":")}
    return folder.inside(run.inputs[key]), named


def is_kept(folder: RunFolder, run: Run, key: str, document: Document | None) -> bool:
    """Whether this input, with every file that it names, is the one that the run holds."""
    found = kept(folder, run, key)
    if found is None or document is None:
        return found is None and document is None
    copy, named = found
    return read_bytes(copy) == document.content and all(
        name in named and read_bytes(named[name]) == read_bytes(path)
        for name, path in document.named_files.items()
        if path.is_file()
    )


def checksum(document: Document) -> str:
    """Of an input with every file that it names."""
    return _checksum([document.content, *(read_bytes(p) for p in document.named_files.values() if p.is_file())])


def kept_checksum(folder: RunFolder, run: Run, key: str) -> str:
    """The same, of an input's copy."""
    return _checksum([folder.read(copy) for entry, copy in run.inputs.items() if entry.partition(":")[0] == key])


def _checksum(contents: list[bytes]) -> str:
    return hashlib.sha256(b"".join(sorted(hashlib.sha256(each).digest() for each in contents))).hexdigest()[:16]


def versions(run: Run, key: str) -> list[str]:
    """The keys under which a run keeps this input: those that were superseded, then the one in force."""
    found = [entry for entry in run.inputs if entry.partition("-")[0] == key and ":" not in entry]
    return sorted(found, key=lambda entry: entry == key)


def superseded(entries: dict[str, str], keys: Iterable[str]) -> dict[str, str]:
    """`Run.inputs` with these inputs set aside as `bench-1`, `bench-2`…, to make way for their successors."""
    aside = {key: next(f"{key}-{n}" for n in itertools.count(1) if f"{key}-{n}" not in entries) for key in keys}
    parted = ((*entry.partition(":"), copy) for entry, copy in entries.items())
    return {aside.get(key, key) + colon + name: copy for key, colon, name, copy in parted}
