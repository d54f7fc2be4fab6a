"""The user's own Python object as the equipment's remote control."""

from __future__ import annotations

import importlib
import inspect
import sys
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from pytest_qcvn.bench.control.caller import Call, Caller, Overdue
from pytest_qcvn.bench.control.failure import NAME, SAFE, failed
from pytest_qcvn.bench.control.simulated_radio import SimulatedRadio
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.lab.control import Control
from pytest_qcvn.instruments.transcript import LOG
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text, say, technical

_MAKING = 300.0  # seconds allowed at least for making the object, which may load the equipment's firmware
_MAY_KEY = say(
    "the control's transmit() has not returned, and may still key the transmitter",
    "lệnh transmit() của bộ điều khiển chưa kết thúc và vẫn có thể bật phát",
    remedy=("switch the equipment off", "hãy tắt thiết bị"),
)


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
        problem = say(
            "control.object: {name} cannot be loaded: {why}",
            "control.object: không nạp được {name}: {why}",
            name=control.object,
            why=f"{type(error).__name__}: {error}",
        )
        raise InputError(problem) from None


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
                raise failed(self.control.object, say("it has no {m}()", "đối tượng không có {m}()", m=lacks[0]))
            self._made = made
        return self._made

    def _call(self, what: str, function: Callable[[], Any], timeout: float, if_late: Any = None) -> Any:
        LOG.traffic(f"{NAME} < {what}")
        try:
            return self._caller.call(Call(what, function, timeout, if_late))
        except (Inconclusive, KeyboardInterrupt):
            raise
        except Overdue:
            raise failed(what, f"> {timeout:g} s") from None
        except BaseException as error:  # an assertion in there is no verdict on the equipment
            raise failed(
                what, technical(f"{type(error).__name__}: {error}", Text("an error in its code", "lỗi trong mã của nó"))
            ) from error

    def _refuse_while_stuck(self, what: str) -> None:
        """A call that returns late would change the equipment in the middle of a measurement."""
        if pending := self._caller.pending:
            raise failed(what, say("{c} has not returned", "{c} chưa kết thúc", c=pending[0].what))

    @property
    def may_yet_key(self) -> bool:
        return any(call.if_late for call in self._caller.pending)

    def offers(self, action: str, control: str = "") -> bool:
        return callable(getattr(self._object, action, None))

    def is_manual(self, action: str, control: str = "") -> bool:
        return False

    def do(self, action: str, *arguments: float | str) -> None:
        what = f"{action}({', '.join(map(repr, arguments))})"
        if action not in (*SAFE, "close") or any(call.what == what for call in self._caller.pending):
            self._refuse_while_stuck(what)
        undo = self._object.standby if action == "transmit" else None
        self._call(what, partial(getattr(self._object, action), *arguments), self.control.timeout, undo)

    def close(self) -> None:
        try:
            if self.may_yet_key:
                raise Inconclusive(_MAY_KEY)
            if self._made is not None and self.offers("close"):
                self.do("close")
        finally:
            self._made = None
            self._caller.close()
