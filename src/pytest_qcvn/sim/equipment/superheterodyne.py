"""A superheterodyne receiver for AM and SSB: from the signals at its input to the audio at its loudspeaker."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations
from typing import Protocol

import numpy as np

from pytest_qcvn.sim.audio import SPEECH_BAND, tones_in_noise
from pytest_qcvn.sim.signals import Audio

THERMAL_NOISE = -174.0  # dBm/Hz
_AUDIO_BANDWIDTH = SPEECH_BAND[1] - SPEECH_BAND[0]
_CLOSE_IN, _FAR_OUT = 10e3, 10 ** (-150 / 10)  # where the oscillator's noise is stated, and its floor in 1 Hz
_AGC_THRESHOLD = 10 ** (-120 / 10)  # milliwatts
_AUDIO_HISS = 10 ** (-45 / 10)  # of the full output
_WIDE_FM, _NEAR = 40.0, 8e3  # a modulation index; and hertz from the channel
_SPEECH_DEPTH = 0.6  # at which AM gives the full output


class Signal(Protocol):
    frequency: float
    level: float  # dBm
    am_depth: float  # per cent
    fm_deviation: float
    tone: float

    def noise(self, offset: float) -> float: ...


@dataclass(frozen=True)
class Response:
    """A frequency that the mixers turn into the intermediate frequency."""

    frequency: float
    attenuation: float
    inverted: bool = False


@dataclass(frozen=True)
class _Carrier:
    """A signal at the detector."""

    offset: float  # as if from the tuned frequency
    power: float  # milliwatts, before the IF filter
    depth: float  # as a fraction
    index: float  # of frequency modulation
    tone: float

    def lines(self) -> Iterator[tuple[float, float]]:
        for order, share in _bessel_shares(self.index) if self.index < _WIDE_FM else self._swept_past():
            yield self.offset + order * self.tone, self.power * share
        for side in (1, -1) if self.depth else ():
            yield self.offset + side * self.tone, self.power * self.depth**2 / 4

    def _swept_past(self) -> Iterator[tuple[int, float]]:
        """Of wide FM, the lines near the channel: each holds the time that the carrier spends there."""
        first = math.ceil((-self.offset - _NEAR) / self.tone)
        for order in range(first, first + int(2 * _NEAR / self.tone)):
            if abs(order) < self.index - 1:
                yield order, 1 / (math.pi * math.sqrt(self.index**2 - order**2))


@cache
def _bessel_shares(index: float) -> list[tuple[int, float]]:
    shares = np.abs(np.fft.fft(np.exp(1j * index * np.sin(2 * np.pi * np.arange(128) / 128))) / 128) ** 2
    return [(order, float(shares[order])) for order in range(-63, 64) if shares[order] > 1e-12]


@dataclass(frozen=True)
class Superheterodyne:
    tuned: float
    sideband: int  # +1 upper, -1 lower, 0 an envelope detector
    responses: tuple[Response, ...]  # apart from the wanted one
    noise_figure: float
    intercept: float  # third order, dBm at the input
    poles: float  # of the IF filter
    oscillator_noise: float  # dBc/Hz, 10 kHz from the oscillator
    distortion: float  # of the audio, as a fraction
    volts: float  # r.m.s., at the volume set

    def passed(self, offset: float) -> float:
        """The IF filter's power gain: Butterworth, over both sidebands or over one."""
        low, high = SPEECH_BAND
        centre, half = (self.sideband * (low + high) / 2, (high - low) / 2) if self.sideband else (0.0, high)
        return 1 / (1 + math.pow(min(abs(offset - centre) / half, 1e3), 2 * self.poles))

    def _carriers(self, signals: Sequence[Signal]) -> Iterator[_Carrier]:
        responses = Response(self.tuned, 0.0), *self.responses
        for signal in signals:
            for response in responses:
                offset = (signal.frequency - response.frequency) * (-1 if response.inverted else 1)
                if abs(offset) < 1e6 + signal.fm_deviation:
                    power = 10 ** ((signal.level - response.attenuation) / 10)
                    yield _Carrier(offset, power, signal.am_depth / 100, signal.fm_deviation / signal.tone, signal.tone)
        for twice, once in permutations((s for s in signals if abs(s.frequency - self.tuned) < 10e6), 2):
            offset = 2 * twice.frequency - once.frequency - self.tuned
            if abs(offset) < 1e5 and abs(twice.frequency - self.tuned) < 5e6:  # past the preselector
                power = 10 ** ((2 * twice.level + once.level - 2 * self.intercept) / 10)
                tone = once.tone if once.am_depth else twice.tone
                yield _Carrier(offset, power, (once.am_depth or 2 * twice.am_depth) / 100, 0.0, tone)

    def audio(self, signals: Sequence[Signal]) -> Audio:
        carriers = list(self._carriers(signals))
        density = 10 ** ((THERMAL_NOISE + self.noise_figure) / 10)
        for carrier in carriers:  # reciprocal mixing: each signal is spread by the oscillator's noise
            skirt = 10 ** (self.oscillator_noise / 10) * (_CLOSE_IN / max(abs(carrier.offset), _CLOSE_IN)) ** 2
            density += carrier.power * (skirt + _FAR_OUT)
        density += sum(10 ** (s.level / 10) * s.noise(s.frequency - self.tuned) for s in signals)  # the generators'
        noise = density * _AUDIO_BANDWIDTH
        lines = [(offset, power * self.passed(offset)) for carrier in carriers for offset, power in carrier.lines()]
        whole = sum(power for _, power in lines) + noise + _AGC_THRESHOLD
        if self.sideband:
            tones, gain = [(abs(offset), power) for offset, power in lines], 1 / whole
        else:
            tones, gain = self._detected(carriers, noise), 1 / (whole * _SPEECH_DEPTH**2 / 2 + noise)
        tones += [(2 * frequency, power * self.distortion**2) for frequency, power in tones]
        volts = [(frequency, self.volts * math.sqrt(power * gain)) for frequency, power in tones]
        return tones_in_noise(volts, self.volts * math.sqrt(noise * gain + _AUDIO_HISS))

    def _detected(self, carriers: Sequence[_Carrier], noise: float) -> list[tuple[float, float]]:
        """The strongest carrier switches the detector: its own sidebands add in phase, and all else beats with it."""
        if not carriers:
            return []
        steady = [carrier for carrier in carriers if carrier.index < _WIDE_FM] or carriers
        main = max(steady, key=lambda carrier: carrier.power * self.passed(carrier.offset))
        strength = main.power * self.passed(main.offset)
        tones = [(main.tone, strength * main.depth**2 / 2)]
        for carrier in carriers:
            if carrier is not main:
                tones += [(abs(at - main.offset), power * self.passed(at) / 2) for at, power in carrier.lines()]
        threshold = strength / (strength + 2 * noise)  # a carrier under the noise detects nothing
        return [(frequency, power * threshold) for frequency, power in tones]
