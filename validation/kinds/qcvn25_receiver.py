"""Worlds of QCVN 25's receiver tests. The truth comes from a noise budget.

Thermal noise is -174 dBm/Hz, the audio is 2.7 kHz wide, and the O.41 weighting favours 1 kHz over that noise by
2.88 dB. The sidebands of 60 % AM hold 7.45 dB less than the carrier.
"""

from __future__ import annotations

import math
from random import Random

from validation import draws
from validation.dimensions.instruments import laboratory
from validation.draws import seeded
from validation.kinds.qcvn25 import radio
from validation.world import Keys, Kind, World

_THERMAL, _BAND, _WEIGHTING = -174.0, 10 * math.log10(2700), 2.88
_NOISE_FIGURE = 10.0


def _wanted(mode: str) -> float:
    """In dBm: 12 or 6 dBµV e.m.f."""
    return (12 if mode == "dsb" else 6) - 113.01


def _noise_for(mode: str, sinad: float) -> float:
    """The unweighted noise that leaves the wanted signal this SINAD."""
    wanted = _wanted(mode) - 7.45 if mode == "dsb" else _wanted(mode)
    return wanted + _WEIGHTING - 10 * math.log10(10 ** (sinad / 10) - 1)


def _added_noise(mode: str) -> float:
    """What an unwanted signal must add to the receiver's own noise for 14 dB."""
    return 10 * math.log10(10 ** (_noise_for(mode, 14) / 10) - 10 ** ((_THERMAL + _NOISE_FIGURE + _BAND) / 10))


def _am_interferer(mode: str) -> float:
    """The carrier with 60 % of 400 Hz that gives a sideband receiver 14 dB, tuned to where it does most harm.

    At 1.2 kHz the carrier and its sidebands, of 9 % each, have weights of 0, 0 and -1.7 dB.
    """
    return _added_noise(mode) - _WEIGHTING + 1 - 10 * math.log10(1 + 0.09 + 0.09 * 10**-0.17)


def _world(chance: Random, eut: Keys, margin: float, **knobs: str) -> World:
    simulate = seeded(chance, **{"noise_figure": f"{_NOISE_FIGURE} dB", **knobs})
    return World("", eut, simulate, margin, next(iter(knobs)).replace("_", " "), laboratory(chance, analyzer=False))


def sensitivity(chance: Random) -> World:
    (eut, mode, _), margin = radio(chance), draws.margin(chance, most=10)
    return _world(chance, eut, margin, noise_figure=f"{_noise_for(mode, 20) - _THERMAL - _BAND - margin:.2f} dB")


def selectivity(chance: Random) -> World:
    """Reciprocal mixing spreads the unwanted signal by the oscillator's noise."""
    (eut, mode, _), margin = radio(chance), draws.margin(chance, most=10)
    noise = _added_noise(mode) - _BAND - (_wanted(mode) + 60) - margin
    return _world(chance, eut, margin, oscillator_noise=f"{noise:.2f} dBc/Hz")


def image(chance: Random) -> World:
    (eut, mode, _), margin = radio(chance, chance.choice(("usb", "lsb"))), draws.margin(chance, most=15)
    return _world(chance, eut, margin, image_attenuation=f"{_wanted(mode) + 48 + margin - _am_interferer(mode):.2f} dB")


def intermodulation(chance: Random) -> World:
    """A third-order product is 3 P - 2 IP3."""
    (eut, mode, _), margin = radio(chance, chance.choice(("usb", "lsb"))), draws.margin(chance, most=8)
    intercept = (3 * (_wanted(mode) + 48 + margin) - _am_interferer(mode)) / 2
    return _world(chance, eut, margin, intercept=f"{intercept:.2f} dBm")


KINDS = (
    Kind("25", "2.2.2.1", "noise", sensitivity),
    Kind("25", "2.2.2.2", "oscillator", selectivity),
    Kind("25", "2.2.2.3", "image", image),
    Kind("25", "2.2.2.4", "intercept", intermodulation),
)
