"""Azimuth, height and polarisation. A trace that names no polarisation is taken to hold both."""

from __future__ import annotations

import numpy as np

from pytest_qcvn.rf.assessor.case import (
    Case,
    added_attenuation,
    is_crossed,
    judged,
    same_rbw,
    spanning,
)
from pytest_qcvn.rf.assessor.causes.cause import Cause
from pytest_qcvn.rf.assessor.causes.estimate import is_estimate
from pytest_qcvn.rf.assessor.next_acquisition import Next, again
from pytest_qcvn.rf.emissions import Emission, Stretch
from pytest_qcvn.rf.glossary import POLARISATIONS
from pytest_qcvn.rf.observation import Trace
from pytest_qcvn.rf.text import NOTHING, Text, say
from pytest_qcvn.rf.units import Array, db

_ELSEWHERE = Text("the other final was taken in another position", "số đo cuối kia được lấy ở vị trí khác")


class Position(Cause):
    name = "position"

    def up(self, stretch: Stretch, case: Case) -> Array | float:
        """Noise is the same in every position, so only what stands out of it may be higher in another."""
        loss = stretch.trace.acquisition.off_maximum
        return np.where(stretch.standing_out, loss, 0.0) if loss else 0.0

    def refuses(self, seen: Emission, closer: Trace, level: float, case: Case) -> Text:
        """One emission keeps its shape in time, so a final in its stronger polarisation stands for the weaker too."""
        if is_crossed(closer, seen.trace) and is_estimate(seen.trace) and not is_estimate(closer):
            return _says_nothing(seen.trace, closer)  # a site errs differently in each polarisation
        if level >= seen.level:
            return NOTHING
        if not is_crossed(closer, seen.trace):
            other_detector = seen.trace.stage == "final" and seen.trace.detector != closer.detector
            return _ELSEWHERE if other_detector and faces_elsewhere(seen.trace, closer) else NOTHING
        alike = (
            trace
            for trace in spanning(case.traces, seen.frequency)
            if (trace.acquisition.polarisation, trace.detector)
            == (closer.acquisition.polarisation, seen.trace.detector)
            and same_rbw(trace, seen.trace)
            and added_attenuation(trace, seen.trace) <= 0  # or else it may be the mixer that makes it stronger
        )
        if any(case.shown_by(trace, seen) >= judged(seen) for trace in alike):
            return NOTHING
        return _says_nothing(seen.trace, closer)

    def problem(self, seen: Emission, case: Case) -> Text:
        return say(
            "between the positions that were swept it may be {by} higher",
            "giữa các vị trí đã quét, mức này có thể cao hơn {by}",
            by=db(seen.trace.acquisition.off_maximum),
        )

    def settle(self, seen: Emission, case: Case) -> Next | None:
        return again("maximise", seen)


def _says_nothing(trace: Trace, final: Trace) -> Text:
    return say(
        "the final is {other}, and says nothing of this {own} reading",
        "số đo cuối ở phân cực {other} nên không cho biết gì về số đo ở phân cực {own} này",
        other=POLARISATIONS[final.acquisition.polarisation or ""],
        own=POLARISATIONS[trace.acquisition.polarisation or ""],
    )


def faces_elsewhere(one: Trace, other: Trace) -> bool:
    pairs = (one.acquisition.azimuth, other.acquisition.azimuth), (one.acquisition.height, other.acquisition.height)
    return any(a is not None and b is not None and a != b for a, b in pairs)
