"""The noise that a signal path brings to the analyser, by Friis's formula. Everything is at room temperature."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from pytest_qcvn.rf.corrections import PART_KINDS, Correction
from pytest_qcvn.rf.units import Array
from pytest_qcvn.sim.instruments.physics import AMPLIFIER_NOISE_FIGURE, THERMAL_NOISE


def excess_noise(path: Iterable[Correction], frequencies: Array) -> Array:
    """Milliwatts in 1 Hz above thermal noise, which an analyser's own noise floor already includes.

    The source gives thermal noise. A lossy part weakens what is above that, so a passive path has no excess.
    """
    return _excess_noise(tuple(path), np.asarray(frequencies, float).tobytes())


@lru_cache(maxsize=16)
def _excess_noise(path: tuple[Correction, ...], packed: bytes) -> Array:
    """Cached, since a scan repeats its few sweeps in every position."""
    frequencies = np.frombuffer(packed)
    noise = np.ones(len(frequencies))  # in units of thermal noise
    for part in path:
        if part.kind not in PART_KINDS:
            continue
        gain = 10 ** (-part.nearest(frequencies) / 10)
        if part.kind == "amplifier":
            noise = gain * (noise + 10 ** (AMPLIFIER_NOISE_FIGURE / 10) - 1)
        else:
            noise = 1 + gain * (noise - 1)
    return np.asarray(np.maximum(noise - 1, 0.0) * 10 ** (THERMAL_NOISE / 10))
