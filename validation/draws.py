"""Random draws that all kinds of world share: margins, and the keys of a bench file."""

from __future__ import annotations

import math
from random import Random

from validation.world import Extra, Keys

CONDUCTED, RADIATED = 1.0, 2.0  # dB: no truth lies nearer to its limit


def hertz(value: float) -> str:
    return f"{value:.1f} Hz"


def seconds(value: float) -> str:
    return f"{value * 1e3:.6f} ms"


def watts(dbm: float) -> str:
    return f"{10 ** (dbm / 10 - 3):.4f} W"


def log_uniform(chance: Random, low: float, high: float) -> float:
    return math.exp(chance.uniform(math.log(low), math.log(high)))


def margin(chance: Random, least: float = CONDUCTED, most: float = 30.0) -> float:
    """Passing or failing, as often as each other. Most lie near the limit, and one in ten anywhere up to `most`."""
    size = chance.uniform(least, most) if chance.random() < 0.1 else least + chance.expovariate(1 / 1.5)
    return round(min(size, most), 2) * chance.choice((1, -1))


def error(chance: Random, tolerance: float, most: float = 6.0) -> tuple[float, float]:
    """A frequency error to either side, and its margin as 20 log of the ratio to the tolerance."""
    by = margin(chance, most=most)
    return tolerance * 10 ** (-by / 20) * chance.choice((1, -1)), by


def knob(name: str, *, excuses: bool = False, **simulate: object) -> Extra:
    return Extra(name, {"simulate": simulate}, excuses)


def seeded(chance: Random, **simulate: object) -> Keys:
    return {"seed": chance.randrange(1, 1000), **simulate}


def listed_ambient(frequency: float, reach: float) -> Keys:
    return {"span": [hertz(max(frequency - reach, 1.0)), hertz(frequency + reach)], "name": "a local station"}


def weaker_line(chance: Random, carrier: float, limit: float, unit: str) -> Extra:
    """Under the limit, beside a carrier that is over it, and the stronger of the two where the turntable starts."""
    offset = carrier * (chance.uniform(0.02, 0.08) if carrier < 1e6 else chance.uniform(0.001, 0.005))
    place = {"port": "radiated", "offset": hertz(offset * chance.choice((1, -1)))}
    beam = {"azimuth": "0 deg", "beamwidth": "120 deg", "polarisation": "horizontal"}
    return knob("a weaker line", spurs=[{**place, "level": f"{limit - chance.uniform(1, 3):.2f} {unit}", **beam}])
