"""A SCPI parser: long and short forms, optional nodes, several commands to a line, and an error queue."""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from pytest_qcvn.sim.world import World

Reply = str | bytes | float | None
SERIAL = "SIMULATED"  # what stamps a run as simulated, however the simulator is reached
_NUMBER = re.compile(r"([-+]?[\d.]+(?:E[-+]?\d+)?)\s*([KMG]?)(HZ|DBM|DB|S|V|PCT)?")


class ScpiError(Exception):
    def __init__(self, code: int, message: str) -> None:
        super().__init__(f'{code},"{message}"')


def _pattern(header: str) -> re.Pattern[str]:
    """From the notation of manuals, such as `[SENSe]:BANDwidth|BWIDth:[RESolution]`."""
    nodes = []
    for node in header.split(":"):
        words = (
            re.sub("([a-z]+)", lambda m: f"(?:{m[1].upper()})?", re.escape(w)) for w in node.strip("[]").split("|")
        )
        nodes.append(f"(?::(?:{'|'.join(words)})1?){'?' if node.startswith('[') else ''}")
    return re.compile("".join(nodes))


def number(text: str, low: float = -1e15, high: float = 1e15) -> float:
    found = _NUMBER.fullmatch(text.strip().upper())
    try:
        assert found
        value = float(found[1]) * {"": 1, "K": 1e3, "M": 1e6 if found[3] == "HZ" else 1e-3, "G": 1e9}[found[2]]
    except (AssertionError, ValueError):
        raise ScpiError(-104, "Data type error") from None
    if not low <= value <= high:
        raise ScpiError(-222, "Data out of range")
    return value


@lru_cache(maxsize=512)
def word(text: str, *choices: str) -> str:
    """The short form of one of the choices, given as in `POSitive`."""
    for choice in choices:
        short = re.sub("[a-z]", "", choice)
        if text.strip("\"' ").upper() in (short, choice.upper()):
            return short
    raise ScpiError(-141, "Invalid character data")


def switch(text: str) -> bool:
    return word(text, "ON", "OFF", "1", "0") in ("ON", "1")


class Instrument:
    """Subclasses declare their commands in `__init__`, and keep their settings in `self.state`."""

    identity = ""
    no_error = '0,"No error"'
    takes_compound = True  # several commands on a line

    def __init__(self, world: World) -> None:
        self.world = world
        self.errors: list[str] = []
        self.state: dict[str, Any] = {}
        self._presets: dict[str, Any] = {}
        self._commands: list[tuple[re.Pattern[str], bool, Callable[[str], Reply]]] = []
        self._found: dict[str, Callable[[str], Reply] | None] = {}
        self.on("*IDN?", lambda _: self.identity)
        self.on("*OPC?", lambda _: "1")
        self.on("*WAI", lambda _: None)
        self.on("*CLS", lambda _: self.errors.clear())
        self.on("*RST", lambda _: self.state.update(self._presets))
        self.on("SYSTem:ERRor:[NEXT]?", lambda _: self.errors.pop(0) if self.errors else self.no_error)

    def on(self, header: str, action: Callable[[str], Reply]) -> None:
        """A command, or a query if it ends in `?`. A later declaration wins."""
        self._commands.insert(0, (_pattern(header.rstrip("?")), header.endswith("?"), action))
        self._found.clear()

    def setting(
        self,
        header: str,
        name: str,
        preset: Any,
        read: Callable[[str], Any] = number,
        *,
        left: Sequence[Any] = (),
        kept: bool = False,
    ) -> None:
        """A value that is set and queried. The last user `left` it at one of these; a `kept` one outlives a reset."""
        self.state[name] = self.left_at(name, left) if left and self.world.knobs.leftovers else preset
        if kept:
            self._presets.pop(name, None)
        else:
            self._presets[name] = preset
        self.on(header, lambda text: self.state.update({name: read(text)}))
        self.on(header + "?", lambda _: self.state[name])

    def left_at(self, name: str, choices: Sequence[Any]) -> Any:
        return choices[zlib.crc32(f"{self.world.knobs.seed} {self.identity} {name}".encode()) % len(choices)]

    def changed(self) -> None:
        """Called after each command that is not a query."""

    def _action(self, header: str) -> Callable[[str], Reply] | None:
        if header not in self._found:
            query, nodes = header.endswith("?"), ":" + header.lstrip(":").rstrip("?")
            self._found[header] = next((a for p, q, a in self._commands if q == query and p.fullmatch(nodes)), None)
        return self._found[header]

    def handle(self, line: str) -> bytes | None:
        replies, branch = [], ""
        for command in filter(str.strip, line.split(";") if self.takes_compound else [line]):
            header, _, argument = command.strip().partition(" ")
            header = header.upper()
            if not header.startswith((":", "*")) and self._action(branch + header):
                header = branch + header
            if not header.startswith("*"):
                branch = header[: header.rfind(":") + 1]
            try:
                action = self._action(header)
                if action is None:
                    raise ScpiError(-113, "Undefined header")
                reply = action(argument.strip())
            except ScpiError as error:
                self.errors.append(str(error))
                continue
            if not header.endswith("?"):
                self.changed()
                self.world.check_inputs()
            elif reply is not None:
                shown = reply if isinstance(reply, str | bytes) else f"{reply:.15g}"
                replies.append(shown.encode() if isinstance(shown, str) else shown)
        return b";".join(replies) if replies else None


def block(data: bytes) -> bytes:
    length = str(len(data))
    return f"#{len(length)}{length}".encode() + data
