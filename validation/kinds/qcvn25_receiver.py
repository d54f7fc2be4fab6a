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
# O.41's weights, in dB, of a beat and its sidebands 400 Hz away. Outside the meter's notch, 900 Hz does most harm.
_AT_900_HZ, _AT_1200_HZ = (0.6, -3.6, -0.45), (0.0, 0.0, -1.7)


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


def _am_interferer(mode: str, weights: tuple[float, float, float]) -> float:
    """The carrier with 60 % of 400 Hz that gives a sideband receiver 14 dB. Its sidebands hold 9 % each."""
    heard = sum(share * 10 ** (weight / 10) for share, weight in zip((1, 0.09, 0.09), weights, strict=True))
    return _added_noise(mode) - _WEIGHTING + 1 - 10 * math.log10(heard)


def _world(chance: Random, eut: Keys, margin: float, **knobs: object) -> World:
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
    attenuation = _wanted(mode) + 48 + margin - _am_interferer(mode, _AT_900_HZ)
    return _world(chance, eut, margin, image_attenuation=f"{attenuation:.2f} dB")


def response(chance: Random) -> World:
    """One that no oscillator explains, anywhere in the clause's range: on a linear scale, or a logarithmic one."""
    (eut, mode, channel), margin = radio(chance, chance.choice(("usb", "lsb"))), draws.margin(chance, most=30)
    frequency = channel
    while abs(frequency - channel) < 25e3:  # within two channels nothing counts
        frequency = chance.choice((chance.uniform(105e3, 999.99e6), 105e3 * (999.99e6 / 105e3) ** chance.random()))
    attenuation = _wanted(mode) + 48 + margin - _am_interferer(mode, _AT_900_HZ)
    planted = [{"frequency": f"{frequency:.0f} Hz", "attenuation": f"{attenuation:.2f} dB"}]
    return _world(chance, eut, margin, responses=planted)


def intermodulation(chance: Random) -> World:
    """A third-order product is 3 P - 2 IP3."""
    (eut, mode, _), margin = radio(chance, chance.choice(("usb", "lsb"))), draws.margin(chance, most=8)
    intercept = (3 * (_wanted(mode) + 48 + margin) - _am_interferer(mode, _AT_1200_HZ)) / 2
    return _world(chance, eut, margin, intercept=f"{intercept:.2f} dBm")


KINDS = (
    Kind("25", "2.2.2.1", "noise", sensitivity),
    Kind("25", "2.2.2.2", "oscillator", selectivity),
    Kind("25", "2.2.2.3", "image", image),
    Kind("25", "2.2.2.3", "response", response),
    Kind("25", "2.2.2.4", "intercept", intermodulation),
)
