"""The built-in dialects. Each module here lists its own in `DIALECTS`."""

from __future__ import annotations

import importlib
import pkgutil

from pytest_qcvn.instruments.dialect import Dialect

DIALECTS: tuple[Dialect, ...] = tuple(
    dialect
    for module in pkgutil.iter_modules(__path__)
    for dialect in importlib.import_module(f"{__name__}.{module.name}").DIALECTS
)
