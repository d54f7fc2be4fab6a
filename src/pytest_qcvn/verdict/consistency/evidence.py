"""What the consistency rules are given, and what they find."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from pytest_qcvn.rf.observation import Observation, Reading, Role
from pytest_qcvn.rf.scan import Scan
from pytest_qcvn.rf.state import NORMAL, Environment, State
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.tolerances import MOST_UNCERTAINTY, UNSTATED_UNCERTAINTY
from pytest_qcvn.verdict.margin import in_unit

_CARRIER_LEVELS = ("carrier-level", "carrier-peak")


@dataclass(frozen=True, eq=False)
class Evidence:
    """An observation, with what it was meant to be of."""

    observation: Observation
    state: State | None = None
    environment: Environment = NORMAL
    path: str = ""
    scan: Scan | None = None
    declared: float | None = None  # dBm, where it is a reading of the power at the antenna port
    over_the_air: bool = False
    on_load: bool = False  # so that no carrier need be radiated

    @property
    def role(self) -> Role:
        return self.observation.role

    @property
    def is_carrier_level(self) -> bool:
        return isinstance(self.observation, Reading) and (self.declared is not None or self.role in _CARRIER_LEVELS)


@dataclass(frozen=True)
class Discrepancy:
    """`invalid` stops a pass and a fail, `no-pass` stops a pass on that very observation, `remark` is printed."""

    text: Text
    effect: Literal["invalid", "no-pass", "remark"] = "invalid"
    hides: float = math.inf  # dB: with `no-pass`, a pass stands if it has this much margin


def combined_uncertainty(*observations: Observation) -> float:
    """The root sum of squares of their expanded uncertainties, in dB."""
    stated = (in_unit(o.uncertainty, "dB", None) if o.uncertainty else None for o in observations)
    return math.hypot(*(UNSTATED_UNCERTAINTY if value is None else min(value, MOST_UNCERTAINTY) for value in stated))
