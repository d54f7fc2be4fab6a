"""One server for each folder of jobs, however often its icon is clicked."""

from __future__ import annotations

import contextlib
import hashlib
import os
import webbrowser
from pathlib import Path

import filelock
import platformdirs

from pytest_qcvn.rf.errors import BadValue
from pytest_qcvn.rf.text import say


def open_page(folder: Path) -> None:
    """Serve the folder until Ctrl-C; or, if an earlier click still serves it, show that page and return."""
    notes = _notes_on(folder)
    serving, address_file = filelock.FileLock(notes / "serving.lock"), notes / "address"
    with contextlib.ExitStack() as held:
        with filelock.FileLock(notes / "starting.lock"):  # so that nobody reads the address of a server that died
            try:
                held.enter_context(serving.acquire(blocking=False))
            except filelock.Timeout:
                server, address = None, address_file.read_text(encoding="utf-8")
            else:
                from pytest_qcvn.web.server import Server  # slow to import, and a second click needs none of it

                server = Server(folder, port=0)
                address_file.write_text(server.address, encoding="utf-8")
        if server:
            server.run(browser=True)
        else:
            _show(address)


def _notes_on(folder: Path) -> Path:
    """A folder of this user's alone. The address can key a transmitter, and the jobs may be on a shared drive."""
    name = hashlib.sha256(os.fsencode(os.path.normcase(folder.resolve()))).hexdigest()[:16]
    notes = platformdirs.user_state_path("pytest-qcvn", appauthor=False) / name
    notes.mkdir(mode=0o700, parents=True, exist_ok=True)
    return notes


def _show(address: str) -> None:
    if not webbrowser.open(address):
        reason = say(
            "the page is being served, but no browser could be started",
            "trang đang chạy, nhưng không khởi động được trình duyệt",
            remedy=("open {address} yourself", "hãy tự mở {address}"),
            address=address,
        )
        raise BadValue(reason)
