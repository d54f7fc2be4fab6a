"""Test signals for the equipment's input. Each module here registers how to apply its own kinds."""

from __future__ import annotations

import importlib
import pkgutil

from pytest_qcvn.methods.modulation.drive import Drive, key, modulate

__all__ = ["Drive", "key", "modulate"]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
