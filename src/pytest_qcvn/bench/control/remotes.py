"""The equipment's remote control: command lines or text over a link, and the choice among them and an object."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

from pytest_qcvn.bench.control.failure import NAME, SAFE, failed
from pytest_qcvn.bench.control.own_object import OwnObject
from pytest_qcvn.bench.control.simulated_radio import SimulatedRadio
from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.bench.safety.watchdog import Watchdog
from pytest_qcvn.files.lab.control import MANUAL, Actions, Control, words
from pytest_qcvn.instruments.link import Link
from pytest_qcvn.instruments.transcript import LOG


class _Lines:
    def __init__(self, control: Control, actions: Actions) -> None:
        self.control, self.actions = control, actions
        self.watchdog: Watchdog | None = None

    def _lines(self, action: str, control: str) -> tuple[str, ...]:
        return self.actions.set.get(control, ()) if action == "set" else getattr(self.actions, action)

    def offers(self, action: str, control: str = "") -> bool:
        return bool(self._lines(action, control))

    def is_manual(self, action: str, control: str = "") -> bool:
        return [line.lower() for line in self._lines(action, control)] == [MANUAL]

    def do(self, action: str, *arguments: float | str) -> None:
        values: dict[str, Any] = {"value": arguments[1]} if action == "set" else {}
        if action == "tune":
            hertz = float(arguments[0])
            values = {"frequency": round(hertz), "khz": hertz / 1e3, "mhz": hertz / 1e6}
        if self.watchdog and action == "transmit":
            self.watchdog.keying()
        for line in self._lines(action, str(arguments[0]) if action == "set" else ""):
            self._run(line, values, action)
        if self.watchdog and action in SAFE:
            self.watchdog.unkeyed()

    def _run(self, line: str, values: dict[str, Any], action: str) -> None:
        raise NotImplementedError

    def close(self) -> None:
        if self.watchdog:
            self.watchdog.dismiss()


class CommandLines(_Lines):
    def _run(self, line: str, values: dict[str, Any], action: str) -> None:
        arguments = [word.format_map(values) for word in words(line)]  # split first: a value stays one argument
        shown = " ".join(arguments)
        LOG.traffic(f"{NAME} < {shown}")
        # A file and not a pipe, which a daemon started by the command would hold open.
        with tempfile.TemporaryFile() as output:
            folder = self.control.working_folder
            if Path(arguments[0]).name != arguments[0]:  # Windows would not look for it in that folder
                arguments[0] = str(folder / arguments[0])
            try:
                process = subprocess.Popen(
                    arguments,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=output,
                    cwd=folder,
                    **interrupts.out_of_reach(),
                )
            except OSError as error:
                raise failed(shown, str(error.strerror)) from None
            try:
                ended = interrupts.wait_for(partial(_ends, process), self.control.timeout)
            except BaseException:
                if action not in SAFE:  # one that unkeys is left to finish
                    _kill(process)
                raise
            if not ended:
                _kill(process)
                raise failed(shown, f"> {self.control.timeout:g} s")
            status = process.returncode
            output.seek(0)
            said = " ".join(output.read().decode(errors="replace").split())[-200:]
        LOG.traffic(f"{NAME} > {status} {said}")
        if status:
            raise failed(shown, f"exit {status}: {said}".rstrip(": "))


def _ends(process: subprocess.Popen[bytes], seconds: float) -> bool:
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With what it started, where the system can: a script's child might yet key the transmitter."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


class TextLink(_Lines):
    def __init__(self, control: Control, actions: Actions) -> None:
        super().__init__(control, actions)
        self.link = open_text_link(control)
        self.link.patience = 1.0  # the next line may be the one that unkeys

    def _run(self, line: str, values: dict[str, Any], action: str) -> None:
        text = line.format_map(values)
        link, expected = self.link, self.control.expect
        if not expected:
            link.discard_unasked()
            return link.persist(lambda: link.write(text), time.sleep)
        reply = link.persist(lambda: link.query(text, self.control.timeout), time.sleep)
        if not reply.startswith(expected):
            link.abandon()  # the rest of a longer answer must not be taken for the next
            raise failed(text, f"{reply[:80]!r} ≠ {expected!r}")
        return None

    def close(self) -> None:
        self.link.close()
        super().close()


def open_text_link(control: Control) -> Link:
    return Link.described(NAME, control.resource, "", control)


def remote_for(
    control: Control, radio: SimulatedRadio | None, *, watched: bool = False
) -> CommandLines | TextLink | OwnObject:
    """`watched` has a second process unkey it if this one is killed."""
    if not (actions := control.commands or control.send):
        return OwnObject(control, radio)
    remote = (CommandLines if control.commands else TextLink)(control, actions)
    remote.watchdog = Watchdog(control) if watched else None
    return remote
