"""A bandwidth other than the reference.

Pulses peak in proportion to the bandwidth, and noise has power in proportion to it. A line reads the same in any.
"""

from __future__ import annotations

import math

from pytest_qcvn.rf import filters
from pytest_qcvn.rf.assessor.case import (
    Case,
    judged,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.causes.edges import is_for_an_edge
from pytest_qcvn.rf.assessor.causes.phase_noise import PhaseNoise
from pytest_qcvn.rf.assessor.next_acquisition import Next, as_the_clause_says
from pytest_qcvn.rf.emissions import Emission, is_narrow, is_wide
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.scan import Band
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import hz


class Bandwidth(Cause):
    name = "bandwidth"

    def blinds(self, trace: Trace, band: Band, case: Case) -> Text:
        if not (case.scan.impulsive and is_narrow(trace, band) and trace.detector != "peak"):
            return NOTHING
        return Text(
            "a bandwidth narrower than the reference reads pulses too low",
            "băng thông hẹp hơn băng thông đo sẽ đọc xung thấp hơn thực tế",
        )

    def down(self, seen: Emission, case: Case) -> float:
        trace, band = seen.trace, seen.piece.band
        if not is_wide(trace, band):
            return seen.level - judged(seen)
        ratio = trace.rbw / band.rbw
        if filters.law_of(trace.detector) == 20:
            return 20 * math.log10(ratio)
        return 10 * math.log10(math.ceil(ratio * filters.SKIRT))  # its skirts gather power too

    def explains(self, seen: Emission, closer: Trace, case: Case) -> float:
        trace, band = seen.trace, seen.piece.band
        if stands_only_for_a_line(closer, band):
            return seen.level - seen.line
        ratio = max(trace.rbw / max(closer.rbw, band.rbw), 1.0)
        return seen.level - judged(seen) + filters.law_of(trace.detector) * math.log10(ratio)

    def problem(self, seen: Emission, case: Case) -> Text:
        if is_wide(seen.trace, seen.piece.band):
            return say(
                "in {b} this reading can only be too high",
                "với băng thông {b}, số đo này chỉ có thể cao hơn thực tế",
                b=hz(seen.trace.rbw),
            )
        if is_for_an_edge(seen.trace, seen.piece.band) and PhaseNoise().down(seen, case) > -seen.margin > 0:
            return Text(
                "a sum of peaks can only be too high, and the analyser's own phase noise may make up this excess",
                "tổng các đỉnh chỉ có thể cao hơn thực tế, và tạp âm pha của chính máy phân tích phổ có thể gây ra "
                "mức vượt này",
            )
        return Text("a sum of peaks can only be too high", "tổng các đỉnh chỉ có thể cao hơn thực tế")

    def settle(self, seen: Emission, case: Case) -> Next | None:
        return as_the_clause_says(seen, case.scan)


def stands_only_for_a_line(trace: Trace, band: Band) -> bool:
    """A single reading in a narrow filter cannot be summed, so it must read what the earlier one did."""
    return len(trace.x) == 1 and is_narrow(trace, band)
