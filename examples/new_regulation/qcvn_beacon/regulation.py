"""What the invented text demands."""

from pytest_qcvn.api import (
    Basis,
    Clause,
    Declaration,
    Hertz,
    Limit,
    Regulation,
    Simulation,
    State,
    Text,
    Watts,
    clause,
    grid,
    watts_to_dbm,
)

POWER = Limit(Text("mean power", "công suất trung bình"), 0.1, "W", Basis(clause("1")))
STANDBY_CURRENT = Limit(Text("standby current", "dòng điện chờ"), 0.002, "A", Basis(clause("2")))


class Beacon(Declaration):
    frequency: Hertz
    rated_power: Watts

    def transmitting(self) -> State:
        return State("operating", self.frequency, watts_to_dbm(self.rated_power))

    def simulation(self) -> Simulation:
        facts = {"power": self.rated_power, "voltage": self.supply.nominal, "mains": False}
        return Simulation("qcvn_beacon.simulation:BeaconModel", facts)


REGULATION = Regulation(
    id="example",
    edition=Text("Example 1:2026", "Ví dụ 1:2026"),
    title=Text("An invented regulation for beacons", "Quy chuẩn giả định cho máy phát pha vô tuyến"),
    suite="qcvn_beacon.suite",
    samples="qcvn_beacon.samples",
    declaration=Beacon,
    clauses=(
        Clause("1", Text("Power", "Công suất"), "measured", lambda: POWER),
        Clause("2", Text("Standby current", "Dòng điện chờ"), "measured", lambda: STANDBY_CURRENT),
    ),
    interpretations=(),
    points=lambda eut, number: grid("conducted", frequency=[eut.frequency]),
    conditions=lambda eut, environment: {},
    simulation=Beacon.simulation,
)
