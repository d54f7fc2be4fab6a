"""The record's sentences as a customer reads them: without orders to the operator, file keys or Python's names.

A reason is written as "what is wrong: what to do", and its Vietnamese order begins with "hãy".
"""

from __future__ import annotations

import re
from functools import lru_cache

from pytest_qcvn.report.vocabulary import known, spoken
from pytest_qcvn.rf.text import Text

_BREAK = re.compile(r"(?<=[:;.?]) ")
_ORDER_VI = re.compile(r"hãy\b", re.IGNORECASE)
_ORDER_EN = re.compile(
    r"(?:add|capture|change|check|connect|correct|couple|declare|describe|drop|extend|find|free|give|have|judge|list"
    r"|lower|make|measure|move|name|put|raise|read|remove|restart|set|shield|start|state|supply|switch|try|turn|use"
    r"|write) ",
    re.IGNORECASE,
)
_OPTION = re.compile(r"(?<!\S)--qcvn-[\w=-]+")
_EXCEPTION = re.compile(r" \((?:\w+(?:Error|Exception)):.*\)|: (?:\w+(?:Error|Exception|Exit)): .*", re.DOTALL)
# An observation's name, as in mean-power/61MHz-unmodulated, with the description that may follow it.
_OBSERVATION = re.compile(
    r"(?<![\w/.-])([a-z][a-zA-Z0-9-]{2,})/([a-zA-Z0-9][\w+/-]*(?:\.\d[\w+/-]*)*)(?: \(([^()]+)\))?"
)
_KEY = re.compile(r"`([^`]+)`|(?<![\w./-])([a-z]+(?:_[a-z0-9]+)+)(?![\w/-]|\.\w)")
_INTERPRETATION = re.compile(r" \((?:interpretation |cách diễn giải )?\d\d(?:-\d+)?-[a-z][\w-]*\)")
_A_RUN_OPTION = Text("an option of the run", "một tùy chọn của lần đo")


@lru_cache(4096)
def plain(text: Text) -> Text:
    """Somebody's own words, which are the same in both languages, stay as they are."""
    if text.en == text.vi:
        return text
    english, vietnamese = (_BREAK.split(_EXCEPTION.sub("", version)) for version in (text.en, text.vi))
    orders = [bool(_ORDER_VI.match(part)) for part in vietnamese]
    in_english = orders
    if len(english) != len(vietnamese):
        in_english = [any(orders) and at > 0 and bool(_ORDER_EN.match(part)) for at, part in enumerate(english)]
    return Text(_in_words(_without(english, in_english), "en"), _in_words(_without(vietnamese, orders), "vi"))


def _without(parts: list[str], orders: list[bool]) -> str:
    """An order runs on over a colon. A further sentence about an option is for the operator too."""
    kept: list[str] = []
    ordering = False
    for part, order in zip(parts, orders, strict=True):
        if kept and (order or ordering or _OPTION.search(part)):
            ordering = part.endswith(":")
            if kept[-1][-1] in ":;":
                kept[-1] = kept[-1][:-1] + part[-1:] * (part[-1:] in ":;.")
        else:
            kept.append(part)
    return " ".join(kept)


def _in_words(sentence: str, language: str) -> str:
    def observation(found: re.Match[str]) -> str:
        if not (known(found[1]) or "-" in found[1] or found[3]):
            return found[0]  # a unit, a ratio or a file's path
        return found[3] or f"{getattr(spoken(found[1]), language)} ({getattr(spoken(found[2]), language)})"

    sentence = _INTERPRETATION.sub("", _OPTION.sub(getattr(_A_RUN_OPTION, language), sentence))
    sentence = _OBSERVATION.sub(observation, sentence)
    return _KEY.sub(lambda key: getattr(spoken(key[1] or key[2]), language), sentence)
