"""The equipment's remote control: command lines, text over a link, or the user's own Python object."""

from __future__ import annotations

import contextlib
import importlib
import inspect
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from pytest_qcvn.bench.control.caller import Call, Caller, Overdue
from pytest_qcvn.bench.control.simulated_radio import SimulatedRadio
from pytest_qcvn.bench.safety import interrupts
from pytest_qcvn.bench.safety.watchdog import Watchdog
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.control import MANUAL, Actions, Control, words
from pytest_qcvn.instruments.link import LOG, Link
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text, say

NAME = "control"
_SAFE = ("standby", "off")
_MAKING = 300.0  # seconds allowed at least for making the object, which may load the equipment's firmware
_MAY_KEY = Text(
    "the control's transmit() has not returned, and may still key the transmitter: switch the equipment off",
    "lệnh transmit() của bộ điều khiển chưa kết thúc và vẫn có thể bật phát: hãy tắt thiết bị",
)


def _failed(what: str, problem: Text | str) -> Inconclusive:
    LOG.traffic(f"{NAME} ! {problem}")
    return Inconclusive(
        say(
            "the equipment's control failed at {what} ({problem}): check `control` in the bench file",
            "điều khiển thiết bị bị lỗi tại {what} ({problem}): hãy kiểm tra mục `control` trong tệp hệ đo",
            what=what,
            problem=problem,
        )
    )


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
        if self.watchdog and action in _SAFE:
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
                raise _failed(shown, str(error.strerror)) from None
            try:
                ended = interrupts.wait_for(partial(_ends, process), self.control.timeout)
            except BaseException:
                if action not in _SAFE:  # one that unkeys is left to finish
                    _kill(process)
                raise
            if not ended:
                _kill(process)
                raise _failed(shown, f"> {self.control.timeout:g} s")
            status = process.returncode
            output.seek(0)
            said = " ".join(output.read().decode(errors="replace").split())[-200:]
        LOG.traffic(f"{NAME} > {status} {said}")
        if status:
            raise _failed(shown, f"exit {status}: {said}".rstrip(": "))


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
            return link.persist(lambda: link.write(text), time.sleep)
        reply = link.persist(lambda: link.query(text, self.control.timeout), time.sleep)
        if not reply.startswith(expected):
            link.abandon()  # the rest of a longer answer must not be taken for the next
            raise _failed(text, f"{reply[:80]!r} ≠ {expected!r}")
        return None

    def close(self) -> None:
        self.link.close()
        super().close()


def open_text_link(control: Control) -> Link:
    return Link.described(NAME, control.resource, "", control)


@lru_cache(maxsize=1)
def _import_file(path: Path, source: bytes) -> ModuleType:
    """Compiled here, so that no __pycache__ appears among a run's copies of its inputs."""
    module = sys.modules["qcvn_control"] = ModuleType("qcvn_control")
    module.__file__ = str(path)
    exec(compile(source, str(path), "exec"), vars(module))
    return module


def load_object(control: Control) -> Any:
    """Import what `object` names. This runs the user's code, so only a run that measures may call it."""
    place, _, name = control.object.rpartition(":")
    for folder in (control.working_folder, control.folder.absolute()):
        if str(folder) not in sys.path:
            sys.path.append(str(folder))
    try:
        file = control.file
        module = _import_file(file.absolute(), file.read_bytes()) if file else importlib.import_module(place)
        return getattr(module, name)
    except Exception as error:
        raise InputError(
            f"control.object: {control.object} cannot be loaded: {type(error).__name__}: {error}"
        ) from None


class OwnObject:
    """A class or a function is called for the object; anything else is the object."""

    def __init__(self, control: Control, radio: SimulatedRadio | None) -> None:
        self.control, self._made = control, None
        self._caller = Caller()
        self._maker = load_object(control)
        self._arguments: dict[str, Any] = dict(control.arguments)
        self._is_maker = inspect.isclass(self._maker) or inspect.isfunction(self._maker)
        self.drives_simulator = self._is_maker and "simulator" in inspect.signature(self._maker).parameters
        if self.drives_simulator:
            self._arguments["simulator"] = radio

    @property
    def _object(self) -> Any:
        if self._made is None:
            made = self._maker
            if self._is_maker:
                self._refuse_while_stuck(self.control.object)
                made = self._call(
                    self.control.object, partial(made, **self._arguments), max(self.control.timeout, _MAKING)
                )
            if lacks := [name for name in ("transmit", "standby") if not callable(getattr(made, name, None))]:
                raise _failed(self.control.object, f"AttributeError: {lacks[0]}()")
            self._made = made
        return self._made

    def _call(self, what: str, function: Callable[[], Any], timeout: float, if_late: Any = None) -> Any:
        LOG.traffic(f"{NAME} < {what}")
        try:
            return self._caller.call(Call(what, function, timeout, if_late))
        except (Inconclusive, KeyboardInterrupt):
            raise
        except Overdue:
            raise _failed(what, f"> {timeout:g} s") from None
        except BaseException as error:  # an assertion in there is no verdict on the equipment
            raise _failed(what, f"{type(error).__name__}: {error}") from error

    def _refuse_while_stuck(self, what: str) -> None:
        """A call that returns late would change the equipment in the middle of a measurement."""
        if pending := self._caller.pending:
            raise _failed(what, say("{c} has not returned", "{c} chưa kết thúc", c=pending[0].what))

    def offers(self, action: str, control: str = "") -> bool:
        return callable(getattr(self._object, action, None))

    def is_manual(self, action: str, control: str = "") -> bool:
        return False

    def do(self, action: str, *arguments: float | str) -> None:
        what = f"{action}({', '.join(map(repr, arguments))})"
        if action not in (*_SAFE, "close") or any(call.what == what for call in self._caller.pending):
            self._refuse_while_stuck(what)
        undo = self._object.standby if action == "transmit" else None
        self._call(what, partial(getattr(self._object, action), *arguments), self.control.timeout, undo)

    def close(self) -> None:
        try:
            if any(call.if_late for call in self._caller.pending):
                raise Inconclusive(_MAY_KEY)
            if self._made is not None and self.offers("close"):
                self.do("close")
        finally:
            self._made = None
            self._caller.close()


def remote_for(
    control: Control, radio: SimulatedRadio | None, *, watched: bool = False
) -> CommandLines | TextLink | OwnObject:
    """`watched` has a second process unkey it if this one is killed."""
    if not (actions := control.commands or control.send):
        return OwnObject(control, radio)
    remote = (CommandLines if control.commands else TextLink)(control, actions)
    remote.watchdog = Watchdog(control) if watched else None
    return remote
