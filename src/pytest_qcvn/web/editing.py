"""Changing a YAML file's values in place, so that its comments and its layout stay as a person left them.

ruamel.yaml finds each value and writes the new ones. It is not asked to write the whole file, which it would indent
anew, dropping some comments.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import StreamMark, YAMLError
from ruamel.yaml.nodes import CollectionNode, MappingNode, Node, ScalarNode

from pytest_qcvn.files.document import parse, protect
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.rf.text import say

Edit = tuple[int, int, str]  # a stretch of the text, and what takes its place
_COMMENT = re.compile(r"(?:^|(?<=\s))#.*")
_BY_HAND = say(
    "has a layout that the page cannot change safely",
    "có bố cục mà trang này không sửa an toàn được",
    remedy=("edit it by hand", "hãy sửa bằng tay"),
)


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
    old = parse(text, path).data if text.strip() else {}
    try:
        root = _composed(text)
    except YAMLError:
        raise InputError(_BY_HAND, path) from None
    if root is None:
        return text + _entries(filled(data) or {}, 0)
    result = text
    for start, stop, new in sorted(_Editor(text).edits(root, old, data), key=_order, reverse=True):
        result = result[:start] + new + result[stop:]
    if filled(data) and filled(parse(result, path).data) != filled(data):
        raise InputError(_BY_HAND, path)
    return result


def _composed(text: str) -> Node | None:
    """The nodes, each with its place in the text."""
    root: Node | None = YAML(typ="base", pure=True).compose(protect(text))  # `protect` moves no character
    for node in _nodes(root) if root else ():
        for key, value in node.value if isinstance(node, MappingNode) else ():
            if _is_blank(value):  # ruamel.yaml puts it at the next key, not after its own colon
                value.start_mark = value.end_mark = StreamMark("", text.find(":", key.end_mark.index) + 1, 0, 0)
    return root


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
    """On one line, and quoted if it could not stand inside brackets."""
    yaml, written = YAML(), io.StringIO()
    yaml.default_flow_style, yaml.width = True, 10**6
    yaml.brace_single_entry_mapping_in_flow_sequence = True
    yaml.dump([value], written)
    return written.getvalue().strip().removeprefix("[").removesuffix("]")


class _Editor:
    def __init__(self, text: str) -> None:
        self.text = text

    def edits(self, node: Node, old: Any, new: Any) -> Iterator[Edit]:
        if filled(old) == filled(new):
            return
        if _is_block(node) and isinstance(old, dict) and isinstance(new, dict):
            yield from self._of_mapping(node, old, new)
        elif _is_block(node) and isinstance(old, list) and isinstance(new, list):
            yield from self._of_list(node, old, new)
        else:
            start, stop = node.start_mark.index, self._end(node)
            value = _inline(filled(new)) if filled(new) else ""
            is_after_colon = self.text[start - 1] == ":"
            yield start, stop, f" {value}" if is_after_colon else value
            yield from self._kept_comments(node, start, stop)

    def _of_mapping(self, node: Node, old: dict[str, Any], new: dict[str, Any]) -> Iterator[Edit]:
        indent = node.value[0][0].start_mark.column
        for (key_node, value_node), key in zip(node.value, old, strict=True):
            value = new.get(key, "")
            changes_kind = _is_block(value_node) and type(value) is not type(old[key])
            if filled(value) != filled(old[key]) and (
                changes_kind or (_is_blank(value_node) and not isinstance(value, str))
            ):
                start, stop = key_node.start_mark.index, self._line_end(self._end(value_node))
                comments = "".join(f"{' ' * indent}{c}\n" for c in self._comments(value_node, start, stop))
                yield start, stop, _entries({key: filled(value) or ""}, indent).lstrip(" ") + comments
            else:
                yield from self.edits(value_node, old[key], value)
        if added := filled({key: value for key, value in new.items() if key not in old}):
            end = self._line_end(self._end(node))
            yield end, end, _entries(added, indent)

    def _of_list(self, node: Node, old: list[Any], new: list[Any]) -> Iterator[Edit]:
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

    def _kept_comments(self, node: Node, start: int, stop: int) -> Iterator[Edit]:
        if comments := self._comments(node, start, stop):
            end = self._line_end(stop)
            yield end, end, "".join(f"{comment}\n" for comment in comments)

    def _comments(self, node: Node, start: int, stop: int) -> list[str]:
        """In this stretch, and not inside one of the node's values."""
        between, at = [], start
        for scalar in (each for each in _nodes(node) if isinstance(each, ScalarNode)):
            between.append(self.text[at : scalar.start_mark.index])
            at = scalar.end_mark.index
        return [comment for part in (*between, self.text[at:stop]) for comment in _COMMENT.findall(part)]

    def _end(self, node: Node) -> int:
        """A block's own end mark lies after the comments that follow it."""
        while _is_block(node):
            node = node.value[-1][1] if isinstance(node, MappingNode) else node.value[-1]
        end: int = node.end_mark.index
        return end - 1 if self.text[end - 1 : end] == "\n" else end

    def _line_start(self, at: int) -> int:
        return self.text.rfind("\n", 0, at) + 1

    def _line_end(self, at: int) -> int:
        return self.text.index("\n", at) + 1


def _is_blank(node: Node) -> bool:
    return isinstance(node, ScalarNode) and not node.value and not node.style


def _is_block(node: Node) -> bool:
    return isinstance(node, CollectionNode) and not node.flow_style


def _nodes(node: Node) -> Iterator[Node]:
    """It and all within it, in the file's order."""
    yield node
    if isinstance(node, CollectionNode):
        for child in node.value:
            for part in child if isinstance(child, tuple) else (child,):
                yield from _nodes(part)
