"""A detector other than the clause's."""

from __future__ import annotations

import math

from pytest_qcvn.rf.assessor.case import (
    Case,
    witnessed,
)
from pytest_qcvn.rf.assessor.causes.bandwidth import stands_only_for_a_line
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.next_acquisition import Next, as_the_clause_says
from pytest_qcvn.rf.emissions import Emission
from pytest_qcvn.rf.glossary import DETECTORS
from pytest_qcvn.rf.observation import Detector, Trace
from pytest_qcvn.rf.scan import Band
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.tolerances import (
    CREST,
    QUASI_PEAK_MOST,
    QUASI_PEAK_USUAL,
    REPEATABILITY,
    UNDER_THERMAL,
)

# No detector reads more of any signal than one of a higher rank.
RANK: dict[Detector, int] = {"peak": 4, "quasi-peak": 3, "sample": 2, "rms": 1, "average": 0}


class DetectorCause(Cause):
    name = "detector"

    def blinds(self, trace: Trace, band: Band, case: Case) -> Text:
        if RANK[trace.detector] >= RANK[case.scan.detector]:
            return NOTHING
        return say("the {d} detector may read too low", "bộ tách sóng {d} có thể đọc thấp", d=DETECTORS[trace.detector])

    def down(self, seen: Emission, case: Case) -> float:
        if RANK[seen.trace.detector] <= RANK[case.scan.detector]:
            return 0.0
        return QUASI_PEAK_MOST if case.scan.detector == "quasi-peak" else math.inf

    def explains(self, seen: Emission, closer: Trace, case: Case) -> float:
        if closer.detector != "peak" and witnessed(seen, closer, case) >= seen.line - REPEATABILITY:
            return math.inf
        if RANK[closer.detector] >= RANK[seen.trace.detector] or stands_only_for_a_line(closer, seen.piece.band):
            return 0.0
        if closer.detector == "quasi-peak":
            return QUASI_PEAK_USUAL
        return CREST + (UNDER_THERMAL if closer.detector == "average" else 0.0)  # which reads noise that much lower

    def problem(self, seen: Emission, case: Case) -> Text:
        return say(
            "with the {d} detector this reading can only be too high",
            "với bộ tách sóng {d}, số đo này chỉ có thể cao hơn thực tế",
            d=DETECTORS[seen.trace.detector],
        )

    def settle(self, seen: Emission, case: Case) -> Next | None:
        return as_the_clause_says(seen, case.scan)
