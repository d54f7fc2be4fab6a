"""Error counters. No instrument maker's commands: these lines are this project's own, for a lab's adapter."""

from __future__ import annotations

from pytest_qcvn.instruments.dialect import Dialect
from pytest_qcvn.instruments.error_counter import LineErrorCounter

DIALECTS = (
    Dialect(
        "qcvn-error-counter",
        "error_counter",
        r"(?i)^[^,]*,error counter,",
        LineErrorCounter,
        commands={"errors": "ERRORS? {}", "accepted": "ACCEPTED? {}", "performs": "PERFORMS?"},
    ),
)
