"""Writing a command's files without overwriting anybody's work."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path

from pytest_qcvn.files.errors import InputError


def refuse_existing(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        if (folder / name).exists():
            raise InputError("exists already, and was left as it is: name another folder", folder / name)


def save_new(folder: Path, files: Mapping[str, bytes]) -> None:
    refuse_existing(folder, files)
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror}): name another folder", folder) from None
