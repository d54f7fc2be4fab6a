"""The declaration of an FM public address transmitter."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from pytest_qcvn.files.fields import Flag, FrequencyRange, KeyProblem, Watts
from pytest_qcvn.regulations.declaration import Declaration
from pytest_qcvn.regulations.regulation import Simulation
from pytest_qcvn.rf.state import UNMODULATED, Modulation, State
from pytest_qcvn.rf.units import watts_to_dbm

NECESSARY_BANDWIDTH = 100e3  # Annex B


class Transmitter(Declaration):
    frequency_range: FrequencyRange
    rated_power: Watts
    mono: Flag = True

    @model_validator(mode="after")
    def _is_a_vhf_transmitter(self) -> Self:
        # Near the band, it is measured and fails 1.1; far from it, a unit was mistyped.
        if not all(30e6 <= end <= 300e6 for end in self.frequency_range):
            raise KeyProblem("frequency_range", "is far from this regulation's 54 to 68 MHz: check the units")
        return self

    @property
    def test_frequencies(self) -> list[float]:
        low, high = self.frequency_range
        return sorted({low, (low + high) / 2, high})

    def transmitting(self, frequency: float, modulation: Modulation = UNMODULATED) -> State:
        power = watts_to_dbm(self.rated_power)
        return State("operating", frequency, power, NECESSARY_BANDWIDTH, modulation, burst=self.bursts)

    def simulation(self) -> Simulation:
        facts = {
            "power": 0.9999 * self.rated_power,  # so that noise does not lift a reading over the rating
            "voltage": self.supply.nominal,
            "mains": self.supply.kind == "mains",
            "burst": self.bursts,
        }
        return Simulation("pytest_qcvn.sim.equipment.fm:FmTransmitter", facts)
