"""Copies of a run's inputs, with every file that they name."""

from __future__ import annotations

from pathlib import Path

from pytest_qcvn.files.document import Document
from pytest_qcvn.files.text import read_bytes
from pytest_qcvn.record.folder import RunFolder
from pytest_qcvn.record.results import Run


def keep(folder: RunFolder, key: str, document: Document, stem: str = "") -> dict[str, str]:
    """Copy an input, and return its entries for `Run.inputs`: `key`, and `key:name` for each file that it names."""
    stem = stem or key
    entries = {key: f"inputs/{stem}{document.path.suffix or '.yaml'}"}
    folder.write(entries[key], document.content)
    for number, (name, path) in enumerate(document.named_files.items(), 1):
        if path.is_file():
            entries[f"{key}:{name}"] = f"inputs/{stem}-files/{number}-{path.name}"
            folder.write(entries[f"{key}:{name}"], read_bytes(path))
    return entries


def kept(folder: RunFolder, run: Run, key: str) -> tuple[Path, dict[str, Path]] | None:
    """An input's copy, and the `named_files` with which to load it."""
    if key not in run.inputs:
        return None
    named = {k.partition(":")[2]: folder.inside(copy) for k, copy in run.inputs.items() if k.startswith(key + ":")}
    return folder.inside(run.inputs[key]), named
