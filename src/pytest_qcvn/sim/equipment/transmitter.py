"""Any transmitter, from its class of emission: continuous, in bursts, or a radar."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from pytest_qcvn.files.fields import Hertz, Seconds, measured_in
from pytest_qcvn.rf.units import watts_to_dbm
from pytest_qcvn.sim import benches
from pytest_qcvn.sim.equipment import waveforms
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.knobs import Knobs
from pytest_qcvn.sim.signals import Component, Pattern, Shape
from pytest_qcvn.sim.timing import Gate

HARMONICS = {2: -79.0, 3: -84.0}  # dBc, after the output filter
CABINET = {1: -80.0, 2: -88.0}  # dBc, as e.r.p.
LEAKS_ABOVE = 1e9  # where seams become slot antennas, the carrier leaks 30 dB more
STABILITY, STABILITY_OF_AN_OVEN = 0.5e-6, 0.05e-6  # broadcasting below 30 MHz and television use the latter
RADAR_DUTY = 1e-3
DIPOLE = 2.15  # dBi
RADAR_ANTENNA = 28.0  # dBd
_MAIN_BEAM = Pattern(0.0, 1.0, "horizontal", beamwidth=360.0, depth=0.0)
_NOTCH = 35.0  # dB
_MICROWAVE = 10e9
_Dbc = Annotated[float, measured_in("dBc", -200, 0)]


class TransmitterKnobs(Knobs):
    """`power` is in the same terms as the declaration's rated power."""

    bandwidth: Hertz | None = None  # that the modulation truly fills
    harmonics: dict[Annotated[int, Field(ge=2, le=20)], _Dbc] = {}  # by order; they follow bursts and pulses
    regrowth: _Dbc = -38.0  # of a digital signal
    timeout: Seconds | None = None  # after which it stops by itself; left out, as `keying` allows


class AnyTransmitter(EquipmentModel):
    """Further facts: `emission`, `bandwidth`, `powers` by frequency, `carrier_offset`, `timeout`, `radar` (its pulses
    by name) and `integral_antenna` (its gain in dBi, or None).
    """

    knob_type = TransmitterKnobs
    knobs: TransmitterKnobs

    def bench(self) -> dict[str, Any]:
        bench, top = super().bench(), min(max(6e9, 5.5 * max(self.facts["frequencies"])), 85e9)
        site = benches.radiated(3.0, top=top)
        antenna, _, feeder = site["elements"]
        if max(self.facts["frequencies"]) > _MICROWAVE:  # where the antenna's factor and the cable lose more
            site["elements"] = [antenna, {"kind": "amplifier", "gain": "33 dB"}, feeder]
        bench["paths"] = {
            "conducted": benches.conducted(self.facts["power"], top),
            "radiated": site,
            "substitution": benches.substitution(top=top),
            **({"radar": _main_beam_path(self.facts, antenna, top)} if self.facts["radar"] else {}),
        }
        if (gain := self.facts["integral_antenna"]) is not None:  # the carrier would overload a preamplifier
            bench["paths"]["radiated"] = {
                **site,
                "elements": [antenna, {"kind": "attenuator", "loss": "3 dB"}, benches.cable(top, 1.0)],
            }
            bench["paths"]["fixture"] = benches.fixture(
                top, max(10.0, 5 * math.ceil((self.power + max(gain, 0.0)) / 5) - 20)
            )
        bench["uncertainty"] |= {"occupied_bandwidth": "3 %", "centre_frequency": "2 ppm"}
        return bench

    def enter(self, mode: str, frequency: float, settings: Mapping[str, str]) -> None:
        super().enter(mode, frequency, {**self.settings, **settings})  # a control stays where it was put

    @property
    def power(self) -> float:
        return watts_to_dbm(self.knobs.power or self.facts["powers"].get(self.frequency, self.facts["power"]))

    def carrier_frequency(self, around: Surroundings) -> float:
        frequency = super().carrier_frequency(around)
        if self.knobs.frequency_error is None and (self.frequency <= 30e6 or self.facts["emission"][0] == "C"):
            frequency -= self.frequency * (STABILITY - STABILITY_OF_AN_OVEN)
        return frequency

    def own_emissions(self, around: Surroundings) -> Iterator[Component]:
        if self.mode != "operating":
            return
        centre = self.carrier_frequency(around)
        for order, level in {1: 0.0, **HARMONICS, **self.knobs.harmonics}.items():
            yield self._signal(centre, order, level)
        for order, level in CABINET.items() if self.facts["integral_antenna"] is None else ():
            leaks = order == 1 and centre > LEAKS_ABOVE
            signal = self._signal(centre, order, level + 30 if leaks else level)
            yield replace(signal, port="radiated", pattern=self.pattern(signal.frequency))

    def emissions(self, around: Surroundings) -> list[Component]:
        """On its own antenna, all that would reach the load is radiated."""
        if self.mode == "operating" and self.clock > (self.knobs.timeout or self.facts["timeout"] or math.inf):
            return []
        found = super().emissions(around)
        if self.facts["integral_antenna"] is None and self.settings.get("output") != "antenna":
            return found
        return [self._radiated(c) if c.port == "antenna" else c for c in found]

    def _radiated(self, component: Component) -> Component:
        pattern = _MAIN_BEAM if self.facts["radar"] else self.pattern(component.frequency)
        return replace(component, level=component.level + _antenna_gain(self.facts), port="radiated", pattern=pattern)

    def _signal(self, centre: float, order: int, relative: float) -> Component:
        level, kind = self.power + relative, self.facts["emission"][0]
        if pulses := self.facts["radar"]:
            return _pulses(order * centre, level, *pulses.get(self.settings.get("pulse"), next(iter(pulses.values()))))
        if self.settings.get("signal") == "modulated" and kind != "N":
            shape = self._shape(order)
            if kind in "HRJ":  # single sideband is rated by its peak envelope
                level -= 10 * math.log10(shape.crest)
            signal = Component(order * centre, level, shape=shape)
        else:
            sidebands = 10 * math.log10(1 + waveforms.AM_DEPTH**2 / 2) if kind == "A" else 0.0
            offset = 0.0 if kind == "J" else self.facts["carrier_offset"]
            signal = Component(order * (centre + offset), level - sidebands)
        return signal

    def _shape(self, order: int) -> Shape:
        (kind, signal, _), bandwidth = self.facts["emission"], self.knobs.bandwidth or self.facts["bandwidth"] or 1.0
        if kind in "FG" and signal in "38":
            return waveforms.angle_modulated(bandwidth, order)
        if kind == "A":
            return waveforms.double_sideband(bandwidth)
        if kind in "HRJB":
            return waveforms.two_tones(bandwidth)
        return waveforms.raised_cosine(bandwidth * order, self.knobs.regrowth)


def _antenna_gain(facts: Mapping[str, Any]) -> float:
    """In dBd."""
    return RADAR_ANTENNA if facts["integral_antenna"] is None else float(facts["integral_antenna"]) - DIPOLE


def _pulses(
    frequency: float, peak: float, width: float, chip: float | None, chirp: float | None, period: float | None
) -> Component:
    gate = Gate(width, period or width / RADAR_DUTY)
    return Component(frequency, peak, shape=waveforms.pulsed(chip or width, chirp or 0.0), gates=(gate,))


def _main_beam_path(facts: Mapping[str, Any], antenna: dict[str, Any], top: float) -> dict[str, Any]:
    """A notch keeps the pulse from the preamplifier, which a wide filter needs to see 60 dB below it."""
    width, rows = facts["bandwidth"], [(1e6, 1.0)]
    for carrier in sorted(facts["powers"]):
        notch = [
            (carrier + side * width, loss) for side, loss in ((-2.4, 1.0), (-1.5, _NOTCH), (1.5, _NOTCH), (2.4, 1.0))
        ]
        rows += notch if notch[0][0] > rows[-1][0] else []
    table = [[frequency, f"{loss} dB"] for frequency, loss in (*rows, (max(top, 2 * rows[-1][0]), 1.0))]
    gain = min(max(round(108 - watts_to_dbm(facts["power"]) - _antenna_gain(facts)), 1), 40)
    elements = [
        {"kind": "filter", "name": "carrier notch", "table": table},
        {"kind": "amplifier", "gain": f"{gain} dB"},
    ]
    return {"distance": 100.0, "elements": [antenna, *elements, benches.cable(top, 1.0)]}
