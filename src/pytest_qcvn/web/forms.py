"""A form generated from a file's model, and what is posted from it as the file's content."""

from __future__ import annotations

import copy
import datetime
import inspect
import re
import types
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from pytest_qcvn.files import validation
from pytest_qcvn.files.document import Document, Keys
from pytest_qcvn.files.fields import Help, Reader, plain_key
from pytest_qcvn.rf.text import NOTHING, Text, as_text
from pytest_qcvn.rf.units import symbol

_JOIN, _PLACE = "|", "#"  # in a field's name, between keys and before a place in a list
_MOST_ITEMS, _DEEPEST = 1000, 10
_FLAGS = {"yes": Text("yes", "có"), "no": Text("no", "không")}
_USUAL = {
    "Hz": "Hz, kHz, MHz, GHz",
    "W": "W, mW, dBm",
    "s": "s, ms, min",
    "m": "m, cm",
    "m2": "m², cm²",
    "Pa": "kPa, hPa",
}


@dataclass
class Field:
    keys: Keys
    kind: Literal["text", "choice", "date", "group", "row", "list"]  # a row is a fixed number of values, as in a range
    value: str = ""
    required: bool = False
    units: str = ""
    example: Text = NOTHING
    help: Text = NOTHING
    choices: tuple[str, ...] = ()
    children: list[Field] = field(default_factory=list)

    @property
    def name(self) -> str:
        return name_of(self.keys)

    @property
    def is_filled(self) -> bool:
        return bool(self.value) or any(child.is_filled for child in self.children)


def name_of(keys: Iterable[str | int]) -> str:
    return _JOIN.join(f"{_PLACE}{key}" if isinstance(key, int) else key for key in keys)


def keys_of(name: str) -> Keys:
    return tuple(int(part[1:]) if re.fullmatch(_PLACE + "[0-9]{1,3}", part) else part for part in name.split(_JOIN))


def fields_of(model: type[BaseModel], data: Mapping[str, Any], sample: Any = None, *, only: Any = None) -> list[Field]:
    """`sample` gives examples. With `only`, which is shaped like the data, other keys show only if they are filled."""
    return _field(model, (), (), dict(data), sample, only).children


def _field(annotation: Any, metadata: Iterable[Any], keys: Keys, value: Any, sample: Any, only: Any) -> Field:
    kind, metadata = _unwrapped(annotation, list(metadata))
    origin, arguments = get_origin(kind), get_args(kind)
    shows_short_form = isinstance(only, str) and not isinstance(value, dict)
    if inspect.isclass(kind) and issubclass(kind, BaseModel) and not shows_short_form:
        return _group(kind, keys, value, sample, only)
    if origin is dict and (isinstance(value, dict) or not value):
        named = dict.fromkeys([*(only or ()), *(value or ())])
        children = [
            _field(arguments[1], (), (*keys, k), _at(value, k), _at(sample, k), _at(only, k) or _first(only))
            for k in named
        ]
        return Field(keys, "group", children=children)
    is_list = origin is list or (origin is tuple and arguments[-1] is Ellipsis)
    if is_list or (origin is tuple and (isinstance(value, list) or not value)):
        items, sample = _listed(value), _listed(sample)
        kinds = [arguments[0]] * max(len(items), 1) if is_list else arguments
        children = [
            _field(item, (), (*keys, n), _at(items, n), _at(sample, 0 if is_list else n), _at(only, 0))
            for n, item in enumerate(kinds)
        ]
        return Field(keys, "list" if is_list else "row", children=children)
    if isinstance(value, dict | list):  # a form of it that the model's type does not show
        places = value if isinstance(value, dict) else range(len(value))
        return Field(keys, "group", children=[_field(str, (), (*keys, k), value[k], None, None) for k in places])
    found = Field(keys, "text", value or "")
    typed = next((each for each in metadata if isinstance(each, Reader)), None)
    found.example = _example(sample, is_free_text=kind is str and not typed)
    if typed:
        found.units = ", ".join(_USUAL.get(unit, symbol(unit)) for unit in typed.units)
    if kind is bool:
        found.choices = ("yes", "no")
    elif origin is Literal:
        found.choices = tuple(map(str, arguments))
    elif typed:
        found.choices = typed.words
    if found.choices:
        found.kind = "choice"
    elif kind is datetime.date:
        found.kind = "date"
    return found


def _example(sample: Any, *, is_free_text: bool = False) -> Text:
    """The samples are in English, so their phrases are no example on a Vietnamese form."""
    if not isinstance(sample, str):
        return NOTHING
    if is_free_text and " " in sample:
        return Text(sample, "")
    return _FLAGS.get(sample) or as_text(sample)


def _group(model: type[BaseModel], keys: Keys, value: Any, sample: Any, only: Any) -> Field:
    group, given = Field(keys, "group"), value if isinstance(value, dict) else {}
    if (isinstance(value, str) and value) or isinstance(sample, str):  # a short form, such as `receiver: yes`
        short = value if isinstance(value, str) else ""
        group.children.append(Field(keys, "text", short, example=_example(sample)))
    typed = {plain_key(key): key for key in given}
    for name, info in model.model_fields.items():
        key = typed.pop(info.alias or name, info.alias or name)
        if isinstance(only, dict) and plain_key(key) not in only and (not keys or not given.get(key)):
            continue
        child = _field(info.annotation, info.metadata, (*keys, key), given.get(key), _at(sample, name), _at(only, name))
        child.required, child.help = info.is_required(), _help(info)
        group.children.append(child)
    if isinstance(only, dict):
        group.children.sort(key=lambda child: [*only, child.keys[-1]].index(child.keys[-1]))
    if keys or only is None:  # unknown keys, so that they can be emptied
        group.children += [_field(str, (), (*keys, key), given[key], None, None) for key in typed.values()]
    return group


def _unwrapped(annotation: Any, metadata: list[Any]) -> tuple[Any, list[Any]]:
    """The type itself, without None, with its validators. Of several types, the one with keys or items."""
    while True:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            annotation, metadata = arguments[0], [*metadata, *arguments[1:]]
        elif origin in (Union, types.UnionType):
            options = [option for option in arguments if option is not type(None)]
            rich = (o for o in options if inspect.isclass(o) and issubclass(o, BaseModel))
            annotation = options[0] if len(options) == 1 else next(rich, str)
        else:
            return annotation, metadata


def _help(info: FieldInfo) -> Text:
    """Pydantic's own `description` serves too, and stays in its one language."""
    return next((each for each in info.metadata if isinstance(each, Help)), as_text(info.description or ""))


def _at(data: Any, key: str | int) -> Any:
    if isinstance(data, list) and isinstance(key, int):
        return data[key] if key < len(data) else None
    return data.get(key) if isinstance(data, dict) else None


def _listed(value: Any) -> list[Any]:
    """A list of one may be written without its brackets."""
    return value if isinstance(value, list) else [value] if value else []


def as_written(before: Any, after: Any) -> Any:
    """`after`, but a value that the file wrote without brackets stays so while it is a list of one."""
    if isinstance(after, list) and len(after) == 1 and before and not isinstance(before, list):
        return as_written(before, after[0])
    if isinstance(after, list):
        return [as_written(_at(_listed(before), place), item) for place, item in enumerate(after)]
    return {key: as_written(_at(before, key), v) for key, v in after.items()} if isinstance(after, dict) else after


def _first(data: Any) -> Any:
    return next(iter(data.values()), None) if isinstance(data, dict) else None


def posted(data: Mapping[str, Any], values: Iterable[tuple[str, str]], add: str = "") -> dict[str, Any]:
    """The data with each posted value in its place, and with one more item in the list named `add`."""
    result = copy.deepcopy(dict(data))
    for name, value in values:
        put(result, keys_of(name), value.strip())
    if add:
        node: Any = result
        for key in keys_of(add):
            node = _at(node, key)
        put(result, (*keys_of(add), max(len(node), 1) if isinstance(node, list) else 1), "")
    return dict(as_written(data, result))


def put(data: dict[str, Any], keys: Keys, value: Any) -> None:
    if not 0 < len(keys) <= _DEEPEST or not isinstance(keys[0], str):
        return
    node: Any = data
    for key, following in zip(keys, (*keys[1:], None), strict=True):
        if isinstance(node, list) and isinstance(key, int):
            node += [""] * (min(key + 1, _MOST_ITEMS) - len(node))
        kind = list if isinstance(following, int) else dict
        if following is None:
            if value or not isinstance(_at(node, key), dict):  # an empty short form leaves the keys under it alone
                node[key] = value
        elif kind is list:
            node[key] = _listed(_at(node, key))
        elif not isinstance(_at(node, key), dict):
            if not value and _at(node, key):  # and empty keys leave a short form alone
                return
            node[key] = {}
        node = _at(node, key)


def problems(document: Document, model: type[BaseModel]) -> dict[str, Text]:
    """What is wrong, by the name of the field."""
    try:
        model.model_validate(document.data, context=document)
    except ValidationError as error:
        found: dict[str, Text] = {}
        for problem in error.errors():
            keys = [key for key in validation.keys_of(problem) if "[" not in str(key)]
            found.setdefault(name_of(keys), validation.problem_of(problem))
        return found
    return {}
