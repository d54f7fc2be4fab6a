"""Two lines on how a clause was assessed, chosen by the observations that it judged."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from pytest_qcvn.rf.observation import Observation
from pytest_qcvn.rf.text import NOTHING, Text, join


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "assets" / "methods.toml").read_text(encoding="utf-8"))


def _text(entry: dict[str, str] | None) -> Text:
    return Text(entry["en"], entry["vi"]) if entry else NOTHING


def described(assessed: str, judged: Sequence[Observation]) -> Text:
    methods, general = _table()["method"], _table()["assessed"]
    names = dict.fromkeys(seen.name.partition("/")[0] for seen in judged if seen.measurand)
    found = [next((each for each in methods if re.fullmatch(each["pattern"], name)), None) for name in names]
    lines = [_text(each) for each in found if each and assessed == "measured"] or [_text(general.get(assessed))]
    if any(seen.measurand and seen.origin.source == "data sheet" for seen in judged):
        lines.append(_text(general["recorded"]))
    return join(lines, " ")
