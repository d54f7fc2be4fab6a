"""An e.r.p. that was worked out from a field strength as in free space, and not substituted."""

from __future__ import annotations

import numpy as np

from pytest_qcvn.rf.assessor.case import (
    Case,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.next_acquisition import Next, again, as_the_clause_says
from pytest_qcvn.rf.emissions import Emission, Stretch
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.text import Text
from pytest_qcvn.rf.tolerances import (
    ESTIMATE_HIGH,
    ESTIMATE_LOW,
)
from pytest_qcvn.rf.units import Array


class Estimate(Cause):
    name = "estimate"

    def up(self, stretch: Stretch, case: Case) -> Array | float:
        if not is_estimate(stretch.trace):
            return 0.0
        if not case.facts.below_free_space:
            return ESTIMATE_LOW
        return np.where(stretch.standing_out, np.interp(stretch.x, *np.array(case.facts.below_free_space).T), 0.0)

    def down(self, seen: Emission, case: Case) -> float:
        return ESTIMATE_HIGH if is_estimate(seen.trace) else 0.0

    def explains(self, seen: Emission, closer: Trace, case: Case) -> float:
        return 0.0 if is_estimate(closer) else self.down(seen, case)

    def problem(self, seen: Emission, case: Case) -> Text:
        return Text("its e.r.p. is only estimated from the field", "e.r.p. của nó mới chỉ ước tính từ cường độ trường")

    def settle(self, seen: Emission, case: Case) -> Next | None:
        return as_the_clause_says(seen, case.scan) if seen.trace.is_coarse else again("substitute", seen)


def is_estimate(trace: Trace) -> bool:
    return trace.has("estimate") and not trace.has("substitution")
