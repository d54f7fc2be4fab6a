"""Writing a command's files without overwriting anybody's work."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import Text, say

_ANOTHER_FOLDER = Text("name another folder", "hãy chọn thư mục khác")


def refuse_existing(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        if (folder / name).exists():
            raise InputError(
                say("exists already, and was left as it is", "đã có, và được giữ nguyên", remedy=_ANOTHER_FOLDER),
                folder / name,
            )


def save_new(folder: Path, files: Mapping[str, bytes]) -> None:
    refuse_existing(folder, files)
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError(
            say("cannot be written ({why})", "không ghi được ({why})", remedy=_ANOTHER_FOLDER, why=reason_of(error)),
            folder,
        ) from None
