"""A citizens' band transceiver for AM and SSB, and the bench on which it is measured."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from pytest_qcvn.files.fields import (
    Dbm,
    Decibels,
    Flag,
    Hertz,
    KeyProblem,
    Model,
    Number,
    Offset,
    Percent,
    Seconds,
    Watts,
    measured_in,
)
from pytest_qcvn.rf.superheterodyne import Conversion
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.units import watts_to_dbm
from pytest_qcvn.sim import benches
from pytest_qcvn.sim.equipment import am
from pytest_qcvn.sim.equipment.fm import phase_noise
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.equipment.superheterodyne import Response, Superheterodyne
from pytest_qcvn.sim.equipment.switching import Discriminator, Keyed, Synthesiser
from pytest_qcvn.sim.instruments.oscilloscope import InfiniiVision
from pytest_qcvn.sim.knobs import Knobs, Spur
from pytest_qcvn.sim.signals import Audio, Component

SIDEBANDS = {"dsb": 0, "usb": 1, "lsb": -1}
UNDER_RATED = 0.4  # dB: a maker aligns the output just under the figure that it declares
HARMONICS = {2: -102.0, 3: -86.0, 4: -108.0}  # dBc, after the output filter
CABINET = {1: -55.0, 2: -106.0, 3: -90.0}  # dBc, as e.r.p.
OSCILLATOR_LEAK = -68.0  # dBm: the first oscillator at the antenna, and its second harmonic from the cabinet
HARMONIC_MIXING = 88.0  # dB, of the responses about the oscillator's third harmonic
CALL = Audio(0.7 * am.FULL_DRIVE * np.sin(np.arange(64) * 2 * math.pi / 64), 1 / 1750)
_USUAL_MIXERS = ((10.695e6, False), (455e3, False))


class PlantedResponse(Model):
    frequency: Hertz | None = None
    offset: Offset | None = None  # from the channel, in place of a frequency
    attenuation: Decibels  # against a signal on the channel

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.frequency is None) == (self.offset is None):
            raise KeyProblem(
                "attenuation",
                Text(
                    "give this response either a `frequency` or an `offset`",
                    "hãy ghi cho đáp ứng này hoặc `frequency` hoặc `offset`",
                ),
            )
        return self


class Behaviour(Model):
    """What may differ from mode to mode."""

    power: Watts | None = None  # the DSB carrier
    peak_power: Watts | None = None  # where the SSB limiter holds the envelope
    frequency_error: Offset | None = None
    spurs: tuple[Spur, ...] = ()
    microphone: Flag = True  # no: the test tone does not reach the modulator
    modulation_limit: Annotated[float, measured_in("%", 1, 1000)] = 90.0
    splatter_filter: Annotated[float, measured_in("Hz", 1e3, 1e6)] = 3e3
    amplifier_headroom: Annotated[float, measured_in("dB", -20, 60)] = 12.0
    switch_on_error: Offset = 2500.0
    settling: Annotated[Seconds, Field(gt=0)] = 2e-3
    switch_off_error: Offset = -1500.0
    noise_figure: Decibels = 10.0
    if_poles: Annotated[Number, Field(ge=1, le=20)] = 8.0
    oscillator_noise: Annotated[float, measured_in("dBc/Hz", -200, -40)] = -122.0
    intercept: Dbm = -8.0
    image_attenuation: Decibels = 80.0
    if_attenuation: Decibels = 90.0
    responses: tuple[PlantedResponse, ...] = ()
    audio_distortion: Percent = 1.0
    audio_power: Watts | None = None  # at full volume
    loudspeaker: Flag = True  # no: there is no audio at all


class CitizensBandKnobs(Behaviour, Knobs):
    modes: dict[Literal["dsb", "usb", "lsb"], Behaviour] = {}  # in one mode only
    selective_call_spurs: tuple[Spur, ...] = ()
    timeout: Seconds | None = None  # after which it stops by itself; left out, as declared


class CitizensBandRadio(EquipmentModel):
    """More facts: `peak_power`, `connector`, `integral_antenna`, `mixers`, `audio_power`, `audio_load`, `timeout`."""

    knob_type = CitizensBandKnobs
    knobs: CitizensBandKnobs

    def __init__(self, knobs: Knobs, facts: Mapping[str, Any]) -> None:
        super().__init__(knobs, facts)
        self.conversions = [Conversion(*mixer) for mixer in facts["mixers"] or _USUAL_MIXERS]
        self.keyings: list[Keyed] = []

    def bench(self) -> dict[str, Any]:
        return _bench(self.facts)

    def instruments(self, world: Any) -> dict[str, Any]:
        return {"oscilloscope": InfiniiVision(world, Discriminator(world, self.keyings, self._on_air))}

    def enter(self, mode: str, frequency: float, settings: Mapping[str, str]) -> None:
        if (mode == "operating") != (self.mode == "operating"):
            self.keyings.append(Keyed(mode == "operating"))
        super().enter(mode, frequency, {**self.settings, **settings})  # a control stays where it was put

    @property
    def sideband(self) -> int:
        return SIDEBANDS.get(self.settings.get("mode", "dsb"), 0)

    @property
    def calling(self) -> bool:
        """The call's tone then takes the microphone's place."""
        return self.settings.get("selective calling") == "calling"

    @property
    def own(self) -> CitizensBandKnobs:
        """The knobs, with those of the present mode over them."""
        changes = self.knobs.modes.get(self.settings.get("mode", "dsb"))  # type: ignore[call-overload]
        if changes is None:
            return self.knobs
        return self.knobs.model_copy(update={name: getattr(changes, name) for name in changes.model_fields_set})

    @property
    def power(self) -> float:
        true, rated = (self.own.peak_power, "peak_power") if self.sideband else (self.own.power, "power")
        return watts_to_dbm(true) if true else watts_to_dbm(self.facts[rated]) - UNDER_RATED

    def carrier_frequency(self, around: Surroundings) -> float:
        common, own = self.knobs.frequency_error, self.own.frequency_error
        healthy = self.frequency * 0.5e-6
        return super().carrier_frequency(around) + (
            0.0 if own is None else own - (healthy if common is None else common)
        )

    def _modulated(self, around: Surroundings) -> am.Modulated:
        own = self.own
        modulator = am.Modulator(self.sideband, own.modulation_limit / 100, own.splatter_filter, own.amplifier_headroom)
        return am.modulated(CALL if self.calling else around.audio if own.microphone else None, modulator)

    def _on_air(self, around: Surroundings) -> tuple[float, float, Synthesiser]:
        """The frequency and the level that the transmitter settles to when it is keyed."""
        signal, own = self._modulated(around), self.own
        level = self.power + signal.level + self.level_drift(around)
        synthesiser = Synthesiser(own.switch_on_error, own.settling, own.switch_off_error)
        return self.carrier_frequency(around) + signal.offset, level, synthesiser

    def own_emissions(self, around: Surroundings) -> Iterator[Component]:
        carrier = self.carrier_frequency(around)
        if self.mode != "operating":
            oscillator = self.conversions[0].oscillator(carrier)
            yield Component(oscillator, OSCILLATOR_LEAK)
            yield Component(2 * oscillator, OSCILLATOR_LEAK, "dBm", "radiated", pattern=self.pattern(2 * oscillator))
            return
        signal, (skirt, skirt_level) = self._modulated(around), phase_noise()
        line, level = carrier + signal.offset, self.power + signal.level
        radiates = not self.facts["connector"] or self.settings.get("antenna") == "integral"
        if not radiates:
            yield Component(line, level + skirt_level, shape=skirt)
            for order, relative in {1: 0.0, **HARMONICS}.items():
                yield Component(order * line, level + relative, shape=signal.shape)
        for order, relative in ({1: 0.0, **HARMONICS} if radiates else CABINET).items():
            yield Component(
                order * line, level + relative, "dBm", "radiated", signal.shape, self.pattern(order * carrier)
            )

    def emissions(self, around: Surroundings) -> list[Component]:
        if self.mode == "operating" and self.clock > (self.knobs.timeout or self.facts["timeout"] or math.inf):
            return []
        found, knobs = super().emissions(around), self.knobs
        more = [] if self.own.spurs is knobs.spurs else list(self.own.spurs)
        more += knobs.selective_call_spurs if self.calling else ()
        planted = (s for s in more if s.state == self.mode and s.applies(around.temperature, around.voltage))
        return [*found, *(self.spur(spur, around) for spur in planted)] if found else []

    def audio_output(self, around: Surroundings) -> Audio | None:
        if self.mode == "operating":
            return around.audio
        own, facts = self.own, self.facts
        if self.mode == "off" or around.voltage <= 0 or not own.loudspeaker:
            return None
        tuned = self.carrier_frequency(around)
        watts = min(own.audio_power or math.inf, facts["audio_power"] / 2)  # the volume is left at half power
        receiver = Superheterodyne(
            tuned,
            self.sideband,
            tuple(self._responses(tuned)),
            own.noise_figure,
            own.intercept,
            own.if_poles,
            own.oscillator_noise,
            own.audio_distortion / 100,
            math.sqrt(watts * facts["audio_load"]),
        )
        return receiver.audio(around.signals)

    def _responses(self, tuned: float) -> Iterator[Response]:
        own, first = self.own, self.conversions[0]
        oscillator = first.oscillator(tuned)
        yield Response(2 * oscillator - tuned, own.image_attenuation, inverted=True)
        yield Response(first.intermediate, own.if_attenuation, inverted=first.above)
        for side in (1, -1):
            yield Response(3 * oscillator + side * (tuned - oscillator), HARMONIC_MIXING, inverted=side < 0)
        for second in self.conversions[1:2]:  # its image lies beside the channel, past the first IF's filter
            side = 1 if second.above != first.above else -1
            yield Response(tuned + 2 * side * second.intermediate, own.if_attenuation, inverted=True)
        for planted in own.responses:
            yield Response(planted.frequency or self.frequency + (planted.offset or 0.0), planted.attenuation)


def _notch(depth: float) -> dict[str, Any]:
    """Keeps the carrier from an analyser that must see 4 nW."""
    rows = ((1e3, 0.3), (22e6, 0.5), (26.5e6, depth), (28e6, depth), (33e6, 0.8), (6e9, 1.2))
    return {"kind": "filter", "name": "27 MHz notch", "table": [[f, f"{loss} dB"] for f, loss in rows]}


def _bench(facts: Mapping[str, Any]) -> dict[str, Any]:
    bench, cable = benches.standard(facts), benches.cable(6e9, 1.0)
    pad = {"kind": "attenuator", "loss": f"{max(20, 5 * math.ceil(watts_to_dbm(facts['peak_power']) / 5) - 20)} dB"}
    antenna, _, feeder = benches.radiated(gain=benches.STACKED)["elements"]
    # Any deeper, and the noise of the amplifier behind it would hide 2 nW in its stop band.
    notch = [_notch(25)] if facts["integral_antenna"] else []
    bench["paths"] = {
        "conducted": {"elements": [pad, cable]},
        "notched": {"elements": [pad, _notch(30), cable]},
        "radiated": {
            "distance": 6.0,
            "elements": [antenna, *notch, {"kind": "amplifier", "gain": "30 dB"}, feeder],
        },
        "substitution": benches.substitution(),
        "fixture": benches.fixture(),
        "receiver": benches.combiner(),
        "receiver-low-pass": benches.low_pass(18e6),
        "transient": {"elements": [pad, {"kind": "coupler", "name": "combining network", "loss": "26 dB"}]},
        "transient-generator": {"elements": [{"kind": "coupler", "name": "combining network", "loss": "6 dB"}]},
    }
    bench["uncertainty"] |= {
        "audio_frequency": "0.01 Hz",
        "deviation": "2 %",
        "adjacent_channel_power": "2.6 dB",
        "audio_power": "0.2 dB",
        "sensitivity": "1.8 dB",
        "receiver_conducted_emission": "1.4 dB",
        "two_signal": "2.4 dB",
        "three_signal": "2.1 dB",
        "receiver_radiated_emission": "5.2 dB",
        "transient_time": "2 %",
        "transient_frequency": "80 Hz",
    }
    return bench
