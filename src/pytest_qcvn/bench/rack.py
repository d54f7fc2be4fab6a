"""A bench's instruments, each opened when it is first needed and kept open for the run."""

from __future__ import annotations

import re
from typing import Any, TypeVar

from pytest_qcvn.files.bench_file import InstrumentEntry
from pytest_qcvn.instruments.dialect import dialects
from pytest_qcvn.instruments.link import InstrumentError, Link
from pytest_qcvn.instruments.roles import Clock, Role
from pytest_qcvn.rf.errors import Inconclusive
from pytest_qcvn.rf.observation import InstrumentUsed
from pytest_qcvn.rf.text import say

T = TypeVar("T")


class Rack:
    def __init__(self, entries: dict[str, InstrumentEntry], clock: Clock) -> None:
        self.entries, self.clock = entries, clock
        self.drivers: dict[str, Any] = {}
        self.used: dict[str, InstrumentUsed] = {}  # since the observation began
        self._described: dict[str, InstrumentUsed] = {}
        self._links: dict[str, Link] = {}  # by resource: one controller may fill two roles

    def use(self, role: Role[T]) -> T:
        if role.key not in self.drivers:
            self._open(role)
        self.used[role.key] = self._described[role.key]
        driver: T = self.drivers[role.key]
        return driver

    def _open(self, role: Role[Any]) -> None:
        entry = self.entries.get(role.key)
        if entry is None:
            raise Inconclusive(
                say(
                    "the bench has no {role}: add it under `instruments`",
                    "hệ đo không có {role}: hãy thêm vào mục `instruments`",
                    role=role.key,
                )
            )
        link = self._links.setdefault(entry.resource, Link(role.key, entry.resource))
        known = [dialect for dialect in dialects() if dialect.kind == role.kind]
        dialect = next((d for d in known if d.name == entry.dialect), None)
        identity = dialect.name if dialect and dialect.identity is None else link.query("*IDN?")
        dialect = dialect or next((d for d in known if d.identity and re.search(d.identity, identity)), None)
        if dialect is None:
            problem = say(
                "is {identity}, for which no dialect is known: give `dialect` as one of {names}",
                "là {identity}, chưa có tập lệnh phù hợp: hãy khai báo `dialect` là một trong {names}",
                identity=identity,
                names=", ".join(d.name for d in known),
            )
            raise InstrumentError(role.key, problem)
        self.drivers[role.key] = dialect.driver(link, dialect, identity, self.clock)
        due = entry.calibration_due.isoformat() if entry.calibration_due else None
        self._described[role.key] = InstrumentUsed(role.key, identity, due, entry.certificate, role.needs_calibration)

    def close(self) -> None:
        for link in self._links.values():
            link.close()
