"""Any transmitter, from its class of emission: continuous, in bursts, or a radar."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from pytest_qcvn.files.fields import Hertz, measured_in
from pytest_qcvn.rf.emissions import NOISE_BANDWIDTH
from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim import benches
from pytest_qcvn.sim.equipment import waveforms
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.knobs import Knobs
from pytest_qcvn.sim.signals import Component, Pattern, Shape

HARMONICS = {2: -79.0, 3: -84.0}  # dBc, after the output filter
CABINET = {1: -80.0, 2: -88.0}  # dBc, as e.r.p.
LEAKS_ABOVE = 1e9  # where seams become slot antennas, the carrier leaks 30 dB more
STABILITY, STABILITY_OF_AN_OVEN = 0.5e-6, 0.05e-6  # broadcasting below 30 MHz and television use the latter
RADAR_DUTY = 1e-3
RADAR_ANTENNA = 28.0  # dBd
_MAIN_BEAM = Pattern(0.0, 1.0, "horizontal", beamwidth=360.0, depth=0.0)
_IMPULSE_BANDWIDTH = math.sqrt(2) * NOISE_BANDWIDTH  # of a Gaussian filter, over its 3 dB bandwidth
_Dbc = Annotated[float, measured_in("dBc", -200, 0)]


class TransmitterKnobs(Knobs):
    """`power` is in the same terms as the declaration's rated power."""

    bandwidth: Hertz | None = None  # that the modulation truly fills
    harmonics: dict[Annotated[int, Field(ge=2, le=20)], _Dbc] = {}  # by order; they follow bursts and pulses
    regrowth: _Dbc = -38.0  # of a digital signal


class AnyTransmitter(EquipmentModel):
    """Further facts: `emission`, `bandwidth`, `frequencies`, `carrier_offset`, `burst` and `radar`."""

    knob_type = TransmitterKnobs
    knobs: TransmitterKnobs

    def bench(self) -> dict[str, Any]:
        bench, top = super().bench(), min(max(6e9, 5.5 * max(self.facts["frequencies"])), 85e9)
        site = benches.radiated(3.0, top=top)
        antenna, *_ = site["elements"]
        beam = [antenna, {"kind": "attenuator", "loss": "10 dB"}, benches.cable(top, 1.0)]
        bench["paths"] = {
            "conducted": benches.conducted(self.facts["power"], top),
            "radiated": site,
            "substitution": benches.substitution(top=top),
            **({"radar": {"distance": 100.0, "elements": beam}} if self.facts["radar"] else {}),
        }
        bench["uncertainty"] |= {"occupied_bandwidth": "3 %", "centre_frequency": "2 ppm"}
        return bench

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
        for order, level in CABINET.items():
            signal = self._signal(centre, order, level + 30 * (order == 1 and centre > LEAKS_ABOVE))
            yield replace(signal, port="radiated", pattern=self.pattern(signal.frequency))

    def emissions(self, around: Surroundings) -> list[Component]:
        """On its own antenna, all that would reach the load is radiated."""
        found = super().emissions(around)
        if self.settings.get("output") != "antenna":
            return found
        return [
            replace(c, level=c.level + RADAR_ANTENNA, port="radiated", pattern=_MAIN_BEAM) if c.port == "antenna" else c
            for c in found
        ]

    def _signal(self, centre: float, order: int, relative: float) -> Component:
        level, kind = self.power + relative, self.facts["emission"][0]
        if self.facts["radar"]:
            return _pulses(order * centre, level, *self.facts["radar"])
        if self.settings.get("signal") == "modulated" and kind != "N":
            shape = self._shape(order)
            signal = Component(order * centre, level - 10 * math.log10(shape.crest) * (kind in "HRJ"), shape=shape)
        else:
            sidebands = 10 * math.log10(1 + waveforms.AM_DEPTH**2 / 2) * (kind == "A")
            offset = 0.0 if kind == "J" else self.facts["carrier_offset"]
            signal = Component(order * (centre + offset), level - sidebands)
        return _in_bursts(signal, *self.facts["burst"]) if self.facts["burst"] else signal

    def _shape(self, order: int) -> Shape:
        (kind, signal, _), bandwidth = self.facts["emission"], self.knobs.bandwidth or self.facts["bandwidth"] or 1.0
        if kind in "FG" and signal in "38":
            return waveforms.angle_modulated(bandwidth, order)
        if kind == "A":
            return waveforms.double_sideband(bandwidth)
        if kind in "HRJB":
            return waveforms.two_tones(bandwidth)
        return waveforms.raised_cosine(bandwidth * order, self.knobs.regrowth)


def _in_bursts(signal: Component, duration: float, period: float) -> Component:
    def envelope(time: Array) -> Array:
        return np.asarray(((time + period / 3) % period < duration) * period / duration, dtype=float)

    def weighting(detector: str, rbw: float) -> float:
        rises_to = min(_IMPULSE_BANDWIDTH * rbw * duration, 1.0)
        return max(10 * math.log10(rises_to**2 * period / duration), 0.0) if detector == "peak" else 0.0

    level = signal.level + 10 * math.log10(duration / period)
    return replace(signal, level=level, envelope=envelope, weighting=weighting)


def _pulses(frequency: float, level: float, width: float, chip: float | None, chirp: float | None) -> Component:
    period = width / RADAR_DUTY
    shape = waveforms.pulsed(chip or width, chirp or 0.0)
    centre = shape.offsets[np.argmin(np.abs(shape.offsets))]

    def weighting(detector: str, rbw: float) -> float:
        """A filter rings for about 1/rbw, or for the whole pulse, once in each period."""
        if detector != "peak":
            return 0.0
        passed = float(np.sum(shape.shares * np.exp(-4 * math.log(2) * ((shape.offsets - centre) / rbw) ** 2)))
        matched = math.sqrt(chirp / width) if chirp else 1 / (chip or width)
        peak = math.erf(math.sqrt(math.pi) / 2 * _IMPULSE_BANDWIDTH * rbw / matched) ** 2
        return max(10 * math.log10(peak * period / width / max(passed, 1e-12)), 0.0)

    return Component(frequency, level + 10 * math.log10(RADAR_DUTY), shape=shape, weighting=weighting)
