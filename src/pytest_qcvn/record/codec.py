"""Frozen dataclasses to plain JSON data and back. Arrays travel beside the JSON; nothing is pickled."""

from __future__ import annotations

import dataclasses
import types
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.units import Array

T = TypeVar("T")


def encode(value: Any, arrays: dict[str, Any] | None = None) -> Any:
    """A field `x` of type Text becomes the two strings `x` and `x_vi`."""
    if value is None or type(value) in (str, float, int, bool):
        return value
    if isinstance(value, tuple | list):
        return [encode(item, arrays) for item in value]
    if isinstance(value, dict):
        return {key: encode(item, arrays) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        assert arrays is not None
        key = f"a{len(arrays)}"
        arrays[key] = value
        return {"array": key}
    if isinstance(value, np.generic):
        return value.item()
    plain = {}
    for name in _hints(value.__class__):
        item = getattr(value, name)
        if isinstance(item, Text):
            plain[name], plain[name + "_vi"] = item.en, item.vi
        else:
            plain[name] = encode(item, arrays)
    return plain


def decode(kind: type[T], plain: Any, arrays: Mapping[str, Array] | None = None) -> T:
    """Fields that the data lacks keep their defaults, so that older records open."""
    result: T = _decode(kind, plain, arrays or {})
    return result


def _decode(kind: Any, plain: Any, arrays: Mapping[str, Array]) -> Any:
    if plain is None:
        return None
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, types.UnionType):
        return _decode(arguments[0], plain, arrays)
    if origin is tuple:
        return tuple(_decode(arguments[0], item, arrays) for item in plain)
    if origin is dict:
        return {key: _decode(arguments[1], item, arrays) for key, item in plain.items()}
    if kind == Array:
        return arrays[plain["array"]]
    if not isinstance(kind, type) or not dataclasses.is_dataclass(kind):
        return plain
    return kind(
        **{
            name: Text(plain[name], plain[name + "_vi"]) if hint is Text else _decode(hint, plain[name], arrays)
            for name, hint in _hints(kind).items()
            if name in plain
        }
    )


@cache
def _hints(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind)}
