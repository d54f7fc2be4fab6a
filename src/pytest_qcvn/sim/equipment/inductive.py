"""A short-range device below 30 MHz: a keyed carrier in a loop, and a simple receiver."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from statistics import NormalDist
from typing import Annotated, Any

import numpy as np

from pytest_qcvn.files.fields import Amperes, Dbm, Decibels, Hertz, Model, Percent, Volts, measured_in
from pytest_qcvn.rf.audio import sinad_of_spectrum
from pytest_qcvn.rf.units import dbm_to_watts, frequency_id
from pytest_qcvn.sim import benches
from pytest_qcvn.sim.audio import PERIOD, tones_in_noise
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.instruments.error_counter import ErrorCounter
from pytest_qcvn.sim.knobs import Knobs, Spur
from pytest_qcvn.sim.propagation import ERP_TO_FIELD_AT_10_M, FREE_SPACE_IMPEDANCE
from pytest_qcvn.sim.signals import Audio, Component, Shape, shape_of
from pytest_qcvn.sim.timing import Gate, Wander

HARMONICS = {2: -68.0, 3: -64.0, 5: -84.0}  # dBc
LEAKAGE = 15.0  # dBµA/m at 10 m, from an artificial antenna
TAP = 0.0  # dBm of carrier at an artificial antenna's 50 Ω output
CO_CHANNEL = -8.0  # dB
_H_TO_ERP = FREE_SPACE_IMPEDANCE - ERP_TO_FIELD_AT_10_M
_REGULATES_TO, _CUTS_OFF_AT = 0.75, 0.55  # of the normal voltage
_SAMPLES_PER_BIT = 32


class Response(Model):
    """A frequency at which the receiver rejects less."""

    frequency: Hertz
    rejection: Decibels


class InductiveKnobs(Knobs):
    field: Annotated[float, measured_in("dBuA/m", -80, 140)] | None = None  # of the carrier, at 10 m
    current: Amperes | None = None  # in an artificial antenna
    gain: dict[str, Decibels] = {}  # by the name of an antenna or a power stage, or by a carrier such as 145kHz
    ask_depth: Percent = 10.0
    bit_rate: Hertz | None = None
    cut_off: Volts | None = None  # the supply at which it stops
    sensitivity: Dbm = -100.0
    # The ratios of unwanted to wanted level, with the wanted 3 dB above the sensitivity.
    selectivity: Decibels = 76.0
    blocking: Decibels = 82.0
    responses: tuple[Response, ...] = ()


@lru_cache(maxsize=16)
def ask_shape(depth: float, bit_rate: float) -> Shape:
    """A 127-bit maximal-length sequence, with the edges that a tuned loop leaves."""
    bits = [1] * 7
    while len(bits) < 127:
        bits.append(bits[-7] ^ bits[-6])
    envelope = np.fft.fft(np.repeat(1 - depth / 100 * np.array(bits, dtype=float), _SAMPLES_PER_BIT))
    envelope *= np.exp(-((np.fft.fftfreq(len(envelope), 1 / _SAMPLES_PER_BIT) / 1.5) ** 2))
    return shape_of(np.fft.ifft(envelope), len(bits) / bit_rate)


@cache
def _weighted_noise() -> float:
    """The power of speech-band noise beside a 1 kHz tone of the same voltage, after the weighting."""
    power = np.abs(np.fft.rfft(tones_in_noise([(1e3, 1.0)], 1.0).samples)[1:]) ** 2
    return 1 / (math.pow(10, sinad_of_spectrum(np.arange(1, len(power) + 1) / PERIOD, power, 1e3, 25.0) / 10) - 1)


class InductiveDevice(EquipmentModel):
    knob_type = InductiveKnobs
    knobs: InductiveKnobs

    def bench(self) -> dict[str, Any]:
        bench = super().bench()
        bench["paths"] |= {
            "conducted": benches.conducted(dbm_to_watts(TAP)),
            "radiated": benches.radiated(gain=benches.STACKED, amplifier=30.0),
            "loop": benches.loop(),
            "current": benches.current_probe(),
            "fixture": benches.fixture(pad=3.0),
            "substitution": benches.substitution(),
            "receiver": benches.combiner(),
        }
        bench["uncertainty"] |= {
            "conducted_emission": "0.9 dB",
            "h_field": "3.5 dB",
            "occupied_bandwidth": "20 Hz",
            "rejection": "1.5 dB",
            "temperature": "0.6 °C",
            "humidity": "3 %",
        }
        return bench

    def instruments(self, world: Any) -> dict[str, Any]:
        return {"error_counter": ErrorCounter(world, self.bit_error_ratio)}

    def enter(self, mode: str, frequency: float, settings: Mapping[str, str]) -> None:
        super().enter(mode, frequency, {**self.settings, **settings})  # a control stays where it was put

    def _range(self, tuned: float) -> Mapping[str, Any]:
        """The facts of the operating range that holds this carrier."""
        ranges: list[Mapping[str, Any]] = self.facts.get("ranges") or [{"carriers": (tuned,), **self.facts}]
        return min(ranges, key=lambda each: min(abs(carrier - tuned) for carrier in each["carriers"]))

    def bursts(self) -> tuple[float, float] | None:
        return self._range(self.frequency).get("burst") if self.knobs.burst is None else super().bursts()

    def _level(self, tuned: float | None = None) -> float:
        """A carrier in dBµA/m at 10 m, or in dBµA for equipment on an artificial antenna."""
        knobs, facts, tuned = self.knobs, self.facts, tuned or self.frequency
        gain = sum(knobs.gain.get(name, 0.0) for name in (*self.settings.values(), frequency_id(tuned)))
        if facts["current"]:
            return 20 * math.log10(knobs.current or facts["current"]) + 120 + gain
        rated = self.power - _H_TO_ERP if knobs.power else self._range(tuned)["field"]
        return float((rated if knobs.field is None else knobs.field) or 0.0) + gain

    @property
    def _lowest_regulated(self) -> float:
        """The supply voltage below which the regulator drops out."""
        return float(min(_REGULATES_TO * self.facts["voltage"], self.facts.get("lowest_voltage") or math.inf))

    def carrier_frequency(self, around: Surroundings) -> float:
        return super().carrier_frequency(around) - self.frequency * 0.3e-6 * round(around.temperature - 24)

    def _sag(self, around: Surroundings) -> float:
        """A little with heat; and with the supply, once the regulator drops out."""
        supply = min(around.voltage / self._lowest_regulated, 1.0)
        return 20 * math.log10(supply) - 0.003 * (around.temperature - 24)

    def own_emissions(self, around: Surroundings) -> Iterator[Component]:
        cut_off = self.knobs.cut_off or _CUTS_OFF_AT / _REGULATES_TO * self._lowest_regulated
        if self.mode != "operating" or not self.facts["transmitter"] or around.voltage < cut_off:
            return
        carrier, own = self.carrier_frequency(around), self._range(self.frequency)
        if own.get("sweep") and self.settings.get("carrier") != "fixed":
            (low, high), period = own["sweep"]
            for each in self._carrier(self.frequency, carrier - self.frequency + (low + high) / 2, around):
                yield replace(each, wander=Wander((high - low) * each.frequency / ((low + high) / 2), period))
        else:
            yield from self._carrier(self.frequency, carrier, around)
        for other in self.facts["ranges"] if self.facts.get("simultaneous") else ():
            if other is not own:
                gates = (Gate(*other["burst"]),) if other["burst"] else ()
                for each in self._carrier(other["carriers"][0], other["carriers"][0], around):
                    yield replace(each, gates=gates, continuous=True)  # in its own time, not in this range's bursts

    def _carrier(self, tuned: float, carrier: float, around: Surroundings) -> Iterator[Component]:
        """One carrier with its harmonics."""
        knobs, facts, sag, shape = self.knobs, self.facts, self._sag(around), None
        if knobs.ask_depth and self.settings.get("modulation") != "unmodulated":
            usual = (facts["channel_spacing"] or 0) / 8 or tuned / (512 if tuned > 1e6 else 64)
            shape = ask_shape(knobs.ask_depth, knobs.bit_rate or usual)
        for order, relative in {1: 0.0, **HARMONICS}.items():
            frequency, level = order * carrier, self._level(tuned) + sag + relative
            own = shape if order == 1 else None
            if facts["current"]:
                yield Component(frequency, level, "dBuA", shape=own)
                yield Component(frequency, TAP + sag + relative, shape=own)
                level = LEAKAGE + sag + relative
            level, unit = (level, "dBuA/m") if frequency < 30e6 else (level + _H_TO_ERP, "dBm")
            yield Component(frequency, level, unit, "radiated", own, self.pattern(order * tuned))

    def spur(self, spur: Spur, around: Surroundings) -> Component:
        component = super().spur(spur, around)
        if spur.level.unit != "dBc":
            return component
        if self.facts["current"]:
            return replace(component, level=self._level() + spur.level.value, unit="dBuA", port="antenna")
        pattern = component.pattern or self.pattern(self.frequency)
        return replace(
            component, level=self._level() + spur.level.value, unit="dBuA/m", port="radiated", pattern=pattern
        )

    def _rejection(self, frequency: float, tuned: float, width: float) -> float:
        if abs(frequency - tuned) <= width / 2:
            return CO_CHANNEL
        weak = [r.rejection for r in self.knobs.responses if abs(frequency - r.frequency) <= width / 2]
        adjacent = abs(frequency - tuned) <= 1.5 * (self.facts["channel_spacing"] or width)
        return min(weak, default=self.knobs.selectivity if adjacent else self.knobs.blocking)

    def margin(self, around: Surroundings) -> float:
        """The wanted signal over the noise and interference, as a power ratio that is 1 at the sensitivity."""
        tuned, width = self.frequency + self.facts["duplex_spacing"], self.facts["receiver_bandwidth"] or 10e3
        fundamentals = (signal for signal in around.signals if signal.order == 1)
        wanted = min(fundamentals, key=lambda signal: abs(signal.frequency - tuned), default=None)
        if self.mode != "receive" or wanted is None or abs(wanted.frequency - tuned) > width / 2:
            return 0.0
        others = [signal for signal in around.signals if signal is not wanted]
        levels = [s.level - self._rejection(s.frequency, tuned, width) - 3 for s in others]
        noises = (s.level + 10 * math.log10(s.noise(s.frequency - tuned) * width + 1e-30) for s in others)
        levels += [noise - CO_CHANNEL - 3 for noise in noises]  # each generator's own, in the receiver's channel
        return math.pow(10, wanted.level / 10) / sum(math.pow(10, v / 10) for v in (self.knobs.sensitivity, *levels))

    def bit_error_ratio(self, around: Surroundings) -> float:
        """Of two levels in Gaussian noise; one bit in a hundred is wrong at the sensitivity."""
        return NormalDist().cdf(NormalDist().inv_cdf(0.01) * math.sqrt(self.margin(around)))

    def audio_output(self, around: Surroundings) -> Audio | None:
        """Half a volt in all, which has a weighted SINAD of 20 dB at the sensitivity."""
        if self.mode != "receive":
            return None
        tone = next((signal.tone for signal in around.signals if signal.am_depth or signal.fm_deviation), None)
        ratio = min(99 * self.margin(around), 1e4) * _weighted_noise() if tone else 0.0
        noise = 0.5 / math.sqrt(1 + ratio)
        return tones_in_noise([(tone or 1e3, noise * math.sqrt(ratio))], noise)
