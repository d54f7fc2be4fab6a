"""Strict YAML: every scalar is text, and every error has its line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from pytest_qcvn.files.errors import InputError
from pytest_qcvn.files.fields import plain_key
from pytest_qcvn.files.text import tidy
from pytest_qcvn.files.validation import keys_of, problem_of
from pytest_qcvn.rf.text import Text, about, join, say

MAX_NESTING = 50
_SMALL = 20_000  # characters
_SHOWN = 30  # errors
_MEND_LAYOUT = Text(
    "indent with spaces, close brackets, and put text that holds : or # in quotes",
    "hãy thụt dòng bằng dấu cách, đóng đủ ngoặc, và đặt đoạn chữ có : hoặc # trong dấu nháy",
)
_SINGLE_QUOTES = Text(
    "put text that holds a backslash in single quotes, as in 'D:\\lab'",
    "hãy đặt đoạn chữ có dấu gạch chéo ngược trong dấu nháy đơn, ví dụ 'D:\\lab'",
)
Keys = tuple[str | int, ...]
M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    """A file's content as text, lists and dicts, with the line of each key."""

    path: Path
    data: dict[str, Any]
    lines: dict[Keys, int] = field(default_factory=dict)
    content: bytes = b""  # as it was read
    root: Keys = ()
    # Each further file that it names, as written, and where that was found: a run keeps copies.
    named_files: dict[str, Path] = field(default_factory=dict)

    def section(self, key: str) -> Document:
        data = self.data.get(key) or {}
        if not isinstance(data, dict):
            raise self.error(
                (key,), about(key, Text("expected keys and values under it", "bên dưới cần có các khóa và giá trị"))
            )
        return replace(self, data=data, root=(*self.root, key))

    def line(self, keys: Sequence[str | int]) -> int:
        known = self.root
        for key in keys:  # pydantic puts the names of union members among the keys
            if (*known, key) in self.lines:
                known = (*known, key)
            elif isinstance(key, str):  # typed in another letter case
                alike = (k for k in self.lines if k[:-1] == known and k and plain_key(str(k[-1])) == key)
                known = next(alike, known)
        return self.lines.get(known, 1)

    def error(self, keys: Sequence[str | int], message: Text) -> InputError:
        return InputError(message, self.path, self.line(keys))

    def file(self, name: str) -> Path:
        """A file that this one names, relative to its own folder."""
        return self.named_files.setdefault(name, _found(self.path.parent, name.replace("\\", "/")))

    def validate(self, model: type[M]) -> M:
        """The content as a model. Its validators find this document in their context."""
        try:
            return model.model_validate(self.data, context=self)
        except ValidationError as error:
            problems = error.errors()
            lines = [self._explain(problem) for problem in problems[:_SHOWN]]
            if len(problems) > _SHOWN:
                lines.append(say("and {count} more", "và {count} lỗi khác", count=len(problems) - _SHOWN))
            raise InputError(join(lines, "\n")) from None

    def _explain(self, error: ErrorDetails) -> Text:
        keys, problem = keys_of(error), problem_of(error)
        name = ".".join(key for key in (*self.root, *keys) if isinstance(key, str) and "[" not in key)
        return self.error(keys, about(name, problem) if name else problem).reason


def _found(folder: Path, name: str) -> Path:
    """The file, also where its name on disk has accents that are composed differently, as on a Mac."""
    if name.isascii():
        return folder / name
    for part in Path(name).parts:
        try:
            alike = [path for path in folder.iterdir() if tidy(path.name) == part]
            folder = alike[0] if len(alike) == 1 else folder / part
        except (OSError, ValueError):
            folder /= part
    return folder


def _is_bad_escape(text: str, error: yaml.MarkedYAMLError) -> bool:
    """Whether the parser stopped after a backslash inside double quotes, as in a Windows path."""
    if error.context_mark is None or error.problem_mark is None:
        return False
    read = text[error.context_mark.index : error.problem_mark.index + 1]
    return read.startswith('"') and "\\" in read


def parse(text: str, path: Path) -> Document:
    builder = _Builder(text, path)
    try:
        data = builder.build()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        message = say(
            "is not valid YAML{detail}",
            "không phải YAML hợp lệ{detail}",
            remedy=_SINGLE_QUOTES if _is_bad_escape(text, error) else _MEND_LAYOUT,
            detail=Text(f" ({error.problem})", ""),  # the parser explains only in English
        )
        raise InputError(message, path, mark.line + 1 if mark else None) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, max(text.find(chr(error.character)), 0)) + 1
        raise InputError(
            say(
                "holds a control character",
                "có ký tự điều khiển",
                remedy=("save it as plain text", "hãy lưu dưới dạng văn bản thuần"),
            ),
            path,
            line,
        ) from None
    if not isinstance(data, dict):
        raise InputError(
            say(
                "holds no keys",
                "không có mục nào",
                remedy=("write one `key: value` on each line", "hãy viết mỗi dòng một `khóa: giá trị`"),
            ),
            path,
            1,
        )
    return Document(path, data, builder.lines, text.encode())


class _Builder:
    """Builds plain data from the parser's events, refusing what YAML would silently change."""

    def __init__(self, text: str, path: Path) -> None:
        self.text, self.path = protect(text), path
        self.lines: dict[Keys, int] = {}

    def build(self) -> object:
        """libyaml is ten times quicker; PyYAML's own parser accepts a little more, and explains better."""
        quick = len(self.text) > _SMALL and yaml.__with_libyaml__
        self.events = yaml.parse(self.text, Loader=yaml.CBaseLoader if quick else yaml.BaseLoader)
        found = [self._node(next(self.events), ()) for e in self.events if isinstance(e, yaml.DocumentStartEvent)]
        found = [content for content in found if content]
        if len(found) > 1:
            raise InputError(
                say(
                    "holds several documents",
                    "chứa nhiều tài liệu",
                    remedy=("remove the --- between them", "hãy bỏ dấu --- giữa chúng"),
                ),
                self.path,
            )
        return found[0] if found else None

    def _refuse(self, event: Any, message: Text) -> InputError:
        return InputError(message, self.path, event.start_mark.line + 1)

    def _node(self, event: Any, keys: Keys) -> object:
        self.lines.setdefault(keys, event.start_mark.line + 1)
        if len(keys) > MAX_NESTING:
            raise self._refuse(
                event,
                say(
                    "is nested more than {most} deep",
                    "lồng sâu quá {most} cấp",
                    remedy=("flatten it", "hãy bớt số cấp"),
                    most=MAX_NESTING,
                ),
            )
        if isinstance(event, yaml.AliasEvent):
            raise self._refuse(
                event,
                say(
                    "aliases (*name) are not read",
                    "không đọc bí danh (*tên)",
                    remedy=("write the value out", "hãy viết rõ giá trị"),
                ),
            )
        if isinstance(event, yaml.ScalarEvent):
            return self._scalar(event)
        if isinstance(event, yaml.SequenceStartEvent):
            return [self._node(item, (*keys, i)) for i, item in enumerate(self._until(yaml.SequenceEndEvent))]
        mapping: dict[str, object] = {}
        for key in self._until(yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise self._refuse(key, Text("a key must be a plain word", "khóa phải là một từ đơn giản"))
            key.value = restore(key.value)
            if key.value in mapping:
                first = self.lines[(*keys, key.value)]
                raise self._refuse(
                    key,
                    say(
                        "{key!r} is given twice (first on line {first})",
                        "{key!r} được ghi hai lần (lần đầu ở dòng {first})",
                        remedy=("keep one", "hãy giữ một"),
                        key=key.value,
                        first=first,
                    ),
                )
            self.lines[(*keys, key.value)] = key.start_mark.line + 1  # type: ignore[union-attr]
            mapping[key.value] = self._node(next(self.events), (*keys, key.value))
        return mapping

    def _until(self, end: type) -> Any:
        while not isinstance(event := next(self.events), end):
            yield event

    def _scalar(self, event: Any) -> str:
        value = restore(event.value)
        if event.style or not value:
            return value
        end = event.end_mark.index
        following = self.text[end : end + 3]
        if following[:2] == " #" and following[2:].strip():
            raise self._refuse(
                event,
                say(
                    "the text after {value!r} would be lost as a comment",
                    "phần chữ sau {value!r} sẽ bị coi là chú thích",
                    remedy=("put it in quotes", "hãy đặt trong dấu nháy"),
                    value=value,
                ),
            )
        # With no unit after it, [13,56] may be one number or two.
        if following[:1] == "," and re.fullmatch(r"[-+−]?\d+", value) and (rest := _DECIMALS.match(self.text, end)):
            raise self._refuse(
                event,
                say(
                    "inside brackets, the comma of {typed} separates two values",
                    "trong ngoặc, dấu phẩy của {typed} tách thành hai giá trị",
                    remedy=(
                        "write a decimal point, put the value in quotes, or add a space after the comma",
                        "hãy dùng dấu chấm thập phân, đặt giá trị trong dấu nháy, hoặc thêm dấu cách sau dấu phẩy",
                    ),
                    typed=value + rest[0].rstrip(),
                ),
            )
        return value


_DECIMALS = re.compile(r",\d+[^,\]}\n]*")
_COMMA, _ABOVE = "\ue000", "\ue001"  # private-use characters, which YAML takes for part of a word


def restore(value: str) -> str:
    """Undo `protect`."""
    return value if value.isascii() else value.replace(_COMMA, ",").replace(_ABOVE, ">")


def protect(text: str) -> str:
    """Keep `[13,56 MHz, 27 MHz]` two values, since a number with its unit is one; and `> 70 dB` a bound."""
    text = text if ">" not in text else re.sub(r"(?<=: )( *)>(?==? *[-+−]?\d[\d.,]* *[^\W\d_])", rf"\1{_ABOVE}", text)
    if not re.search(r",\d", text):
        return text
    return re.sub(r"(?<![\w.,])(\d+),(?=\d+ ?[^\W\d_]|\d+ ?[%°])", rf"\1{_COMMA}", text)
