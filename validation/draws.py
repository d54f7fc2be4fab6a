"""Random draws that all kinds of world share: margins, and the laboratory around the equipment."""

from __future__ import annotations

import math
from random import Random

from validation.world import Extra, Keys

CONDUCTED, RADIATED = 1.0, 2.0  # dB: no truth lies nearer to its limit
_ANALYZERS = ("fsv", "fpl", "esr", "n9020a")
_SMALL = ("dsa815", "ssa3032x")  # with few points to a sweep, so that a scan which is repeated takes minutes of CPU
_FAULTS = ("cable-off", "overload", "noise-floor-high")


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


def laboratory(
    chance: Random, *, site: bool = False, held: bool = False, analyzer: bool = True, power: float | None = None
) -> tuple[Extra, ...]:
    """The instruments and the site. A capable bench has the simulator's best instruments, and no fault.

    `held` is for a scan that is repeated under max hold. Given the carrier's `power` in dBm,
    the bench may have a power meter and a counter.
    """
    extras, kind = [], chance.random()
    if kind < 0.03:
        fault = chance.choice(_FAULTS if analyzer else _FAULTS[:1])
        extras.append(knob(fault, faults=[fault], excuses=True))
    elif not analyzer and kind < 0.3:
        figures = {"harmonics": "-25 dBc", "phase_noise": f"{chance.randint(-115, -100)} dBc/Hz"}
        extras.append(knob("poor generators", generator_figures=figures, excuses=True))
    elif analyzer and kind < 0.27:
        model = chance.choice(_ANALYZERS if site or held else _ANALYZERS + _SMALL)
        extras.append(knob(model, analyzer=model, excuses=True))
    elif analyzer and kind < 0.35:
        noisy = {"phase_noise": f"{chance.randint(-105, -90)} dBc/Hz"}
        figures = chance.choice((noisy, {"second_intercept": f"{chance.randint(20, 40)} dBm"}))
        extras.append(knob(f"poor {next(iter(figures)).replace('_', ' ')}", analyzer_figures=figures, excuses=True))
    if site and chance.random() < 0.5:
        name = chance.choice(("open-area", "fully-anechoic"))
        extras.append(knob(name, site=name))
    if power is not None and chance.random() < 0.4:
        arm = {"power_meter": {"elements": [{"kind": "coupler", "loss": f"{power:.0f} dB"}]}}
        extras.append(Extra("meters", {"instruments": {"power_meter": {}, "counter": {}}, "paths": arm}))
    return tuple(extras)


def weaker_line(chance: Random, carrier: float, limit: float, unit: str) -> Extra:
    """Under the limit, beside a carrier that is over it, and the stronger of the two where the turntable starts."""
    offset = carrier * (chance.uniform(0.02, 0.08) if carrier < 1e6 else chance.uniform(0.001, 0.005))
    place = {"port": "radiated", "offset": hertz(offset * chance.choice((1, -1)))}
    beam = {"azimuth": "0 deg", "beamwidth": "120 deg", "polarisation": "horizontal"}
    return knob("a weaker line", spurs=[{**place, "level": f"{limit - chance.uniform(1, 3):.2f} {unit}", **beam}])
