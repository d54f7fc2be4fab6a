"""How good each instrument is at radio frequencies.

Every figure here is assumed: it is a round value for an instrument of that class, and was not checked against a
data sheet or hardware. A bench file can state its own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from pytest_qcvn.files.fields import Dbm, Model, measured_in
from pytest_qcvn.rf.units import Array

THERMAL_NOISE = -174.0  # dBm/Hz
AMPLIFIER_NOISE_FIGURE = 2.5  # dB, of each amplifier in a signal path: a low-noise preamplifier
_PhaseNoise = Annotated[float, measured_in("dBc/Hz", -200, -40)]
_OFFSETS = np.log10([100.0, 1e3, 10e3, 100e3, 1e6, 10e6, 100e6])  # of a phase noise curve; the last is its end
# The noise floor rises towards the oscillator's feed-through, and in the microwave bands.
_FLOOR_AT, _FLOOR_RISE = np.log10([9e3, 100e3, 1e6, 10e6, 3e9, 8e9, 26.5e9, 85e9]), (18, 10, 4, 0, 0, 2, 8, 20)
_OSCILLATOR = 1e9  # hertz; above it, phase noise grows with the frequency
_PREAMPLIFIER_NOISE = THERMAL_NOISE + 8.0


@dataclass(frozen=True)
class FrontEnd:
    """An analyser's mixer and oscillator. Levels are in dBm at the mixer, after the attenuator."""

    noise_density: float  # in 1 Hz, from 10 MHz to 3 GHz
    phase_noise: tuple[float, ...]  # dBc/Hz at 100 Hz, 1 kHz, and so on to 10 MHz
    second_intercept: float  # of the second harmonic
    third_intercept: float  # of two tones
    compression: float  # by 1 dB

    @property
    def overload(self) -> float:
        return min(self.compression - 2.0, 3.0)

    def noise_at(self, frequencies: Array) -> Array:
        return np.asarray(self.noise_density + np.interp(np.log10(frequencies + 1), _FLOOR_AT, _FLOOR_RISE))

    def phase_noise_at(self, offsets: Array, carrier: float) -> Array:
        curve = np.interp(np.log10(offsets), _OFFSETS, (*self.phase_noise, self.phase_noise[-1] - 30))
        multiplied = curve + 20 * math.log10(max(carrier / _OSCILLATOR, 1.0))
        return np.where(offsets < 10e6, multiplied, curve)

    def gain_lost(self, mixer: float) -> float:
        """In dB."""
        return 10 * math.log10(1 + (10**0.1 - 1) * 10 ** (min(mixer - self.compression, 0.0) / 10))

    def amplified(self, gain: float) -> FrontEnd:
        """Behind a preamplifier: less noise, and less room."""
        noise = 10 * math.log10(10 ** ((self.noise_density - gain) / 10) + 10 ** (_PREAMPLIFIER_NOISE / 10))
        intercepts = self.second_intercept - gain, self.third_intercept - gain
        return FrontEnd(noise, self.phase_noise, *intercepts, self.compression - gain)


_MID_RANGE = FrontEnd(-150.0, (-88, -101, -106, -115, -134, -148), 45.0, 15.0, 5.0)
FRONT_ENDS = {
    "fsw": FrontEnd(-154.0, (-112, -130, -136, -140, -148, -158), 62.0, 27.0, 15.0),
    "fsu": FrontEnd(-154.0, (-100, -118, -128, -129, -142, -158), 55.0, 22.0, 13.0),
    "fsv": _MID_RANGE,
    "esr": replace(_MID_RANGE, second_intercept=55.0),
    "esrp": _MID_RANGE,
    "fpl": FrontEnd(-150.0, (-88, -99, -106, -111, -131, -148), 45.0, 17.0, 7.0),
    "fsp": FrontEnd(-151.0, (-86, -102, -108, -111, -122, -143), 40.0, 10.0, 2.0),
    "esci": FrontEnd(-151.0, (-86, -102, -108, -111, -122, -143), 45.0, 10.0, 5.0),
    "n9020a": FrontEnd(-151.0, (-88, -101, -110, -115, -135, -148), 48.0, 17.0, 5.0),
    "ssa3032x": FrontEnd(-141.0, (-80, -90, -96, -97, -116, -135), 35.0, 10.0, 0.0),
    "dsa815": FrontEnd(-135.0, (-65, -75, -80, -100, -115, -135), 40.0, 10.0, 0.0),
    "tinysa": FrontEnd(-145.0, (-65, -80, -90, -100, -112, -130), 35.0, 12.0, -1.0),
    "tinysa-basic": FrontEnd(-145.0, (-65, -80, -90, -95, -112, -130), 35.0, 12.0, -1.0),
}


class AnalyzerFigures(Model):
    """What is stated replaces the model's own."""

    noise_density: Annotated[float, measured_in("dBm/Hz", THERMAL_NOISE, -40)] | None = None
    phase_noise: _PhaseNoise | None = None  # at 10 kHz; the whole curve moves with it
    second_intercept: Dbm | None = None
    third_intercept: Dbm | None = None
    compression: Dbm | None = None


def front_end(model: str, stated: AnalyzerFigures | None = None) -> FrontEnd:
    front = FRONT_ENDS.get(model, _MID_RANGE)
    changes = {name: value for name, value in stated or () if value is not None}
    if "phase_noise" in changes:
        shift = changes["phase_noise"] - front.phase_noise[2]
        changes["phase_noise"] = tuple(level + shift for level in front.phase_noise)
    return replace(front, **changes)


class GeneratorFigures(Model):
    """Of every RF generator on the bench."""

    harmonics: Annotated[float, measured_in("dBc", -200, 0)] = -35.0  # the second; the third is 5 dB lower
    phase_noise: _PhaseNoise = -135.0  # at 10 kHz; it falls 20 dB in a decade
    noise_floor: _PhaseNoise = -150.0
    most_deviation: Annotated[float, measured_in("Hz", 1e3, 1e6)] = 1e6  # of FM

    def harmonic_levels(self) -> dict[int, float]:
        return {order: self.harmonics - 5.0 * (order - 2) for order in (2, 3, 4, 5)}

    def noise(self, offset: float) -> float:
        """The share of a signal's power in 1 Hz, at this offset from it."""
        skirt = 10 ** (self.phase_noise / 10) * (10e3 / max(abs(offset), 1e3)) ** 2
        return float(skirt + 10 ** (self.noise_floor / 10))
