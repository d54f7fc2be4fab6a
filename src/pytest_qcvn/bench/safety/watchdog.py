"""A second process that unkeys the transmitter if the run dies with it keyed.

It reads its orders from a pipe, which the system closes however the run ends. Until then it has imported nothing heavy.
"""

from __future__ import annotations

import contextlib
import json
import subprocess
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pytest_qcvn.files.lab.control import Control

_KEYED, _SAFE = "keyed", "safe"


class Watchdog:
    def __init__(self, control: Control) -> None:
        self._control = control
        self._process: subprocess.Popen[bytes] | None = None

    def keying(self) -> None:
        """Call it before the transmitter is keyed."""
        if self._process is None or self._process.poll() is not None:
            self._start()
        self._tell(_KEYED)

    def unkeyed(self) -> None:
        self._tell(_SAFE)

    def dismiss(self) -> None:
        """The run ends in good order, and will itself report what it could not do."""
        self._tell(_SAFE)
        if process := self._process:
            self._process = None
            with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                process.communicate(timeout=5)

    def _start(self) -> None:
        from pytest_qcvn.bench.safety.interrupts import out_of_reach
        from pytest_qcvn.instruments.transcript import LOG

        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", __file__],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                **out_of_reach(),
            )
        except OSError as error:
            LOG.traffic(f"watchdog ! did not start: {error}")
            return
        orders = {
            "control": self._control.model_dump(mode="json", exclude_unset=True),
            "folder": str(self._control.working_folder),
            "logs": [name for handler in LOG.handlers if (name := getattr(handler, "baseFilename", ""))],
            "path": list(map(str, sys.path)),
        }
        self._tell(json.dumps(orders))

    def _tell(self, line: str) -> None:
        if self._process and self._process.stdin:
            with contextlib.suppress(OSError):
                self._process.stdin.write(line.encode() + b"\n")


def _unkey(orders: dict[str, Any]) -> None:
    sys.path[:] = orders["path"]
    import logging
    from pathlib import Path

    from pytest_qcvn.bench.control.remotes import remote_for
    from pytest_qcvn.files.lab.control import Control
    from pytest_qcvn.instruments.transcript import LOG
    from pytest_qcvn.rf.errors import Inconclusive

    for name in orders["logs"]:
        with contextlib.suppress(OSError):
            LOG.addHandler(logging.FileHandler(name, encoding="utf-8"))
    LOG.traffic("watchdog ! the run died with the transmitter keyed")
    control = Control.model_validate(orders["control"])
    control.work_in(Path(orders["folder"]))
    remote = remote_for(control, None)
    for action in ("standby", "off"):
        if remote.offers(action) and not remote.is_manual(action):
            with contextlib.suppress(Inconclusive):  # it is in the log
                remote.do(action)
    remote.close()


if __name__ == "__main__":
    first, *states = sys.stdin.read().splitlines() or [""]
    if states[-1:] == [_KEYED]:
        _unkey(json.loads(first))
