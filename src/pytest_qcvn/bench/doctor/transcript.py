"""A bench check's exchanges with its instruments, as a file that can be sent in and played back to the drivers.

Each line is a JSON object: an instrument, a call of its driver, or one exchange. No address, serial number, stored
table's name or word of a declaration is in it.
"""

from __future__ import annotations

import base64
import json
import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar

from pytest_qcvn.bench.operator.names import named
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.instruments.connect import connect
from pytest_qcvn.instruments.link import Link
from pytest_qcvn.instruments.roles import ROLES, Sweep, TestSignal
from pytest_qcvn.instruments.wire import VisaWire
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.text import Text, say

T = TypeVar("T")
_ARGUMENTS: dict[str, Callable[..., Any] | None] = {
    "examine": None,
    "protect": float,
    "sweep": Sweep,
    "count": Sweep,
    "send": TestSignal,
    "off": None,
}


class Recorder:
    def __init__(self) -> None:
        self.lines: list[dict[str, Any]] = []
        self._masks: dict[str, str] = {}

    def opening(self, role: str, dialect: str) -> None:
        self.lines.append({"role": role, "open": dialect})

    def calling(self, role: str, action: str, *arguments: Any) -> None:
        given = [argument if isinstance(argument, float) else asdict(argument) for argument in arguments]
        self.lines.append({"role": role, "call": action, "with": given})

    def exchanged(self, role: str, command: str, reply: object) -> None:
        line: dict[str, Any] = {"role": role, "sent": self._masked(command)}
        if isinstance(reply, Exception):
            line["fault"] = type(reply).__name__  # its text may hold the address
        elif isinstance(reply, tuple):
            line |= {"block": base64.b64encode(reply[0]).decode(), "reply": self._masked(reply[1])}
        elif isinstance(reply, str):
            if command == "*IDN?":
                reply = re.sub(r"^([^,]*,[^,]*,)(?!SIMULATED)[^,]*", r"\g<1>0", reply)
            elif "TRAN:ACT?" in command:
                for name in filter(None, (name.strip("\"' ") for name in reply.partition(";")[0].split(","))):
                    self._masks.setdefault(name, f"T{len(self._masks) + 1}")
            line["reply"] = self._masked(reply)
        self.lines.append(line)

    def _masked(self, text: str) -> str:
        for name, mask in self._masks.items():
            text = re.sub(rf"(?<=['\",]){re.escape(name)}(?=['\",])", mask, text)
        return text

    def text(self) -> str:
        return "".join(json.dumps(line) + "\n" for line in self.lines)


class Diverged(Exception):
    """The driver sent something other than what the transcript holds."""

    def __init__(self, reason: Text) -> None:
        super().__init__(reason.en)
        self.reason = reason


class _Playback(Link):
    def __init__(self, role: str, lines: deque[dict[str, Any]]) -> None:
        super().__init__(role, "transcript")
        self._lines = lines

    def _exchange(self, command: str, timeout: float, read: Callable[[VisaWire], T]) -> T:
        line = self._lines.popleft() if self._lines else {}
        if (line.get("role"), line.get("sent")) != (self.name, command):
            raise Diverged(
                say(
                    "the {role}'s driver sent {sent} where the transcript has {recorded}",
                    "trình điều khiển của {role} gửi {sent}, còn bản ghi có {recorded}",
                    role=named(self.name),
                    sent=repr(command),
                    recorded=repr(line.get("sent")),
                )
            )
        if "fault" in line:
            raise self.broken(Text(f"did not answer {command}", f"không trả lời lệnh {command}"))
        reply: Any = (base64.b64decode(line["block"]), line["reply"]) if "block" in line else line.get("reply")
        return reply  # type: ignore[no-any-return]


class _NoWaiting:
    def wait(self, seconds: float, kind: str) -> None:
        pass

    def spent(self) -> dict[str, float]:
        return {}


@dataclass(frozen=True)
class Replayed:
    role: str
    action: str
    arguments: tuple[Any, ...]
    result: Any  # or the Inconclusive that the driver raised


def replay(path: Path) -> Iterator[Replayed]:
    """Make each recorded call again, with the recorded replies in place of the instruments. Raises Diverged."""
    try:
        lines = deque(json.loads(line) for line in path.read_text(encoding="utf-8").splitlines())
        drivers: dict[str, Any] = {}
        while lines:
            line, arguments = lines.popleft(), []
            if "sent" in line:
                raise Diverged(
                    say(
                        "the {role}'s driver did not send {sent}",
                        "trình điều khiển của {role} không gửi {sent}",
                        role=named(line["role"]),
                        sent=repr(line["sent"]),
                    )
                )
            role, action = line["role"], line.get("call", "open")
            result: Any
            try:
                if "open" in line:
                    link = _Playback(role, lines)
                    drivers[role], result = connect(link, ROLES[role].kind, _NoWaiting(), line["open"])
                else:
                    kind = _ARGUMENTS[action]
                    arguments = [
                        kind(**given) if isinstance(given, dict) else kind(given) for given in line["with"] if kind
                    ]
                    result = getattr(drivers[role], action)(*arguments)
            except Inconclusive as error:
                result = error
            yield Replayed(role, action, tuple(arguments), result)
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        problem = say(
            "is no transcript ({why})",
            "không phải bản ghi trao đổi lệnh ({why})",
            remedy=("name one that `qcvn doctor --measure` wrote", "hãy chọn tệp do `qcvn doctor --measure` tạo ra"),
            why=repr(error),
        )
        raise InputError(problem, path) from None
