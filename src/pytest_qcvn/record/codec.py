"""Frozen dataclasses to plain JSON data and back. Arrays travel beside the JSON; nothing is pickled."""

from __future__ import annotations

import dataclasses
import types
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

from pytest_qcvn.rf.text import Advice, Text
from pytest_qcvn.rf.units import Array

T = TypeVar("T")
Decoder = Callable[[Any, Mapping[str, Array]], Any]
_PLAIN = frozenset((str, float, int, bool, type(None)))


def encode(value: Any, arrays: dict[str, Any] | None = None) -> Any:
    """A field `x` of type Text becomes the strings `x` and `x_vi`, with `x_advice` if it has a remedy."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, Text):
        return {"en": value.en, "vi": value.vi, **({"advice": encode(value.advice)} if value.advice else {})}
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
    for name in hints(value.__class__):
        item = getattr(value, name)
        if type(item) in _PLAIN:
            plain[name] = item
        elif isinstance(item, Text):
            plain[name], plain[name + "_vi"] = item.en, item.vi
            if item.advice:
                plain[name + "_advice"] = encode(item.advice)
        else:
            plain[name] = encode(item, arrays)
    return plain


def decode(kind: type[T], plain: Any, arrays: Mapping[str, Array] | None = None) -> T:
    """Fields that the data lacks keep their defaults, so that older records open.

    Damaged data raises TypeError, KeyError or AttributeError.
    """
    result: T = _decoder(kind)(plain, arrays or {})  # type: ignore[arg-type]
    return result


@cache
def _decoder(kind: Any) -> Decoder:
    """Built once for each type: looking into annotations costs more than decoding."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, types.UnionType):
        given = _decoder(arguments[0])
        return lambda plain, arrays: None if plain is None else given(plain, arrays)
    if origin is Literal:
        words = {word: word for word in arguments}
        return lambda plain, _: words[plain]
    if origin is tuple and arguments[0] is float:
        return lambda plain, _: tuple(map(float, plain))
    if origin is tuple:
        item = _decoder(arguments[0])
        return lambda plain, arrays: tuple([item(each, arrays) for each in plain])
    if origin is dict:
        item = _decoder(arguments[1])
        return lambda plain, arrays: {key: item(each, arrays) for key, each in plain.items()}
    if kind == Array:
        return lambda plain, arrays: arrays[plain["array"]]
    if kind is Text:
        return lambda plain, _: _text(plain["en"], plain["vi"], plain.get("advice"))
    if kind is float:
        return lambda plain, _: plain + 0  # refuses what is no number
    if not isinstance(kind, type) or not dataclasses.is_dataclass(kind):
        return lambda plain, _: plain
    return _dataclass_decoder(kind)


def _text(en: str, vi: str, advice: Any) -> Text:
    return Text(en, vi, decode(Advice, advice) if advice else None)


def _dataclass_decoder(kind: type) -> Decoder:
    texts = [(name, name + "_vi", name + "_advice") for name, hint in hints(kind).items() if hint is Text]
    others = [(name, _decoder(hint)) for name, hint in hints(kind).items() if hint is not Text]

    def build(plain: Any, arrays: Mapping[str, Array]) -> Any:
        values = {name: read(plain[name], arrays) for name, read in others if name in plain}
        for name, vi, advice in texts:
            if name in plain:
                values[name] = _text(plain[name], plain[vi], plain.get(advice))
        return kind(**values)

    return build


@cache
def hints(kind: type) -> dict[str, Any]:
    found = get_type_hints(kind)
    return {field.name: found[field.name] for field in dataclasses.fields(kind)}
