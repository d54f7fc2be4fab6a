"""Writing a data sheet as YAML that people can go on editing."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from pytest_qcvn.files.document import Keys

_PLAIN = re.compile(r"(?:[\w+]|-\d)(?:[\w +./()%°=-]*[\w.)%°])?")


def write_yaml(data: Mapping[str, Any], hints: Mapping[Keys, str]) -> bytes:
    """Each hint is a comment above its key. The hint for `()` heads the file."""
    return "".join(f"{line}\n" for line in (*_comment(hints.get((), ""), ""), *_block(data, hints, ()))).encode()


def _comment(text: str, indent: str) -> Iterator[str]:
    for paragraph in text.splitlines():
        if len(indent) + len(paragraph) <= 116:  # wrapping is slow
            yield f"{indent}# {paragraph}".rstrip()
            continue
        yield from textwrap.wrap(
            paragraph, 118, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ", break_on_hyphens=False
        )


def _block(data: Mapping[str, Any], hints: Mapping[Keys, str], keys: Keys) -> Iterator[str]:
    indent = "  " * len(keys)
    for key, value in data.items():
        if not keys and (isinstance(value, dict) or key == next(iter(data))):
            yield ""
        yield from _comment(hints.get((*keys, key), ""), indent)
        start = f"{indent}{_flow(key)}:"
        if isinstance(value, dict):
            yield start
            yield from _block(value, hints, (*keys, key))
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            yield start
            for number, item in enumerate(value):
                yield from _comment(hints.get((*keys, key, number), ""), f"{indent}  ")
                if all(item.values()):
                    yield f"{indent}  - {_flow(item)}"
                else:  # blanks are easier to fill one to a line
                    first, *rest = _block(item, {}, (*keys, key, 0))
                    yield from (f"{indent}  - {first.lstrip()}", *rest)
        else:
            yield f"{start} {_flow(value)}" if value != "" else start


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    return value if _PLAIN.fullmatch(value) else json.dumps(value, ensure_ascii=False)
