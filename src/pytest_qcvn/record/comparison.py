"""Where two stored values differ. Every field is compared, so that a new one is checked by default."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from pytest_qcvn.rf.text import NOTHING, Text, as_text, say

_ARITHMETIC = 1e-6  # by which another machine's last digits may differ
_SHOWN = 120  # characters


def unlike(
    stored: Any, rebuilt: Any, path: str = "", *, but: Collection[str] = (), tolerance: float = _ARITHMETIC
) -> Iterator[Text]:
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
            yield say("{path} holds other values", "{path} có các giá trị khác", path=path)
    elif isinstance(stored, tuple | list) and isinstance(rebuilt, tuple | list):
        if len(stored) != len(rebuilt):
            yield say(
                "{path} has {stored} entries, and should have {rebuilt}",
                "{path} có {stored} phần tử, nhưng phải có {rebuilt}",
                path=path,
                stored=str(len(stored)),
                rebuilt=str(len(rebuilt)),
            )
        elif not (stored and isinstance(stored[0], float) and stored == rebuilt):
            for place, pair in enumerate(zip(stored, rebuilt, strict=True)):
                yield from unlike(*pair, f"{path}[{place}]", tolerance=tolerance)
    elif not _same(stored, rebuilt, tolerance):
        yield say(
            "{path} is {stored}, and should be {rebuilt}",
            "{path} là {stored}, nhưng phải là {rebuilt}",
            path=path or Text("it", "giá trị"),
            stored=_shown(stored),
            rebuilt=_shown(rebuilt),
        )


def first_unlike(stored: Any, rebuilt: Any, *, but: Collection[str] = (), tolerance: float = _ARITHMETIC) -> Text:
    return next(unlike(stored, rebuilt, but=but, tolerance=tolerance), NOTHING)


def _under(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


def _same(stored: Any, rebuilt: Any, tolerance: float) -> bool:
    if isinstance(stored, int | float) and isinstance(rebuilt, int | float):
        return math.isclose(stored, rebuilt, rel_tol=1e-12, abs_tol=tolerance)
    return type(stored) is type(rebuilt) and bool(stored == rebuilt)


def _shown(value: Any) -> Text:
    """As the file holds it."""
    if value is None:
        return Text("absent", "không có")
    text = f"{value:.10g}" if isinstance(value, float) else repr(value)
    return as_text(text if len(text) <= _SHOWN else text[: _SHOWN - 1] + "…")
