"""A second process that unkeys the transmitter if the run dies with it keyed."""

from __future__ import annotations

import contextlib
import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from pytest_qcvn.bench.safety.interrupts import out_of_reach
from pytest_qcvn.bench.safety.process_tree import Root
from pytest_qcvn.files.lab.control import Control
from pytest_qcvn.instruments.transcript import LOG

_SCRIPT = Path(__file__).with_name("watchdog_process.py")


class Watchdog:
    def __init__(self, control: Control) -> None:
        self._control = control
        self._process: subprocess.Popen[bytes] | None = None

    def keying(self) -> None:
        """Call it before the transmitter is keyed."""
        if self._process is None or self._process.poll() is not None:
            self._start()
        self._tell(keyed=True)

    def unkeyed(self) -> None:
        self._tell(keyed=False)

    def running(self, command: Root | None) -> None:
        """The command under way. If the run dies, it is ended first, or it could key after the watchdog unkeyed."""
        self._tell(command=asdict(command) if command else None)

    def dismiss(self) -> None:
        """The run ends in good order, and will itself report what it could not do."""
        self._tell(keyed=False)
        if process := self._process:
            self._process = None
            with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                process.communicate(timeout=5)

    def _start(self) -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", str(_SCRIPT)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                **out_of_reach(),
            )
        except OSError as error:
            LOG.traffic(f"watchdog ! did not start: {error}")
            return
        self._tell(
            control=self._control.model_dump(mode="json", exclude_unset=True),
            folder=str(self._control.working_folder),
            logs=[name for handler in LOG.handlers if (name := getattr(handler, "baseFilename", ""))],
            path=list(map(str, sys.path)),
        )

    def _tell(self, **orders: object) -> None:
        """Each order replaces the earlier one of its name."""
        if self._process and self._process.stdin:
            with contextlib.suppress(OSError):
                self._process.stdin.write(json.dumps(orders).encode() + b"\n")
