"""What a data sheet holds that no test will ask for. It is named, and what it may belong to cannot pass."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from pytest_qcvn.files.datasheet.model import OF_A_PATH, DataSheet, name_parts, plain_name
from pytest_qcvn.rf.text import NOTHING, Text, advised, join, say, technical

_EXAMINED = 20  # entries; the rest are counted
_FACTS = ("condition", "uncertainty", *OF_A_PATH)  # which have sections of their own


@dataclass(frozen=True)
class Unused:
    text: Text
    observations: Collection[str] | None  # by plain name, that it stops from passing; None is all
    entry: str = ""


def unasked(sheet: DataSheet, asked: Collection[str]) -> list[str]:
    known = set(map(plain_name, asked))
    return [name for name, entry in sheet.observations.items() if entry.holds and plain_name(name) not in known]


def unused_entries(sheet: DataSheet, asked: Collection[str], *, own_tests: bool) -> Iterator[Unused]:
    """`asked` are the suite's observations. A user's own tests may ask for others, so then only a near miss counts."""
    names = {plain_name(name): name for name in asked if name_parts(name)[0] not in _FACTS}
    filled = {plain_name(name) for name, entry in sheet.observations.items() if entry.holds}
    strays = unasked(sheet, asked)
    for name in strays[:_EXAMINED]:
        plain = plain_name(name)
        alike = [other for other in names if _subject(other) == _subject(plain)]
        likely = [other for other in alike if other not in filled] or alike
        nearest = difflib.get_close_matches(plain, likely or names, 1, 0.0 if alike else 0.6)
        meant = say("did you mean `{n}`?", "có phải là `{n}`?", n=names[nearest[0]]) if nearest else NOTHING
        found = say(
            "no test asks for {n} in the data sheet", "không bài đo nào dùng đến {n} trong bảng số liệu", n=_typed(name)
        )
        harmless = sheet.observations[name].answer is True
        stopped = () if harmless else alike if alike or own_tests else nearest or None
        yield Unused(_stray(found, meant), stopped, name)
    if (more := len(strays) - _EXAMINED) > 0:
        text = say(
            "no test asks for {n} more entries in the data sheet",
            "còn {n} mục khác trong bảng số liệu không được dùng",
            remedy=("check that it is this declaration's", "hãy kiểm tra bảng có đúng của bản công bố này không"),
            n=more,
        )
        yield Unused(text, () if own_tests else None)


def unused_paths(sheet: DataSheet, setups: Mapping[str, str], *, own_tests: bool) -> Iterator[Unused]:
    """`setups` gives each observation's usual path. A misspelt name takes its elements out of that path."""
    named = {item.path for entry in sheet.observations.values() for item in (*entry.files, *entry.finals)}
    usual = set(setups.values())
    used = usual | named | {entry.path for entry in sheet.observations.values()}
    for name in [name for name, path in sheet.paths.items() if path.elements and name not in used][:_EXAMINED]:
        # One such as `conducted-2` is a spare.
        others = [other for other in usual if plain_name(name) == other or not plain_name(name).startswith(other)]
        found = say("nothing is measured through the path {p}", "không phép đo nào dùng đường {p}", p=_typed(name))
        if nearest := difflib.get_close_matches(plain_name(name), others, 1, 0.8):
            meant = say("did you mean `{n}`?", "có phải là `{n}`?", n=nearest[0])
            yield Unused(_stray(found, meant), {plain_name(n) for n, its in setups.items() if its == nearest[0]})
        elif not own_tests:
            advice = Text("name it with `path` wherever it was used", "hãy ghi tên nó vào `path` ở những chỗ đã dùng")
            yield Unused(advised(found, advice), ())


def _typed(name: str) -> Text:
    """A customer's report translates what stands in backticks, so there a mistyped name stands in quotes."""
    return technical(f"`{name}`", f"“{name}”")


def _stray(found: Text, meant: Text) -> Text:
    if meant:
        return advised(found, join([meant, Text("Rename it or remove it", "Hãy đổi tên hoặc xóa mục này")], " "))
    return advised(found, Text("rename it or remove it", "hãy đổi tên hoặc xóa mục này"))


def _subject(name: str) -> tuple[str, str]:
    """Its kind and its frequency."""
    frequency = re.search(r"[\d.,]+[kmg]?hz", name.partition("/")[2])
    return name_parts(name)[0], frequency[0].replace(",", ".") if frequency else name
