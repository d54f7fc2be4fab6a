"""A bench's instruments, each opened when it is first needed and kept open for the run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar, cast

from pytest_qcvn.bench.instrument_calls import InstrumentCalls, Watched
from pytest_qcvn.bench.operator.manual_instruments import BY_HAND
from pytest_qcvn.bench.operator.names import named
from pytest_qcvn.bench.operator.person import Person
from pytest_qcvn.files.lab.bench_file import InstrumentEntry
from pytest_qcvn.instruments.connect import connect
from pytest_qcvn.instruments.link import Link
from pytest_qcvn.instruments.roles import Clock, Role
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import InstrumentUsed
from pytest_qcvn.rf.text import say

T = TypeVar("T")


def link_to(key: str, entry: InstrumentEntry) -> Link:
    return Link.described(key, entry.resource, entry.visa_library, entry)


def connect_as(entry: InstrumentEntry, link: Link, kind: str, clock: Clock) -> tuple[Any, str]:
    return connect(link, kind, clock, entry.dialect, entry.channel, entry.device, entry.bus_address)


class Rack:
    def __init__(self, entries: dict[str, InstrumentEntry], steps: InstrumentCalls, person: Person) -> None:
        self.entries, self.steps, self.clock, self.person = entries, steps, steps.clock, person
        self.spares: dict[str, InstrumentEntry] = {}  # a dry run borrows these, to go on past what a bench lacks
        self.drivers: dict[str, Any] = {}
        self.described: dict[str, InstrumentUsed] = {}
        self.used: dict[str, InstrumentUsed] = {}  # since the observation began
        self.identities: dict[str, str] = {}  # as each instrument gave it
        self.on_exchange: Callable[[str, str, object], None] | None = None  # the role, a command and its reply
        self._watched: dict[str, Watched] = {}
        self._links: dict[str, Link] = {}  # by resource: one controller may fill two roles

    def use(self, role: Role[T]) -> T:
        self.open(role)
        self.used[role.key] = self.described[role.key]
        return cast(T, self._watched[role.key])

    def open(self, role: Role[T]) -> T:
        """The bare driver, for what is no part of an observation."""
        if role.key not in self.drivers:
            self._open(role)
        driver: T = self.drivers[role.key]
        return driver

    def put_in_place(self, role: Role[Any], driver: Any) -> None:
        """From now on, this driver fills the role."""
        self.drivers[role.key], self._watched[role.key] = driver, Watched(self.steps, role, self.entry(role), driver)

    def entry(self, role: Role[Any]) -> InstrumentEntry:
        entry = self.entries.get(role.key) or self.spares.get(role.key)
        if entry is None:
            raise Inconclusive(
                say(
                    "the bench has no {role}",
                    "hệ đo không có {role}",
                    remedy=("add `{key}` under `instruments`", "hãy thêm `{key}` vào mục `instruments`"),
                    role=named(role.key),
                    key=role.key,
                )
            )
        return entry

    def _open(self, role: Role[Any]) -> None:
        entry = self.entry(role)
        if entry.is_manual:
            self.person.require(say("the {role} is `manual`", "{role} được khai báo là `manual`", role=named(role.key)))
            driver, identity = BY_HAND[role.kind](self.person, role.key), "manual"
        else:
            link = self._links.setdefault(entry.resource, link_to(role.key, entry))
            link.on_exchange = lambda command, reply: self._exchanged(role.key, command, reply)
            driver, identity = connect_as(entry, link, role.kind, self.clock)
        self.identities[role.key] = identity
        due = entry.calibration_due.isoformat() if entry.calibration_due else None
        identity = f"{entry.name} ({identity})" if entry.name else identity
        self.described[role.key] = InstrumentUsed(role.key, identity, due, entry.certificate, role.needs_calibration)
        self.put_in_place(role, driver)

    def _exchanged(self, key: str, command: str, reply: object) -> None:
        if self.on_exchange:
            self.on_exchange(key, command, reply)

    def as_used(self) -> list[InstrumentUsed]:
        """Those of the observation under way, with what their drivers found in them."""
        return [replace(used, notes=getattr(self.drivers[key], "notes", ())) for key, used in self.used.items()]

    def close(self) -> None:
        for link in self._links.values():
            link.close()
