"""The equipment's remote control: command lines, text over a link, or the user's own Python object."""

from __future__ import annotations

import importlib
import inspect
import subprocess
import sys
import tempfile
import time
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

from pytest_qcvn.bench.control.simulated_radio import SimulatedRadio
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.control import MANUAL, Actions, Control, words
from pytest_qcvn.instruments.link import LOG, Link
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import say

NAME = "control"


def _failed(what: str, problem: str) -> Inconclusive:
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
        for line in self._lines(action, str(arguments[0]) if action == "set" else ""):
            self._run(line, values)

    def _run(self, line: str, values: dict[str, Any]) -> None:
        raise NotImplementedError

    def close(self) -> None:
        pass


class CommandLines(_Lines):
    def _run(self, line: str, values: dict[str, Any]) -> None:
        arguments = [word.format_map(values) for word in words(line)]  # split first: a value stays one argument
        shown = " ".join(arguments)
        LOG.traffic(f"{NAME} < {shown}")
        # A file and not a pipe, which a daemon started by the command would hold open.
        with tempfile.TemporaryFile() as output:
            try:
                status = subprocess.run(
                    arguments,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=output,
                    timeout=self.control.timeout,
                    start_new_session=True,  # a second Ctrl-C must not kill the command that unkeys
                ).returncode
            except subprocess.TimeoutExpired:
                raise _failed(shown, f"> {self.control.timeout:g} s") from None
            except OSError as error:
                raise _failed(shown, str(error.strerror)) from None
            output.seek(0)
            said = " ".join(output.read().decode(errors="replace").split())[-200:]
        LOG.traffic(f"{NAME} > {status} {said}")
        if status:
            raise _failed(shown, f"exit {status}: {said}".rstrip(": "))


class TextLink(_Lines):
    def __init__(self, control: Control, actions: Actions) -> None:
        super().__init__(control, actions)
        self.link = open_text_link(control)

    def _run(self, line: str, values: dict[str, Any]) -> None:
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
    for folder in (Path.cwd(), control.folder.absolute()):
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
        self._maker = load_object(control)
        self._arguments: dict[str, Any] = dict(control.arguments)
        self._is_maker = inspect.isclass(self._maker) or inspect.isfunction(self._maker)
        self.drives_simulator = self._is_maker and "simulator" in inspect.signature(self._maker).parameters
        if self.drives_simulator:
            self._arguments["simulator"] = radio

    @property
    def _object(self) -> Any:
        if self._made is None:
            made = self._call(self.control.object, self._maker, **self._arguments) if self._is_maker else self._maker
            if lacks := [name for name in ("transmit", "standby") if not callable(getattr(made, name, None))]:
                raise _failed(self.control.object, f"AttributeError: {lacks[0]}()")
            self._made = made
        return self._made

    def _call(self, what: str, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        LOG.traffic(f"{NAME} < {what}")
        try:
            return function(*arguments, **keywords)
        except (Inconclusive, KeyboardInterrupt):
            raise
        except BaseException as error:  # an assertion in there is no verdict on the equipment
            raise _failed(what, f"{type(error).__name__}: {error}") from error

    def offers(self, action: str, control: str = "") -> bool:
        return callable(getattr(self._object, action, None))

    def is_manual(self, action: str, control: str = "") -> bool:
        return False

    def do(self, action: str, *arguments: float | str) -> None:
        self._call(f"{action}({', '.join(map(repr, arguments))})", getattr(self._object, action), *arguments)

    def close(self) -> None:
        if self._made is not None and self.offers("close"):
            self.do("close")
        self._made = None


def remote_for(control: Control, radio: SimulatedRadio | None) -> CommandLines | TextLink | OwnObject:
    if control.commands:
        return CommandLines(control, control.commands)
    return TextLink(control, control.send) if control.send else OwnObject(control, radio)
