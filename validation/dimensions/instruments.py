"""The instruments and the site. The analyser, its figures, the generators and any fault are each drawn apart."""

from __future__ import annotations

from random import Random

from validation.draws import knob
from validation.world import Extra

_ANALYZERS = ("fsv", "fsv", "n9020a", "n9020a", "fpl", "fsp", "fsu", "esr", "esrp", "esci")
# With few points to a sweep, so that a scan which is repeated takes minutes of CPU.
_SMALL = ("dsa815", "ssa3032x", "tinysa", "tinysa-basic")
_FAULTS = ("cable-off", "overload", "noise-floor-high", "mixer-harmonics", "coerced-bandwidth", "chamber-never-settles")
_LINK_FAULTS = ("analyzer-hangs", "dropped-link", "late-reply", "short-block")  # each is waited out in real time


def laboratory(
    chance: Random, *, site: bool = False, held: bool = False, analyzer: bool = True, power: float | None = None
) -> tuple[Extra, ...]:
    """A capable bench has the simulator's best instruments, and no fault.

    `held` is for a scan that is repeated under max hold. Given the carrier's `power` in dBm,
    the bench may have a power meter and a counter.
    """
    extras = []
    if analyzer and chance.random() < 0.3:
        model = chance.choice(_ANALYZERS if site or held else _ANALYZERS + _SMALL)
        extras.append(knob(model, analyzer=model, excuses=True))
    elif chance.random() < 0.2:
        extras.append(knob("fresh instruments", analyzer="fsw", leftovers="no"))
    if analyzer and chance.random() < 0.12:
        extras.append(_poor_figure(chance))
    if chance.random() < (0.04 if analyzer else 0.3):
        extras.append(_poor_generators(chance))
    if chance.random() < 0.05:
        extras.append(_fault(chance))
    if site and chance.random() < 0.5:
        name = chance.choice(("semi-anechoic", "open-area", "open-area", "fully-anechoic", "fully-anechoic"))
        extras.append(knob(name, site=name))
    if power is not None and chance.random() < 0.4:
        arm = {"power_meter": {"elements": [{"kind": "coupler", "loss": f"{power:.0f} dB"}]}}
        extras.append(Extra("meters", {"instruments": {"power_meter": {}, "counter": {}}, "paths": arm}))
    return tuple(extras)


def _poor_figure(chance: Random) -> Extra:
    figures = {
        "phase_noise": f"{chance.randint(-105, -90)} dBc/Hz",
        "second_intercept": f"{chance.randint(20, 40)} dBm",
        "third_intercept": f"{chance.randint(3, 10)} dBm",
        "noise_density": f"{chance.randint(-145, -135)} dBm/Hz",
        "compression": f"{chance.randint(-5, 0)} dBm",
    }
    name, figure = chance.choice(list(figures.items()))
    return knob(f"poor {name.replace('_', ' ')}", analyzer_figures={name: figure}, excuses=True)


def _poor_generators(chance: Random) -> Extra:
    figures = {
        "harmonics": "-25 dBc",
        "phase_noise": f"{chance.randint(-115, -100)} dBc/Hz",
        "noise_floor": f"{chance.randint(-150, -135)} dBc/Hz",
        "most_deviation": "250 kHz",
    }
    return knob("poor generators", generator_figures=figures, excuses=True)


def _fault(chance: Random) -> Extra:
    """From the start, or striking in mid-run."""
    if chance.random() < 0.7:
        fault = chance.choice(_FAULTS)
        return knob(fault, faults=[fault], excuses=True)
    fault = chance.choice((*_LINK_FAULTS, "coerced-bandwidth", "mixer-harmonics"))
    mishap = {"fault": fault, "after": chance.randint(1, 20), "times": chance.randint(1, 2)}
    return knob(f"{fault} in mid-run", mishaps=[mishap], excuses=True)
