"""The record's sentences as a customer reads them: without orders to the operator, file keys or Python's names."""

from __future__ import annotations

import re
from functools import lru_cache

from pytest_qcvn.rf.glossary import SHARED, Vocabulary
from pytest_qcvn.rf.text import Text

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
def plain(text: Text, vocabulary: Vocabulary = SHARED) -> Text:
    """Somebody's own words, which are the same in both languages, stay as they are."""
    if text.en == text.vi:
        return text
    return Text(_in_words(text.problem.en, "en", vocabulary), _in_words(text.problem.vi, "vi", vocabulary))


def _in_words(sentence: str, language: str, vocabulary: Vocabulary) -> str:
    known, spoken = vocabulary.known, vocabulary.spoken

    def observation(found: re.Match[str]) -> str:
        if not (known(found[1]) or "-" in found[1] or found[3]):
            return found[0]  # a unit, a ratio or a file's path
        return found[3] or f"{getattr(spoken(found[1]), language)} ({getattr(spoken(found[2]), language)})"

    sentence = _EXCEPTION.sub("", sentence)
    sentence = _INTERPRETATION.sub("", _OPTION.sub(getattr(_A_RUN_OPTION, language), sentence))
    sentence = _OBSERVATION.sub(observation, sentence)
    return _KEY.sub(lambda key: getattr(spoken(key[1] or key[2]), language), sentence)
