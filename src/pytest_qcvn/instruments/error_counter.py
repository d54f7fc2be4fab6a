"""What tells how well a data receiver receives: the equipment's test firmware, or a lab's adapter to it."""

from __future__ import annotations

from typing import Protocol

from pytest_qcvn.instruments.dialect import Driver, retried
from pytest_qcvn.instruments.link import InstrumentError
from pytest_qcvn.instruments.roles import Role
from pytest_qcvn.rf.text import say

_PATIENCE = 120.0  # seconds for one count


class ErrorCounter(Protocol):
    def bit_error_ratio(self, bits: int) -> float: ...
    def accepted(self, messages: int) -> float:
        """The share of so many messages."""

    def performs(self) -> bool:
        """Whether the receiver meets the criterion that its maker declares."""


ERROR_COUNTER: Role[ErrorCounter] = Role("error_counter", "error_counter", needs_calibration=False)


class LineErrorCounter(Driver):
    def _count(self, name: str, among: int) -> int:
        reply = self.link.query(self.commands[name].format(among), _PATIENCE)
        count = self.link.as_number(reply, name)
        if not (count.is_integer() and 0 <= count <= among):
            problem = say(
                "answered {r}, which is no whole number from 0 to {n}",
                "trả lời {r}, không phải số nguyên từ 0 đến {n}",
                r=reply,
                n=among,
            )
            raise InstrumentError(self.link.name, problem)
        return int(count)

    @retried
    def bit_error_ratio(self, bits: int) -> float:
        return self._count("errors", bits) / bits

    @retried
    def accepted(self, messages: int) -> float:
        return self._count("accepted", messages) / messages

    @retried
    def performs(self) -> bool:
        return bool(self._count("performs", 1))
