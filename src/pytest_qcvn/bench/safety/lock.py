"""Keeping a second run off a live bench. The system drops a lock with its process, even a killed one."""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from pytest_qcvn.files.errors import InputError


def _lock_file(name: str) -> Path:
    """The same for each spelling of an address: TCPIP0::localhost::INSTR is tcpip::127.0.0.1."""
    plain = re.sub(r"^(tcpip|gpib|usb)0::", r"\1::", name.strip().lower()).replace("localhost", "127.0.0.1")
    plain = re.sub(r"(::inst0)?(::instr)?$", "", plain)
    return Path(tempfile.gettempdir(), f"pytest-qcvn-{hashlib.sha256(plain.encode()).hexdigest()[:16]}.lock")


def _take(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextlib.contextmanager
def _holding(path: Path, name: str) -> Iterator[None]:
    # Read-only and never written, so that another user's file will do as well as our own.
    flags = os.O_RDONLY | getattr(os, "O_NOFOLLOW", 0)
    try:
        descriptor = os.open(path, flags if path.exists() else flags | os.O_CREAT, 0o666)
    except OSError as error:
        raise InputError(f"cannot be opened to lock {name} ({error.strerror}): remove it, or try again", path) from None
    try:
        try:
            _take(descriptor)
            held = os.path.samestat(os.fstat(descriptor), path.stat())  # not one that its last holder just removed
        except OSError:
            held = False
        if not held:
            raise InputError(f"{name} is in use by another run: wait for that run to end, or stop it")
        try:
            yield
        finally:
            with contextlib.suppress(OSError):
                path.unlink()
    finally:
        os.close(descriptor)


@contextlib.contextmanager
def locked(names: Iterable[str]) -> Iterator[None]:
    """Hold each of these resources or folders against every other run on this computer."""
    with contextlib.ExitStack() as held:
        for path, name in {_lock_file(name): name for name in names}.items():
            held.enter_context(_holding(path, name))
        yield
