"""The equipment's remote control: command lines or text over a link, and the choice among them and an object."""

from __future__ import annotations

import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from pytest_qcvn.bench.control import scripts
from pytest_qcvn.bench.control.failure import NAME, SAFE, failed
from pytest_qcvn.bench.control.own_object import OwnObject
from pytest_qcvn.bench.control.simulated_radio import SimulatedRadio
from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.bench.safety.process_tree import FINDS_EVERY_ORPHAN, ProcessTree
from pytest_qcvn.bench.safety.watchdog import Watchdog
from pytest_qcvn.files.lab.control import MANUAL, Actions, Control, words
from pytest_qcvn.instruments.link import Link
from pytest_qcvn.instruments.transcript import LOG
from pytest_qcvn.rf.errors import reason_of
from pytest_qcvn.rf.text import say


class _Lines:
    def __init__(self, control: Control, actions: Actions) -> None:
        self.control, self.actions = control, actions
        self.watchdog: Watchdog | None = None
        self.may_yet_key = False  # a command that was given up could not be ended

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
        folder = self.control.working_folder
        if Path(arguments[0]).name != arguments[0]:  # Windows would not look for it in that folder
            arguments[0] = str(folder / arguments[0])
        # A file and not a pipe, which a daemon started by the command would hold open.
        with tempfile.TemporaryFile() as output:
            try:
                tree = ProcessTree(
                    scripts.command_line(arguments),
                    outlives_us=action in SAFE,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=output,
                    cwd=folder,
                    env=scripts.environment(),
                    **interrupts.out_of_reach(),
                )
            except OSError as error:
                raise failed(shown, reason_of(error)) from None
            with tree:
                status = self._wait(tree, unkeys=action in SAFE)
            output.seek(0)
            said = " ".join(scripts.printed(output.read()).split())[-200:]
        if status is None:
            raise failed(shown, f"> {self.control.timeout:g} s")
        LOG.traffic(f"{NAME} > {status} {said}")
        if status:
            output_end = f": {said}" if said else ""
            raise failed(shown, say("exit {n}{said}", "mã thoát {n}{said}", n=str(status), said=output_end))

    def _wait(self, tree: ProcessTree, *, unkeys: bool) -> int | None:
        """The exit status, or None after a time-out, which ends the command with all that it started.

        So does a failure or Ctrl-C, since a child might yet key the transmitter. What unkeys is then left to finish.
        """
        status, timed_out = None, False
        try:
            if self.watchdog and not unkeys:
                self.watchdog.running(tree.root)
            timed_out = not interrupts.wait_for(tree.ends_within, self.control.timeout)
            status = tree.process.returncode
        finally:
            if timed_out or (status != 0 and not unkeys):
                with interrupts.uninterrupted():
                    ended = tree.end()
                may_have_survivors = not ended or (timed_out and not FINDS_EVERY_ORPHAN)
                if may_have_survivors and not unkeys:
                    self.may_yet_key = True
            if self.watchdog:
                self.watchdog.running(None)
        return status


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
