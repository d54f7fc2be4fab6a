"""A bench file's `control:` block. Reading it runs nothing."""

from __future__ import annotations

import re
import shlex
import string
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from pytest_qcvn.files.errors import suggest
from pytest_qcvn.files.fields import Help, KeyProblem, Model, Seconds
from pytest_qcvn.files.lab.serial_port import LinkSettings, Terminator
from pytest_qcvn.rf.text import NOTHING, Text, about, say

MANUAL = "manual"
_TUNING: dict[str, Any] = {"frequency": 1, "khz": 1.0, "mhz": 1.0}
_SHELL_OPERATORS = {"|", "||", "&&", ">", ">>", "<", ";", "&"}
_TAKES_NONE = Text(
    "this action takes none; write {{ for a brace",
    "thao tác này không nhận giá trị nào; hãy viết {{ để có dấu ngoặc nhọn",
)
Lines = Annotated[tuple[str, ...], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]


def words(line: str) -> list[str]:
    """A command line's arguments. Quotes group them; a backslash is itself, as in a Windows path."""
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.commenters = True, "", ""
    return list(lexer)


def _placeholder_problem(line: str, known: dict[str, Any]) -> Text:
    """Empty if the line's placeholders can be filled from `known`."""
    try:
        for _, name, _, _ in string.Formatter().parse(line):
            if name is not None and name not in known:
                remedy = suggest(name, known) if known else _TAKES_NONE
                return say(
                    "{{{name}}} is no placeholder here",
                    "{{{name}}} không phải chỗ điền hợp lệ ở đây",
                    remedy=remedy,
                    name=name,
                )
        filled = line.format_map(known)
    except (ValueError, KeyError):
        return say(
            "has a placeholder that cannot be read",
            "có chỗ điền không đọc được",
            remedy=Text(
                "write one as in {mhz:.4f}, and {{ or }} for a brace",
                "hãy viết theo mẫu {mhz:.4f}, và viết {{ hoặc }} để có dấu ngoặc nhọn",
            ),
        )
    if not filled.strip():
        return say("a line is empty", "có một dòng trống", remedy=("remove it", "hãy bỏ đi"))
    return NOTHING


def _command_problem(line: str) -> Text:
    """Empty if the line can be run without a shell."""
    try:
        operators = _SHELL_OPERATORS & set(line.split()) & set(words(line))
    except ValueError:
        return say("has no closing quotation mark", "thiếu dấu nháy đóng", remedy=("add it", "hãy bổ sung"))
    if operators:
        return say(
            "no shell reads {operator}",
            "không có trình thông dịch lệnh nào đọc {operator}",
            remedy=("give a list of lines, or call a script", "hãy ghi danh sách các dòng lệnh, hoặc gọi một tập lệnh"),
            operator=min(operators),
        )
    return NOTHING


class Actions(Model):
    """One line, or a list of lines, for each thing that the bench asks of the equipment."""

    transmit: Lines
    standby: Lines
    tune: Lines = ()
    receive: Lines = ()
    on: Lines = ()
    off: Lines = ()
    set: Annotated[
        dict[str, Lines],
        Help("by the name of a control, such as antenna", "theo tên của chức năng điều khiển, ví dụ antenna"),
    ] = {}

    def lines(self) -> list[tuple[str, str]]:
        plain = [(key, line) for key, lines in self if key != "set" for line in lines]
        return plain + [("set", line) for lines in self.set.values() for line in lines]

    @model_validator(mode="after")
    def _known_placeholders(self) -> Self:
        for key in ("transmit", "standby"):
            if not getattr(self, key):
                raise KeyProblem(
                    key,
                    say(
                        "is empty",
                        "đang trống",
                        remedy=("give its line, or the word {manual}", "hãy ghi dòng lệnh, hoặc từ {manual}"),
                        manual=MANUAL,
                    ),
                )
        for key, line in self.lines():
            known = {"tune": _TUNING, "set": {"value": ""}}.get(key, {})
            if problem := _placeholder_problem(line, known):
                raise KeyProblem(key, about(repr(line), problem))
        return self


class Control(LinkSettings):
    """How the equipment is tuned and keyed. With no such block, the operator does it."""

    commands: Actions | None = None
    send: Actions | None = None
    object: str = ""
    arguments: dict[str, str] = {}
    resource: str = ""
    expect: Annotated[
        str,
        Help(
            "how each reply begins; with none, no reply is read",
            "phần đầu của mỗi trả lời; nếu để trống thì không đọc trả lời",
        ),
    ] = ""
    terminator: Terminator = "LF"
    timeout: Annotated[Seconds, Field(gt=0)] = 10.0
    settle: Annotated[Seconds, Help("after each change of state", "sau mỗi lần đổi trạng thái")] = 0.0
    _file: Path | None = PrivateAttr(None)
    _folder: Path = PrivateAttr(Path())
    _working_folder: Path = PrivateAttr(default_factory=Path.cwd)

    @model_validator(mode="after")
    def _one_way(self, info: ValidationInfo) -> Self:
        ways = [key for key in ("commands", "send", "object") if getattr(self, key)]
        if len(ways) != 1:
            raise KeyProblem(
                ways[-1] if ways else "commands",
                Text(
                    "give exactly one of `commands`, `send` and `object`",
                    "hãy ghi đúng một trong các mục `commands`, `send` và `object`",
                ),
            )
        belongs = {"arguments": "object", **dict.fromkeys(("resource", "expect", *LinkSettings.model_fields), "send")}
        for key, way in belongs.items():
            if key in self.model_fields_set and way not in ways:
                raise KeyProblem(
                    key,
                    say(
                        "goes only with `{way}`", "chỉ đi kèm `{way}`", remedy=("remove it", "hãy bỏ mục này"), way=way
                    ),
                )
        if self.send and not self.resource:
            raise KeyProblem(
                "send",
                Text(
                    "needs a `resource` beside it, such as ASRL3::INSTR", "cần có `resource` đi kèm, ví dụ ASRL3::INSTR"
                ),
            )
        for key, line in self.commands.lines() if self.commands else ():
            if problem := _command_problem(line):
                raise KeyProblem("commands", about(key, problem))
        if self.object:
            self._find_object(info)
        return self

    def _find_object(self, info: ValidationInfo) -> None:
        place, _, name = self.object.rpartition(":")
        if not name.isidentifier() or not (place.endswith(".py") or re.fullmatch(r"\w+(\.\w+)*", place)):
            raise KeyProblem(
                "object",
                say(
                    "{object!r} will not do",
                    "{object!r} không hợp lệ",
                    remedy=(
                        "write radio.py:Radio or package.module:Radio",
                        "hãy ghi radio.py:Radio hoặc package.module:Radio",
                    ),
                    object=self.object,
                ),
            )
        assert info.context is not None
        self._folder = info.context.path.parent
        if place.endswith(".py"):
            self._file = info.context.file(place)
            if not (self._file and self._file.is_file()):
                raise KeyProblem(
                    "object",
                    say(
                        "there is no file {file}",
                        "không có tệp {file}",
                        remedy=("name it relative to the bench file", "hãy ghi đường dẫn tính từ tệp hệ đo"),
                        file=self._file,
                    ),
                )

    @property
    def working_folder(self) -> Path:
        """Where command lines run, wherever a test has gone since."""
        return self._working_folder

    def work_in(self, folder: Path) -> None:
        self._working_folder = folder

    @property
    def file(self) -> Path | None:
        return self._file

    @property
    def folder(self) -> Path:
        """Where the object's own imports are looked for."""
        return self._file.parent if self._file else self._folder
