"""Vietnam's radio regulations as pytest suites.

This module loads with every pytest run, so it imports nothing heavy. The `qcvn` command imports it
before pytest starts, which this word tells pytest not to warn of: PYTEST_DONT_REWRITE.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pytest

    from pytest_qcvn.rf.limits import Limit

__all__ = ["limit", "qcvn"]

# A wheel holds the suites and samples inside the package; a checkout keeps them at its root.
if not os.path.isdir(os.path.join(__path__[0], "suites")):  # noqa: PTH112, PTH118
    __path__.append(os.path.dirname(os.path.dirname(__path__[0])))  # noqa: PTH120


def qcvn(regulation: str, clause: str) -> pytest.MarkDecorator:
    """Mark a test as assessing one clause, as in ``@qcvn("70", "2.2.3")``."""
    import pytest

    # Keywords, because -m 'qcvn(regulation="70")' never matches positional arguments.
    return pytest.mark.qcvn(regulation=regulation, clause=clause)


def limit(regulation: str, clause: str, /, **facts: object) -> Limit | None:
    """The limit that a clause sets for these facts, with ``.value`` and ``.unit``; None if it sets none.

    Facts are text as a user types it, or numbers in Hz, W, m, m² and degrees.
    Raises ValueError for facts outside the clause's scope.
    """
    from pytest_qcvn.regulations.lookup import look_up

    return look_up(regulation, clause, facts)
