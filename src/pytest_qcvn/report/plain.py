"""The record's sentences as a customer reads them."""

from __future__ import annotations

import re
from functools import lru_cache

from pytest_qcvn.rf.glossary import SHARED, Vocabulary
from pytest_qcvn.rf.text import Text

_KEY = re.compile(r"`([^`]+)`")


@lru_cache(4096)
def plain(text: Text, vocabulary: Vocabulary = SHARED) -> Text:
    """The problem without its remedy, with the glossary's words for each key that is marked with backticks.

    Somebody's own words, which are the same in both languages, stay as they are.
    """
    if text.en == text.vi:
        return text
    return Text(
        _KEY.sub(lambda key: vocabulary.spoken(key[1]).en, text.problem.en),
        _KEY.sub(lambda key: vocabulary.spoken(key[1]).vi, text.problem.vi),
    )
