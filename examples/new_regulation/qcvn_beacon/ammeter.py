"""A new instrument role, a driver for an invented model, and a method that uses it."""

from dataclasses import dataclass

from pytest_qcvn.api import Bench, Dialect, Driver, Method, Need, Reading, Role, State, Text, named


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
        return Need(named("current", self.state.id), Reading, what, "A", measurand="current", method="supply-current")

    def run(self, bench: Bench) -> Reading:
        bench.operate(self.state)
        return Reading(value=bench.use(AMMETER).current(), unit="A")
