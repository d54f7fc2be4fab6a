"""An FM transmitter, whose spectrum is computed from the audio that it is given."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

import numpy as np

from pytest_qcvn.files.fields import Hertz, Seconds
from pytest_qcvn.rf.noise import approximate_response
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.knobs import Knobs
from pytest_qcvn.sim.signals import Audio, Component, Shape, shape_of

SENSITIVITY = 36e3  # hertz of deviation per volt
HARMONICS = {2: -82.0, 3: -84.0, 4: -96.0}  # dBc, after the output filter
CABINET = {1: -84.0, 2: -103.0, 3: -100.0}  # dBc, as e.r.p.
NOISE_FLOOR = -146.0  # dBc/Hz, far from the carrier
_RATE = 1.0e6  # at least, for the complex envelope


class FmKnobs(Knobs):
    pre_emphasis: Seconds = 50e-6
    clipping: Hertz | None = None  # a deviation at which the audio is cut off, with no filter after it


@lru_cache(maxsize=32)
def fm_shape(audio: Audio, sensitivity: float, pre_emphasis: float, clipping: float | None, order: int = 1) -> Shape:
    """The spectrum of a carrier, or of its harmonic, modulated by this audio."""
    size = 1 << int(np.ceil(np.log2(max(_RATE * order * audio.period, len(audio.samples)))))
    spectrum = np.fft.rfft(audio.samples) * size / len(audio.samples)
    spectrum *= 1 + 2j * np.pi * np.arange(len(spectrum)) / audio.period * pre_emphasis
    deviation = sensitivity * np.fft.irfft(spectrum, size)
    if clipping is not None:
        deviation = np.clip(deviation, -clipping, clipping)
    phase = 2 * np.pi * order * np.cumsum(deviation - deviation.mean()) * audio.period / size
    return shape_of(np.exp(1j * phase), audio.period, noise_like=audio.noise_like, group=8 if audio.noise_like else 1)


@cache
def phase_noise() -> tuple[Shape, float]:
    """A synthesiser's skirt, and its whole power in dBc."""
    offsets = np.arange(-2e6, 2e6 + 1, 2e3)
    shares = 10 ** (NOISE_FLOOR / 10) * 2e3 * (1 + 150e3**2 / (offsets**2 + 10e3**2)) / (1 + (offsets / 1e6) ** 4)
    return Shape(offsets, shares / shares.sum(), True, True, crest=10.0), float(10 * np.log10(shares.sum()))


class FmTransmitter(EquipmentModel):
    knob_type = FmKnobs
    knobs: FmKnobs

    def bench(self) -> dict[str, Any]:
        """With the response of the lab's programme filter, which a compliance bench must state."""
        frequencies = np.geomspace(5, 40e3, 27).round()
        rows = zip(frequencies, approximate_response(frequencies), strict=True)
        table = [[f"{frequency:.0f} Hz", f"{level:.2f} dB"] for frequency, level in rows]
        return {**super().bench(), "noise": {"source": "table", "table": table}}

    def own_emissions(self, around: Surroundings) -> Iterator[Component]:
        if self.mode != "operating":
            return
        carrier, knobs = self.carrier_frequency(around), self.knobs

        def shape(order: int) -> Shape | None:
            if around.audio is None:
                return None
            return fm_shape(around.audio, SENSITIVITY, knobs.pre_emphasis, knobs.clipping, order)

        skirt, skirt_level = phase_noise()
        yield Component(carrier, self.power + skirt_level, shape=skirt)
        for order, level in {1: 0.0, **HARMONICS}.items():
            yield Component(order * carrier, self.power + level, shape=shape(order))
        for order, level in CABINET.items():
            frequency = order * carrier
            yield Component(frequency, self.power + level, "dBm", "radiated", shape(order), self.pattern(frequency))
