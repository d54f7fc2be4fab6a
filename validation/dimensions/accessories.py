"""What a bench has besides its analyser: a generator, a filter, a preamplifier, and a statement of phase noise."""

from __future__ import annotations

import math
import pkgutil
from collections.abc import Iterator
from pathlib import Path
from random import Random

from pytest_qcvn.files import document
from pytest_qcvn.files.lab.bench_file import BenchFile
from pytest_qcvn.regulations import registry
from pytest_qcvn.sim.equipment.model import EquipmentModel
from pytest_qcvn.sim.instruments.physics import front_end
from validation.draws import hertz, knob
from validation.paths import path_keys
from validation.world import Extra, Keys, World, as_yaml

FILTERED = "conducted_filtered"
_OFFSETS = (100.0, 1e3, 10e3, 100e3, 1e6, 10e6)  # of the simulator's curves of phase noise
_GUARANTEE = 2.0  # dB by which a maker's figure is worse than the instrument


def usual_paths(world: World) -> Keys:
    """Those that the simulator gives this equipment."""
    regulation, eut = registry.read_declaration(document.parse(as_yaml(world.eut), Path("eut.yaml")))
    simulation = regulation.simulation(eut)
    model: type[EquipmentModel] = pkgutil.resolve_name(simulation.model)
    bench = BenchFile.model_validate(model(model.knob_type.model_construct(), simulation.facts).bench())
    return {name: path_keys(path) for name, path in bench.paths.items()}


def accessories(chance: Random, world: World) -> Iterator[Extra]:
    has_filter, lacks_preamplifier = chance.random() < 0.3, chance.random() < 0.1
    if chance.random() < 0.2:
        yield stated_phase_noise(world)
    is_noisy = "phase_noise" in world.bench["simulate"].get("analyzer_figures", {})
    if chance.random() < (0.6 if is_noisy else 0.12):  # only a generator can show such an analyser's phase noise
        yield knob("no generator", without=["generator"], excuses=True)
    if world.clause == "2.2.2.3" and chance.random() < 0.3:
        yield knob("only two generators", without=["generator_3"])
    if not world.carrier:
        return
    if has_filter:
        yield _high_pass(usual_paths(world)["conducted"], world.carrier)
    if lacks_preamplifier:
        site = usual_paths(world)["radiated"]
        passive = [element for element in site["elements"] if element["kind"] != "amplifier"]
        yield Extra("no preamplifier", {"paths": {"radiated": {**site, "elements": passive}}}, excuses=True)


def _high_pass(plain: Keys, carrier: float) -> Extra:
    losses = {1e3: 40, 1.2 * carrier: 40, 1.7 * carrier: 1, 100e9: 1}
    table = [[hertz(frequency), f"{loss} dB"] for frequency, loss in losses.items()]
    elements = [*plain["elements"], {"kind": "filter", "name": "high-pass", "table": table}]
    return Extra("a high-pass filter", {"paths": {FILTERED: {"elements": elements}}})


def stated_phase_noise(world: World) -> Extra:
    """The curve that the analyser's maker guarantees."""
    knobs = world.bench["simulate"]
    curve = front_end(knobs.get("analyzer", "fsw")).phase_noise
    worse = _GUARANTEE + 20 * math.log10(max(world.carrier / 1e9, 1))
    if poor := knobs.get("analyzer_figures", {}).get("phase_noise"):
        worse += float(poor.split()[0]) - curve[2]
    stated = [[hertz(at), f"{min(level + worse, -40):.0f} dBc/Hz"] for at, level in zip(_OFFSETS, curve, strict=True)]
    return Extra("stated phase noise", {"instruments": {"analyzer": {"phase_noise": stated}}})
