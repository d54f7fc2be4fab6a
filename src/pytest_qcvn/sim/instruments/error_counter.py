"""A simulated error counter on a data receiver's output."""

from __future__ import annotations

from collections.abc import Callable

from pytest_qcvn.sim.equipment.model import Surroundings
from pytest_qcvn.sim.scpi import SERIAL, Instrument, number
from pytest_qcvn.sim.world import World

_BIT_RATE, _MESSAGE_BITS = 1200.0, 22
_USABLE = 0.01  # the bit error ratio up to which this receiver's application works


class ErrorCounter(Instrument):
    """It counts what chance would give on average, so that a reading can be repeated."""

    identity = f"pytest-qcvn,error counter,{SERIAL},1.0"

    def __init__(self, world: World, bit_error_ratio: Callable[[Surroundings], float]) -> None:
        super().__init__(world)
        self._ratio = bit_error_ratio
        self.on("ERRORS?", lambda text: round(number(text, 1, 1e9) * self._listen(number(text))))
        self.on("ACCEPTED?", lambda text: self._accepted(number(text, 1, 1e9)))
        self.on("PERFORMS?", lambda _: int(self._listen(_BIT_RATE) <= _USABLE))

    def _listen(self, bits: float) -> float:
        self.world.elapse(bits / _BIT_RATE, "dwells")
        return self._ratio(self.world.surroundings())

    def _accepted(self, messages: float) -> int:
        return int(messages * (1 - self._listen(messages * _MESSAGE_BITS)) ** _MESSAGE_BITS)
