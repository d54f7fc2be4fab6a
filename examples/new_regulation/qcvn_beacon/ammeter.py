"""A new instrument role, a driver for an invented model, and a method that uses it."""

from dataclasses import dataclass

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.instruments.dialect import Dialect, Driver
from pytest_qcvn.instruments.roles import Role
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.rf.observation import Reading
from pytest_qcvn.rf.state import State
from pytest_qcvn.rf.text import Text


class Ammeter(Driver):
    def current(self) -> float:
        amperes = self.read("current")
        self.drain()
        return amperes


AMMETER: Role[Ammeter] = Role("ammeter", "ammeter")
DIALECTS = (
    Dialect("example-a1", "ammeter", "Example Instruments,A1", Ammeter, {"current": "MEAS:CURR", "error": "SYST:ERR?"}),
)


@dataclass(frozen=True)
class SupplyCurrent(Method[Reading]):
    state: State

    def need(self) -> Need:
        """With this, a data sheet or a record can serve the reading too."""
        what = Text("supply current", "dòng điện nguồn")
        return Need(named("current", self.state.id), Reading, what, "A", measurand="current")

    def run(self, bench: Bench) -> Reading:
        bench.operate(self.state)
        return Reading(value=bench.use(AMMETER).current(), unit="A")
