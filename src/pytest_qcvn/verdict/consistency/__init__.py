"""Whatever is known twice is compared, whether it came from a bench, a data sheet or a record.

The rules see only one test's own observations, so their result depends on no other test and on no test order.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pytest_qcvn.verdict.consistency import (
    carrier_in_traces,
    declared_level,
    figures,
    low_power,
    reused_data,
    trace_shape,
)
from pytest_qcvn.verdict.consistency.evidence import Discrepancy, Evidence

_RULES = (figures, declared_level, carrier_in_traces, low_power, trace_shape, reused_data)


def discrepancies(new: Evidence, earlier: Sequence[Evidence]) -> Iterator[Discrepancy]:
    """Where an observation disagrees with itself, with the declaration, or with the test's earlier ones."""
    for rule in _RULES:
        yield from rule.discrepancies(new, earlier)
