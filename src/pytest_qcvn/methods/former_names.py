"""Suites copied from release 0.1 import methods from modules that have moved since. Those imports still work."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

_PACKAGE = "pytest_qcvn.methods"
_MOVED = {
    "adjacent_channel": "spectrum.adjacent_channel",
    "bandwidth": "spectrum.occupied_bandwidth",
    "bursts": "power.bursts",
    "density": "spectrum.density",
    "fixture": "radiated.fixture",
    "h_field": "radiated.h_field",
    "held": "switching.max_hold_scan",
    "modulation_bandwidth": "spectrum.modulation_bandwidth",
    "peak_envelope": "power.peak_envelope",
    "peak_sync": "power.peak_sync",
    "positions": "scanning.positions",
    "radar": "power.radar",
    "reached": "conditions.extreme_readings",
    "reception": "receiver.sensitivity",
    "rejection": "receiver.rejection",
    "responses": "receiver.spurious_responses",
    "stated": "conditions.lab_statements",
    "substitution": "radiated.substitution",
    "supply_ramp": "switching.supply_ramp",
    "transients": "switching.transients",
}


class FormerNames:
    """An import hook that answers a former module name with the module that took its place."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        package, _, module = name.rpartition(".")
        return ModuleSpec(name, self) if package == _PACKAGE and module in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        moved = _MOVED[module.__name__.rpartition(".")[2]]
        sys.modules[module.__name__] = importlib.import_module(f"{_PACKAGE}.{moved}")
