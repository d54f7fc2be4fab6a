"""Windows neither replaces nor removes a file that another program has open, as a PDF reader has a report."""

from __future__ import annotations

import errno
from collections.abc import Iterable
from pathlib import Path

from pytest_qcvn.rf.text import say


class HeldOpen(PermissionError):
    def __init__(self, path: Path) -> None:
        self.reason = say(
            "{name} is open in another program, or is read-only",
            "{name} đang mở trong chương trình khác, hoặc chỉ cho phép đọc",
            remedy=("close it and try again", "hãy đóng tệp đó rồi thử lại"),
            name=path.name,
        )
        super().__init__(errno.EACCES, self.reason.en)


def refuse_if_open(paths: Iterable[Path]) -> None:
    """Call it before changing several files, so that none is changed unless all can be."""
    for path in paths:
        try:
            path.replace(path)  # changes nothing, and fails as removing it would
        except PermissionError:
            raise HeldOpen(path) from None
