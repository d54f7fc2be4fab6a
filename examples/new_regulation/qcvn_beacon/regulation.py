"""What the invented text demands."""

from typing import Annotated

from pytest_qcvn.api import (
    Basis,
    Clause,
    Declaration,
    Help,
    Hertz,
    Limit,
    Regulation,
    Simulation,
    State,
    Text,
    Watts,
    Wording,
    clause,
    grid,
    read_frequency,
    watts_to_dbm,
)

POWER = Limit(Text("mean power", "công suất trung bình"), 0.1, "W", Basis(clause("1")))
STANDBY_CURRENT = Limit(Text("standby current", "dòng điện chờ"), 0.002, "A", Basis(clause("2")))
BY_AMMETER = Text(
    "The current is read by an ammeter in the supply lead.", "Dòng điện được đọc bằng ampe kế mắc trên dây nguồn."
)


class Beacon(Declaration):
    frequency: Hertz
    rated_power: Annotated[Watts, Help("mean, at the antenna port", "trung bình, tại cổng ăng ten")]

    def transmitting(self, frequency: float | str | None = None) -> State:
        return State("operating", read_frequency(frequency or self.frequency), watts_to_dbm(self.rated_power))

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
    wording=Wording(methods={"supply-current": BY_AMMETER}),
)
