"""Beginning or resuming a run in a folder, so that a kill at any moment leaves it usable.

The inputs are copied before results.json names them. Meanwhile a journal lists the copies with their checksums, so
that the next run can tell them from a user's files and remove them.
"""

from __future__ import annotations

import contextlib
import errno
import hashlib
import json
import re
from collections.abc import Collection, Iterator, Mapping

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.record.folder import ATTEMPTS, CHECKSUMS, INSTRUMENT_LOG, RESULTS, REVISIONS, RunFolder, checksum
from pytest_qcvn.record.open_files import refuse_if_open
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import Text, say

JOURNAL = ".qcvn-starting.json"
# The files and folders that a run writes.
WRITTEN = (
    *(RESULTS, ATTEMPTS, CHECKSUMS, INSTRUMENT_LOG, "running.json", "summary.md", "junit.xml"),
    *("report.html", "report.pdf", "report.docx", "report.json"),
    *("allure-results", "evidence", "inputs", "plots", REVISIONS),
)
_PARTIAL = re.compile(r"(.+)\.\d+\.part")  # as `RunFolder.write` names a file until it is whole
_LONGEST_NAME = 110  # characters inside the folder, as of a file of evidence while it is written
_TOO_LONG = say(
    "this path is too long for the files of a run",
    "đường dẫn này quá dài để chứa các tệp của lần đo",
    remedy=(
        "use a folder nearer the top of the drive, or enable long paths in Windows",
        "hãy dùng thư mục gần gốc ổ đĩa hơn, hoặc bật đường dẫn dài trong Windows",
    ),
)
_NAME_ANOTHER = Text("name another with --qcvn-out", "hãy chọn thư mục khác bằng --qcvn-out")
_HOLDS_A_RUN = say(
    "already holds a run",
    "đã có một lần đo",
    remedy=("name a new folder, or go on with --qcvn-resume", "hãy chọn thư mục mới, hoặc đo tiếp bằng --qcvn-resume"),
)


def claim(folder: RunFolder) -> None:
    """Make the folder ready for a new run, or refuse it if the run would replace anything in it."""
    if folder.holds_run():
        raise InputError(_HOLDS_A_RUN, folder.path)
    _undo_killed_start(folder, in_use=())
    for name in WRITTEN:
        path = folder.path / name
        if path.is_file() or path.is_symlink() or any(not inner.is_dir() for inner in path.rglob("*")):
            message = say(
                "already holds {name}, which the run would replace",
                "đã có {name}, mà lần đo sẽ ghi đè",
                remedy=_NAME_ANOTHER,
                name=name,
            )
            raise InputError(message, folder.path)


def reopen(folder: RunFolder, inputs: Collection[str]) -> None:
    """Make the folder of a run with these inputs ready to be resumed: unseal it, and clear away what a kill left."""
    replaced = [folder.path / name for name in WRITTEN if name not in (ATTEMPTS, INSTRUMENT_LOG)]  # those only grow
    refuse_if_open(path for path in replaced if path.is_file())
    while folder.restored:
        folder.write(*folder.restored.popitem())
    (folder.path / CHECKSUMS).unlink(missing_ok=True)
    _undo_killed_start(folder, in_use=inputs)
    for path in list(folder.path.rglob("*.part")):
        partial = _PARTIAL.fullmatch(path.relative_to(folder.path).as_posix())
        if partial and partial[1].partition("/")[0] in WRITTEN:
            path.unlink()
    attempts = folder.path / ATTEMPTS
    lines = attempts.read_bytes() if attempts.exists() else b""
    if lines and not lines.endswith(b"\n"):
        with attempts.open("ab") as file:
            file.write(b"\n")


@contextlib.contextmanager
def adding_inputs(folder: RunFolder, files: Mapping[str, bytes]) -> Iterator[None]:
    """Write these files. The caller saves the record that names them inside the block."""
    _refuse_long_path(folder)
    journal = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    folder.write(JOURNAL, json.dumps(journal).encode())
    for name, content in files.items():
        folder.write(name, content)
    yield
    (folder.path / JOURNAL).unlink()


def _refuse_long_path(folder: RunFolder) -> None:
    """Windows may allow only 259 characters, and the run would otherwise fail at some later measurement."""
    trial = f"{RESULTS}.".ljust(_LONGEST_NAME - len(".part"), "0") + ".part"  # cleared away like any partial file
    try:
        folder.path.mkdir(parents=True, exist_ok=True)
        (folder.path / trial).touch()
        try:
            folder.inside(trial)
        finally:
            (folder.path / trial).unlink()
    except OSError as error:
        if error.errno in (errno.ENAMETOOLONG, errno.ENOENT, errno.EINVAL):
            raise InputError(_TOO_LONG, folder.path) from None
        raise


def unwritable(error: OSError) -> Text:
    return say("cannot be written ({why})", "không ghi được ({why})", remedy=_NAME_ANOTHER, why=reason_of(error))


def _undo_killed_start(folder: RunFolder, in_use: Collection[str]) -> None:
    """A copy that was edited since is somebody's work, and stays."""
    journal = _read_journal(folder)
    for name, written in journal.items():
        path = folder.inside(name)
        if name not in in_use and path.is_file() and checksum(path) == written:
            path.unlink()
    for name in (*journal, RESULTS, JOURNAL) if journal else (JOURNAL,):
        path = folder.inside(name)
        for beside in list(path.parent.glob("*.part")):
            if (partial := _PARTIAL.fullmatch(beside.name)) and partial[1] == path.name:
                beside.unlink()
    (folder.path / JOURNAL).unlink(missing_ok=True)


def _read_journal(folder: RunFolder) -> dict[str, str]:
    try:
        journal = dict(json.loads((folder.path / JOURNAL).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}
    return {
        name: written
        for name, written in journal.items()
        if str(name).startswith("inputs/") and ".." not in name.split("/")
    }
