"""What a test is judged under, apart from its limits."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from pytest_qcvn.rf.limits import Limit
from pytest_qcvn.rf.state import Environment


@dataclass(frozen=True)
class Rules:
    conditions: Callable[[Environment], Mapping[str, Sequence[Limit]]] = lambda _: {}
    uncertainty_caps: Mapping[str, Limit] = field(default_factory=dict)
    guard: float | Literal["U"] = 0.0  # dB demanded on levels, or each result's own uncertainty
    # Puts a lab's own values into a Limit, LimitLine or Scan.
    replace_limits: Callable[[Any], Any] = lambda limit: limit
