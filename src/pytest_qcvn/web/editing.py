"""Changing a YAML file's values in place, so that its comments and its layout stay as a person left them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from pytest_qcvn.files.datasheet.as_yaml import write_yaml
from pytest_qcvn.files.document import parse
from pytest_qcvn.files.errors import InputError

Edit = tuple[int, int, str]  # a stretch of the text, and what takes its place
_COMMENT = re.compile(r"(?:^|(?<=\s))#.*")


def filled(data: Any) -> Any:
    """Without its blanks; None if nothing else is there."""
    if isinstance(data, dict):
        return {key: kept for key, value in data.items() if (kept := filled(value)) is not None} or None
    if isinstance(data, list):
        return [kept for item in data if (kept := filled(item)) is not None] or None
    return data or None


def edited(text: str, data: dict[str, Any], path: Path) -> str:
    """The text with `data` as its content. A key that is blank in both stays, as in a blank data sheet."""
    text = text if text.endswith("\n") or not text else text + "\n"
    root = yaml.compose(text, yaml.BaseLoader)
    if root is None:
        return text + _entries(filled(data) or {}, 0)
    result = text
    for start, stop, new in sorted(_Editor(text).edits(root, parse(text, path).data, data), key=_order, reverse=True):
        result = result[:start] + new + result[stop:]
    if filled(data) and filled(parse(result, path).data) != filled(data):
        raise InputError("has a layout that the page cannot change safely: edit it by hand", path)
    return result


def _order(edit: Edit) -> tuple[int, int, int]:
    """Of two additions in one place, the more indented comes first."""
    start, stop, new = edit
    return start, stop, len(new.lstrip(" ")) - len(new)


def _entries(data: dict[str, Any], indent: int) -> str:
    """Lines of a mapping."""
    lines, margin = [], " " * indent
    for key, value in data.items():
        start = f"{margin}{_inline(key)}:"
        if isinstance(value, dict):
            lines += [f"{start}\n", _entries(value, indent + 2)]
        elif isinstance(value, list) and isinstance(value[0], dict):
            lines += [f"{start}\n", *(f"{margin}  - {_inline(item)}\n" for item in value)]
        else:
            lines.append(f"{start} {_inline(value)}\n" if value else f"{start}\n")
    return "".join(lines)


def _inline(value: Any) -> str:
    return write_yaml({"key": [[value]]}, {}).decode().strip().removeprefix("key: [[").removesuffix("]]")


class _Editor:
    def __init__(self, text: str) -> None:
        self.text = text

    def edits(self, node: yaml.Node, old: Any, new: Any) -> Iterator[Edit]:
        if filled(old) == filled(new):
            return
        if _is_block(node) and isinstance(old, dict) and isinstance(new, dict):
            yield from self._of_mapping(node, old, new)
        elif _is_block(node) and isinstance(old, list) and isinstance(new, list):
            yield from self._of_list(node, old, new)
        else:
            start, stop = node.start_mark.index, self._end(node)
            value = _inline(filled(new)) if filled(new) else ""
            yield start, stop, " " * (start == stop) + value
            yield from self._kept_comments(node, start, stop)

    def _of_mapping(self, node: yaml.Node, old: dict[str, Any], new: dict[str, Any]) -> Iterator[Edit]:
        indent = node.value[0][0].start_mark.column
        for (key_node, value_node), key in zip(node.value, old, strict=True):
            value = new.get(key, "")
            is_blank = isinstance(value_node, yaml.ScalarNode) and not value_node.value
            changes_kind = _is_block(value_node) and type(value) is not type(old[key])
            if filled(value) != filled(old[key]) and (changes_kind or (is_blank and not isinstance(value, str))):
                start, stop = key_node.start_mark.index, self._line_end(self._end(value_node))
                comments = "".join(f"{' ' * indent}{c}\n" for c in self._comments(value_node, start, stop))
                yield start, stop, _entries({key: filled(value) or ""}, indent).lstrip(" ") + comments
            else:
                yield from self.edits(value_node, old[key], value)
        if added := filled({key: value for key, value in new.items() if key not in old}):
            end = self._line_end(self._end(node))
            yield end, end, _entries(added, indent)

    def _of_list(self, node: yaml.Node, old: list[Any], new: list[Any]) -> Iterator[Edit]:
        """An item that is emptied stays as a blank one where its keys are on lines of their own."""
        dash = self.text[self._line_start(node.value[0].start_mark.index) : node.value[0].start_mark.index]
        indent = " " * max(dash.find("-"), 0) if "-" in dash else " " * node.start_mark.column
        for place, (item, value) in enumerate(zip(node.value, old, strict=True)):
            wanted = new[place] if place < len(new) else None
            if filled(wanted) or not filled(value):
                yield from self.edits(item, value, wanted)
            else:
                start, stop = self._line_start(item.start_mark.index), self._line_end(self._end(item))
                yield start, stop, "".join(f"{indent}{comment}\n" for comment in self._comments(item, start, stop))
        if added := filled(new[len(old) :]):
            end = self._line_end(self._end(node))
            yield end, end, "".join(f"{indent}- {_inline(item)}\n" for item in added)

    def _kept_comments(self, node: yaml.Node, start: int, stop: int) -> Iterator[Edit]:
        if comments := self._comments(node, start, stop):
            end = self._line_end(stop)
            yield end, end, "".join(f"{comment}\n" for comment in comments)

    def _comments(self, node: yaml.Node, start: int, stop: int) -> list[str]:
        """In this stretch, and not inside one of the node's values."""
        between, at = [], start
        for scalar in _scalars(node):
            between.append(self.text[at : scalar.start_mark.index])
            at = scalar.end_mark.index
        return [comment for part in (*between, self.text[at:stop]) for comment in _COMMENT.findall(part)]

    def _end(self, node: yaml.Node) -> int:
        """A block's own end mark lies after the comments that follow it."""
        while _is_block(node):
            node = node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1]
        end: int = node.end_mark.index
        return end - 1 if self.text[end - 1 : end] == "\n" else end

    def _line_start(self, at: int) -> int:
        return self.text.rfind("\n", 0, at) + 1

    def _line_end(self, at: int) -> int:
        return self.text.index("\n", at) + 1


def _is_block(node: yaml.Node) -> bool:
    return isinstance(node, yaml.CollectionNode) and not node.flow_style


def _scalars(node: yaml.Node) -> Iterator[yaml.Node]:
    if isinstance(node, yaml.ScalarNode):
        yield node
    else:
        for child in node.value:
            for part in child if isinstance(child, tuple) else (child,):
                yield from _scalars(part)
