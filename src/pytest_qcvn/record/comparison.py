"""Where two stored values differ. Every field is compared, so that a new one is checked by default."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from pytest_qcvn.rf.text import Text

_ARITHMETIC = 1e-6  # by which another machine's last digits may differ
_SHOWN = 120  # characters


def unlike(
    stored: Any, rebuilt: Any, path: str = "", *, but: Collection[str] = (), tolerance: float = _ARITHMETIC
) -> Iterator[str]:
    """A phrase for each value that differs, with its path. `but` names fields of the outermost dataclass to skip."""
    if isinstance(stored, Text) and isinstance(rebuilt, Text):
        if stored.en != rebuilt.en:
            yield from unlike(stored.en, rebuilt.en, path)
        elif stored.vi != rebuilt.vi:
            yield from unlike(stored.vi, rebuilt.vi, f"{path}_vi")
        else:
            yield from unlike(stored.advice, rebuilt.advice, f"{path}_advice")
    elif is_dataclass(stored) and type(stored) is type(rebuilt):
        for name in (field.name for field in fields(stored) if field.name not in but):
            yield from unlike(getattr(stored, name), getattr(rebuilt, name), _under(path, name), tolerance=tolerance)
    elif isinstance(stored, dict) and isinstance(rebuilt, dict):
        for key in {**stored, **rebuilt}:
            yield from unlike(stored.get(key), rebuilt.get(key), _under(path, key), tolerance=tolerance)
    elif isinstance(stored, np.ndarray) and isinstance(rebuilt, np.ndarray):
        if stored.shape != rebuilt.shape or not np.allclose(stored, rebuilt, 1e-9, tolerance, equal_nan=True):
            yield f"{path} holds other values"
    elif isinstance(stored, tuple | list) and isinstance(rebuilt, tuple | list):
        if len(stored) != len(rebuilt):
            yield f"{path} has {len(stored)} entries, and should have {len(rebuilt)}"
        elif not (stored and isinstance(stored[0], float) and stored == rebuilt):
            for place, pair in enumerate(zip(stored, rebuilt, strict=True)):
                yield from unlike(*pair, f"{path}[{place}]", tolerance=tolerance)
    elif not _same(stored, rebuilt, tolerance):
        yield f"{path or 'it'} is {_shown(stored)}, and should be {_shown(rebuilt)}"


def first_unlike(stored: Any, rebuilt: Any, *, but: Collection[str] = (), tolerance: float = _ARITHMETIC) -> str:
    return next(unlike(stored, rebuilt, but=but, tolerance=tolerance), "")


def _under(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


def _same(stored: Any, rebuilt: Any, tolerance: float) -> bool:
    if isinstance(stored, int | float) and isinstance(rebuilt, int | float):
        return math.isclose(stored, rebuilt, rel_tol=1e-12, abs_tol=tolerance)
    return type(stored) is type(rebuilt) and bool(stored == rebuilt)


def _shown(value: Any) -> str:
    text = f"{value:.10g}" if isinstance(value, float) else "absent" if value is None else repr(value)
    return text if len(text) <= _SHOWN else text[: _SHOWN - 1] + "…"
