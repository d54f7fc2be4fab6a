"""The two ways in which a test ends without a comparison."""

from __future__ import annotations

from pytest_qcvn.rf.text import Text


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
