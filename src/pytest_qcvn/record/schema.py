"""The JSON Schema of results.json, derived from the classes that write it. Run this module to print it."""

from __future__ import annotations

import dataclasses
import json
import types
from typing import Any, Literal, Union, get_args, get_origin

from pytest_qcvn.record.codec import hints
from pytest_qcvn.record.results import FORMAT, Run
from pytest_qcvn.rf.text import Advice, Text

_PLAIN = {str: "string", float: "number", int: "integer", bool: "boolean", type(None): "null"}
_ALWAYS = {"Run": ["format", "simulated", "conclusion", "results"], "Result": ["checks", "interpretations"]}


def schema() -> dict[str, Any]:
    """Further keys are allowed, since a later version may add some within the format."""
    definitions: dict[str, Any] = {}
    _of(Run, definitions)
    run = definitions.pop("Run")
    run["properties"]["format"] = {"const": FORMAT}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"results.json of pytest-qcvn, format {FORMAT}",
        **run,
        "$defs": definitions,
    }


def _of(kind: Any, definitions: dict[str, Any]) -> dict[str, Any]:
    origin, arguments = get_origin(kind), get_args(kind)
    if kind is Any:
        return {}
    if kind in _PLAIN:
        return {"type": _PLAIN[kind]}
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin in (Union, types.UnionType):
        if all(each in _PLAIN for each in arguments):
            return {"type": [_PLAIN[each] for each in arguments]}
        return {"anyOf": [_of(each, definitions) for each in arguments]}
    if origin is tuple:
        return {"type": "array", "items": _of(arguments[0], definitions)}
    if origin is dict:
        return {"type": "object", "additionalProperties": _of(arguments[1], definitions)}
    if kind.__name__ not in definitions:
        definitions[kind.__name__] = {}  # a text's advice holds texts
        definitions[kind.__name__] = _object(kind, definitions)
    return {"$ref": f"#/$defs/{kind.__name__}"}


def _object(kind: type, definitions: dict[str, Any]) -> dict[str, Any]:
    properties: dict[str, Any] = {}
    required = list(_ALWAYS.get(kind.__name__, ()))
    for field in dataclasses.fields(kind):
        hint = hints(kind)[field.name]
        names = [field.name, field.name + "_vi"] if hint is Text else [field.name]
        properties |= dict.fromkeys(names, _of(str if hint is Text else hint, definitions))
        if hint is Text and kind is not Advice:
            properties[field.name + "_advice"] = _of(Advice, definitions)
        if field.default is field.default_factory:  # neither is given
            required += names
    return {"type": "object", "required": required, "properties": properties}


if __name__ == "__main__":
    print(json.dumps(schema(), indent=2))
