"""Keeping a second run off a live bench. The system drops a lock with its process, even a killed one."""

from __future__ import annotations

import contextlib
import hashlib
import re
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import say

_ANY_USER = 0o666  # the next run may be another user's


def _lock_file(name: str) -> Path:
    """The same for each spelling of an address: TCPIP0::localhost::INSTR is tcpip::127.0.0.1."""
    plain = re.sub(r"^(tcpip|gpib|usb)0::", r"\1::", name.strip().lower()).replace("localhost", "127.0.0.1")
    plain = re.sub(r"(::inst0)?(::instr)?$", "", plain)
    return Path(tempfile.gettempdir(), f"pytest-qcvn-{hashlib.sha256(plain.encode()).hexdigest()[:16]}.lock")


@contextlib.contextmanager
def locked(names: Iterable[str]) -> Iterator[None]:
    """Hold each of these resources or folders against every other run on this computer."""
    import filelock  # slow to import, and most runs lock nothing

    with contextlib.ExitStack() as held:
        for path, name in {_lock_file(name): name for name in names}.items():
            try:
                held.enter_context(filelock.FileLock(path, timeout=0, mode=_ANY_USER, thread_local=False))
            except filelock.Timeout:
                in_use = say(
                    "{name} is in use by another run",
                    "{name} đang được một lần đo khác sử dụng",
                    remedy=("wait for that run to end, or stop it", "hãy chờ lần đo đó kết thúc, hoặc dừng nó"),
                    name=name,
                )
                raise InputError(in_use) from None
            except OSError as error:
                unusable = say(
                    "cannot be opened to lock {name} ({why})",
                    "không mở được để khóa {name} ({why})",
                    remedy=("remove it, or try again", "hãy xóa tệp này, hoặc thử lại"),
                    name=name,
                    why=reason_of(error),
                )
                raise InputError(unusable, path) from None
        yield
