"""Changing a YAML file's values, and keeping its comments, its quotes and the order of its keys."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.error import CommentMark, YAMLError
from ruamel.yaml.resolver import VersionedResolver
from ruamel.yaml.tokens import CommentToken

from pytest_qcvn.files.document import parse, protect, restore
from pytest_qcvn.files.errors import InputError
from pytest_qcvn.rf.text import say

_BY_HAND = say(
    "has a layout that the page cannot change safely",
    "có bố cục mà trang này không sửa an toàn được",
    remedy=("edit it by hand", "hãy sửa bằng tay"),
)
_ONE_LINE_ITEM = re.compile(r"^ *- +[{\[].*[}\]] *$", re.MULTILINE)
_MARK = "#\ue002"  # a comment that nobody types
_MARKS = re.compile(rf"^ *{_MARK}\n| +{_MARK}", re.MULTILINE)
_ABOVE = 1  # the place, among an entry's comments, of those on the lines above it


class _AllText(VersionedResolver):
    """Every scalar is text, as when the file is read: 2.10 and 0001 stay as they are. Only a blank is null."""

    @property
    def versioned_resolver(self) -> Any:
        return {"": [("tag:yaml.org,2002:null", re.compile("^$"))]}


def filled(data: Any) -> Any:
    """Without its blanks; None if nothing else is there."""
    if isinstance(data, dict):
        return {key: kept for key, value in data.items() if (kept := filled(value)) is not None} or None
    if isinstance(data, list):
        return [kept for item in data if (kept := filled(item)) is not None] or None
    return data or None


def edited(text: str, data: dict[str, Any], path: Path) -> str:
    """The text with `data` as its content. A key that is blank in both stays, as in a blank data sheet."""
    old = parse(text, path).data if text.strip() else {}
    if filled(old) == filled(data):
        return text
    yaml, written = _round_trip(), io.StringIO()
    try:
        root = yaml.load(_marked(protect(text))) if old else CommentedMap()
    except YAMLError:
        raise InputError(_BY_HAND, path) from None
    last_comments = _attach_comments_to_next_entry(root)
    _change_mapping(root, old, data)
    yaml.dump(root, written)
    result = restore(_MARKS.sub("", written.getvalue() + last_comments))
    if filled(parse(result, path).data) != filled(data):
        raise InputError(_BY_HAND, path)
    return result


def _marked(text: str) -> str:
    """ruamel.yaml loses the comment lines after `- {a: b}`, unless that line ends in a comment itself."""
    return _ONE_LINE_ITEM.sub(lambda item: f"{item[0]} {_MARK}", text.rstrip("\n") + "\n")


def _round_trip() -> YAML:
    yaml = YAML()
    yaml.Resolver = _AllText
    yaml.preserve_quotes = True
    yaml.width = 10**6
    yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


def _change_mapping(node: CommentedMap, old: dict[str, Any], new: dict[str, Any]) -> None:
    """A key that is emptied stays, blank. The comments of what is removed go above the key that held it."""
    for key, old_key in zip(list(node), old, strict=True):
        if freed := _change(node, key, old[old_key], new.get(old_key)):
            _put_above(node, key, freed)
    for key, value in new.items():
        if key not in old and filled(value):
            node[key] = _node(filled(value))


def _change_list(node: CommentedSeq, old: list[Any], new: list[Any]) -> str:
    """An item that is emptied is removed. Returns the comments of those."""
    freed = ""
    for place in reversed(range(len(old))):
        wanted = new[place] if place < len(new) else None
        if filled(old[place]) and not filled(wanted):
            freed = _lines_of([node.ca.items.get(place), node[place]]) + freed
            del node[place]
        else:
            freed = _change(node, place, old[place], wanted) + freed
    node.extend(_node(item, in_list=True) for item in filled(new[len(old) :]) or ())
    return freed


def _change(parent: Any, key: Any, old: Any, new: Any) -> str:
    """Change one entry. Returns the comments that lost their place."""
    if filled(old) == filled(new):
        return ""
    if isinstance(old, dict) and isinstance(new, dict) and _is_block(parent[key]):
        _change_mapping(parent[key], old, new)
        return ""
    if isinstance(old, list) and isinstance(new, list) and filled(new):
        return _change_list(parent[key], old, new)
    value, freed = _node(filled(new), in_list=isinstance(parent, list)), ""
    if _is_block(parent[key]) or _is_block(value):
        freed = _lines_of([parent.ca.items.pop(key, None), parent[key]])
    parent[key] = value
    return freed


def _node(value: Any, *, in_list: bool = False) -> Any:
    """A list's item, and a list of plain values, are written on one line."""
    node: CommentedMap | CommentedSeq
    if isinstance(value, dict):
        node = CommentedMap((key, _node(item, in_list=in_list)) for key, item in value.items())
    elif isinstance(value, list):
        node = CommentedSeq(_node(item, in_list=True) for item in value)
    else:
        return value
    if in_list or (isinstance(value, list) and not isinstance(value[0], dict)):
        node.fa.set_flow_style()
    return node


def _is_block(node: Any) -> bool:
    return isinstance(node, CommentedMap | CommentedSeq) and not node.fa.flow_style()


def _entries(node: Any) -> Iterator[tuple[Any, Any]]:
    """Each key or item that begins a line, with the collection that holds it, in the file's order."""
    if _is_block(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from _entries(node[key])


def _attach_comments_to_next_entry(root: CommentedMap) -> str:
    """Returns the comments that end the file.

    ruamel.yaml gives a comment line to the value before it, so a key that is added there would come between the
    comment and what it describes.
    """
    following = ""
    for parent, key in _entries(root):
        if following:
            _put_above(parent, key, following)
        following = ""
        if token := _comment_after(parent, key):
            own_line, _, following = token.value.partition("\n")
            token.value = own_line + "\n"
    return following


def _comment_after(parent: Any, key: Any) -> CommentToken | None:
    """The comments from the end of a one-line value up to the next entry."""
    if _is_block(parent[key]):
        return None
    held = parent.ca.items.get(key, [None] * 4)[2 if isinstance(parent, dict) else 0]
    return next(_tokens([held, parent[key]]), None)


def _put_above(parent: Any, key: Any, lines: str) -> None:
    comments = parent.ca.items.setdefault(key, [None] * 4)
    comments[_ABOVE] = [*(comments[_ABOVE] or ()), CommentToken(lines, CommentMark(0))]


def _tokens(held: Any) -> Iterator[CommentToken]:
    """The comments in a node or in a list of comments, at any depth."""
    if isinstance(held, CommentToken):
        yield held
    if isinstance(held, CommentedMap | CommentedSeq):
        yield from _tokens([held.ca.comment, *held.ca.items.values()])
    if isinstance(held, dict | list):
        for each in held.values() if isinstance(held, dict) else held:
            yield from _tokens(each)


def _lines_of(held: Any) -> str:
    distinct = {id(token): token for token in _tokens(held)}.values()
    return "".join(f"{line.strip()}\n" for token in distinct for line in token.value.splitlines() if line.strip())
