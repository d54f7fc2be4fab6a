"""The declaration of an FM public address transmitter."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from pytest_qcvn.api import (
    NOTHING,
    UNMODULATED,
    Declaration,
    Flag,
    FrequencyRange,
    Hertz,
    KeyProblem,
    Modulation,
    Simulation,
    State,
    Text,
    Watts,
    broadcast,
    no_more_than,
    say,
    watts_to_dbm,
)

NECESSARY_BANDWIDTH = 100e3  # Annex B
BAND = (54e6, 68e6)  # 1.1
_NOT_MONO = Text(
    "1.1 covers only equipment that works in mono",
    "mục 1.1 chỉ áp dụng cho thiết bị làm việc ở chế độ mono",
)


class Transmitter(Declaration):
    frequency_range: FrequencyRange
    rated_power: Watts
    mono: Flag = True
    chosen_frequencies: Annotated[tuple[Hertz, ...], no_more_than(broadcast.MOST_FREQUENCIES)] = Field(
        (), alias="test_frequencies"
    )

    @model_validator(mode="after")
    def _is_a_vhf_transmitter(self) -> Self:
        # Near the band, it fails 1.1 or is out of scope; far from it, a unit was mistyped.
        if not all(30e6 <= end <= 300e6 for end in self.frequency_range):
            raise KeyProblem(
                "frequency_range",
                say(
                    "is far from this regulation's 54 to 68 MHz",
                    "quá xa dải 54 đến 68 MHz của quy chuẩn này",
                    remedy=("check the units", "hãy kiểm tra đơn vị"),
                ),
            )
        broadcast.check_test_frequencies(self.chosen_frequencies, self.frequency_range)
        return self

    @property
    def out_of_scope(self) -> Text:
        return broadcast.outside_band("1.1", self.frequency_range, BAND) or (NOTHING if self.mono else _NOT_MONO)

    @property
    def test_frequencies(self) -> list[float]:
        low, high = self.frequency_range
        return sorted(set(self.chosen_frequencies or (low, (low + high) / 2, high)))

    def transmitting(self, frequency: float | str, modulation: Modulation = UNMODULATED) -> State:
        frequency = self._declared_frequency(frequency, [self.frequency_range])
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
