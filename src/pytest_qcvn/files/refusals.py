"""How a refusal of bad input leaves a process: in one language for a person, in both for the page."""

from __future__ import annotations

import json
import os
import re

from pytest_qcvn.rf.text import Text, as_text

FOR_THE_PAGE = "QCVN_FOR_THE_PAGE"  # set in the environment of each process that the page starts
_MARK = "qcvn-refusal="


def printed_form(reason: Text, language: str) -> str:
    if os.environ.get(FOR_THE_PAGE):
        return _MARK + json.dumps([reason.en, reason.vi])
    return reason.in_language(language)


def reason_in(printed: str) -> Text:
    """The refusal among what such a process printed, or else all of that."""
    found = re.search(rf'{_MARK}(\[".*"\])', printed)
    return Text(*json.loads(found[1])) if found else as_text(printed)
