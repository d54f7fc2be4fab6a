"""What the bench or the laboratory has itself found wrong with a trace."""

from __future__ import annotations

import math

from pytest_qcvn.rf.assessor.case import (
    Case,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band
from pytest_qcvn.rf.text import Text, join


class Stated(Cause):
    name = "stated"

    def blinds(self, trace: Trace, band: Band, case: Case) -> Text:
        return join(trace.problems)

    def down(self, seen: Emission, case: Case) -> float:
        return math.inf if seen.trace.problems else 0.0

    def problem(self, seen: Emission, case: Case) -> Text:
        return join(seen.trace.problems)
