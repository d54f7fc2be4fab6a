"""Errors that carry their reason in both languages."""

from __future__ import annotations

from pytest_qcvn.rf.text import Text, as_text


class Inconclusive(Exception):
    """Something could not be validly measured. The reason says what to mend."""

    def __init__(self, reason: Text) -> None:
        super().__init__(reason.en)
        self.reason = reason


class NotApplicable(Exception):
    """The regulation exempts this equipment. The reason cites the clause."""

    def __init__(self, reason: Text) -> None:
        super().__init__(reason.en)
        self.reason = reason


class BadValue(ValueError):
    """Something that a user gave will not do. A plain string is the message of somebody's own code."""

    def __init__(self, reason: Text | str) -> None:
        self.reason = as_text(reason)
        super().__init__(self.reason.en)
