"""The beacon and its ammeter in the simulator, which knows no limit."""

from collections.abc import Iterator
from typing import Any

from pytest_qcvn.api import SERIAL, Amperes, Component, EquipmentModel, Instrument, Knobs, Surroundings, World


class BeaconKnobs(Knobs):
    standby_current: Amperes = 0.0012


class BeaconModel(EquipmentModel):
    knob_type = BeaconKnobs
    knobs: BeaconKnobs

    def own_emissions(self, around: Surroundings) -> Iterator[Component]:
        if self.mode == "operating":
            yield Component(self.carrier_frequency(around), self.power)

    def current(self) -> float:
        return {"operating": 0.08, "standby": self.knobs.standby_current}.get(self.mode, 0.0)

    def instruments(self, world: World) -> dict[str, Any]:
        ammeter = Instrument(world)
        ammeter.identity = f"Example Instruments,A1,{SERIAL},1.0"
        ammeter.on("MEASure:CURRent?", lambda _: self.current())
        return {"ammeter": ammeter}

    def bench(self) -> dict[str, Any]:
        bench = super().bench()
        return {**bench, "uncertainty": {**bench["uncertainty"], "current": "1 %"}}
