"""A dialect is a table of one family's commands; a driver gives it a role."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, wraps
from importlib.metadata import entry_points
from typing import Any, Concatenate, ParamSpec, TypeVar

from pytest_qcvn.instruments import stored
from pytest_qcvn.instruments.link import TIMEOUT, InstrumentError, Link, LinkError
from pytest_qcvn.instruments.roles import Clock
from pytest_qcvn.rf.glossary import setting_name
from pytest_qcvn.rf.text import Text, say

P = ParamSpec("P")
T = TypeVar("T")
D = TypeVar("D", bound="Driver")
_MOST_ERRORS = 20
_MOST_CLEARINGS = 8  # of one setting: several transducer factors can be on together
_NO_ERROR = re.compile(r"[+-]?0\b")


@dataclass(frozen=True)
class Dialect:
    name: str
    kind: str  # of the roles that it fills
    identity: str | None  # a pattern for *IDN?; None where the bench file must name the dialect
    driver: Callable[[Link, Dialect, str, Clock], Any]
    commands: Mapping[str, str]
    facts: Mapping[str, Any] = field(default_factory=dict)
    unconfirmed: tuple[str, ...] = ()  # commands that no source at hand showed
    ending: str = "\n"  # of a line
    compound: bool = False  # it takes several commands on one line, and answers them on one
    reply_ending: str = ""  # where replies end otherwise than commands


@cache
def dialects() -> tuple[Dialect, ...]:
    """All installed ones, those of other packages first."""
    points = sorted(entry_points(group="pytest_qcvn.dialects"), key=lambda point: point.name == "built-in")
    return tuple(dialect for point in points for dialect in point.load())


def retried(operation: Callable[Concatenate[D, P], T]) -> Callable[Concatenate[D, P], T]:
    """For a driver's whole operation, settings included: any of them may have been lost with the link."""

    @wraps(operation)
    def persisting(driver: D, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return driver.link.persist(
            lambda: operation(driver, *args, **kwargs), lambda seconds: driver.clock.wait(seconds, "dwells")
        )

    return persisting


def joined(commands: Iterable[str]) -> str:
    """One line, with each header starting from the root."""
    first, *others = commands
    return ";".join([first, *(command if command[0] in ":*" else ":" + command for command in others)])


class Driver:
    """Sets, reads back and drains the error queue."""

    channel: int | None = None  # from the bench file, for an instrument with several
    device: str = ""  # from the bench file, for a controller with several tables or masts
    bus_address: int = 1  # from the bench file, for a chamber whose commands hold one
    notes: tuple[Text, ...] = ()  # for the record: what was found in the instrument, and what could not be read
    _unknown: frozenset[str] = frozenset()  # queries that this unit does not answer
    _cleared: tuple[Text, ...] = ()

    def __init__(self, link: Link, dialect: Dialect, identity: str, clock: Clock) -> None:
        self.link, self.dialect, self.identity, self.clock = link, dialect, identity, clock
        self.commands = dialect.commands

    def take_over(self) -> bool:
        """Reset it and clear what a reset leaves, once for each connection. Says whether it did so now."""
        served = self.link.known.get("preset")  # the roles that it is ready for: a test set fills two
        if served is not None and self.dialect.kind in served.split():
            return False
        if served is None and (preset := self.preset_commands()):
            for command in preset:
                self.link.write(command)
            self.read_all(["*OPC?"], 3 * TIMEOUT)
        elif served is None:
            self._forget_errors()
        self.clear_stored()
        self.link.known["preset"] = f"{served or ''} {self.dialect.kind}"
        return True

    def preset_commands(self) -> Sequence[str]:
        return tuple(self.dialect.facts.get("preset", ()))

    def _forget_errors(self) -> None:
        """Those that its last user left in the queue."""
        try:
            self.drain()
        except LinkError:
            raise
        except InstrumentError:
            pass

    def clear_stored(self) -> None:
        """Bring each of the dialect's `stored` settings to its neutral value. One that stays on stops the test."""
        read, unread = [], list(self.dialect.facts.get("unreadable", ()))
        for setting in self.dialect.facts.get("stored", ()):
            if (found := self.neutralise(setting)) is None:
                unread.append(setting.name)
            else:
                read.append(setting.shown(found))
        self.notes = stored.notes(read, list(self._cleared), unread)

    def neutralise(self, setting: stored.Stored) -> str | None:
        """Its value as read back; None if this unit has no such query."""
        setting = replace(setting, header=setting.header.format(channel=self.channel or 1))
        if (found := self._stored_value(setting.header + "?")) is None:
            return None
        found = setting.meaning(found)
        for _ in range(_MOST_CLEARINGS):
            if setting.is_neutral(found):
                break
            self.write_all(setting.commands(found.partition(",")[0].strip("\"' ")))
            before, found = found, setting.meaning(self.read_all([setting.header + "?"])[0])
            if found == before:
                break
            self._cleared += (setting.shown(before),)
        if setting.is_neutral(found):
            return found
        problem = say(
            "keeps its {setting}, which would change every reading",
            "vẫn giữ {setting}, làm sai mọi số đo",
            remedy=("clear it on the front panel", "hãy xóa trên mặt máy"),
            setting=setting.shown(found),
        )
        raise InstrumentError(self.link.name, problem)

    def _stored_value(self, query: str) -> str | None:
        """None if this unit does not know the query. It then says nothing, as it would on a broken link."""
        if query in self._unknown:
            return None
        for last_try in (False, True):
            try:
                return self.read_all([query])[0].strip("\"' ")
            except LinkError:
                self.link.query("*IDN?")
                try:
                    self.drain()
                except LinkError:
                    raise
                except InstrumentError:
                    break
                if last_try and "error" in self.commands:
                    raise
            except InstrumentError:
                break
        self._unknown |= {query}
        return None

    def command(self, name: str, value: object = "") -> str:
        shown = f"{value:.15g}" if isinstance(value, float) else value
        return f"{self.commands[name]} {shown}".rstrip()

    def do(self, name: str, value: object = "") -> None:
        self.link.write(self.command(name, value))

    def write_all(self, commands: Sequence[str]) -> None:
        lines = [joined(commands)] if self.dialect.compound and commands else commands
        for line in lines:
            self.link.write(line)

    def query_all(self, queries: Sequence[str], timeout: float = TIMEOUT) -> list[str]:
        """Only the last reply may hold a semicolon, as an error's text can."""
        if not self.dialect.compound:
            return [self.link.query(query, timeout) for query in queries]
        return self.split(self.link.query(joined(queries), timeout), len(queries))

    def split(self, line: str, count: int) -> list[str]:
        replies = line.split(";", count - 1)
        if len(replies) != count or not all(replies):
            self.check(replies[-1] if re.match(r'[+-]?\d+,\s*"', replies[-1]) else "0")  # a query was refused
            raise self.link.damaged()
        return replies

    def read(self, name: str) -> float:
        return self.link.number(self.commands[name] + "?")

    def set(self, name: str, value: float, tolerance: float = 0.0) -> float:
        """Set a number, and refuse an instrument that took another."""
        self.do(name, value)
        return self.confirm(name, value, self.link.query(self.commands[name] + "?"), tolerance)

    def confirm(self, name: str, value: float, reply: str, tolerance: float = 0.0) -> float:
        taken = self.link.as_number(reply, self.commands[name] + "?")
        if not math.isclose(taken, value, rel_tol=1e-9, abs_tol=tolerance):
            raise self.refused(name, f"{value:.12g}", f"{taken:.12g}")
        return taken

    def choose(self, name: str, word: str) -> None:
        self.do(name, word)
        self.confirm_word(name, word, self.link.query(self.commands[name] + "?"))

    def confirm_word(self, name: str, word: str, reply: str) -> None:
        if not {"1": "ON", "0": "OFF"}.get(reply, reply.strip("\"'")).upper().startswith(word.strip("'")):
            raise self.refused(name, word, reply)

    def apply_all(self, settings: Mapping[str, str | tuple[float, float]]) -> None:
        """Set words, and numbers with their tolerances; then read them all back and drain the error queue."""
        # Queries go on a line of their own: beside the settings, an instrument may answer them first.
        self.set_all(settings)
        self.confirm_all(settings)

    def set_all(self, settings: Mapping[str, str | tuple[float, float]]) -> None:
        self.write_all([self.command(n, v if isinstance(v, str) else v[0]) for n, v in settings.items()])

    def confirm_all(self, settings: Mapping[str, str | tuple[float, float]]) -> None:
        replies = self.read_all([self.commands[name] + "?" for name in settings])
        for (name, value), reply in zip(settings.items(), replies, strict=True):
            if isinstance(value, str):
                self.confirm_word(name, value, reply)
            else:
                self.confirm(name, value[0], reply, value[1])

    def read_all(self, queries: Sequence[str], timeout: float = TIMEOUT) -> list[str]:
        """The replies, if the error queue is empty after them."""
        if "error" not in self.commands:
            return self.query_all(queries, timeout)
        *replies, error = self.query_all([*queries, self.commands["error"]], timeout)
        self.check(error)
        return replies

    def refused(self, name: str, wanted: str, taken: str) -> InstrumentError:
        problem = say(
            "took {taken} for its {name} in place of {wanted}",
            "nhận {taken} cho {name} thay vì {wanted}",
            remedy=("check its range and options", "hãy kiểm tra dải làm việc và tùy chọn"),
            name=setting_name(name),
            wanted=wanted,
            taken=taken,
        )
        return InstrumentError(self.link.name, problem)

    def drain(self) -> None:
        if "error" in self.commands:
            self.check(self.link.query(self.commands["error"]))

    def check(self, reply: str) -> None:
        """Given the error queue's first entry, read the rest and raise if there was any."""
        errors: list[str] = []
        while not _NO_ERROR.match(reply) and len(errors) < _MOST_ERRORS:
            errors.append(reply)
            reply = self.link.query(self.commands["error"])
        if errors:
            raise InstrumentError(self.link.name, say("reported {e}", "báo lỗi {e}", e="; ".join(errors[:3])))
